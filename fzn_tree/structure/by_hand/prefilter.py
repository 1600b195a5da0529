"""A quick look for signs of connectivity written by hand, so that other models pay next to nothing.

Each sign is only a necessary mark of one form. The look is linear in the size of the model.
"""

from cython import address, bint, cast, cclass, cfunc, declare, double, exceptval, final, void
from cython.cimports.fzn_tree.float_codes import float_of
from cython.cimports.fzn_tree.model.flat_model import (
    ARRAY,
    BOOL,
    FLOAT,
    INT,
    SET,
    VARIABLE,
    Constraint,
    FlatModel,
    Value,
)
from cython.cimports.fzn_tree.numeric import i8, i32, i64
from cython.cimports.libc.math import fabs
from cython.cimports.libcpp.unordered_map import unordered_map
from cython.cimports.libcpp.vector import vector

from fzn_tree.model.kinds.constraint import LINEAR, REAL
from fzn_tree.model.kinds.signatures import Signature, signatures_of

LABELS, FLOWS, VISITS = "labels", "flows", "visits"
FEWEST = declare(i32, 3)  # constraints that show a sign
NONE = declare(i32, -1)

# The roles of constraints.
OTHER = declare(i8, 0)
CAST = declare(i8, 1)
COMPARISON = declare(i8, 2)
SUM = declare(i8, 3)
CLAUSE = declare(i8, 4)
CONJUNCTION = declare(i8, 5)
ELEMENT = declare(i8, 6)
DISTINCT = declare(i8, 7)
PAIR = declare(i8, 8)
GRAPH = declare(i8, 9)
INVERSE = declare(i8, 10)

# Marks on variables.
CHOOSES = declare(i8, 1)  # it tests for a value, or is one of several of which few hold
GUARDS = declare(i8, 2)  # a difference, as in a big-M row
VISIT = declare(i8, 4)
STEPS = declare(i8, 8)  # it is in a short row that can keep it apart from another
SWITCHED = declare(i8, 16)  # a Boolean may hold it at 0
NEEDS = declare(i8, 32)  # a clause compares it with several others
TAKEN = declare(i8, 64)  # it is part of a graph constraint


def role_of(signature: Signature) -> int:
    kind, words = signature.kind, signature.words
    if kind.is_graph or kind.__name__ == "Inverse":
        return GRAPH if kind.is_graph else INVERSE
    if signature.base in kind.aliases and words[0] != words[1]:
        return CAST
    if kind.row_form in (LINEAR, REAL) and signature.relation in ("eq", "ne", "le", "lt"):
        return COMPARISON if words[0][0] != "[" else OTHER if signature.relation == "ne" else SUM
    if kind.__name__ == "Clause" and words[0] == "[lit]":
        return CONJUNCTION if signature.base in kind.negated else CLAUSE
    if kind.__name__ == "Element":
        return ELEMENT if words[1] in ("[vint]", "[vfloat]") else OTHER
    return {"AllDifferent": DISTINCT, "MatrixElement": PAIR, "Table": PAIR}.get(
        kind.__name__, OTHER
    )


