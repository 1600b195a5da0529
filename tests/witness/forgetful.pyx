# distutils: language = c++
# cython: language_level = 3
"""Corrupt explanations as a faulty propagator would give them. The inferences stay as they are."""

from fzn_tree.engine.engine cimport Engine
from fzn_tree.engine.store cimport BY_PROPAGATOR, BY_STORED, Store, kind_of


def shorten_reasons(Engine engine, int start):
    """Each inference from trail position `start` on loses the last atom of its reason."""
    cdef Store s = engine.store
    for at in range(start, s.now() if s.level else 0):
        key, reason = s.trail[at].key, s.trail[at].reason
        if kind_of(reason) in (BY_STORED, BY_PROPAGATOR):
            engine.explainer.explain(reason, at, s.changes[~key].new if key < 0 else 0)
            s.retract(max(s.sealed, s.named() - 1))
            s.trail[at].reason = s.reason()
