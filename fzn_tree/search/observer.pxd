from fzn_tree.engine.store cimport Atom, Store, at_least
from fzn_tree.numeric cimport i32


cdef inline Atom fact_at(Store s, i32 at) noexcept:
    """What a position of the trail made true."""
    cdef i32 key = s.trail[at].key
    return Atom(key, 0) if key >= 0 else at_least(s.changes[~key].var, s.changes[~key].new)


cdef class Observer:
    pass
