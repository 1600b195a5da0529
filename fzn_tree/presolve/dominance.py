"""Find the variables that lose nothing at one end of their domains (dual fixing).

A constraint *locks* a variable's rise or fall if that might break it, and the objective locks what
makes it worse. A variable that is locked one way only can go to its other end in any solution.
"""

from cython import bint, cast, cclass, cfunc, declare, final, void
from cython.cimports.fzn_tree.model.flat_model import (
    ABSENT,
    ARRAY,
    BOOL,
    INT,
    VARIABLE,
    Constraint,
    FlatModel,
    Value,
)
from cython.cimports.fzn_tree.numeric import i8, i32, i64
from cython.cimports.libcpp.vector import vector

from fzn_tree.model.values import Reference

RISE = declare(i8, 1)
FALL = declare(i8, 2)
BOTH = declare(i8, 3)
WEIGHTED = declare(i8, 4)  # by the sign of each weight in the argument before

# What each argument locks. Any other constraint locks all its variables both ways.
LOCKS = {
    "int_le": (RISE, FALL),
    "int_lt": (RISE, FALL),
    "bool_le": (RISE, FALL),
    "bool_clause": (FALL, RISE),
    "array_bool_or": (FALL, BOTH),  # only if it is true
    "int_lin_le": (BOTH, WEIGHTED, FALL),
    "bool_lin_le": (BOTH, WEIGHTED, FALL),
}


def dominant_ends(model: FlatModel) -> list[tuple[int, bool]]:
    """Variables of a model that has compiled, each with whether its best end is the upper."""
    locks = Locks(model)
    for constraint in model.constraints:
        locks.add(constraint)
    if isinstance(model.objective, Reference):
        locks.locked[model.objective.number] |= RISE if model.method == "minimize" else FALL
    found = []
    for index in range(cast(i32, model.variables.size())):
        variable = model.variables[index]
        is_finite: bint = variable.type == BOOL or (
            variable.type == INT and variable.domain.kind != ABSENT
        )
        if is_finite and locks.locked[index] in (RISE, FALL):
            found.append((index, locks.locked[index] == FALL))
    return found


@final
@cclass
class Locks:
    model: FlatModel
    rules: list
    locked: vector[i8]  # by variable

    def __init__(self, model: FlatModel) -> None:
        self.model = model
        self.rules = [LOCKS.get(name, ()) for name in model.names]
        self.locked.resize(model.variables.size())

    @cfunc
    def add(self, constraint: Constraint) -> void:
        values = self.model.values.data()
        rule: tuple = self.rules[constraint.name]
        is_known: bint = len(rule) == constraint.arity
        if is_known and rule[-1] == BOTH:
            truth = values[constraint.first + constraint.arity - 1]
            is_known = truth.kind == BOOL and truth.data
        for place in range(constraint.arity):
            lock: i8 = rule[place] if is_known else BOTH
            span = values[constraint.first + place]
            if span.kind != ARRAY:
                span = Value(ARRAY, 1, constraint.first + place)
            for index in range(span.size):
                value = values[span.data + index]
                if value.kind == VARIABLE and lock == WEIGHTED:
                    weight: i64 = values[values[constraint.first + place - 1].data + index].data
                    self.locked[value.data] |= RISE * (weight > 0) + FALL * (weight < 0)
                elif value.kind == VARIABLE:
                    self.locked[value.data] |= lock
