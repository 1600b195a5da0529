cimport cython
from libcpp.vector cimport vector

from fzn_tree.numeric cimport i8, i32, i64

cdef extern from *:
    """
    #define FZN_FAR (1LL << 61)
    """
    const i64 FAR "FZN_FAR"  # more than any sum of costs

cdef enum:
    HEAP_STEPS = 16  # what passing through a heap counts for, in `steps`

cdef struct Arc:
    i64 cost
    i64 reduced
    i32 tail
    i32 head
    bint is_present


@cython.final
cdef class WeightedDigraph:
    cdef i32 sink
    cdef vector[Arc] arcs
    cdef vector[i32] first_out
    cdef vector[i32] first_in
    cdef vector[i32] in_arcs
    cdef vector[i8] is_required
    cdef vector[i32] tree  # by node: its arc in the last tree that was built, or NO_NODE
    cdef i64 steps  # visits to arcs by the algorithms on it, as a measure of their time

    cdef void index(self)
    cdef void distances(self, vector[i64]* distance, i64 cap)
