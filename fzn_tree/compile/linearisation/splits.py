"""The rows of tables, automata and matrices: a value's literal is the sum of its supports."""

from __future__ import annotations

from math import inf

from fzn_tree.compile.context import MOST_SPLIT_SIZE
from fzn_tree.compile.linearisation.draft import Draft, add_to


def add_splits(draft: Draft) -> None:
    if draft.context.split_size > MOST_SPLIT_SIZE:
        return
    for whole, parts, is_exact in draft.context.splits:
        if parts != [whole]:
            total = add_to(draft.literals(parts), draft.literal(whole), -1)
            draft.add(total, 0, 0 if is_exact else inf)
