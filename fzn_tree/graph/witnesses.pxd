cimport cython
from libcpp.vector cimport vector

from fzn_tree.graph.digraph cimport NO_NODE, Digraph
from fzn_tree.numeric cimport i32, i64

cdef enum:  # outcomes of a search
    STUCK = 0
    FOUND = 1
    OVER_BUDGET = 2

cdef enum:
    SCOUTED_PATHS = 8

cdef struct Step:  # all that tells a walk where to go next: kept small, to stay in the cache
    i32 witness  # a successor, or NO_NODE
    i32 group  # the parent in the union-find; at its root, ~top

cdef struct Label:
    i32 node
    i32 end  # where its witness path stops
    i32 length  # of that path, in tops
    unsigned int walk  # the label is void unless that is the current one

cdef struct Visit:
    unsigned int seen  # the search that last reached the node
    i32 source  # the node that search came from
    i32 entry  # and the head of the arc it took

cdef struct Union:
    i32 child
    i32 child_top
    i32 old_top


@cython.final
cdef class Witnesses:
    cdef Digraph graph
    cdef vector[Step] steps
    # A walk on a large graph starts with a hash table that stays in the cache.
    cdef vector[Label] few_labels
    cdef vector[Label] all_labels  # by node
    cdef Label* labels  # the one in use
    cdef i32 label_mask
    cdef i64 label_room
    cdef vector[Visit] visits
    cdef vector[i32] sizes  # at a root of the union-find
    cdef vector[Union] unions
    cdef vector[i32] queue
    cdef vector[i32] walked
    cdef i32 last_walked  # by end_of: the new node nearest the end, or NO_NODE
    cdef unsigned int walk
    cdef unsigned int search
    cdef i64 work
    cdef i64 budget

    cdef int contract(self, i32 node) except -1
    cdef int uncontract(self, i64 count) except -1
    cdef void rebuild(self, vector[i32]* roots)
    cdef int start_walk(self) except -1
    cdef int use_all_labels(self) except -1
    cdef int start_search(self) except -1
    cdef void scout(self, i32 node)
    cdef i32 end_of(self, i32 node) except -1
    cdef i32 reroute(self, i32 start, i32 blocked, bint to_sink) except -1
    cdef int adopt_path(self, i32 start, i32 node, i32 head, i32 end) except -1

    cdef inline i32 find(self, i32 node) noexcept:
        while self.steps[node].group >= 0:
            node = self.steps[node].group
        return node

    cdef inline i32 top(self, i32 node) noexcept:
        return ~self.steps[self.find(node)].group

    cdef inline Label* label(self, i32 node) noexcept:
        """A node's label, or else the void one that would become it."""
        cdef i32 slot = node & self.label_mask
        while self.labels[slot].walk == self.walk and self.labels[slot].node != node:
            slot = (slot + 1) & self.label_mask
        return self.labels + slot

    cdef inline int set_label(self, i32 node, i32 end, i32 length) except -1:
        self.label_room -= 1
        if self.label_room == 0:
            self.use_all_labels()
        self.label(node)[0] = Label(node, end, length, self.walk)

    cdef inline int pin(self, i32 node) except -1:
        """Stop the witness paths of the current walk at `node`."""
        self.set_label(node, node, 0)

    cdef inline bint visit(self, i32 node) noexcept:
        """Whether the current search reaches `node` for the first time."""
        if self.visits[node].seen == self.search:
            return False
        self.visits[node].seen = self.search
        return True

    cdef inline bint cut(self, i32 arc) noexcept:
        """Note that an arc is gone; return whether it was its tail's witness."""
        if self.steps[self.graph.tail[arc]].witness != self.graph.head[arc]:
            return False
        self.steps[self.graph.tail[arc]].witness = NO_NODE
        return True
