"""The graphs of a model's graph constraints, and the variables that their moves will set."""

from __future__ import annotations

from fzn_tree.model.canonical import terms
from fzn_tree.model.values import Reference
from fzn_tree.structure import network as kinds
from fzn_tree.structure.definitions import Statement, variables_in
from fzn_tree.structure.mirrors import add_mirrors
from fzn_tree.structure.network import Graph

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.structure.definitions import Definitions
    from fzn_tree.structure.network import Flag, Network

ON_SUCCESSORS = {
    "fzntree_partition": kinds.FOREST,
    "fzntree_path_partition": kinds.PATHS,
    "fzntree_circuit": kinds.CIRCUIT,
    "fzntree_subcircuit": kinds.SUBCIRCUIT,
}
# name: its kind, and whether it is directed
ON_EDGES = {
    "fzntree_unrooted_tree": (kinds.TREE, False),
    "fzntree_tree": (kinds.TREE, False),
    "fzntree_dtree": (kinds.TREE, True),
    "fzntree_path": (kinds.PATH, False),
    "fzntree_dpath": (kinds.PATH, True),
    "fzntree_connected": (kinds.CONNECTED, False),
    "fzntree_reachable": (kinds.CONNECTED, False),
    "fzntree_dreachable": (kinds.CONNECTED, True),
}
LARGEST_DOMAIN = 10_000  # of an integer that a node's flag may look through to
TESTS = {"eq": int.__eq__, "ne": int.__ne__, "le": int.__le__, "lt": int.__lt__}


