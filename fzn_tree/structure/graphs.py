"""The graphs of a model's graph constraints, and the variables that their moves will set."""

from __future__ import annotations

from functools import cached_property

from fzn_tree.model.canonical import terms
from fzn_tree.model.canonical.rows import Rows
from fzn_tree.model.kinds import graphs
from fzn_tree.model.kinds.constraint import literal, variables_in
from fzn_tree.model.kinds.counting import AllDifferent
from fzn_tree.model.kinds.graphs import Connected, OnEdges, OnSuccessors, Permutation
from fzn_tree.model.kinds.linear import Linear
from fzn_tree.model.kinds.logic import Clause
from fzn_tree.model.values import Reference
from fzn_tree.structure import network as kinds
from fzn_tree.structure.network import Graph
from fzn_tree.structure.predecessors import add_predecessors
from fzn_tree.structure.supposition import RangedRow

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.canonical.canonical_model import CanonicalModel
    from fzn_tree.model.kinds.constraint import Constraint, Operand
    from fzn_tree.structure.network import Flag, Network

KINDS: dict[type[Constraint], str] = {
    graphs.Forest: kinds.FOREST,
    graphs.Paths: kinds.PATHS,
    graphs.Circuit: kinds.CIRCUIT,
    graphs.Subcircuit: kinds.SUBCIRCUIT,
    graphs.Tree: kinds.TREE,
    graphs.Path: kinds.PATH,
    graphs.Connected: kinds.CONNECTED,
}
LARGEST_DOMAIN = 10_000  # of an integer that a node's flag may look through to


