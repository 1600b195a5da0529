"""A model's graph constraints, with a solution's choices marked, as Graphviz source."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.shapes import array, integer, integers
from fzn_tree.model.solution import Solution
from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.values import Argument

MOST_UNUSED_EDGES = 400  # a denser graph shows only its chosen edges
MOST_NODES_FOR_NEATO = 500
NODE = (
    'shape=circle style=filled fillcolor="#dbeafe" color="#1d4ed8" fontname=Helvetica margin=0.03'
)
ROOT = 'shape=doublecircle fillcolor="#fbbf24" color="#92400e"'
UNUSED_NODE = 'fillcolor=white color="#d1d5db" fontcolor="#9ca3af"'
EDGE = 'color="#1d4ed8" penwidth=2'
UNUSED_EDGE = 'color="#d1d5db" penwidth=1 arrowsize=0.6 len=1.8 weight=0.2'

# The constraints, without their prefix.
PARTITIONS = ("partition", "path_partition")
CIRCUITS = ("circuit", "subcircuit")
DIRECTED = ("subgraph", "dag", "dreachable", "dtree", "dpath")
UNDIRECTED = ("connected", "reachable", "unrooted_tree", "tree", "path")

Operand = Reference | int
Edge = tuple[int, int, bool]  # tail, head, and whether it is chosen; in the model's numbers


def value_of(operand: Operand, values: Sequence[int]) -> int:
    return values[operand.number] if isinstance(operand, Reference) else operand


class Figure:
    nodes: range
    is_directed = True

    def node_style(self, node: int, values: Sequence[int]) -> str:
        raise NotImplementedError

    def edges(self, values: Sequence[int]) -> list[Edge]:
        raise NotImplementedError

    def statements(self, prefix: str, values: Sequence[int]) -> Iterator[str]:
        first = self.nodes.start
        for node in self.nodes:
            yield f'{prefix}{node - first} [label="{node}" {self.node_style(node, values)}]'
        direction = "" if self.is_directed else "dir=none "
        edges = self.edges(values)
        for tail, head, is_chosen in sorted(edges, key=lambda edge: edge[2]):  # the chosen on top
            if is_chosen or len(edges) <= MOST_UNUSED_EDGES:
                style = direction + ("" if is_chosen else UNUSED_EDGE)
                yield f"{prefix}{tail - first} -> {prefix}{head - first} [{style}]"


class SuccessorFigure(Figure):
    def __init__(self, model: FlatModel, succ: list[Operand], first: int, loop_style: str) -> None:
        self.nodes = range(first, first + len(succ))
        self.succ = dict(zip(self.nodes, succ, strict=True))
        self.loop_style = loop_style
        self.arcs: list[tuple[int, int]] = []  # those that the domains allow, if they are few
        for tail, operand in self.succ.items():
            self.arcs += [(tail, head) for head in self.heads(model, operand) if head != tail]
            if len(self.arcs) > MOST_UNUSED_EDGES:
                self.arcs = []
                break

    def heads(self, model: FlatModel, operand: Operand) -> list[int]:
        if not isinstance(operand, Reference):
            return [operand]
        domain = model.variable_domain(operand.number)
        return [node for node in self.nodes if domain is None or node in domain]

    def node_style(self, node: int, values: Sequence[int]) -> str:
        return self.loop_style if value_of(self.succ[node], values) == node else ""

    def edges(self, values: Sequence[int]) -> list[Edge]:
        chosen = {tail: value_of(operand, values) for tail, operand in self.succ.items()}
        unused = [(tail, head, False) for tail, head in self.arcs if chosen[tail] != head]
        return unused + [(tail, head, True) for tail, head in chosen.items() if tail != head]


class SubgraphFigure(Figure):
    def __init__(
        self,
        is_directed: bool,
        tails: list[int],
        heads: list[int],
        nodes: list[Operand],
        edges: list[Operand],
        first: int,
        *ends: Operand,
    ) -> None:
        self.is_directed = is_directed
        self.nodes = range(first, first + len(nodes))
        self.selected = dict(zip(self.nodes, nodes, strict=True))
        self.candidates = list(zip(tails, heads, edges, strict=True))
        self.root = ends[0] if ends else None  # or the source of a path

    def node_style(self, node: int, values: Sequence[int]) -> str:
        if self.root is not None and value_of(self.root, values) == node:
            return ROOT
        return "" if value_of(self.selected[node], values) else UNUSED_NODE

    def edges(self, values: Sequence[int]) -> list[Edge]:
        return [(tail, head, bool(value_of(edge, values))) for tail, head, edge in self.candidates]


def operand_of(argument: Argument) -> Operand:
    return argument if isinstance(argument, Reference) else integer(argument)


def operands(argument: Argument) -> list[Operand]:
    return [operand_of(item) for item in array(argument)]


def figures_of(model: FlatModel) -> list[Figure]:
    figures: list[Figure] = []
    names = [f"fzntree_{kind}" for kind in PARTITIONS + CIRCUITS + DIRECTED + UNDIRECTED]
    for name, arguments in map(model.constraint, model.constraints_named(names)):
        kind = name.removeprefix("fzntree_")
        if kind in PARTITIONS + CIRCUITS:
            loop_style = ROOT if kind in PARTITIONS else UNUSED_NODE
            succ, first = operands(arguments[0]), integer(arguments[-1])
            figures.append(SuccessorFigure(model, succ, first, loop_style))
        else:
            graph = integers(arguments[0]), integers(arguments[1])
            chosen = operands(arguments[2]), operands(arguments[3])
            first, ends = integer(arguments[4]), map(operand_of, arguments[5:])
            figures.append(SubgraphFigure(kind in DIRECTED, *graph, *chosen, first, *ends))
    return figures


def graphviz_source(figures: list[Figure], solution: Solution) -> str:
    size = sum(len(figure.nodes) for figure in figures)
    layout = "neato" if size <= MOST_NODES_FOR_NEATO else "sfdp"
    lines = [f"layout={layout} overlap=false outputorder=edgesfirst"]
    lines += [f"node [{NODE}]", f"edge [{EDGE} len=0.9]"]
    for number, figure in enumerate(figures):
        lines += figure.statements(f"g{number}_", solution.values)
    return "digraph solution {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"
