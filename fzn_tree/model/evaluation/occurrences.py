"""An index of the constraints by variable, with which a check skips those that did not change."""

from cython import cast, cclass, cfunc, declare, final, p_const_char, pointer, void
from cython.cimports.fzn_tree.model.flat_model import (
    ARRAY,
    SET,
    VARIABLE,
    Constraint,
    FlatModel,
    Value,
)
from cython.cimports.fzn_tree.numeric import i8, i32, i64
from cython.cimports.libcpp.vector import vector

# An element constraint reads one entry of an array that many may share. Listing it under every
# entry of a longer array than this would cost more than to test it each time.
LONGEST_LISTED = declare(i32, 16)
ALWAYS = declare(i64, -1)


@final
@cclass
class Occurrences:
    """List 0 holds the constraints to test each time, and list v + 1 those on the variable v."""

    model: FlatModel
    is_element: vector[i8]  # by name
    starts: vector[i64]  # of each list in `constraints`
    constraints: vector[i32]
    mentioned: vector[i64]
    is_found: vector[i8]  # by constraint; all false between calls

    def __init__(self, model: FlatModel) -> None:
        self.model = model
        self.is_element = ["element" in name for name in model.names]
        self.is_found.resize(model.constraints.size())
        self.starts.resize(model.variables.size() + 2)
        for constraint in model.constraints:
            self.find_variables(constraint)
            for variable in self.mentioned:
                self.starts[variable + 1] += 1
        for index in range(1, self.starts.size()):
            self.starts[index] += self.starts[index - 1]
        self.constraints.resize(self.starts.back())
        for number in range(model.constraints.size()):  # each list fills from its end
            self.find_variables(model.constraints[number])
            for variable in self.mentioned:
                self.starts[variable + 1] -= 1
                self.constraints[self.starts[variable + 1]] = number

    @cfunc
    def find_variables(self, constraint: Constraint) -> void:
        model = self.model
        self.mentioned.clear()
        for place in range(constraint.first, constraint.first + constraint.arity):
            span = model.values[place]
            if span.kind != ARRAY:
                span = Value(ARRAY, 1, place)
            elif span.size > LONGEST_LISTED and self.is_element[constraint.name]:
                self.mentioned.assign(1, ALWAYS)
                return
            for index in range(span.data, span.data + span.size):
                value = model.values[index]
                if value.kind == VARIABLE:  # the value of a set does not show in a solution's data
                    is_set = model.variables[value.data].type == SET
                    self.mentioned.push_back(ALWAYS if is_set else value.data)

    def between(self, old: bytes, new: bytes) -> bytes | None:
        """The 32-bit numbers of the constraints; None if it is quicker to test them all."""
        before = cast(pointer[i64], cast(p_const_char, old))
        after = cast(pointer[i64], cast(p_const_char, new))
        found = vector[i32]()
        budget: i64 = self.constraints.size() // 4
        for index in range(cast(i64, self.starts.size()) - 1):
            if index > 0 and before[index - 1] == after[index - 1]:
                continue
            budget -= self.starts[index + 1] - self.starts[index]
            if budget < 0:
                break
            for place in range(self.starts[index], self.starts[index + 1]):
                if not self.is_found[self.constraints[place]]:
                    self.is_found[self.constraints[place]] = True
                    found.push_back(self.constraints[place])
        for number in found:
            self.is_found[number] = False
        return None if budget < 0 else cast(p_const_char, found.data())[: 4 * found.size()]
