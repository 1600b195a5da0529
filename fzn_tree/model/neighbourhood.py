"""Grow a random set of variables that lie close together in a model's constraints."""

from cython import address, cast, cclass, cfunc, declare, final, void
from cython.cimports.fzn_tree.numeric import i8, i32, i64, random_below, u64
from cython.cimports.libcpp.vector import vector

from fzn_tree.model.canonical.canonical_model import CanonicalModel
from fzn_tree.model.kinds.constraint import variables_in
from fzn_tree.model.kinds.elements import Lookup

NARROW = declare(i32, 12)  # a constraint on no more variables leads to all of them at once
MOST_LOOKS = declare(i32, 24)  # at the constraints of one variable
WIDE_PERIOD = declare(u64, 8)  # one step in so many goes through a wide constraint
# What it costs to ask the model for a node's edges, and for each of those.
NODE_STEPS = declare(i64, 100)
EDGE_STEPS = declare(i64, 5)


@final
@cclass
class Neighbourhood:
    """Variables and constraints are the nodes of one graph, variables first.

    Variables are given by their representatives. A node's edges are read when it is first reached.
    """

    model: object
    variable_count: i32
    barred: set  # of constraints
    neighbours: vector[vector[i32]]
    is_read: vector[i8]
    is_wanted: vector[i8]  # by variable
    is_seen: vector[i8]  # by node; all false between calls
    seen: vector[i32]
    frontier: vector[i32]
    wide: vector[i32]
    seed: u64
    steps = declare(i64, visibility="readonly")

    def __init__(
        self, model: CanonicalModel, wanted: list[int], skipped: list[int], seed: u64
    ) -> None:
        """No way leads through a constraint on a `skipped` variable."""
        self.model, self.seed = model, seed
        self.variable_count = model.flat.variable_count()
        self.barred = set(model.occurrences(skipped))
        self.is_wanted.resize(self.variable_count)
        for variable in wanted:
            self.is_wanted[variable] = True
        count: i32 = self.variable_count + model.flat.constraint_count()
        self.neighbours.resize(count)
        self.is_read.resize(count)
        self.is_seen.resize(count)

    @cfunc
    def read(self, node: i32) -> void:
        """The table of a lookup is often long and shared, so it is sampled."""
        if node < self.variable_count:
            numbers = self.model.occurrences([node])
            found = [self.variable_count + n for n in numbers if n not in self.barred]
        elif isinstance(constraint := self.model.constraint(node - self.variable_count), Lookup):
            found = variables_in([self.sample(argument) for argument in constraint.arguments])
        else:
            found = constraint.variables()
        self.neighbours[node] = found
        self.is_read[node] = True
        self.steps += NODE_STEPS + EDGE_STEPS * len(found)

    @cfunc
    def sample(self, argument: object) -> object:
        if not isinstance(argument, list):
            return argument
        stride: i64 = len(argument) // (2 * NARROW) + 1
        return argument[self.below(stride) :: stride]

    def around(self, origin: i32, count: i32) -> list[int]:
        """Up to `count` of the wanted variables; fewer if no more are connected to the origin."""
        found = []
        self.reach(origin)
        head: i32 = 0
        while len(found) < count and (head < cast(i32, self.frontier.size()) or self.wide.size()):
            waiting: i32 = self.frontier.size() - head
            if self.wide.size() and not (waiting and self.below(WIDE_PERIOD)):
                self.cross_wide()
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
        if not self.is_read[node]:
            self.read(node)
        return cast(i64, self.neighbours[node].size())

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
            for variable in self.neighbours[node]:
                self.reach(variable)

    @cfunc
    def spread(self, variable: i32) -> void:
        degree = self.degree(variable)
        for look in range(min(degree, MOST_LOOKS)):
            place: i64 = look if degree <= MOST_LOOKS else self.below(degree)
            self.reach(self.neighbours[variable][place])

    @cfunc
    def cross_wide(self) -> void:
        """To a variable of a wide constraint. One that seems to have none left is dropped."""
        index = self.below(self.wide.size())
        node = self.wide[index]
        for _ in range(NARROW):
            variable = self.neighbours[node][self.below(self.degree(node))]
            if not self.is_seen[variable]:
                self.reach(variable)
                return
        self.wide[index] = self.wide.back()
        self.wide.pop_back()
