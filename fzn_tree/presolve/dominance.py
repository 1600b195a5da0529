"""Find the variables that lose nothing at one end of their domains (dual fixing).

A constraint *locks* a variable's rise or fall if that might break it, and the objective locks what
makes it worse. A variable that is locked one way only can go to its other end in any solution.
"""

from __future__ import annotations

from fzn_tree.model.kinds.constraint import Constraint, variables_in
from fzn_tree.model.kinds.linear import Linear
from fzn_tree.model.kinds.logic import Clause, OnLiterals
from fzn_tree.model.kinds.writing import Writer
from fzn_tree.model.values import RANGE, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.canonical.canonical_model import CanonicalModel
    from fzn_tree.model.flat_model import FlatModel


def dominant_values(model: CanonicalModel) -> dict[int, int]:
    """The best end of each such representative."""
    rises, falls = locks(model)
    if isinstance(goal := model.operand(model.flat.objective), Reference):
        (rises if model.flat.method == "minimize" else falls).add(goal.number)
    ends = {v: model.bounds(v)[v in falls] for v in sorted(rises ^ falls) if model.is_integer(v)}
    return {variable: int(end) for variable, end in ends.items() if abs(end) <= RANGE}


def locks(model: CanonicalModel) -> tuple[set[int], set[int]]:
    """The variables whose rise is locked, and those whose fall is.

    Only inequalities and clauses lock one way.
    """
    sides: tuple[set[int], set[int]] = set(), set()
    both: set[int] = set()
    arguments = {}  # an array that many constraints share is read once
    for c in model.constraints(Constraint):
        if type(c) is Clause and c.is_plain():
            for lit in c.literals:
                if lit >= 0:
                    sides[~lit & 1].add(lit >> 1)
        elif type(c) is Linear and c.is_plain() and not c.is_equation:
            for variable, weight in c.terms.items():
                sides[weight < 0].add(variable)
        elif isinstance(c, Linear | OnLiterals) or c.truth() >= 0:
            both.update(c.variables())
        else:
            arguments.update({id(argument): argument for argument in c.arguments})
    both.update(variables_in(arguments.values()))
    return sides[0] | both, sides[1] | both


def with_values(model: FlatModel, values: dict[int, int]) -> FlatModel:
    """A copy in which some variables are fixed."""
    writer = Writer(model.copy())
    for variable, value in values.items():
        writer.fix(Reference(variable), value)
    return writer.model
