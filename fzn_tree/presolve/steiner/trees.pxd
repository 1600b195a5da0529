cimport cython
from libcpp.vector cimport vector

from fzn_tree.numeric cimport i8, i32, i64
from fzn_tree.presolve.steiner.graph cimport PrizeGraph


@cython.final
cdef class Trees:
    cdef PrizeGraph graph
    cdef vector[i32] nodes  # those of the graph
    cdef vector[i64] lengths  # by edge, twice: growing from its tail, and from its head
    cdef i32 terminal_count
    cdef i64 all_prizes  # but the terminals'

    # The tree in hand.
    cdef vector[i8] is_member
    cdef vector[i32] order  # its nodes, each after its parent
    cdef vector[i32] up  # by node: the edge to its parent
    cdef vector[i64] gains  # by node: the most that a subtree from it earns

    # For exchanges: the tree in preorder.
    cdef vector[i32] numbered  # by place
    cdef vector[i32] places  # by node
    cdef vector[i32] sizes  # by node: of its subtree
    cdef vector[i64] exits  # by place: the shortest way to a part of the tree that is not close
    cdef vector[i8] is_moved

    cdef i64 best_cost
    cdef vector[i32] best_nodes

    cdef vector[i64] distance
    cdef vector[i32] via

    cdef void start(self)
    cdef void grow(self, i32 root, i64 patience)
    cdef void span(self, i32 root)
    cdef i64 prune(self) except? -1
    cdef i64 settle(self, i32 root) except? -1
    cdef void number_subtrees(self)
    cdef void measure_exits(self)
    cdef bint are_close(self, i32 one, i32 other) noexcept
    cdef bint is_inner(self, i32 place) noexcept
    cdef bint exchange_paths(self) except -1
    cdef i32 way_round(self, i32 first, i32 place, i64 limit) except? -2
    cdef bint insert_nodes(self) except -1
    cdef void finish(self, i32 root, bint is_thorough)
