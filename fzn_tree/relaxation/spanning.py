"""SpanningBound: the cost of a spanning arborescence, with side rows under Lagrangian multipliers.

A row is `sum(coefficient * arc) <= variable + constant`: the number of trees, a degree limit, a
budget. With the rows that give each node one predecessor, this is the Held-Karp bound of a circuit.
Multipliers move by subgradient steps and are kept from call to call. They are rounded to integers
before use, so the bound is exact arithmetic. Search branches inside a violated row.
"""

from cython import address, bint, cast, cclass, cfunc, declare, double, final, struct, void
from cython.cimports.fzn_tree.engine.store import NONE, Atom, Var, minus
from cython.cimports.fzn_tree.graph.arborescence import Arborescence
from cython.cimports.fzn_tree.graph.digraph import NO_NODE
from cython.cimports.fzn_tree.numeric import i32, i64, i128, u64, wide
from cython.cimports.fzn_tree.relaxation.cost_bound import CostBound
from cython.cimports.libcpp.vector import vector

FIRST_STEPS = declare(i32, 400)
ROOT_STEPS = declare(i32, 40)
NODE_STEPS = declare(i32, 12)

# `excess` is by how much the last tree breaks the row; `norm` is its largest coefficient.
Row = struct(
    var=Var,
    constant=i64,
    is_equality=bint,
    norm=double,
    price=i64,
    multiplier=double,
    best=double,
    excess=double,
    direction=double,
)
Entry = struct(row=i32, coefficient=i64)


@final
@cclass
class SpanningBound(CostBound):
    spanning: Arborescence
    rows: vector[Row]
    entries: vector[vector[Entry]]  # by arc of the graph
    largest_price: double
    calls: i64

    def add_row(self, coefficients: dict, var: Var, constant: i64, is_equality: bint) -> None:
        """Before posting. An equality's variable is fixed."""
        self.entries.resize(self.weights.size())
        for arc, coefficient in coefficients.items():
            self.entries[arc].push_back(Entry(self.rows.size(), coefficient))
        norm: double = max(map(abs, coefficients.values()))
        self.rows.push_back(Row(var, constant, is_equality, norm, 0, 0, 0, 0, 0))

    @cfunc
    def post(self) -> void:
        self.entries.resize(self.weights.size())
        room: double = 2.0**56 / (self.digraph.sink + 1)  # for the cost of one arc
        heaviest: double = 1
        busiest: double = 1
        for arc in range(self.weights.size()):
            heaviest = max(heaviest, abs(cast(double, self.weights[arc])))
            busiest = max(busiest, cast(double, self.entries[arc].size()))
        while not self.rows.empty() and self.scale < 1 << 20 and 64 * heaviest * self.scale < room:
            self.scale *= 2
        self.largest_price = room / busiest
        CostBound.post(self)
        self.spanning = Arborescence(self.digraph)
        for row in self.rows:
            self.watch_lb(minus(row.var))

    @cfunc
    def side_signature(self) -> i64:
        signature: u64 = 0
        for row in self.rows:
            if row.price or row.excess + row.constant + self.store.ub(row.var) > 0:
                signature = signature * 31 + self.store.ub(row.var)
        return signature

    @cfunc
    def supports(self, index: i32) -> bint:
        return self.digraph.tree[self.digraph.arcs[index].tail] == index

    @cfunc
    def relax(self) -> bint:
        self.calls += 1
        steps = FIRST_STEPS if self.calls == 1 else NODE_STEPS if self.store.level else ROOT_STEPS
        if not self.evaluate():
            return False
        if not self.rows.empty():
            self.optimise(steps)
        self.spanning.reduce_costs()
        return True

    @cfunc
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
        self.graph.engine.work += digraph.arcs.size()
        if not self.spanning.solve(digraph.is_required.data()):
            return False
        self.dual += self.spanning.total
        weight: i128 = 0
        for node in range(digraph.sink):
            arc = self.numbers[digraph.tree[node]]
            weight += self.weights[arc]
            for entry in self.entries[arc]:
                rows[entry.row].excess += entry.coefficient
        is_better: bint = self.target.empty() or weight < self.target_weight
        if is_better and weight * self.scale <= self.limit() and self.worst_row() == NONE:
            self.aim_at_tree(weight)
        return True

    @cfunc
    def worst_row(self) -> i32:
        worst: i32 = NONE
        amount: double = 0
        for index in range(cast(i32, self.rows.size())):
            if self.rows[index].excess / self.rows[index].norm > amount:
                worst, amount = index, self.rows[index].excess / self.rows[index].norm
        return worst

    @cfunc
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
                0.02 * abs(cast(double, best)) + self.scale,
            )
            is_over: bint = step == steps or best > self.limit() or size < 1e-3
            if is_over or not self.move(size * (aim + cast(double, best - self.dual))):
                break
            self.evaluate()
        if not is_best:
            for index in range(self.rows.size()):
                self.rows[index].multiplier = self.rows[index].best
            self.evaluate()

    @cfunc
    def move(self, rise: double) -> bint:
        """A subgradient step with momentum that aims to raise the bound by `rise`."""
        length: double = 0
        for index in range(self.rows.size()):
            row = address(self.rows[index])
            slope = row.excess / row.norm
            if slope < 0 and row.multiplier <= 0 and not row.is_equality:
                slope = row.direction = 0
            length += slope * slope
            row.direction = 0.7 * slope + 0.3 * row.direction
        if length == 0:
            return False
        for index in range(self.rows.size()):
            row = address(self.rows[index])
            lowest = -self.largest_price if row.is_equality else 0
            moved = row.multiplier + rise * row.direction / length
            row.multiplier = min(max(moved, lowest), self.largest_price)
        return True

    @cfunc
    def explain_relaxation(self) -> void:
        for row in self.rows:
            if row.price:
                self.store.because_ub(row.var)

    @cfunc
    def branch(self) -> bint:
        """The open tree arc that would cost most to replace, within the worst row if possible."""
        digraph = self.digraph
        worst = self.worst_row()
        best: i32 = NO_NODE
        best_score: double = -1
        for node in range(digraph.sink):
            index = digraph.tree[node]
            if not self.store.is_free(self.literal(index)):
                continue
            regret: double = 1e18
            for other in range(digraph.first_out[node], digraph.first_out[node + 1]):
                if other != index and digraph.arcs[other].is_present:
                    regret = min(regret, cast(double, digraph.arcs[other].reduced))
            score = regret / (regret + self.scale)
            for entry in self.entries[self.numbers[index]]:
                if entry.coefficient > 0 and self.rows[entry.row].excess > 0:
                    score += 2 if entry.row == worst else 1
            if score > best_score:
                best, best_score = index, score
        if best != NO_NODE:
            self.decision = Atom(self.literal(best), 0)
        return best != NO_NODE
