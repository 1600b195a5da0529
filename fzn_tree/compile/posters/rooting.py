"""What the constraints on successors and those on edges both use to lead each node to a root."""

from fzn_tree.compile.context import Context
from fzn_tree.engine.graph_variable import GraphVariable
from fzn_tree.engine.terms import FALSE, TRUE, Literal, negation


def tree_props(c: Context, graph: GraphVariable) -> None:
    if c.options.tree_filter == "incremental":
        from fzn_tree.propagators.tree.incremental import IncrementalTreeProps

        c.post(IncrementalTreeProps(graph))
    elif c.options.tree_filter == "original":
        from fzn_tree.propagators.tree.original import OriginalTreeProps

        c.post(OriginalTreeProps(graph))
    else:
        from fzn_tree.propagators.tree.tree_props import TreeProps

        c.post(TreeProps(graph))


def first_selected(c: Context, nodes: list[Literal]) -> list[Literal]:
    """For each node, the literal that it is the first selected one; mandatory nodes come first."""
    lits = [FALSE] * len(nodes)
    none_so_far = TRUE
    for node in sorted(range(len(nodes)), key=lambda node: -c.b.truth(nodes[node])):
        lits[node] = c.b.conjunction([none_so_far, nodes[node]])
        none_so_far = c.b.conjunction([none_so_far, negation(nodes[node])])
    return lits
