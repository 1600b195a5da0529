cimport cython
from libcpp.vector cimport vector

from fzn_tree.numeric cimport i32, i64

cdef enum:
    NOWHERE = -1  # in place of a node, a route or a place


@cython.final
cdef class ArcTable:
    cdef readonly i32 size
    cdef readonly i32 sink
    cdef readonly bint is_dense
    cdef readonly double missing
    cdef vector[double] cells
    cdef vector[i64] first  # by tail: where its cells start
    cdef vector[i32] heads  # by cell, unless the table is dense

    cpdef ArcTable copy(self)
    cpdef ArcTable transposed(self)

    cdef inline i32 head_at(self, i32 tail, i64 place) noexcept:
        return place - self.first[tail] if self.is_dense else self.heads[place]

    cdef inline i64 place(self, i32 tail, i32 head) noexcept:
        cdef i64 place
        if self.is_dense:
            return <i64>tail * self.size + head
        for place in range(self.first[tail], self.first[tail + 1]):
            if self.heads[place] == head:
                return place
        return NOWHERE

    cdef inline double at(self, i32 tail, i32 head) noexcept:
        cdef i64 place = self.place(tail, head)
        return self.missing if place == NOWHERE else self.cells[place]

    cdef inline double* row(self, i32 tail) noexcept:
        """Of a dense table."""
        return self.cells.data() + <i64>tail * self.size
