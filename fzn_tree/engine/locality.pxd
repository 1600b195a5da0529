# Keep a store of very many variables from waiting for memory, one array after another.

from fzn_tree.engine.store cimport NONE, Encoding, Store, Var, unsigned_index
from fzn_tree.graph.memory cimport prefetch_once, reserve_large
from fzn_tree.numeric cimport i32, i64

cdef enum:
    SAVED_PER_DECISION = 12  # a little more than one graph and its branching put on `Store.saved`


cdef inline int reserve_variables(Store s, i64 variables, i64 values) except -1:
    """Make room for so many integer variables, with so many equality literals in all."""
    reserve_large(s.bound, 2 * variables)
    reserve_large(s.root_bound, 2 * variables)
    reserve_large(s.last_change, 2 * variables)
    reserve_large(s.crossed, 2 * variables)
    reserve_large(s.thresholds, 2 * variables)
    reserve_large(s.bound_watches, 2 * variables)
    reserve_large(s.encodings, variables)
    reserve_large(s.value_watches, variables)
    reserve_large(s.fix_watches, variables)
    reserve_large(s.truth, 2 * values)
    reserve_large(s.booleans, values)
    reserve_large(s.sparse_values, values)


cdef inline int reserve_descent(Store s, i64 variables, i64 values) except -1:
    """Make room to fix so many encoded variables, so that the trail is not copied as it grows."""
    reserve_large(s.trail, values + 3 * variables)
    reserve_large(s.changes, 3 * variables)
    reserve_large(s.levels, variables)
    reserve_large(s.saved, SAVED_PER_DECISION * variables)


cdef inline void prefetch_variable(Store s, Var var) noexcept:
    """Start to load a variable's entry in each array."""
    cdef i32 index = unsigned_index(var)
    prefetch_once(&s.bound[var])
    prefetch_once(&s.root_bound[var])
    prefetch_once(&s.last_change[var])
    prefetch_once(&s.crossed[var])
    prefetch_once(&s.thresholds[2 * index])
    prefetch_once(&s.thresholds[2 * index + 1])
    prefetch_once(&s.bound_watches[2 * index])
    prefetch_once(&s.bound_watches[2 * index + 1])
    prefetch_once(&s.encodings[index])
    prefetch_once(&s.value_watches[index])
    prefetch_once(&s.fix_watches[index])


cdef inline void prefetch_values(Store s, Var var) noexcept:
    """Start to load what those entries point to, some time after `prefetch_variable`."""
    cdef Encoding* encoding = &s.encodings[unsigned_index(var)]
    prefetch_once(s.value_watches[unsigned_index(var)].data())
    prefetch_once(&s.truth[encoding.first])
    prefetch_once(&s.booleans[unsigned_index(encoding.first)])
    prefetch_once(s.booleans.data() + unsigned_index(encoding.first) + encoding.count)
    if encoding.sparse != NONE:
        prefetch_once(&s.sparse_values[encoding.sparse])
        prefetch_once(&s.sparse_values[encoding.sparse + encoding.count - 1])
