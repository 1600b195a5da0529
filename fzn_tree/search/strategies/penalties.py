"""Post sums and read their terms' bounds, for core-guided search.

A sum here is {key: weight} with positive weights, where a key is a literal or ~variable.
"""

from cython.cimports.fzn_tree.engine.engine import Engine
from cython.cimports.fzn_tree.engine.store import TRUE
from cython.cimports.fzn_tree.numeric import i32
from cython.cimports.fzn_tree.propagators.linear import Linear, Term


def post_at_most(engine: Engine, terms: dict, limit: int) -> None:
    linear = Linear()
    linear.condition = TRUE
    linear.limit = limit
    magnitude = abs(limit)
    for key in sorted(terms, key=lambda key: (key < 0, -terms[key])):
        linear.terms.push_back(Term(terms[key], key if key >= 0 else ~key))
        linear.literal_count += key >= 0
        low, high = bounds(engine, key)
        magnitude += terms[key] * max(high, -low)
    linear.narrow = magnitude < 2**60
    engine.post(linear)


def bounds(engine: Engine, key: i32) -> tuple:
    """At the root."""
    s = engine.store
    if key >= 0:
        return int(s.was_true(key, 1)), int(not s.was_false(key, 1))
    return s.root_bound[~key], -s.root_bound[~key ^ 1]
