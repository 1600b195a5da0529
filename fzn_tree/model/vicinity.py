"""Grow a random set of variables that lie close together in a model's constraints."""

from cython import address, cast, cclass, cfunc, declare, final, pointer, void
from cython.cimports.fzn_tree.model.flat_model import ARRAY, VARIABLE, FlatModel, Value
from cython.cimports.fzn_tree.numeric import i8, i32, i64, random_below, u64
from cython.cimports.libcpp.vector import vector

NARROW = declare(i32, 12)  # a constraint on no more variables leads to all of them at once
MOST_LOOKS = declare(i32, 24)  # at the constraints of one variable
LEAP_PERIOD = declare(u64, 8)  # one step in so many goes through a wide constraint


@final
@cclass
class Vicinity:
    """Variables and constraints are the nodes of one graph, variables first."""

    variable_count: i32
    starts: vector[i64]  # by node, in `neighbours`
    neighbours: vector[i32]
    is_wanted: vector[i8]  # by variable
    is_seen: vector[i8]  # by node; all false between calls
    seen: vector[i32]
    frontier: vector[i32]
    wide: vector[i32]
    seed: u64
    steps = declare(i64, visibility="readonly")

    def __init__(self, model: FlatModel, wanted: list[int], skipped: int, seed: u64) -> None:
        """No way leads through the variable `skipped`, or through a constraint on it."""
        self.variable_count = model.variables.size()
        self.seed = seed
        self.is_wanted.resize(self.variable_count)
        for variable in wanted:
            self.is_wanted[variable] = True
        count: i32 = self.variable_count + model.constraints.size()
        self.is_seen.resize(count)
        ends = vector[i32]()
        for number in range(cast(i32, model.constraints.size())):
            self.list_ends(model, number, skipped, address(ends))
        self.starts.resize(count + 1)
        for node in ends:
            self.starts[node] += 1
        for node in range(count):
            self.starts[node + 1] += self.starts[node]
        self.neighbours.resize(ends.size())
        for index in range(cast(i64, ends.size())):
            self.starts[ends[index]] -= 1
            self.neighbours[self.starts[ends[index]]] = ends[index ^ 1]
        self.steps = ends.size()

    @cfunc
    def list_ends(
        self, model: FlatModel, number: i32, skipped: i32, ends: pointer[vector[i32]]
    ) -> void:
        """Append both ends of each edge at a constraint. A long array that is shared is sampled."""
        constraint = model.constraints[number]
        first: i64 = ends.size()
        is_element: i8 = "element" in model.names[constraint.name]
        for place in range(constraint.first, constraint.first + constraint.arity):
            span = model.values[place]
            if span.kind != ARRAY:
                span = Value(ARRAY, 1, place)
            stride: i64 = span.size // (2 * NARROW) + 1 if is_element else 1
            index: i64 = random_below(address(self.seed), stride)
            while index < span.size:
                value = model.values[span.data + index]
                if value.kind == VARIABLE and value.data == skipped:
                    ends.resize(first)
                    return
                if value.kind == VARIABLE:
                    ends.push_back(value.data)
                    ends.push_back(self.variable_count + number)
                index += stride

    def around(self, origin: i32, count: i32) -> list[int]:
        """Up to `count` of the wanted variables; fewer if no more are connected to the origin."""
        found = []
        self.reach(origin)
        head: i32 = 0
        while len(found) < count and (head < cast(i32, self.frontier.size()) or self.wide.size()):
            waiting: i32 = self.frontier.size() - head
            if self.wide.size() and not (waiting and self.below(LEAP_PERIOD)):
                self.leap()
                continue
            other: i32 = head + self.below(waiting)
            variable: i32 = self.frontier[other]
            self.frontier[other] = self.frontier[head]
            head += 1
            if self.is_wanted[variable]:
                found.append(variable)
            self.spread(variable)
        for node in self.seen:
            self.is_seen[node] = False
        self.steps += self.seen.size()
        self.seen.clear()
        self.frontier.clear()
        self.wide.clear()
        return found

    @cfunc
    def below(self, bound: u64) -> i64:
        return random_below(address(self.seed), bound)

    @cfunc
    def degree(self, node: i32) -> i64:
        return self.starts[node + 1] - self.starts[node]

    @cfunc
    def reach(self, node: i32) -> void:
        self.steps += 1
        if self.is_seen[node]:
            return
        self.is_seen[node] = True
        self.seen.push_back(node)
        if node < self.variable_count:
            self.frontier.push_back(node)
        elif self.degree(node) > NARROW:
            self.wide.push_back(node)
        else:
            for place in range(self.starts[node], self.starts[node + 1]):
                self.reach(self.neighbours[place])

    @cfunc
    def spread(self, variable: i32) -> void:
        degree = self.degree(variable)
        for look in range(min(degree, MOST_LOOKS)):
            place: i64 = look if degree <= MOST_LOOKS else self.below(degree)
            self.reach(self.neighbours[self.starts[variable] + place])

    @cfunc
    def leap(self) -> void:
        """To a variable of a wide constraint. One that seems to have none left is dropped."""
        index = self.below(self.wide.size())
        node = self.wide[index]
        for _ in range(NARROW):
            variable = self.neighbours[self.starts[node] + self.below(self.degree(node))]
            if not self.is_seen[variable]:
                self.reach(variable)
                return
        self.wide[index] = self.wide.back()
        self.wide.pop_back()
