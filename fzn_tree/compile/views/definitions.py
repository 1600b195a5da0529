"""Put a variable in the place of its defining sum, where a later sum holds all of that.

MiniZinc writes out linear definitions wherever they are used. With the variable back in its place,
the later sum is shorter and no weaker, and what is learnt about the variable serves both.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import cast, declare, void
from cython.cimports.fzn_tree.compile.views.builder import Handle
from cython.cimports.fzn_tree.compile.views.collected import Collected, Part
from cython.cimports.fzn_tree.engine.store import NONE
from cython.cimports.fzn_tree.numeric import clamp, i32, i64, wide
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

MOST_TRIED = declare(i32, 4)  # of the definitions with one highest root: the latest
LARGEST = declare(i64, 1 << 30)  # of the weights and bounds, so that no product overflows


class Definitions:
    """Works on the sum that was last collected."""

    def __init__(self, collected: Collected) -> None:
        self.sum = collected

    def define(self, head: Handle) -> void:
        """The sum is an equation that always holds. Keep it, if that gives this root's value."""
        b = self.sum.b
        index = self.sum.index_of(head)
        if index == NONE or self.sum.parts.size() < 3 or self.sum.limit != clamp(self.sum.limit):
            return
        sign: i64 = -self.sum.parts[index].weight
        highest: Handle = NONE
        for part in self.sum.parts:
            if max(part.weight, -part.weight, b.ub(part.root), -b.lb(part.root)) > LARGEST:
                return
            if part.root != head:
                highest = max(highest, part.root)
        if sign != 1 and sign != -1:
            return
        if highest >= cast(i32, self.latest.size()):
            self.latest.resize(highest + 1, NONE)
        first: i32 = self.bodies.size()
        for part in self.sum.parts:
            if part.root != head:
                self.bodies.push_back(Part(sign * part.weight, part.root))
        limit: i64 = sign * self.sum.limit
        self.known.push_back(
            Definition(head, first, self.bodies.size(), self.latest[highest], limit)
        )
        self.latest[highest] = self.known.size() - 1

    def substitute(self, count: i32) -> void:
        """Use the first `count` definitions, the longest first."""
        collected = self.sum
        found = vector[pair[i32, i32]]()
        for part in collected.parts:
            number: i32 = NONE
            if part.root < cast(i32, self.latest.size()):
                number = self.latest[part.root]
            for _ in range(MOST_TRIED):
                if number == NONE:
                    break
                definition = self.known[number]
                if number < count:
                    found.push_back(pair[i32, i32](definition.first - definition.end, number))
                number = definition.previous
        if found.empty():
            return
        sort(found.begin(), found.end())
        for candidate in found:
            definition = self.known[candidate.second]
            factor = self.factor_of(definition)
            if factor:
                for index in range(definition.first, definition.end):
                    collected.parts[collected.index_of(self.bodies[index].root)].weight = 0
                collected.limit -= wide(factor) * definition.limit
                collected.add(factor, definition.head)
        collected.drop_empty_parts()

    def factor_of(self, definition: Definition) -> i64:
        """How many times the sum holds the body; 0 if not a whole number of times."""
        factor: i64 = 0
        for index in range(definition.first, definition.end):
            place = self.sum.index_of(self.bodies[index].root)
            if place == NONE:
                return 0
            weight = self.sum.parts[place].weight
            if index == definition.first:
                factor = weight // self.bodies[index].weight
            if not -LARGEST <= factor <= LARGEST or weight != factor * self.bodies[index].weight:
                return 0
        return factor
