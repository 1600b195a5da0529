cimport cython
from libcpp.vector cimport vector

from fzn_tree.numeric cimport i32, i64

cdef struct Step:  # what a column gives a row, from the value `start` until the next step
    i64 start
    double offset
    i32 waivers

cdef struct Link:  # a column's part in a row: slope * value, and steps[first:last] if there are any
    double slope
    i32 row
    i32 first
    i32 last

cdef struct Span:
    i64 low
    i64 high

cdef struct Column:
    i64 low
    i64 high
    i64 value

cdef struct Member:  # of a row
    i32 column
    i32 link  # its place among the column's links

cdef struct Constraint:  # low <= activity <= high, unless there are waivers
    double low
    double high
    double activity
    double weight
    double scale  # a typical change of the activity
    i32 waivers
    i32 place  # in `broken`, or -1


cdef inline double excess(Constraint* row, double activity, i32 waivers) noexcept:
    if waivers:
        return 0
    return max(max(activity - row.high, row.low - activity), 0.0)


@cython.final
cdef class System:
    cdef vector[Column] columns
    cdef vector[vector[Span]] holes  # by column
    cdef vector[vector[Link]] links  # by column
    cdef vector[Step] steps
    cdef vector[Constraint] rows
    cdef vector[vector[Member]] members  # by row
    cdef vector[i32] broken
    cdef readonly i64 size  # links and steps

    cdef void link(self, i32 column, double slope, list changes)
    cdef void review(self, i32 number) noexcept
    cdef void move(self, i32 column, i64 value) noexcept
    cdef double violation(self) noexcept

    cdef inline Step step_at(self, Link* link, i64 value) noexcept:
        cdef i32 low = link.first
        cdef i32 high = link.last
        cdef i32 middle
        if low == high:
            return Step(0, 0, 0)
        while high - low > 1:
            middle = (low + high) >> 1
            if self.steps[middle].start <= value:
                low = middle
            else:
                high = middle
        return self.steps[low]
