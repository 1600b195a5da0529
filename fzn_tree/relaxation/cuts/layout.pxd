cimport cython
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from fzn_tree.numeric cimport i8, i32, i64
from fzn_tree.relaxation.linear.programme cimport Programme, Ref

cdef struct Link:
    i32 tail
    i32 head
    Ref ref

cdef struct Target:  # if `ref` holds, one of members[first:end] is selected
    Ref ref
    i32 first
    i32 end
    i32 rank  # no node of a higher rank is then the root


@cython.final
cdef class Layout:
    cdef Programme programme
    cdef readonly i32 sink
    cdef vector[Ref] nodes
    cdef vector[i32] ranks
    cdef vector[Link] links  # by tail
    cdef vector[i32] first_out
    cdef readonly bint is_directed
    cdef bint has_exact_degrees
    cdef vector[Target] targets
    cdef vector[pair[pair[double, i32], i32]] order  # of some targets, each after its key
    cdef vector[i32] members
    cdef i64 pruned_at  # the number of live columns then

    cdef vector[Link] support  # the links that have a value, by tail
    cdef vector[i32] first_support

    cdef vector[i32] chosen  # the set that a cut is written for
    cdef vector[i8] is_chosen

    cdef void index(self, vector[Link]* links, vector[i32]* first)
    cdef void order_targets(self, double least)
    cdef void read_support(self)
    cdef void clear_set(self) noexcept
    cdef bint prefers_inside(self) noexcept
    cdef void write_inside(self, i64 weight)
    cdef void write_boundary(self, i64 weight, i32 last_rank)
    cdef bint offer_pieces(self, Ref ref, i64 count, i32 last_rank, double least_violation) except -1

    cdef inline int choose(self, i32 node) except -1:
        if not self.is_chosen[node]:
            self.is_chosen[node] = True
            self.chosen.push_back(node)

    cdef inline i32 rank_of(self, Link link) noexcept:
        return self.ranks[link.tail] if link.head == self.sink else 0