class GraphReader:
    """A graph whose inputs another has taken already is left to the engine.

    The moves keep the constraints that are `spent`, but for how many roots the `forests` have.
    """

    def __init__(self, model: CanonicalModel, network: Network) -> None:
        self.model, self.network = model, network
        self.values = Rows(model).values
        self.spent: set[Constraint] = set()
        self.forests: list[graphs.Forest] = []
        self.wanted: dict[int, list[int]] = {}  # the inputs of the graph being read
        self.on_edges = [c for c in model.constraints(OnEdges) if c.is_graph]

    def run(self) -> None:
        for constraint in self.model.constraints(OnSuccessors):
            if constraint not in self.spent and self.keep(self.successors(constraint), constraint):
                self.follow_up(constraint, self.network.graphs[-1])
        for group in self.groups():
            if not (len(group) > 1 and self.keep(self.regions(group), *group)):
                for member in group:
                    self.keep(self.subgraph(member), member)

    def keep(self, graph: Graph | None, *constraints: Constraint) -> bool:
        network, wanted, self.wanted = self.network, self.wanted, {}
        if graph is None or not wanted or not all(wanted.values()):
            return False
        if any(variable in network.inputs for variable in wanted):
            return False
        graph.variables, graph.constraint = list(wanted), constraints[0].number
        network.graphs.append(graph)
        for variable, values in wanted.items():
            term = network.inputs[variable] = terms.input_of(variable, values)
            if variable >= network.variable_count:  # an edge that must be there
                network.rows.append(RangedRow(term, 1, 1, "edge"))
        self.spent.update(constraints)
        return True

    def successors(self, constraint: OnSuccessors) -> Graph | None:
        successors, first = constraint.successors, constraint.first
        graph = Graph(KINDS[type(constraint)], len(successors), first)
        nodes = list(range(graph.size))  # so that a million arcs share their numbers
        names = [node + first for node in nodes]
        for node, successor in enumerate(successors):
            variable = successor.number if isinstance(successor, Reference) else None
            ranges = (
                [(successor, successor)]
                if not isinstance(successor, Reference)
                else self.model.domain(successor.number).pairs
            )
            heads: list[int] = []
            values: list[int] = []
            for low, high in ranges:
                places = slice(*(min(max(end - first, 0), graph.size) for end in (low, high + 1)))
                heads += nodes[places]
                values += names[places]
            if variable is not None and graph.kind == kinds.CIRCUIT and node in heads:
                del values[heads.index(node)], heads[heads.index(node)]
            if not heads or variable in self.wanted:
                return None
            if variable is not None:
                self.wanted[variable] = values
            graph.successors.append(variable)
            graph.heads.append(heads)
        return graph

    def follow_up(self, constraint: OnSuccessors, graph: Graph) -> None:
        """A forest counts its roots. A circuit is a permutation, and may have an inverse."""
        if isinstance(constraint, graphs.Forest):
            loops = sum(node in heads for node, heads in enumerate(graph.heads))
            graph.most_paths = max(self.values(constraint.trees, 1, loops), default=1)
            self.forests.append(constraint)
            return
        arrays = [constraint.successors]
        for predecessors, sources in add_predecessors(self.model, self.network, graph, constraint):
            arrays.append(predecessors)
            self.spent.update(sources)
        near = self.model.occurrences(variables_in(arrays))
        self.spent.update(
            c for c in self.model.constraints(AllDifferent, near) if c.items in arrays
        )
        circuits = self.model.constraints(Permutation, near)
        self.spent.update(c for c in circuits if c.successors in arrays[1:])

    def flag(self, operand: Operand) -> Flag:
        """Look through negations and tests against constants, to the variable that decides."""
        if not isinstance(operand, Reference):
            return bool(operand)
        variable, values, on = operand.number, [0, 1], 1
        seen = {variable}
        while (step := self.step_back(variable, on)) is not None and step[0] not in seen:
            variable, values, on = step
            seen.add(variable)
        self.wanted[variable] = values
        return variable, on, next(value for value in values if value != on)

    def step_back(self, variable: int, on: int) -> tuple[int, list[int], int] | None:
        """The variable that defines a Boolean, its values, and the one that gives it `on`."""
        definition = self.model.definitions().get(variable)
        if not isinstance(definition, Linear) or definition.is_half_reified():
            return None
        if definition.is_plain():
            return definition.operands()[0], [0, 1], 1 - on
        if not (test := definition.test()):
            return None
        source, (low, high) = test
        bounds, is_inside = self.model.bounds(source), definition.holds == 2 * variable + (not on)
        values = list(self.model.domain(source)) if bounds[1] - bounds[0] <= LARGEST_DOMAIN else []
        kept = [value for value in values if (low <= value <= high) == is_inside]
        return (source, values, kept[0]) if len(kept) == 1 < len(values) else None

    def is_mentioned(self, variable: int) -> bool:
        """By anything but the graphs on edges."""
        is_goal = self.model.operand(self.model.flat.objective) == Reference(variable)
        own = {constraint.number for constraint in self.on_edges}
        return is_goal or not own.issuperset(self.model.occurrences([variable]))

    def is_implied(self, edge: Operand, ends: list[Operand]) -> bool:
        """Whether an edge is there exactly when its ends are, or nothing else cares if it is."""
        if not isinstance(edge, Reference) or edge in ends:
            return True
        definition = self.model.definitions().get(edge.number)
        if definition is None:
            return not self.is_mentioned(edge.number)
        is_conjunction = isinstance(definition, Clause) and definition.fails == literal(edge)
        absent = {literal(end, False) for end in ends}
        return is_conjunction and absent.issuperset(definition.arguments[0])  # type: ignore[arg-type]

    def subgraph(self, constraint: OnEdges) -> Graph:
        nodes, first = constraint.nodes, constraint.first
        graph = Graph(KINDS[type(constraint)], len(nodes), first)
        graph.is_directed = constraint.is_directed()
        graph.nodes = [self.flag(node) for node in nodes]
        has_own_edges = False
        for tail, head, edge in zip(
            constraint.tails, constraint.heads, constraint.edges, strict=True
        ):
            tail, head = tail - first, head - first
            if edge is False or tail == head:
                continue
            flag: Flag = True
            if graph.kind != kinds.CONNECTED or not self.is_implied(
                edge, [nodes[tail], nodes[head]]
            ):
                flag = self.flag(edge if edge is not True else Reference(self.network.make_up()))
                has_own_edges = True
            graph.edges.append((tail, head, flag))
        named = [self.named_node(graph, end) for end in constraint.ends]
        graph.sources, graph.targets, *_ = [*named, [True] * graph.size, [True] * graph.size]
        is_root_free = all(isinstance(flag, bool) for flag in graph.sources)
        if (
            graph.kind == kinds.CONNECTED
            and is_root_free
            and not (has_own_edges or graph.is_directed)
        ):
            graph.regions = [graph.nodes]
            graph.may_stay_out = [flag is not True for flag in graph.nodes]
        return graph

    def named_node(self, graph: Graph, end: Operand) -> list[Flag]:
        flags: list[Flag] = [False] * graph.size
        values = self.values(end, graph.first, graph.first + graph.size - 1)
        variable = end.number if isinstance(end, Reference) else None
        if variable is not None and len(values) > 1 and self.is_mentioned(variable):
            self.wanted[variable] = values
        for value in values:
            is_input = variable is not None and variable in self.wanted
            flags[value - graph.first] = (variable or 0, value, None) if is_input else True
            if len(values) == 1 and not isinstance(flag := graph.nodes[value - graph.first], bool):
                graph.nodes[value - graph.first] = flag[0], flag[1], None  # it is required
        return flags

    def groups(self) -> list[list[OnEdges]]:
        """Connected sets on the same edges may be the regions of one partition."""
        groups: dict[object, list[OnEdges]] = {}
        for c in self.on_edges:
            is_plain = isinstance(c, Connected) and not c.is_directed()
            key = (c.name, c.first, *c.tails, *c.heads) if is_plain else c
            groups.setdefault(key, []).append(c)
        return list(groups.values())

    def regions(self, group: list[OnEdges]) -> Graph | None:
        """None unless a node can be in just one of the sets."""
        parts = [self.subgraph(constraint) for constraint in group]
        graph = Graph(kinds.REGIONS, parts[0].size, parts[0].first)
        graph.edges = list({(tail, head, True) for part in parts for tail, head, _ in part.edges})
        graph.edges.sort()
        graph.regions = [part.nodes for part in parts]
        if not all(part.regions for part in parts):
            return None
        exclusive = self.exclusive_sets
        for node in range(graph.size):
            flags = [region[node] for region in graph.regions]
            switches = [flag for flag in flags if not isinstance(flag, bool)]
            variables = frozenset(switch[0] for switch in switches)
            if len(variables) == 1:
                [variable], ons = variables, {switch[1] for switch in switches}
                spare = [value for value in self.wanted[variable] if value not in ons]
                if len(ons) < len(switches):
                    return None
                for region in graph.regions:
                    if not isinstance(flag := region[node], bool):
                        region[node] = variable, flag[1], spare[0] if spare else None
                may_stay_out = bool(spare)
            elif variables and variables not in exclusive:
                return None
            else:
                may_stay_out = exclusive.get(variables, True)
            graph.may_stay_out.append(may_stay_out and True not in flags)
        return graph

    @cached_property
    def exclusive_sets(self) -> dict[frozenset[int], bool]:
        """Booleans of which at most one holds, and whether none may."""
        sums = (c for c in self.model.constraints(Linear) if c.is_plain() and c.limit == 1)
        return {frozenset(c.terms): not c.is_equation for c in sums if {*c.terms.values()} == {1}}
