"""The constraint table: each FlatZinc constraint's signature, and the function that posts it.

A row reads `name(signature) module.function`, with the module in `posters/`; see `arguments.py`
for the words of a signature. A poster takes the context and then the arguments.

A RELATION's poster takes two more literals, `holds` and `fails`, and posts `holds -> relation` and
`fails -> not relation`. One row then serves `name`, `name_reif` and `name_imp`.
"""

CONSTRAINTS = """
int_plus(vint vint vint) arithmetic.plus
int_times(vint vint vint) arithmetic.times
int_div(vint vint vint) arithmetic.quotient
int_mod(vint vint vint) arithmetic.remainder
int_pow(vint vint vint) arithmetic.power
int_pow_fixed(vint vint vint) arithmetic.power
int_abs(vint vint) arithmetic.absolute
int_max(vint vint vint) arithmetic.larger
int_min(vint vint vint) arithmetic.smaller
array_int_maximum(vint [vint]) arithmetic.maximum
array_int_minimum(vint [vint]) arithmetic.minimum
bool2int(vbool vint) comparisons.same
array_int_element(vint [int] vint) elements.of_constants
array_bool_element(vint [lit] lit) elements.of_literals
array_var_bool_element(vint [lit] lit) elements.of_literals
array_var_bool_element_nonshifted(vint [lit] lit) elements.of_literals
array_var_int_element(vint [vint] vint) elements.of_variables
array_var_int_element_nonshifted(vint [vint] vint) elements.of_variables

float_plus(vfloat vfloat vfloat) floats.plus
float_times(vfloat vfloat vfloat) floats.times
float_div(vfloat vfloat vfloat) floats.divide
float_pow(vfloat vfloat vfloat) floats.power
float_sqrt(vfloat vfloat) floats.function
float_abs(vfloat vfloat) floats.absolute
float_max(vfloat vfloat vfloat) floats.larger
float_min(vfloat vfloat vfloat) floats.smaller
array_float_maximum(vfloat [vfloat]) floats.maximum
array_float_minimum(vfloat [vfloat]) floats.minimum
array_float_element(vint [vfloat] vfloat) floats.element
array_var_float_element(vint [vfloat] vfloat) floats.element
array_var_float_element_nonshifted(vint [vfloat] vfloat) floats.element
int2float(vint vfloat) floats.from_integer
float_ceil(vfloat vint) floats.ceiling
float_floor(vfloat vint) floats.floor
float_round(vfloat vint) floats.nearest

set_card(vset vint) sets.cardinality
set_union(vset vset vset) sets.union
set_intersect(vset vset vset) sets.intersection
set_diff(vset vset vset) sets.difference
set_symdiff(vset vset vset) sets.symmetric_difference
array_set_element(vint [vset] vset) sets.element
array_var_set_element(vint [vset] vset) sets.element
array_var_set_element_nonshifted(vint [vset] vset) sets.element

fzn_on_restart_status(vint) on_restart.status
fzn_on_restart_complete(lit) on_restart.complete
fzn_on_restart_sol_bool(vbool vbool) on_restart.solution
fzn_on_restart_sol_int(vint vint) on_restart.solution
fzn_on_restart_sol_float(vfloat vfloat) on_restart.solution
fzn_on_restart_last_val_bool(vbool vbool) on_restart.last_value
fzn_on_restart_last_val_int(vint vint) on_restart.last_value
fzn_on_restart_last_val_float(vfloat vfloat) on_restart.last_value
fzn_on_restart_uniform_int(int int vint) on_restart.uniform
fzn_on_restart_uniform_float(float float vfloat) on_restart.uniform

fzntree_partition([vint] vint int) successors.tree_partition
fzntree_path_partition([vint] vint int) successors.path_partition
fzntree_circuit([vint] int) successors.circuit
fzntree_subcircuit([vint] int) successors.subcircuit
fzntree_subgraph([int] [int] [lit] [lit] int) graphs.subgraph
fzntree_dag([int] [int] [lit] [lit] int) graphs.dag
fzntree_connected([int] [int] [lit] [lit] int) graphs.connected
fzntree_reachable([int] [int] [lit] [lit] int vint) graphs.reachable
fzntree_dreachable([int] [int] [lit] [lit] int vint) graphs.dreachable
fzntree_unrooted_tree([int] [int] [lit] [lit] int) graphs.unrooted_tree
fzntree_tree([int] [int] [lit] [lit] int vint) graphs.tree
fzntree_dtree([int] [int] [lit] [lit] int vint) graphs.dtree
fzntree_path([int] [int] [lit] [lit] int vint vint) graphs.path
fzntree_dpath([int] [int] [lit] [lit] int vint vint) graphs.dpath

fzntree_all_different([vint]) counting.all_different
fzntree_all_different_except([vint] set) counting.all_different_except
fzntree_inverse([vint] int [vint] int) counting.inverse
fzntree_global_cardinality([vint] [int] [vint]) counting.global_cardinality
fzntree_global_cardinality_low_up([vint] [int] [int] [int]) counting.cardinality_between
fzntree_count([vint] vint vint) counting.count
fzntree_bin_packing([vint] int [vint] [int]) counting.bin_packing
fzntree_table([vint] [int]) extension.table
fzntree_regular([vint] int int [int] int set) automata.regular
fzntree_mdd([vint] [int] [int] [set] [int]) automata.mdd
fzntree_element_2d(vint set vint set [vint] vint) elements.two_dimensional
fzntree_lex([vint] [vint] bool) ordering.lexicographic
fzntree_precede_chain([int] [vint]) ordering.precede_chain
fzntree_cumulative([vint] [vint] [vint] vint) scheduling.cumulative
fzntree_disjunctive([vint] [vint] bool) scheduling.disjunctive
fzntree_diffn([vint] [vint] [vint] [vint] bool) scheduling.diffn
"""

