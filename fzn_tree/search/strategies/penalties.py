"""Read sums out of an engine and post new ones, for core-guided search.

A sum here is {key: weight} with positive weights, where a key is a literal or ~variable.
"""

from cython import cast
from cython.cimports.fzn_tree.engine.engine import Engine
from cython.cimports.fzn_tree.engine.store import TRUE, Var
from cython.cimports.fzn_tree.numeric import i32
from cython.cimports.fzn_tree.propagators.linear import Linear, Term


def sum_below(engine: Engine, var: Var) -> tuple | None:
    """The longest (sum, constant) with var >= sum + constant, or None."""
    best = None
    linear: Linear
    for watch in engine.store.bound_watches[var ^ 1]:
        propagator = engine.owned[-2 - watch.target]
        if not isinstance(propagator, Linear):
            continue
        linear = propagator
        if linear.narrow and engine.store.is_true(linear.condition):
            terms = {}
            for index in range(cast(i32, linear.terms.size())):
                term = linear.terms[index]
                key = term.item if index < linear.literal_count else ~term.item
                terms[key] = terms.get(key, 0) + term.weight
            if terms.pop(~(var ^ 1)) == 1 and (best is None or len(terms) > len(best[0])):
                best = terms, -linear.limit
    return best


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
