"""A linear constraint over the distinct open roots of its handles."""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import bint, cast, cfunc, double, void
from cython.cimports.fzn_tree.compile.views.builder import Builder, Handle
from cython.cimports.fzn_tree.engine.store import NONE
from cython.cimports.fzn_tree.numeric import LIMIT, floor_div, i32, i64, i128, wide

from fzn_tree.errors import ConstraintError


@cfunc
def gcd(a: i64, b: i64) -> i64:
    while b:
        a, b = b, a % b
    return max(a, -a)


class Collected:
    def __init__(self, builder: Builder) -> None:
        self.b = builder

    def collect(self, weights: list, handles: list, limit: i128) -> void:
        b = self.b
        if len(weights) != len(handles):
            raise ConstraintError(f"has {len(weights)} coefficients for {len(handles)} variables")
        self.parts.clear()
        self.limit = limit
        magnitude: double = 0
        for index in range(len(handles)):
            weight: i64 = weights[index]
            handle: Handle = handles[index]
            low, high = b.lb(handle), b.ub(handle)
            view = b.views[handle]
            largest: double = max(cast(double, high), -cast(double, low))
            magnitude += abs(cast(double, weight)) * (largest + 2 * abs(cast(double, view.offset)))
            if magnitude > 2.0**126:
                raise ConstraintError("its sum can pass 2^126; give its variables tighter bounds")
            self.add(weight, handle)
        self.drop_empty_parts()

    def add(self, weight: i64, handle: Handle) -> void:
        if self.b.is_fixed(handle):
            self.limit -= wide(weight) * self.b.lb(handle)
        elif weight:
            self.add_part(weight, handle)

    def drop_empty_parts(self) -> void:
        kept: i32 = 0
        for part in self.parts:
            if part.weight:
                self.parts[kept] = part
                self.place[part.root] = kept
                kept += 1
        self.parts.resize(kept)

    def add_part(self, weight: i64, handle: Handle) -> void:
        view = self.b.views[handle]
        scaled: i128 = wide(weight) * view.scale
        if not -LIMIT <= scaled <= LIMIT:
            half = weight // 2
            root = self.b.of_variable(self.b.var(handle))
            self.add_part(half, root)
            self.add_part(weight - half, root)
            return
        self.limit -= wide(weight) * view.offset
        if view.root >= cast(i32, self.place.size()):
            self.place.resize(self.b.views.size())
        index = self.index_of(view.root)
        if index != NONE:
            merged: i128 = scaled + self.parts[index].weight
            if -LIMIT <= merged <= LIMIT:
                self.parts[index].weight = merged
                return
        self.place[view.root] = self.parts.size()
        self.parts.push_back(Part(scaled, view.root))

    def index_of(self, root: Handle) -> i32:
        if root >= cast(i32, self.place.size()) or self.place[root] >= cast(i32, self.parts.size()):
            return NONE
        return self.place[root] if self.parts[self.place[root]].root == root else NONE

    def negate(self) -> void:
        self.limit = -self.limit
        for index in range(self.parts.size()):
            self.parts[index].weight = -self.parts[index].weight

    def reduce_exactly(self) -> bint:
        """Divide by the common factor of the weights. False if that rounded the limit down."""
        factor: i64 = 0
        for part in self.parts:
            factor = gcd(part.weight, factor)
            if factor == 1:
                return True
        for index in range(self.parts.size()):
            self.parts[index].weight //= factor
        before: i128 = self.limit
        self.limit = floor_div(before, factor)
        return self.limit * factor == before
