"""What the constraints on successors and those on edges both use to lead each node to a root."""

from fzn_tree.compile.context import Context
from fzn_tree.engine.graph_variable import GraphVariable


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