@final
@cclass
class Prefilter:
    """`skipped` numbers the constraints on the variables of the model's own graph constraints."""

    model: FlatModel
    skipped = declare(vector[i32], visibility="readonly")
    constraints: vector[Constraint]  # the others
    roles: vector[i8]  # by name
    is_equality: vector[i8]
    is_strict: vector[i8]
    source: vector[i32]  # by variable: what it is a cast of, or itself
    leader: vector[i32]  # among the variables that short rows link
    marks: vector[i8]
    ends: vector[i32]  # by 2 * Boolean: the two variables whose difference it says something of
    balances: vector[i8]  # how many rows that could conserve a flow hold it
    balance_rows: i32
    supply: double  # in those rows
    needs: i32  # clauses that compare one variable with several
    items: vector[i32]
    wide: vector[i32]  # of a sum's variables, those that are not of 0 and 1
    binaries: vector[i8]  # by variable

    def __init__(self, model: FlatModel) -> None:
        self.model = model
        relations = []
        for name in model.names:
            found = signatures_of(name)
            role: i8 = role_of(found[0]) if found else OTHER
            self.roles.push_back(role)
            relations.append(found[0].relation if found else "")
        self.is_equality = [relation in ("eq", "ne") for relation in relations]
        self.is_strict = [relation == "lt" for relation in relations]
        count: i32 = model.variables.size()
        for variable in range(count):
            self.source.push_back(variable)
            self.binaries.push_back(self.is_binary(variable))
        self.leader = self.source
        self.marks.resize(count)
        self.balances.resize(count)
        self.ends.resize(2 * count, NONE)

    def found(self) -> list[str]:
        for constraint in self.model.constraints:
            role = self.roles[constraint.name]
            if role == CAST and constraint.arity == 2:
                one, other = self.variable(constraint, 0), self.variable(constraint, 1)
                if one != NONE and other != NONE:
                    self.source[other] = one
            elif role == DISTINCT and constraint.arity == 1:
                self.list_variables(self.argument(constraint, 0))
                for variable in self.items:
                    self.marks[variable] |= VISIT
        self.set_graphs_aside()
        for constraint in self.constraints:
            if self.roles[constraint.name] == COMPARISON and constraint.arity >= 2:
                self.read_comparison(constraint)
            elif self.roles[constraint.name] == SUM and constraint.arity >= 3:
                self.read_sum(constraint)
        has_labels: bint = self.has_guarded_differences() or self.has_linked_elements()
        return [LABELS] * has_labels + [FLOWS] * self.has_flows() + [VISITS] * self.has_visits()

    @cfunc
    def set_graphs_aside(self) -> void:
        """A graph takes its variables, their inverses, and the Booleans that test either."""
        has_graph: bint = False
        for constraint in self.model.constraints:
            if self.roles[constraint.name] == GRAPH:
                has_graph = True
                self.mentions_taken(constraint, 0, constraint.arity, True)
        for constraint in self.model.constraints:
            role = self.roles[constraint.name] * has_graph
            if (
                role == ELEMENT
                and constraint.arity == 3
                and self.argument(constraint, 2).kind == INT
            ):
                role = INVERSE
            if role == INVERSE and self.mentions_taken(constraint, 0, constraint.arity, False):
                self.mentions_taken(constraint, 0, constraint.arity, True)
        for constraint in self.model.constraints:
            is_test: bint = self.roles[constraint.name] == COMPARISON and constraint.arity == 3
            if has_graph and is_test and self.mentions_taken(constraint, 0, 2, False):
                self.mentions_taken(constraint, 2, 3, True)
        for number in range(cast(i32, self.model.constraints.size())):
            constraint = self.model.constraints[number]
            if has_graph and self.mentions_taken(constraint, 0, constraint.arity, False):
                self.skipped.push_back(number)
            else:
                self.constraints.push_back(constraint)

    @cfunc
    def mentions_taken(self, constraint: Constraint, start: i32, end: i32, takes: bint) -> bint:
        """Whether some arguments hold a taken variable. If it `takes`, they all become so."""
        for place in range(start, end):
            array = self.argument(constraint, place)
            self.list_variables(
                array if array.kind == ARRAY else Value(ARRAY, 1, constraint.first + place)
            )
            for variable in self.items:
                self.marks[variable] |= TAKEN * takes
                if self.marks[variable] & TAKEN and not takes:
                    return True
        return takes

    @cfunc
    @exceptval(check=False)
    def argument(self, constraint: Constraint, place: i32) -> Value:
        return self.model.values[constraint.first + place]

    @cfunc
    @exceptval(check=False)
    def variable(self, constraint: Constraint, place: i32) -> i32:
        value = self.argument(constraint, place)
        return self.source[self.source[value.data]] if value.kind == VARIABLE else NONE

    @cfunc
    def list_variables(self, array: Value) -> i32:
        self.items.clear()
        for at in range(array.data, array.data + array.size if array.kind == ARRAY else 0):
            if self.model.values[at].kind == VARIABLE:
                self.items.push_back(self.source[self.source[self.model.values[at].data]])
        return 0

    @cfunc
    @exceptval(check=False)
    def is_binary(self, number: i32) -> bint:
        variable = self.model.variables[number]
        if variable.type != INT or variable.domain.kind != SET or variable.domain.size != 1:
            return variable.type == BOOL
        return (
            0
            <= self.model.bounds[variable.domain.data]
            <= self.model.bounds[variable.domain.data + 1]
            <= 1
        )

    @cfunc
    @exceptval(check=False)
    def find(self, variable: i32) -> i32:
        while self.leader[variable] != variable:
            self.leader[variable] = self.leader[self.leader[variable]]
            variable = self.leader[variable]
        return variable

    @cfunc
    def note_difference(
        self, constraint: Constraint, arity: i32, one: i32, other: i32, is_step: bint
    ) -> i32:
        self.marks[one] |= STEPS * is_step
        self.leader[self.find(one)] = self.find(other)
        truth = self.variable(constraint, arity) if constraint.arity > arity else NONE
        if truth != NONE and is_step:
            self.ends[2 * truth], self.ends[2 * truth + 1] = one, other
        return 0

    @cfunc
    @exceptval(check=False)
    def is_zero(self, constraint: Constraint, place: i32) -> bint:
        value = self.argument(constraint, place)
        return (value.kind == INT and value.data == 0) or (
            value.kind == FLOAT and float_of(value.data) == 0
        )

    @cfunc
    def read_comparison(self, constraint: Constraint) -> i32:
        one, other = self.variable(constraint, 0), self.variable(constraint, 1)
        is_equality: bint = self.is_equality[constraint.name]
        if one != NONE and other != NONE:
            return self.note_difference(constraint, 2, one, other, self.is_strict[constraint.name])
        if (
            constraint.arity == 3
            and max(one, other) != NONE
            and self.is_zero(constraint, one != NONE)
        ):
            self.marks[max(one, other)] |= SWITCHED
        if constraint.arity == 3 and is_equality and self.variable(constraint, 2) != NONE:
            self.marks[self.variable(constraint, 2)] |= CHOOSES
        return 0

    @cfunc
    def read_sum(self, constraint: Constraint) -> i32:
        weights, terms = self.argument(constraint, 0), self.argument(constraint, 1)
        self.list_variables(terms)
        if weights.kind != ARRAY or weights.size != cast(i32, self.items.size()):
            return 0
        wide = address(self.wide)
        wide.clear()
        rising: i32 = 0
        falling: i32 = 0
        for index in range(weights.size):
            value = self.model.values[weights.data + index]
            weight: double = float_of(value.data) if value.kind == FLOAT else value.data
            rising += weight == 1
            falling += weight == -1
            if not self.binaries[self.items[index]]:
                wide.push_back(self.items[index])
        if (
            weights.size <= 3
            and cast(i32, wide.size()) == weights.size - 1
            and self.is_zero(constraint, 2)
        ):
            for variable in wide[0]:
                self.marks[variable] |= SWITCHED
        if wide.size() >= 2 and weights.size <= 4:
            for index in range(1, cast(i32, wide.size())):
                is_step: bint = (
                    weights.size > 2
                    or self.is_strict[constraint.name]
                    or not self.is_zero(constraint, 2)
                )
                self.note_difference(constraint, 3, wide[0][0], wide[0][index], is_step)
            for variable in self.items:
                self.marks[variable] |= GUARDS * (wide.size() == 2 and self.binaries[variable])
        if constraint.arity == 3 and rising + falling >= max(weights.size - 1, 2):
            limit = self.argument(constraint, 2)
            is_choice: bint = wide.empty() and min(rising, falling) <= 1 and limit.kind == INT
            is_balance: bint = rising and falling and self.is_equality[constraint.name]
            self.balance_rows += is_balance
            self.supply += fabs(limit.data) * (is_balance and limit.kind == INT)
            for variable in self.items:
                self.marks[variable] |= CHOOSES * (is_choice and fabs(limit.data) <= 1)
                self.balances[variable] += is_balance and self.balances[variable] < 3
        return 0

    @cfunc
    def has_guarded_differences(self) -> bint:
        count: i32 = 0
        for mark in self.marks:
            count += mark & GUARDS != 0 and mark & CHOOSES != 0
        for constraint in self.constraints:
            if self.roles[constraint.name] == CONJUNCTION and constraint.arity == 2:
                truth = self.variable(constraint, 1)
                self.list_variables(self.argument(constraint, 0))
                for part in self.items:
                    if truth != NONE and self.ends[2 * part] != NONE:
                        self.ends[2 * truth] = self.ends[2 * part]
                        self.ends[2 * truth + 1] = self.ends[2 * part + 1]
        for constraint in self.constraints:
            if self.roles[constraint.name] == CLAUSE and constraint.arity == 2:
                count += self.is_telling_clause(constraint)
        needy: i32 = 0
        for mark in self.marks:
            needy += mark & NEEDS != 0
        return count >= FEWEST or (needy >= FEWEST - 1 and 3 * needy > self.needs)

    @cfunc
    def is_telling_clause(self, constraint: Constraint) -> bint:
        """Whether a choice forces one difference. Several from one variable to others are noted."""
        differences = vector[i32]()
        choices: i32 = 0
        size: i32 = 0
        for side in range(2):
            self.list_variables(self.argument(constraint, side))
            size += self.items.size()
            for variable in self.items:
                choices += self.marks[variable] & CHOOSES
                if side == 0 and self.ends[2 * variable] != NONE:
                    differences.push_back(2 * variable)
        if differences.size() < 2:
            return differences.size() == 1 and choices == 1 and size == 2
        for side in range(2):
            shared, far = self.ends[differences[0] + side], self.ends[differences[0] + 1 - side]
            sharing: i32 = 0
            for at in differences:
                is_other: bint = self.ends[at] != far and self.ends[at + 1] != far
                sharing += is_other and (self.ends[at] == shared or self.ends[at + 1] == shared)
            if sharing == cast(i32, differences.size()) - 1:
                self.marks[shared] |= NEEDS
                self.needs += 1
        return False

    @cfunc
    def has_linked_elements(self) -> bint:
        """Entries looked up in an array, and compared with entries of the same."""
        arrays = unordered_map[i64, vector[i32]]()  # the results, by where the array starts
        sizes = unordered_map[i64, i32]()
        for constraint in self.constraints:
            if self.roles[constraint.name] == ELEMENT and constraint.arity == 3:
                array, result = self.argument(constraint, 1), self.variable(constraint, 2)
                if array.kind == ARRAY and result != NONE:
                    arrays[array.data].push_back(result)
                    sizes[array.data] = array.size
        seen = vector[i64](self.marks.size(), NONE)
        steps = vector[i32](self.marks.size())
        for variable in range(cast(i32, self.marks.size())):
            steps[self.find(variable)] += self.marks[variable] & STEPS != 0
        for entry in arrays:
            if (
                not sizes[entry.first]
                <= 2 * cast(i32, entry.second.size())
                <= 4 * sizes[entry.first]
            ):
                continue
            self.list_variables(Value(ARRAY, sizes[entry.first], entry.first))
            for variable in self.items:
                seen[self.find(variable)] = entry.first
            linked: i32 = 0
            for result in entry.second:
                linked += seen[self.find(result)] == entry.first and steps[self.find(result)] > 0
            if linked >= FEWEST:
                return True
        return False

    @cfunc
    def has_flows(self) -> bint:
        inner: i32 = 0
        for variable in range(cast(i32, self.balances.size())):
            if self.balances[variable] == 2:
                is_unit: bint = self.binaries[variable] and 0 < self.supply <= 2
                inner += is_unit or self.marks[variable] & SWITCHED != 0
        return self.balance_rows >= FEWEST and inner >= self.balance_rows

    @cfunc
    def has_visits(self) -> bint:
        """Tables on two variables of an all_different, directly or through a computed index."""
        count: i32 = 0
        for constraint in self.constraints:
            role = self.roles[constraint.name]
            self.items.clear()
            if role == PAIR and constraint.arity == 6:
                for place in range(0, 4, 2):
                    if self.variable(constraint, place) != NONE:
                        self.items.push_back(self.variable(constraint, place))
            elif role == PAIR and constraint.arity == 2:
                self.list_variables(self.argument(constraint, 0))
            elif role == SUM and constraint.arity == 3 and self.argument(constraint, 1).size == 3:
                self.list_variables(self.argument(constraint, 1))
            visits: i32 = 0
            for variable in self.items:
                visits += self.marks[variable] & VISIT != 0
            is_index: bint = role == PAIR or constraint.defines != NONE
            count += visits == 2 and self.items.size() <= 3 and is_index
        return count >= FEWEST - 1
