"""The rows of tables, automata and matrices: a value's literal is the sum of its supports."""

from __future__ import annotations

from math import inf

from fzn_tree.compile.context import MOST_SPLIT_SIZE
from fzn_tree.compile.linearisation.lp_builder import LpBuilder, add_to


def add_splits(lp: LpBuilder) -> None:
    if lp.context.split_size > MOST_SPLIT_SIZE:
        return
    for whole, parts, is_exact in lp.context.splits:
        if parts != [whole]:
            total = add_to(lp.literals(parts), lp.literal(whole), -1)
            lp.add(total, 0, 0 if is_exact else inf)