RELATIONS = """
int_eq(vint vint) comparisons.equal
int_ne(vint vint) comparisons.unequal
int_le(vint vint) comparisons.at_most
int_lt(vint vint) comparisons.below
int_ge(vint vint) comparisons.at_least
int_gt(vint vint) comparisons.above
int_lin_eq([int] [vint] int) comparisons.sum_equal
int_lin_ne([int] [vint] int) comparisons.sum_unequal
int_lin_le([int] [vint] int) comparisons.sum_at_most
bool_lin_eq([int] [vbool] vint) comparisons.count_equal
bool_lin_ne([int] [vbool] vint) comparisons.count_unequal
bool_lin_le([int] [vbool] vint) comparisons.count_at_most
set_in(vint vset) comparisons.member

bool_eq(lit lit) logic.equal
bool_ne(lit lit) logic.unequal
bool_not(lit lit) logic.unequal
bool_xor(lit lit) logic.unequal
bool_le(lit lit) logic.implies
bool_lt(lit lit) logic.below
bool_and(lit lit) logic.both
bool_or(lit lit) logic.either
bool_clause([lit] [lit]) logic.clause
array_bool_and([lit]) logic.conjunction
array_bool_or([lit]) logic.disjunction
array_bool_xor([lit]) logic.parity

float_eq(vfloat vfloat) floats.equal
float_ne(vfloat vfloat) floats.unequal
float_le(vfloat vfloat) floats.at_most
float_lt(vfloat vfloat) floats.below
float_lin_eq([float] [vfloat] float) floats.sum_equal
float_lin_ne([float] [vfloat] float) floats.sum_unequal
float_lin_le([float] [vfloat] float) floats.sum_at_most
float_lin_lt([float] [vfloat] float) floats.sum_below
float_in(vfloat float float) floats.between
float_dom(vfloat [float]) floats.in_ranges
float_set_in(vfloat fset) floats.member

set_eq(vset vset) sets.equal
set_ne(vset vset) sets.unequal
set_subset(vset vset) sets.subset
set_superset(vset vset) sets.superset
set_le(vset vset) sets.at_most
set_lt(vset vset) sets.below
"""

# These are reified under their own name, by one more argument.
SELF_REIFIED = ("bool_xor", "bool_and", "bool_or", "array_bool_and", "array_bool_or")
FLOAT_FUNCTIONS = "exp ln log10 log2 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"
CONSTRAINTS += "".join(
    f"float_{f}(vfloat vfloat) floats.function\n" for f in FLOAT_FUNCTIONS.split()
)

# Presolve passes. A poster here returns whether it has dealt with the constraint; it sees only
# those whose arrays have at most two elements.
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

PLAIN, ENFORCED, REIFIED, HALF_REIFIED = range(4)
Row = tuple[str, str, int]  # signature, poster, form


def calls_a_graph(names: list[str]) -> bool:
    endings = ("circuit", "partition", "tree", "path", "connected", "reachable")
    return any(name.endswith(endings) for name in names)


def find(table: str, name: str) -> tuple[str, str] | None:
    start = table.find(f"\n{name}(")
    if start < 0:
        return None
    signature, poster = table[start + len(name) + 2 : table.index("\n", start + 1)].split(") ")
    return signature, poster


def rows(table: str, name: str) -> list[Row]:
    """The rows for a constraint; they differ in their number of arguments."""
    found = [(*row, PLAIN) for row in [find(table, name)] if row]
    if table is CONSTRAINTS:
        if row := find(RELATIONS, name):
            found.append((*row, ENFORCED))
        form = HALF_REIFIED if name.endswith("_imp") else REIFIED
        base = name.rpartition("_")[0] if name.endswith(("_reif", "_imp")) else ""
        if row := find(RELATIONS, name if name in SELF_REIFIED else base):
            found.append((f"{row[0]} lit", row[1], form))
    return found
