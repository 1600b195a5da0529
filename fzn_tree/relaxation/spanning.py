"""SpanningCost: the cost of a spanning arborescence, with side rows under Lagrangian multipliers.

A row is `sum(coefficient * arc) <= variable + constant`: the number of trees, a degree limit, a
budget. With the rows that give each node one predecessor, this is the Held-Karp bound of a circuit.
Multipliers move by subgradient steps and are kept from call to call. They are rounded to integers
before use, so the bound is exact arithmetic.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, declare, double, void
from cython.cimports.fzn_tree.engine.propagator import Propagator
from cython.cimports.fzn_tree.engine.store import NONE, Var, minus
from cython.cimports.fzn_tree.graph.arborescence import Arborescence
from cython.cimports.fzn_tree.numeric import i32, i64, i128, u64, wide
from cython.cimports.fzn_tree.relaxation.graph_cost import GraphCost

FIRST_STEPS = declare(i32, 400)
ROOT_STEPS = declare(i32, 40)
NODE_STEPS = declare(i32, 12)
COST_ROOM = declare(double, 2.0**56)  # for the cost of a whole tree, multipliers included
# The costs are scaled up, so that multipliers can be fine; they may reach many times a weight.
LARGEST_SCALE = declare(i64, 1 << 20)
PRICE_HEADROOM = declare(double, 64)
AIMED_GAIN = declare(double, 0.02)  # a step aims no further above the best bound than this share
SMALLEST_STEP = declare(double, 1e-3)
MOMENTUM = declare(double, 0.3)


class SpanningCost(GraphCost):
    def add_row(
        self, coefficients: dict[int, int], var: Var, constant: i64, is_equality: bint
    ) -> None:
        """Before posting. An equality's variable is fixed."""
        self.entries.resize(self.weights.size())
        for arc, coefficient in coefficients.items():
            self.entries[arc].push_back(Entry(self.rows.size(), coefficient))
        norm: double = max(map(abs, coefficients.values()))
        self.rows.push_back(SideRow(var, constant, is_equality, norm, 0, 0, 0, 0, 0))

    def prepare(self, bound: Propagator) -> void:
        self.entries.resize(self.weights.size())
        room: double = COST_ROOM / (self.digraph.sink + 1)  # for the cost of one arc
        heaviest: double = 1
        busiest: double = 1
        for arc in range(self.weights.size()):
            heaviest = max(heaviest, abs(cast(double, self.weights[arc])))
            busiest = max(busiest, cast(double, self.entries[arc].size()))
        largest_scale: double = min(LARGEST_SCALE, room / (PRICE_HEADROOM * heaviest))
        while not self.rows.empty() and self.scale < largest_scale:
            self.scale *= 2
        self.largest_price = room / busiest
        GraphCost.prepare(self, bound)
        self.spanning = Arborescence(self.digraph)
        for row in self.rows:
            bound.watch_lb(minus(row.var))

    def side_signature(self) -> i64:
        signature: u64 = 0
        for row in self.rows:
            if row.price or row.excess + row.constant + self.store.ub(row.var) > 0:
                signature = signature * 31 + self.store.ub(row.var)
        return signature

    def supports(self, index: i32) -> bint:
        return self.digraph.tree[self.digraph.arcs[index].tail] == index

    def relax(self) -> bint:
        self.calls += 1
        steps = FIRST_STEPS if self.calls == 1 else NODE_STEPS if self.store.level else ROOT_STEPS
        if not self.evaluate():
            return False
        if not self.rows.empty():
            self.optimise(steps)
        self.spanning.reduce_costs()
        return True

    def evaluate(self) -> bint:
        """Find the cheapest tree at the current multipliers."""
        digraph = self.digraph
        rows = self.rows.data()
        count: i32 = self.rows.size()
        self.dual = 0
        for index in range(count):
            allowed: i128 = wide(rows[index].constant) + self.store.ub(rows[index].var)
            rows[index].price = cast(i64, rows[index].multiplier / rows[index].norm)
            rows[index].excess = -cast(double, allowed)
            self.dual -= allowed * rows[index].price
        for index in range(cast(i32, digraph.arcs.size()) if count else 0):
            cost = self.scale * self.weights[self.numbers[index]]
            for entry in self.entries[self.numbers[index]]:
                cost += entry.coefficient * rows[entry.row].price
            digraph.arcs[index].cost = cost
        digraph.steps += 2 * digraph.arcs.size() if count else 0
        if not self.spanning.solve(digraph.is_required.data()):
            return False
        self.dual += self.spanning.total
        weight: i128 = 0
        for node in range(digraph.sink):
            arc = self.numbers[digraph.tree[node]]
            weight += self.weights[arc]
            for entry in self.entries[arc]:
                rows[entry.row].excess += entry.coefficient
        is_better: bint = self.target.lits.empty() or weight < self.target.weight
        if is_better and weight * self.scale <= self.limit() and self.worst_row() == NONE:
            self.aim_at_tree(weight)
        return True

    def worst_row(self) -> i32:
        worst: i32 = NONE
        amount: double = 0
        for index in range(cast(i32, self.rows.size())):
            if self.rows[index].excess / self.rows[index].norm > amount:
                worst, amount = index, self.rows[index].excess / self.rows[index].norm
        return worst

    def optimise(self, steps: i32) -> void:
        """Leave the best multipliers found in place, and evaluated."""
        best: i128 = self.dual - 1
        is_best: bint = False
        size: double = 1 if self.calls == 1 else 0.5
        patience: i32 = max(2, steps // 20)
        idle: i32 = 0
        for index in range(self.rows.size()):
            self.rows[index].direction = 0
        for step in range(steps + 1):
            is_best = self.dual > best
            idle = 0 if is_best else idle + 1
            if is_best:
                best = self.dual
                for index in range(self.rows.size()):
                    self.rows[index].best = self.rows[index].multiplier
            if idle >= patience:
                size, idle = size / 2, 0
            aim = min(
                cast(double, self.limit() - best) + self.scale,
                AIMED_GAIN * abs(cast(double, best)) + self.scale,
            )
            is_over: bint = step == steps or best > self.limit() or size < SMALLEST_STEP
            if is_over or not self.move(size * (aim + cast(double, best - self.dual))):
                break
            self.evaluate()
        if not is_best:
            for index in range(self.rows.size()):
                self.rows[index].multiplier = self.rows[index].best
            self.evaluate()

    def move(self, rise: double) -> bint:
        """A subgradient step with momentum that aims to raise the bound by `rise`."""
        length: double = 0
        for index in range(self.rows.size()):
            row = address(self.rows[index])
            slope = row.excess / row.norm
            if slope < 0 and row.multiplier <= 0 and not row.is_equality:
                slope = row.direction = 0
            length += slope * slope
            row.direction = (1 - MOMENTUM) * slope + MOMENTUM * row.direction
        if length == 0:
            return False
        for index in range(self.rows.size()):
            row = address(self.rows[index])
            lowest = -self.largest_price if row.is_equality else 0
            moved = row.multiplier + rise * row.direction / length
            row.multiplier = min(max(moved, lowest), self.largest_price)
        return True

    def explain_relaxation(self) -> void:
        for row in self.rows:
            if row.price:
                self.store.because_ub(row.var)
