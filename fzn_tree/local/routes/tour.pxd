cimport cython
from libcpp.vector cimport vector

from fzn_tree.numeric cimport i32, i64, u64

cdef enum:
    MOST_SEGMENTS = 160

cdef struct Segment:  # places in `order`
    i32 low
    i32 width  # the last place, less the first
    i32 step  # 1, or -1 if the tour runs down them

cdef struct Changes:
    Segment segments[MOST_SEGMENTS]
    i32 count
    i32 way  # 1, or -1 if the tour runs back through the segments


@cython.final
cdef class Tour:
    cdef vector[i32] order
    cdef vector[i32] place_of
    cdef vector[i32] scratch
    cdef Changes now
    cdef i64 work

    cdef int start(self, vector[i32]* order) except -1
    cdef void reverse(self, i32 first, i32 last) noexcept
    cdef i32 split(self, i32 node, bint is_after) noexcept
    cdef void merge(self) noexcept
    cdef int settle(self) except -1
    cdef void copy_changes(self, Changes* source, Changes* target) noexcept

    cdef inline i32 segment_of(self, i32 place) noexcept:
        cdef i32 index = 0
        while <unsigned>(place - self.now.segments[index].low) > <unsigned>self.now.segments[index].width:
            index += 1
        return index

    cdef inline i32 beside(self, i32 node, i32 side) noexcept:
        """The next node, or with -1 the one before."""
        cdef i32 place = self.place_of[node]
        cdef i32 index = self.segment_of(place)
        cdef Segment* own = &self.now.segments[index]
        side *= self.now.way
        place += side * own.step
        if <unsigned>(place - own.low) <= <unsigned>own.width:
            return self.order[place]
        index += side
        own = &self.now.segments[self.now.count - 1 if index < 0 else index % self.now.count]
        return self.order[own.low if side == own.step else own.low + own.width]

    cdef inline i64 rank(self, i32 node) noexcept:
        """It rises along the tour, from some node on."""
        cdef i32 place = self.place_of[node]
        cdef i64 index = self.segment_of(place)
        return ((index << 32) + place * self.now.segments[index].step) * self.now.way

    cdef inline bint is_between(self, i64 first, i64 rank, i64 last) noexcept:
        return first <= rank <= last if first <= last else (rank >= first or rank <= last)
