"""Recognise sums over a graph constraint's arcs, and attach a relaxation to those that are costs.

Each linear row is read as `sum <= limit`. A term ranges over the graph if it is an arc,
edge or node literal, or an element whose index is a successor, or the number of trees. A sum is a
cost if it pushes the objective up, or else if it has unequal weights across most of the graph.
The other sums over the graph (degree limits, budgets) become rows of the relaxation.
"""

from __future__ import annotations

from collections import defaultdict, deque

from fzn_tree.compile.objective.root_sums import sums_and_expansions
from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import FALSE, TRUE, Literal, Variable, minus, minus_if, negation
from fzn_tree.relaxation.cost_bound import CostBound
from fzn_tree.relaxation.spanning import SpanningCost
from fzn_tree.relaxation.spanning_guide import SpanningGuide
from fzn_tree.relaxation.steiner import SteinerCost
from fzn_tree.relaxation.steiner_guide import SteinerGuide

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.compile.context import Context
    from fzn_tree.compile.objective.root_sums import Expansions, Sum
    from fzn_tree.compile.records.graph_record import GraphRecord
    from fzn_tree.engine.propagator import Brancher

MOST_BOUNDS = 3  # for one graph
LARGEST_ROW = 2**50


def heaviest_weight(nodes: int) -> int:
    """The relaxations add in 64 bits, with room for their multipliers."""
    return 2**52 // (nodes + 1)


class GraphSum:
    """sum(weights * arcs) + sum(rest) <= limit."""

    def __init__(self, weights: dict[int, int], rest: dict[Handle, int], limit: int) -> None:
        self.weights = {arc: weight for arc, weight in weights.items() if weight}
        self.rest = rest
        self.limit = limit


def attach_bounds(
    context: Context, objective: tuple[Handle, int] | None
) -> tuple[list[Brancher], list[str]]:
    """Post the bounds. `objective` is a root and 1 or -1, to be minimised.

    Returns the guide that follows the foremost bound, if any, and a description of each bound.
    """
    guides: list[Brancher] = []
    reports: list[str] = []
    context.b.engine.propagate_clauses()
    log, expansions = sums_and_expansions(context)
    for record in context.graphs:
        if record.rooted is None or context.b.engine.infeasible:
            continue
        recogniser = Recogniser(context, record, expansions)
        sums = [recogniser.split(entry) for entry in log]
        pushing = recogniser.pushing_sums(log, objective) if objective else []
        absorb_parts(sums, pushing)
        costs = [n for n in pushing if recogniser.is_wide(sums[n])]
        budgets = [n for n, entry in enumerate(sums) if recogniser.is_budget(entry)]
        rows = [sums[n] for n in range(len(sums)) if n not in costs and n not in budgets]
        cost_arcs = [sums[n].weights.keys() for n in costs]
        budgets = [
            n
            for n in budgets
            if n not in costs and not is_opposite(sums[n], [sums[k] for k in costs])
        ]
        for number in (costs + budgets)[:MOST_BOUNDS]:
            side = rows + [sums[n] for n in budgets if n != number]
            if guide := recogniser.post(sums[number], side, reports):
                guides += [guide] * (number in costs or not cost_arcs)
    return guides[:1], reports


def absorb_parts(sums: list[GraphSum], pushing: list[int]) -> None:
    """Add a sum over the graph to the earlier one that has its total beside other weights.

    So the edges' cost and the nodes' prizes get one bound, which is far stronger than two.
    """
    for part in pushing[::-1]:
        if len(sums[part].rest) != 1 or not sums[part].weights:
            continue
        ((total, unit),) = sums[part].rest.items()
        for whole in (sums[n] for n in pushing[: pushing.index(part)]):
            factor = -unit * whole.rest.get(total, 0)
            if abs(unit) == 1 and factor > 0 and whole.weights:
                arcs = whole.weights.keys() | sums[part].weights.keys()
                added = sums[part].weights
                weights = {a: whole.weights.get(a, 0) + factor * added.get(a, 0) for a in arcs}
                whole.weights = {arc: weight for arc, weight in weights.items() if weight}
                whole.limit += factor * sums[part].limit
                del whole.rest[total]


