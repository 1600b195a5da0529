"""Judge whether a model's rows are worth building, and what that would cost."""

from __future__ import annotations

from math import inf

from fzn_tree.model.kinds.constraint import Constraint, variables_in
from fzn_tree.model.kinds.linear import Linear
from fzn_tree.model.kinds.sequences import Lexicographic, ValuePrecedence

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.canonical.canonical_model import CanonicalModel

WORK_PER_CONSTRAINT, WORK_PER_TERM, WORK_PER_VALUE = 300, 30, 80
MOST_TERMS = 2_000_000
MOST_UNREAD = 0.1  # of the places at which constraints name variables
GLOBAL_WEIGHT = 20  # a global says more of each of its variables than a builtin does
MOST_VALUES = 2000
ORDERS = Lexicographic, ValuePrecedence  # they mostly break symmetries, and a point can be mended


def building_work(model: CanonicalModel) -> float:
    """Infinite if the rows would be too many, or would say too little of the model."""
    read = unread = values = 0
    for constraint in model.constraints(Constraint):
        count = len(constraint.variables())
        if isinstance(constraint, ORDERS) or (isinstance(constraint, Linear) and constraint.test()):
            continue
        if not constraint.is_told_by_rows():
            is_global = not constraint.is_function and list in map(type, constraint.arguments)
            unread += count * (GLOBAL_WEIGHT if is_global else 1)
            continue
        read += count
        for variable in variables_in(
            [constraint.arguments[place] for place in constraint.by_value]
        ):
            values += min(
                sum(high - low + 1 for low, high in model.domain(variable).pairs), MOST_VALUES
            )
        if read + values > MOST_TERMS:
            return inf
    if not read or unread > MOST_UNREAD * (read + unread):
        return inf
    work = WORK_PER_CONSTRAINT * model.flat.constraint_count()
    return work + WORK_PER_TERM * read + WORK_PER_VALUE * values
