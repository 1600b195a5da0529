"""MiniZinc's `on_restart` predicates. They constrain nothing; the search sets their results."""

from fzn_tree.compile.context import Context
from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import Literal
from fzn_tree.errors import ConstraintError


def status(c: Context, result: Handle) -> None:
    c.on_restart.append(("status", c.b.var(result)))


def complete(c: Context, marker: Literal) -> None:
    c.on_restart.append(("complete", c.b.var(c.b.of_literal(marker))))


def solution(c: Context, source: Handle, result: Handle) -> None:
    c.on_restart.append(("solution", c.b.var(result), c.b.var(source)))


def last_value(c: Context, source: Handle, result: Handle) -> None:
    c.on_restart.append(("last value", c.b.var(result), c.b.var(source)))


def uniform(c: Context, low: float, high: float, result: Handle) -> None:
    if not -(2**63) < low <= high < 2**63 - 1:
        raise ConstraintError(f"cannot draw from {low}..{high}")
    c.on_restart.append(("uniform", c.b.var(result), low, high))
