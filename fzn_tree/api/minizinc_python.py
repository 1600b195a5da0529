"""fzn-tree for the minizinc-python package."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import minizinc


def minizinc_solver() -> minizinc.Solver:
    """fzn-tree as a solver for minizinc-python. It needs no registration."""
    try:
        import minizinc
    except ImportError as error:
        raise ImportError(
            "minizinc_solver() needs minizinc-python: pip install minizinc"
        ) from error
    from fzn_tree.minizinc.configuration import private_configuration

    return minizinc.Solver(**private_configuration())
