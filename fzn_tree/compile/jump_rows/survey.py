"""Judge from the model alone whether its rows are worth building, and what that would cost."""

from __future__ import annotations

from math import inf

from fzn_tree.compile.jump_rows.forms import KINDS
from fzn_tree.compile.jump_rows.functions import FUNCTIONS
from fzn_tree.model.rows.reading import is_source
from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.model.values import Argument

WORK_PER_CONSTRAINT, WORK_PER_TERM, WORK_PER_VALUE = 300, 30, 80
MOST_TERMS = 2_000_000
MOST_UNREAD = 0.1  # of the places at which constraints name variables
GLOBAL_WEIGHT = 20  # a global says more of each of its variables than a builtin does
# These have a term for each value of each variable in the argument at this place.
BY_VALUE = {
    "array_int_element": 0,
    "fzntree_all_different": 0,
    "fzntree_all_different_except": 0,
    "fzntree_global_cardinality": 0,
    "fzntree_global_cardinality_low_up": 0,
    "fzntree_bin_packing": 2,
}
MOST_VALUES = 2000
# These have no rows in their usual use, or none that bind.
UNREAD = ("int_ne", "int_lin_ne", "array_var_int_element", "array_var_int_element_nonshifted")
# These mostly break symmetries, and the engine can mend a point that breaks one.
HARMLESS = ("fzntree_lex", "fzntree_precede_chain")


def building_work(model: FlatModel, absorbed: bytes) -> float:
    """Infinite if the rows would be too many, or would say too little of the model."""
    read = unread = terms = 0
    is_read = {
        name: name in FUNCTIONS or (is_source(name, KINDS, True) and name not in UNREAD)
        for name in model.names
    }
    for number in model.constraints_named(set(model.names).difference(HARMLESS)):
        if absorbed[number]:
            continue
        name, arguments = model.constraint(number)
        count = sum(len(variables_in(argument)) for argument in arguments)
        if not is_read[name]:
            unread += count * (GLOBAL_WEIGHT if name.startswith("fzntree_") else 1)
            continue
        read += count
        if name in BY_VALUE:
            domains = map(model.variable_domain, variables_in(arguments[BY_VALUE[name]]))
            terms += sum(min(d.size(), MOST_VALUES) if d else MOST_VALUES for d in domains)
        if read + terms > MOST_TERMS:
            return inf
    if not read or unread > MOST_UNREAD * (read + unread):
        return inf
    work = WORK_PER_CONSTRAINT * model.constraint_count()
    return work + WORK_PER_TERM * read + WORK_PER_VALUE * terms


def variables_in(argument: Argument) -> list[int]:
    items = argument if isinstance(argument, list) else [argument]
    return [item.number for item in items if type(item) is Reference]
