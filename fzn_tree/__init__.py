"""A clause-learning FlatZinc solver for trees, paths and connected subgraphs.

The names in `__all__` are the whole public Python interface. They load on first use, so that the
command line does not pay for them.
"""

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

try:  # noqa: SIM105 (contextlib is slow to import)
    __import__("fzn_tree._compiled")  # it holds the compiled modules, and joins sys.meta_path
except ModuleNotFoundError:
    pass  # the bare source: see __main__.py

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.api import (
        InfeasibleError,
        Partition,
        Subgraph,
        cheapest_partition,
        feasible_arcs,
        heaviest_subgraph,
        minizinc_solver,
        steiner_tree,
        tree_partitions,
    )
    from fzn_tree.version import __version__ as __version__


def __getattr__(name: str) -> object:
    if name == "__version__":
        from fzn_tree.version import __version__

        return __version__
    if name not in __all__:
        raise AttributeError(f"module 'fzn_tree' has no attribute {name!r}")
    from fzn_tree import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
