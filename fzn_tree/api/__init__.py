"""The Python interface: trees and connected sets of a graph, and the solver for minizinc-python.

A `graph` is a NetworkX graph, a square matrix, or a mapping from each node to its successors.
In a partition a loop marks a potential root, and `trees` is a number, a range, or None for any.

Each problem is one module. It reads its input with `graph_input`, `weights`, `node_values` and
`terminals`, makes integers of the weights with `scaling`, builds a flat model, and gives that to
`minimising` or `solving`.
"""

from fzn_tree.api.errors import InfeasibleError
from fzn_tree.api.heaviest import heaviest_subgraph
from fzn_tree.api.minizinc_python import minizinc_solver
from fzn_tree.api.partitions import cheapest_partition, feasible_arcs, tree_partitions
from fzn_tree.api.results import Partition, Subgraph
from fzn_tree.api.steiner import steiner_tree

__all__ = [
    "InfeasibleError",
    "Partition",
    "Subgraph",
    "cheapest_partition",
    "feasible_arcs",
    "heaviest_subgraph",
    "minizinc_solver",
    "steiner_tree",
    "tree_partitions",
]
