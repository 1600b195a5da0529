cimport cython
from libcpp.vector cimport vector

from fzn_tree.engine.store cimport Lit, Reason, Store
from fzn_tree.numeric cimport i32, i64

cdef enum:
    HEADER = 4  # words before a clause's literals
    PERMANENT = 0  # Clause.glue of the model's own clauses
    DROPPED = -1
    FLEETING = 2000000000  # of a clause that serves one dive only

cdef struct Clause:
    i32 size
    i32 glue  # the literal block distance
    i32 resume  # where the last search for a new watch stopped
    float activity


cdef inline Lit* literals(Clause* clause) noexcept:
    return <Lit*>clause + HEADER


@cython.final
cdef class Clauses:
    cdef Store store
    cdef vector[i32] arena
    cdef i32 learnt_count
    cdef i64 learnt_words
    cdef i32 capacity
    cdef float increment

    cdef Reason attach(self, vector[Lit]* lits, i32 glue) except? 0
    cdef void watch(self, i32 reference)
    cdef void rescale(self)
    cdef bint is_reason(self, i32 reference) noexcept
    cdef void reduce(self)
    cdef void drop_idle_half(self)
    cdef bint simplify(self, Clause* clause) noexcept
    cdef void compact(self)
    cdef void dispose_literals(self)

    cdef inline Clause* at(self, i32 reference) noexcept:
        return <Clause*>(self.arena.data() + reference)

    cdef inline bint is_full(self, bint at_root) noexcept:
        """Very long clauses fill it sooner. Away from the root it waits a while for a restart."""
        cdef i64 capacity = self.capacity if at_root else self.capacity + self.capacity // 4
        return self.learnt_count > capacity or self.learnt_words > 200 * capacity