def is_opposite(entry: GraphSum, others: list[GraphSum]) -> bool:
    """Whether a sum is the other half of an equation with one of `others`."""
    negated = {arc: -weight for arc, weight in entry.weights.items()}
    return any(negated == other.weights for other in others)


class Recogniser:
    def __init__(self, context: Context, record: GraphRecord, expansions: Expansions) -> None:
        self.context = context
        self.expansions = expansions
        self.b = context.b
        self.record = record
        assert record.rooted is not None
        self.graph = record.rooted
        self.arcs: list[tuple[int, int, Literal]] = self.graph.arcs()
        # literal: arcs of which one is selected exactly when it holds
        self.arcs_of: dict[Literal, list[int]] = {}
        leaving = defaultdict(list)
        for number, (tail, _, lit) in enumerate(self.arcs):
            self.arcs_of[lit] = [number]
            leaving[tail].append(number)
        for lit, directions in record.directions.items():
            self.arcs_of.setdefault(lit, [n for d in directions for n in self.arcs_of.get(d, ())])
        for node, lit in enumerate(record.nodes):
            self.arcs_of.setdefault(lit, leaving[node])
        self.open_nodes = len({tail for tail, _, lit in self.arcs if not self.b.truth(lit)})
        self.terms: dict[Handle, tuple[dict[int, int], int] | None] = {}

    def over_arcs(self, root: Handle) -> tuple[dict[int, int], int] | None:
        """A root as weights on arcs plus a constant, if it ranges over the graph."""
        if root not in self.terms:
            terms = self.expansions.get(root)
            if self.b.is_boolean(root) and self.b.lit(root) not in (TRUE, FALSE):
                lit = self.b.lit(root)
                terms = (
                    [(1, lit)] if lit in self.arcs_of or negation(lit) in self.arcs_of else terms
                )
            self.terms[root] = self.combine(terms) if terms else None
        return self.terms[root]

    def combine(self, terms: list[tuple[int, Literal]]) -> tuple[dict[int, int], int] | None:
        weights: dict[int, int] = defaultdict(int)
        constant = 0
        for weight, lit in terms:
            if truth := self.b.truth(lit):
                constant += weight * (truth > 0)
                continue
            if lit not in self.arcs_of:
                constant, weight, lit = constant + weight, -weight, negation(lit)
            if lit not in self.arcs_of:
                return None
            for arc in self.arcs_of[lit]:
                weights[arc] += weight
        return weights, constant

    def split(self, entry: Sum) -> GraphSum:
        terms, limit = entry
        weights: dict[int, int] = defaultdict(int)
        rest = {}
        for root, weight in terms.items():
            if self.b.is_fixed(root):
                limit -= weight * self.b.lb(root)
            elif term := self.over_arcs(root):
                limit -= weight * term[1]
                for arc, value in term[0].items():
                    weights[arc] += weight * value
            else:
                rest[root] = weight
        return GraphSum(weights, rest, limit)

    def pushing_sums(self, log: list[Sum], objective: tuple[Handle, int]) -> list[int]:
        """The sums that bound the objective from below, directly or through other sums."""
        containing = defaultdict(list)
        for number, (terms, _) in enumerate(log):
            for root in terms:
                containing[root].append(number)
        found, seen, queue = [], {objective[0]}, deque([objective])
        while queue:
            root, sign = queue.popleft()
            for number in containing[root]:
                terms = log[number][0]
                if terms[root] * sign < 0 and len(seen & terms.keys()) == 1:
                    found.append(number)
                    for other, weight in terms.items():
                        if other not in seen and not self.over_arcs(other):
                            seen.add(other)
                            queue.append((other, 1 if weight > 0 else -1))
        return found

    def is_wide(self, entry: GraphSum) -> bool:
        tails = {self.arcs[arc][0] for arc in entry.weights}
        heads = {self.arcs[arc][1] for arc in entry.weights}
        return len(heads) > 1 and 3 * len(tails) >= self.open_nodes

    def is_budget(self, entry: GraphSum) -> bool:
        is_weighted = len(set(entry.weights.values())) > 1 and sum(entry.weights.values()) > 0
        return is_weighted and self.is_wide(entry)

    def right_side(self, entry: GraphSum) -> tuple[Variable, int] | None:
        """limit - rest as a variable and a constant, if it is that simple."""
        if not entry.rest:
            return self.b.var(self.b.constant(0)), entry.limit
        (root, weight), *others = entry.rest.items()
        if others or abs(weight) != 1:
            return None
        return minus_if(self.b.var(root), weight > 0), entry.limit

    def define_right_side(self, entry: GraphSum) -> tuple[Variable, int] | None:
        b = self.b
        ends = [sorted((-w * b.lb(root), -w * b.ub(root))) for root, w in entry.rest.items()]
        low, high = sum(end[0] for end in ends), sum(end[1] for end in ends)
        if max(-low, high) >= 2**62:
            return None
        total = b.new_integer(low, high)
        self.context.sums.equal([1, *entry.rest.values()], [total, *entry.rest], 0)
        return b.var(total), entry.limit

    def post(self, cost: GraphSum, side: list[GraphSum], reports: list[str]) -> Brancher | None:
        """Post the bound, and return its guide."""
        record = self.record
        if max(map(abs, cost.weights.values())) > heaviest_weight(record.size):
            return None
        right = self.right_side(cost) or self.define_right_side(cost)
        if right is None or abs(right[1]) >= 2**63:
            return None
        weights = [cost.weights.get(arc, 0) for arc in range(len(self.arcs))]
        subject = f"a cost on {len(cost.weights)} arcs of {record.name} ({record.size} nodes)"
        if all(self.b.truth(lit) > 0 for lit in record.nodes):
            spanning = SpanningCost(self.graph, weights, *right)
            found = self.add_rows(spanning, side)
            method = "Held-Karp" if record.predecessors == "one" else "spanning arborescence"
            limits = f"{found} degree or side limit{'s' * (found != 1)}"
            reports.append(f"recognised {subject}: {method} bound, with {limits}")
            self.context.post(CostBound(spanning))
            return SpanningGuide(spanning)
        steiner = SteinerCost(self.graph, weights, *right)
        steiner.root_at_first_of(record.root_order)
        method = "shortest path" if record.predecessors else "dual ascent"
        reports.append(f"recognised {subject}: {method} bound")
        self.context.post(CostBound(steiner))
        return SteinerGuide(steiner)

    def add_rows(self, spanning: SpanningCost, side: list[GraphSum]) -> int:
        """Add the constraint's own rows, and those of the model. Returns how many of the latter."""
        b, record = self.b, self.record
        zero = b.var(b.constant(0))
        entering: dict[int, dict[int, int]] = defaultdict(dict)
        for number, (_, head, _) in enumerate(self.arcs):
            entering[head][number] = 1
        if record.trees is not None and (loops := entering.pop(record.size, None)):
            spanning.add_row(loops, b.var(record.trees), 0, False)
            spanning.add_row(dict.fromkeys(loops, -1), minus(b.var(record.trees)), 0, False)
        if record.predecessors:
            for arcs in entering.values():
                spanning.add_row(arcs, zero, 1, record.predecessors == "one")
        found = 0
        for entry in side:
            right = self.right_side(entry) if entry.weights else None
            if right and sum(map(abs, entry.weights.values())) + abs(right[1]) < LARGEST_ROW:
                spanning.add_row(entry.weights, *right, False)
                found += 1
        return found
