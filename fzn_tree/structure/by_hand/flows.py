"""One flow from one source that may use only chosen arcs: every node that takes some is reached.

Rows that conserve a flow are the nodes. A flow variable is in two of them with opposite signs, or
in one, and then leads from or to the source. A set of nodes that no chosen arc enters would take
flow from nowhere. The mirror image, a flow into one sink, is read with every arc turned round.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from math import inf

from fzn_tree.model.kinds.constraint import TRUE
from fzn_tree.model.values import Ranges, Reference
from fzn_tree.structure.by_hand.facts import EXACTLY
from fzn_tree.structure.by_hand.matrices import Matrix
from fzn_tree.structure.by_hand.trees import InnerTree, hang, holds

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

    from fzn_tree.model.kinds.writing import Writer
    from fzn_tree.structure.by_hand.facts import Facts, Sum
    from fzn_tree.structure.by_hand.restatement import Restatement
    from fzn_tree.structure.by_hand.trees import Flag

FEWEST_NODES = 3
SOURCE = 0


def switches_of(facts: Facts) -> dict[int, tuple[int, float]]:
    """By flow: a variable of 0 and 1 that is 1 wherever the flow is not 0, and a limit."""
    found: dict[int, tuple[int, float]] = {}
    zeros = [(lit, [test[0]]) for lit, test in facts.tests.items() if test[1:] == (0, 0)]
    zeros += [(lit ^ 1, [test[0]]) for lit, test in facts.tests.items() if test[1:] == (1, inf)]
    for row in facts.sums:
        if row.limit or len(row.terms) > 3:
            continue
        flows = [v for v, weight in row.terms.items() if weight > 0 and facts.bounds(v)[0] == 0]
        others = [v for v in row.terms if v not in flows]
        if row.condition == TRUE and len(others) == 1 and facts.is_binary(others[0]):
            for flow in flows if row.terms[others[0]] < 0 else ():
                found[flow] = others[0], -row.terms[others[0]] // row.terms[flow]
        elif row.condition != TRUE and not others:
            zeros.append((row.condition, flows))
    for lit, flows in zeros:  # with the literal, these are 0
        for other in facts.consequences(lit ^ 1):
            switch = None if other & 1 else other >> 1
            if (subject := facts.subject(other)) is not None and facts.is_binary(subject):
                switch = subject if list(facts.allowed_by(other)) == [1] else None
            if switch is not None:
                found |= {flow: (switch, inf) for flow in flows if facts.bounds(flow)[0] == 0}
    return found


def find_flows(to: Restatement) -> None:
    facts = to.facts
    switches = switches_of(facts)
    rows = [
        row
        for row in facts.sums
        if row.is_equation and row.condition == TRUE
        if any(variable in switches and not facts.is_binary(variable) for variable in row.terms)
        or (set(row.terms.values()) == {1, -1} and all(map(facts.is_binary, row.terms)))
    ]
    for with_switches in (True, False):
        own = [row for row in rows if with_switches != all(map(facts.is_binary, row.terms))]
        own = [row for row in own if sum(abs(weight) != 1 for weight in row.terms.values()) <= 1]
        for group in connected_rows(facts, own, switches, with_switches):
            Flow(to, group, switches, with_switches).state()


def connected_rows(
    facts: Facts, rows: list[Sum], switches: Mapping[int, object], with_switches: bool
) -> list[list[tuple[Sum, int]]]:
    """Each group of rows, with signs that make a shared flow leave one and enter another."""
    holding: dict[int, list[Sum]] = defaultdict(list)
    for row in rows:
        for variable, weight in row.terms.items():
            if abs(weight) == 1 and (not with_switches or not facts.is_binary(variable)):
                holding[variable].append(row)
    signs: dict[Sum, int] = {}
    groups = []
    for start in rows:
        if start in signs:
            continue
        signs[start], group = 1, [start]
        for row in group:
            for variable, weight in row.terms.items():
                for other in (
                    holding.get(variable, ()) if len(holding.get(variable, ())) == 2 else ()
                ):
                    if other not in signs:
                        signs[other] = -signs[row] * weight * other.terms[variable]
                        group.append(other)
        if len(group) >= FEWEST_NODES:
            groups.append([(row, signs[row]) for row in group])
    return groups


class Flow:
    """Node 0 is the source. At each other, what enters less what leaves is its demand."""

    def __init__(
        self,
        to: Restatement,
        rows: list[tuple[Sum, int]],
        switches: dict[int, tuple[int, float]],
        with_switches: bool,
    ) -> None:
        self.to, self.facts, self.rows = to, to.facts, rows
        self.switches, self.with_switches = switches, with_switches
        self.arcs: dict[int, tuple[int, int]] = {}  # by flow variable
        self.demands: list[int] = []
        self.takers: dict[int, tuple[int, int]] = {}  # by node: a Boolean, and its further demand

    def state(self) -> None:
        if not any(self.read(way) for way in (1, -1)) or not self.to.used.isdisjoint(self.arcs):
            return
        to = self.to
        if self.with_switches:
            if not self.arcs.keys() <= self.switches.keys():
                return
            kind = self.state_successors() or self.state_tree()
        elif sum(self.demands) == 1 and not self.takers:
            self.switches = {variable: (variable, 1) for variable in self.arcs}
            kind = self.state_tree()
        else:
            return
        to.used.update(self.arcs)
        chosen = to.name(self.switches[variable][0] for variable in self.arcs)
        flow = to.name(self.arcs, "there")
        to.reports.append(f"{flow} is one flow, so {chosen} {kind} ({len(self.demands)} nodes)")

    def read(self, way: int) -> bool:
        """One row may be the source's own, which the others imply and which is left out."""
        facts = self.facts
        flows = Counter(variable for row, _ in self.rows for variable in row.terms)
        balances = []
        for row, sign in self.rows:
            terms = {variable: way * sign * weight for variable, weight in row.terms.items()}
            taken = {v: -w for v, w in terms.items() if self.with_switches and facts.is_binary(v)}
            balances.append((terms, taken, way * sign * row.limit))
        rest = [
            b
            for b in balances
            if b[2] >= 0 and len(b[1]) <= 1 and min(b[1].values(), default=1) > 0
        ]
        if len(rest) < len(balances) - 1 or not any(taken or limit for _, taken, limit in rest):
            return False
        ends: dict[int, list[int]] = defaultdict(lambda: [SOURCE, SOURCE])
        self.demands, self.takers = [0], {}
        for node, (terms, taken, limit) in enumerate(rest, 1):
            self.demands.append(limit)
            self.takers.update((node, pair) for pair in taken.items())
            for variable, weight in terms.items():
                if variable in taken:
                    continue
                is_plain = (
                    abs(weight) == 1 and flows[variable] <= 2 and facts.bounds(variable)[0] >= 0
                )
                if not is_plain or ends[variable][weight > 0] != SOURCE:
                    return False
                ends[variable][weight > 0] = node
        self.arcs = {variable: (tail, head) for variable, (tail, head) in ends.items()}
        return True

    def limit(self, variable: int) -> float:
        return min(self.switches[variable][1], self.facts.bounds(variable)[1])

    def is_ample(self) -> bool:
        """Whether any one arc could carry all of the flow."""
        total = sum(self.demands) + sum(amount for _, amount in self.takers.values())
        return all(self.limit(variable) >= total for variable in self.arcs)

    def spare_flows(self) -> list[int]:
        """Those that go to a dead end and back, which MiniZinc has cancelled out of the rows."""
        held = {v for row in self.facts.sums if row.is_equation or row.limit for v in row.terms}
        return [v for v in self.switches if v not in held and not self.facts.is_binary(v)]

    def loads(self, parents: dict[int, int], values: Mapping[int, int]) -> dict[int, int]:
        """What each node of a tree passes on; nearer nodes come first in `parents`."""
        loads = dict.fromkeys([SOURCE, *parents], 0)
        for node, parent in reversed(parents.items()):
            taker, amount = self.takers.get(node, (0, 0))
            loads[node] += self.demands[node] + amount * values.get(taker, 1)
            loads[parent] += loads[node]
        return loads

    def flows(
        self, parents: dict[int, int], on: set[int], values: Mapping[int, int]
    ) -> list[tuple[int, int]]:
        loads = self.loads(parents, values)
        found = []
        for variable, (tail, head) in self.arcs.items():
            is_used = parents.get(head) == tail and self.switches[variable][0] in on
            found.append((variable, loads.pop(head, 0) if is_used else 0))
        return found

    def state_tree(self) -> str:
        to = self.to
        required: list[Flag] = [
            demand > 0
            or node == SOURCE
            or (node in self.takers and to.typed(self.takers[node][0], "bool"))
            for node, demand in enumerate(self.demands)
        ]
        ways = [(*arc, self.switches[variable][0]) for variable, arc in self.arcs.items()]
        tree = InnerTree(to, required, ways, SOURCE)
        spare = self.spare_flows()
        to.hide([*self.arcs, *spare] if self.with_switches else (), self.is_ample())

        def fill(values: Mapping[int, int]) -> list[tuple[int, int]]:
            chosen = tree.chosen(values)
            parents = hang(SOURCE, (way[:2] for way in chosen))
            taken = {
                variable: values.get(variable, int(holds(tree.nodes[node], values)))
                for node, (variable, _) in self.takers.items()
            }
            return self.flows(parents, {way[2] for way in chosen}, taken) + [(v, 0) for v in spare]

        to.fillings.append(fill)
        return "holds a tree" if sum(flag is not False for flag in required) > 2 else "holds a path"

    def state_successors(self) -> str | None:
        """Where every node takes some flow and has one chosen arc in, those arcs are a tree."""
        to = self.to
        switched = {self.switches[variable][0]: arc for variable, arc in self.arcs.items()}
        if len(switched) < len(self.arcs) or not all(self.demands[1:]) or self.takers:
            return None
        arcs = {
            v: (head, tail) for v, (tail, head) in switched.items() if SOURCE not in (tail, head)
        }
        matrix = Matrix(to, dict(arcs))
        nodes = len(self.demands) - 1
        if not matrix.is_plain() or len(matrix.rows) < nodes:
            return None
        for node, number in matrix.number.items():  # nothing but its own row may feed a node
            feeding = {v for v, (_, head) in switched.items() if head == node}
            if matrix.rows[number].total != EXACTLY or not feeding <= set(
                matrix.rows[number].members
            ):
                return None
        kind = matrix.state()
        to.hide(self.arcs, self.is_ample())

        def fill(values: Mapping[int, int]) -> list[tuple[int, int]]:
            on = {
                heads[values[successor.number]]
                for heads, successor in zip(matrix.heads, matrix.successors, strict=True)
                if isinstance(successor, Reference) and values.get(successor.number) in heads
            }
            edges = (switched[v] for v in on if v in switched and switched[v][1] != SOURCE)
            return self.flows(hang(SOURCE, edges), on, values)

        to.fillings.append(fill)
        limit = max(self.limit(v) for v, (_, head) in self.arcs.items() if head != SOURCE)
        if limit < sum(self.demands) and kind != "a circuit":
            demands = {
                number: self.demands[node]
                for node, number in matrix.number.items()
                if isinstance(node, int)
            }
            to.outlining.append(lambda outline: add_loads(outline, matrix, demands, int(limit)))
        return f"is {kind}"


def add_loads(outline: Writer, matrix: Matrix, demands: dict[int, int], limit: int) -> None:
    """The flow into a node is at least the demand of all that hang from it."""
    domain = Ranges([(0, limit)])
    loads = {node: outline.model.add_variable("int", domain, f"flow[{node}]") for node in demands}
    carried: dict[int, list[Reference]] = defaultdict(list)
    for node in demands:
        for head in matrix.heads[node].keys() & loads.keys() - {node}:
            truth, number = outline.boolean(True), outline.integer(range(2), True)
            carried[head].append(outline.integer(range(limit + 1), True))
            outline.test(matrix.successors[node], head, head, truth)
            outline.cast(truth, number)
            outline.product(loads[node], number, carried[head][-1])
    for node, demand in demands.items():
        weights = [1] + [-1] * len(carried[node])
        outline.linear(weights, [loads[node], *carried[node]], demand, True)