class GraphReader:
    """A graph whose inputs another has taken already is left to the engine."""

    def __init__(self, definitions: Definitions, network: Network) -> None:
        self.definitions = definitions
        self.model = definitions.model
        self.network = network
        self.wanted: dict[int, list[int]] = {}  # the inputs of the graph being read
        self.mentioned: set[int] = set()

    def run(self) -> None:
        statements = self.definitions.statements
        on_edges = [s for s in statements if s.name in ON_EDGES]
        for statement in [s for s in statements if s.name in ON_SUCCESSORS]:
            if not statement.is_spent and self.keep(self.successors(statement)):
                statement.is_spent = True
                self.follow_up(statement, self.network.graphs[-1])
        for statement in on_edges:
            statement.is_spent = True
        if on_edges:
            self.mentioned = self.definitions.mentioned()
        for group in self.groups(on_edges):
            if len(group) > 1 and self.keep(self.regions(group)):
                continue
            for statement in group:
                statement.is_spent = self.keep(self.subgraph(statement))

    def keep(self, graph: Graph | None) -> bool:
        wanted, self.wanted = self.wanted, {}
        if graph is None or not wanted or not all(wanted.values()):
            return False
        if not wanted.keys().isdisjoint(self.network.inputs):
            return False
        graph.variables = list(wanted)
        self.network.graphs.append(graph)
        for variable, values in wanted.items():
            self.network.inputs[variable] = terms.input_of(variable, values)
        return True

    def domain(self, variable: int, low: int, high: int) -> list[int]:
        declared = self.model.variable_domain(variable)
        if declared is None:
            is_bool = self.model.variable_type(variable) == "bool"
            return [0, 1] if is_bool else list(range(low, high + 1))
        values: list[int] = []
        for start, end in declared.pairs:
            values += range(int(max(start, low)), int(min(end, high)) + 1)
        return values

    def successors(self, statement: Statement) -> Graph | None:
        succ, *_, first = statement.arguments
        assert isinstance(succ, list) and isinstance(first, int)
        graph = Graph(ON_SUCCESSORS[statement.name], len(succ), first)
        for node, value in enumerate(succ, first):
            values = [value]
            if type(value) is Reference:
                values = self.domain(value.number, first, first + len(succ) - 1)
                if graph.kind == kinds.CIRCUIT and node in values:
                    values.remove(node)
                if value.number in self.wanted:
                    return None
                self.wanted[value.number] = values
            elif not first <= value < first + len(succ):
                return None
            graph.successors.append(value.number if type(value) is Reference else None)
            graph.heads.append([head - first for head in values])
        return graph

    def follow_up(self, statement: Statement, graph: Graph) -> None:
        """A partition counts its roots. A circuit is a permutation, and may have an inverse."""
        succ, trees = statement.arguments[:2]
        if graph.kind in (kinds.CIRCUIT, kinds.SUBCIRCUIT):
            for other in self.definitions.statements:
                other.is_spent |= other.name == "fzntree_all_different" and other.arguments == [
                    succ
                ]
            add_mirrors(self.definitions, self.network, graph)
            return
        loops = sum(node in heads for node, heads in enumerate(graph.heads))
        domain = self.domain(trees.number, 0, loops) if type(trees) is Reference else []
        most = trees if isinstance(trees, int) else max(domain, default=0)
        graph.most_paths = max(1, min(loops, most))
        self.definitions.add_statement("fzntree_roots", succ, graph.first, trees)

    def flag(self, literal: object) -> Flag:
        """Look through negations and tests against constants, to the variable that decides."""
        if type(literal) is not Reference:
            return bool(literal)
        variable, values, on = literal.number, [0, 1], [1]
        while (step := self.step_back(variable, on)) is not None:
            variable, values, on = step
        self.wanted[variable] = values
        return variable, on[0], next(value for value in values if value not in on)

    def step_back(self, variable: int, on: list[int]) -> tuple[int, list[int], list[int]] | None:
        """The variable that defines a Boolean, its values, and the one that gives it `on`."""
        statement = self.definitions.of.get(variable)
        if statement is None or len(sources := variables_in(statement.arguments[:-1])) != 1:
            return None
        name, (one, other, *_), [source] = statement.name, statement.arguments, sources
        if name in ("bool_not", "bool2int"):
            return source, [0, 1], [1 - on[0] if name == "bool_not" else on[0]]
        kind, relation, *form = name.split("_")
        domain = self.model.variable_domain(source)
        if kind != "int" or relation not in TESTS or form != ["reif"] or domain is None:
            return None
        if domain.pairs[-1][1] - domain.pairs[0][0] > LARGEST_DOMAIN:
            return None
        test, values = TESTS[relation], list(domain)
        pairs = [(v, other) if type(one) is Reference else (one, v) for v in values]
        kept = [v for v, pair in zip(values, pairs, strict=True) if test(*pair) == on[0]]
        return (source, values, kept) if len(kept) == 1 < len(values) else None

    def is_implied(self, edge: object, ends: list[object]) -> bool:
        """Whether an edge is there exactly when its ends are, or nothing else cares if it is."""
        if type(edge) is not Reference or edge in ends:
            return True
        statement = self.definitions.of.get(edge.number)
        if statement is None:
            return edge.number not in self.mentioned
        parts = statement.arguments[0] if statement.name[0] == "a" else statement.arguments[:2]
        return statement.name.endswith("bool_and") and all(part in ends for part in parts)  # type: ignore[attr-defined]

    def subgraph(self, statement: Statement) -> Graph:
        tails, heads, nodes, edges, first, *ends = statement.arguments
        assert isinstance(tails, list) and isinstance(heads, list) and isinstance(first, int)
        assert isinstance(nodes, list) and isinstance(edges, list)
        kind, is_directed = ON_EDGES[statement.name]
        graph = Graph(kind, len(nodes), first)
        graph.is_directed = is_directed
        graph.nodes = [self.flag(literal) for literal in nodes]
        has_own_edges = False
        for tail, head, edge in zip(tails, heads, edges, strict=True):
            tail, head = tail - first, head - first
            if edge is False or tail == head:
                continue
            flag: Flag = True
            if kind != kinds.CONNECTED or not self.is_implied(edge, [nodes[tail], nodes[head]]):
                flag = self.flag(edge) if edge is not True else self.demanded_edge()
                has_own_edges = True
            graph.edges.append((tail, head, flag))
        named = [self.named_node(graph, end) for end in ends]
        graph.sources, graph.targets, *_ = [*named, [True] * graph.size, [True] * graph.size]
        is_root_free = all(isinstance(flag, bool) for flag in graph.sources)
        if kind == kinds.CONNECTED and not (has_own_edges or is_directed) and is_root_free:
            graph.regions = [graph.nodes]
            graph.may_stay_out = [flag is not True for flag in graph.nodes]
        return graph

    def demanded_edge(self) -> Flag:
        """A made-up input, and a statement that it is on."""
        variable = self.network.make_up()
        self.wanted[variable] = [0, 1]
        self.definitions.add_statement("bool_eq", Reference(variable), True)
        return variable, 1, 0

    def named_node(self, graph: Graph, end: object) -> list[Flag]:
        flags: list[Flag] = [False] * graph.size
        values = [end]
        if type(end) is Reference:
            values = list(self.domain(end.number, graph.first, graph.first + graph.size - 1))
            if end.number in self.mentioned and len(values) > 1:
                self.wanted[end.number] = values  # type: ignore[assignment]
        for value in values:
            assert isinstance(value, int)
            if 0 <= value - graph.first < graph.size:
                is_input = type(end) is Reference and end.number in self.wanted
                flags[value - graph.first] = (end.number, value, None) if is_input else True  # type: ignore[attr-defined]
                if len(values) == 1:
                    self.require_node(graph, value - graph.first)
        return flags

    def require_node(self, graph: Graph, node: int) -> None:
        flag = graph.nodes[node]
        if not isinstance(flag, bool):
            graph.nodes[node] = flag[0], flag[1], None

    def groups(self, statements: list[Statement]) -> list[list[Statement]]:
        """Connected sets on the same edges may be the regions of one partition."""
        groups: list[list[Statement]] = []
        for statement in statements:
            is_plain = ON_EDGES[statement.name] == (kinds.CONNECTED, False)
            for group in groups if is_plain else ():
                if group[0].name == statement.name and same_edges(group[0], statement):
                    group.append(statement)
                    break
            else:
                groups.append([statement])
        return groups

    def regions(self, group: list[Statement]) -> Graph | None:
        """None unless a node can be in just one of the sets."""
        parts = [self.subgraph(statement) for statement in group]
        graph = Graph(kinds.REGIONS, parts[0].size, parts[0].first)
        graph.edges = list({(tail, head, True) for part in parts for tail, head, _ in part.edges})
        graph.edges.sort()
        graph.regions = [part.nodes for part in parts]
        if not all(part.regions for part in parts):
            return None
        exclusive = self.exclusive_sets()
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

    def exclusive_sets(self) -> dict[frozenset[int], bool]:
        """Booleans of which at most one holds, and whether none may."""
        found = {}
        for statement in self.definitions.statements:
            if statement.name in ("int_lin_eq", "int_lin_le", "bool_lin_eq", "bool_lin_le"):
                weights, values, limit = statement.arguments
                if limit == 1 and set(weights) == {1}:  # type: ignore[call-overload]
                    sources = [self.definitions.source_of(v) for v in variables_in(values)]
                    found[frozenset(sources)] = statement.name.endswith("le")
        return found


def same_edges(one: Statement, other: Statement) -> bool:
    return one.arguments[:2] == other.arguments[:2] and one.arguments[4] == other.arguments[4]
