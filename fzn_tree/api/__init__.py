"""The Python interface: tree partitions of a graph, and the solver for minizinc-python.

A `graph` is a NetworkX DiGraph, a square matrix, or a mapping from each node to its successors.
A loop marks a potential root. `trees` is a number, a range, or None for any number.

Each problem is one module. It reads its input with `graph_input` and `weights`, makes integers of
the weights with `scaling`, builds a flat model, and gives that to `solving`.
"""

from fzn_tree.api.errors import InfeasibleError
from fzn_tree.api.minizinc_python import minizinc_solver
from fzn_tree.api.partitions import Partition, cheapest_partition, feasible_arcs, tree_partitions

__all__ = [
    "InfeasibleError",
    "Partition",
    "cheapest_partition",
    "feasible_arcs",
    "minizinc_solver",
    "tree_partitions",
]
