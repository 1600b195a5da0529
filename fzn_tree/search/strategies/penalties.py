"""Post sums and read their terms' bounds, for core-guided search.

A sum here is {key: weight} with positive weights, where a key is a literal or ~variable.
"""

from cython import address
from cython.cimports.fzn_tree.engine.engine import Engine
from cython.cimports.fzn_tree.engine.store import TRUE
from cython.cimports.fzn_tree.numeric import i32
from cython.cimports.fzn_tree.propagators.linear import Linear, Term
from cython.cimports.libcpp.vector import vector


def post_at_most(engine: Engine, terms: dict[int, int], limit: int) -> None:
    literals = vector[Term]()
    variables = vector[Term]()
    for key, weight in terms.items():
        if key >= 0:
            literals.push_back(Term(weight, key))
        else:
            variables.push_back(Term(weight, ~key))
    engine.post(Linear.create(engine.store, address(literals), address(variables), limit, TRUE))


def bounds(engine: Engine, key: i32) -> tuple[int, int]:
    """At the root."""
    s = engine.store
    if key >= 0:
        return int(s.is_root_true(key)), int(not s.is_root_false(key))
    return s.root_lb(~key), s.root_ub(~key)
