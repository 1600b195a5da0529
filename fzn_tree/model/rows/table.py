"""Which function reads the rows of each constraint."""

from __future__ import annotations

from fzn_tree.model.rows import implied
from fzn_tree.model.rows.relations import (
    clause,
    comparison,
    negation,
    other_truth,
    same_truth,
    units,
)
from fzn_tree.model.rows.row import AT_MOST_ONE, CLAUSE, EXPANSION, LINEAR, REAL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.rows.row import Kind, Relation

# name: the kind of its rows, its arity, its rows, and those of its negation
READERS: dict[str, tuple[Kind, int, Relation, Relation | None]] = {
    "int_plus": (LINEAR, 3, comparison(LINEAR, (1, 1, -1), "eq"), None),
    "bool2int": (LINEAR, 2, comparison(LINEAR, (1, -1), "eq"), None),
    "int_times": (LINEAR, 3, implied.product, None),
    "int_div": (LINEAR, 3, implied.quotient, None),
    "float_plus": (REAL, 3, comparison(REAL, (1, 1, -1), "eq"), None),
    "int2float": (REAL, 2, comparison(REAL, (1, -1), "eq"), None),
    "bool_clause": (CLAUSE, 2, clause, negation(units)),
    "array_bool_or": (CLAUSE, 1, clause, negation(units)),
    "array_bool_and": (CLAUSE, 1, units, negation(clause)),
    "bool_or": (CLAUSE, 2, lambda m, *xy: clause(m, xy), lambda m, *xy: units(m, (), xy)),
    "bool_and": (CLAUSE, 2, lambda m, *xy: units(m, xy), lambda m, *xy: clause(m, (), xy)),
    "bool_le": (CLAUSE, 2, lambda m, x, y: clause(m, [y], [x]), lambda m, x, y: units(m, [x], [y])),
    "bool_lt": (CLAUSE, 2, lambda m, x, y: units(m, [y], [x]), lambda m, x, y: clause(m, [x], [y])),
    "bool_eq": (CLAUSE, 2, same_truth, other_truth),
    "bool_ne": (CLAUSE, 2, other_truth, same_truth),
    "bool_not": (CLAUSE, 2, other_truth, same_truth),
    "bool_xor": (CLAUSE, 2, other_truth, same_truth),
    "set_card": (LINEAR, 2, implied.set_size, None),
    "fzntree_count": (LINEAR, 3, implied.count, None),
    "fzntree_global_cardinality": (LINEAR, 3, implied.cardinality, None),
    "fzntree_global_cardinality_low_up": (LINEAR, 4, implied.cardinality_between, None),
    "fzntree_bin_packing": (LINEAR, 4, implied.bin_packing, None),
    "fzntree_all_different": (AT_MOST_ONE, 1, implied.all_different, None),
    "fzntree_all_different_except": (AT_MOST_ONE, 2, implied.all_different, None),
    "fzntree_circuit": (AT_MOST_ONE, 2, implied.permutation, None),
    "fzntree_subcircuit": (AT_MOST_ONE, 2, implied.permutation, None),
    "array_int_element": (EXPANSION, 3, implied.element, None),
    "array_var_int_element": (EXPANSION, 3, implied.element, None),
    "array_var_int_element_nonshifted": (EXPANSION, 3, implied.element, None),
    "fzntree_element_2d": (EXPANSION, 6, implied.element_2d, None),
    "fzntree_partition": (EXPANSION, 3, implied.loops, None),
    "fzntree_path_partition": (EXPANSION, 3, implied.loops, None),
}
OPPOSITES = {"eq": "ne", "ne": "eq", "le": "gt", "lt": "ge", "ge": "lt", "gt": "le"}
FAMILIES: list[tuple[str, Kind, tuple[int, int] | None]] = [
    ("int", LINEAR, (1, -1)),
    ("int_lin", LINEAR, None),
    ("bool_lin", LINEAR, None),
    ("float", REAL, (1, -1)),
    ("float_lin", REAL, None),
]
READERS |= {
    f"{prefix}_{relation}": (
        kind,
        2 if weights else 3,
        comparison(kind, weights, relation),
        comparison(kind, weights, opposite),
    )
    for prefix, kind, weights in FAMILIES
    for relation, opposite in OPPOSITES.items()
}
# The constraints that say no more than their rows do, strictness on floats aside.
PURELY_LINEAR = {"int_plus", "bool2int", "float_plus", "int2float"} | {
    f"{prefix}_{relation}"
    for prefix, _, _ in FAMILIES
    for relation in OPPOSITES
    if relation != "ne"
}
