"""The functions that post each family of constraints."""

# The passes before the rest, in the form of a kind's signatures. A poster here returns whether it
# has dealt with the constraint; it sees only those whose arrays have at most two elements.
ALIASES = """
    int_eq(vint vint) presolve.same
    bool_eq(vbool vbool) presolve.same
    float_eq(vfloat vfloat) presolve.same
    bool2int(vbool vint) presolve.same
    bool_not(vbool vbool) presolve.opposite
    int_lin_eq([int] [vint] int) presolve.affine
"""
DEFINITIONS = """
    int_eq_reif(vint vint vbool) presolve.equal
    int_ne_reif(vint vint vbool) presolve.unequal
    int_le_reif(vint vint vbool) presolve.at_most
    int_lt_reif(vint vint vbool) presolve.below
    int_lin_eq_reif([int] [vint] int vbool) presolve.sum_equal
    int_lin_ne_reif([int] [vint] int vbool) presolve.sum_unequal
    int_lin_le_reif([int] [vint] int vbool) presolve.sum_at_most
"""
# In place of both, for what presolve adds once the propagators are posted. Arrays may be long.
ADDITIONS = """
    fzntree_disjunctive([vint] [vint] bool) scheduling.implied_machine
    int_eq_reif(vint int vbool) presolve.late_equal
    int_le_reif(vint vint vbool) presolve.at_most
"""
