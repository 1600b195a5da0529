"""Activity of Booleans in recent conflicts (VSIDS).

A Boolean enters the heap when it first takes part in a conflict, so a model that never fails pays
nothing for its millions of literals.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import bint, cast, declare
from cython.cimports.fzn_tree.engine.store import NONE, Store
from cython.cimports.fzn_tree.numeric import i32

OUTSIDE = declare(i32, -1)
POPPED = declare(i32, -2)


class Activity:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.increment = self.other_increment = 1.0
        self.decay_factor = 0.95

    def bump(self, boolean: i32) -> i32:
        if boolean >= cast(i32, self.score.size()):
            self.score.resize(boolean + 1, 0)
            self.place.resize(boolean + 1, OUTSIDE)
        self.score[boolean] += self.increment
        if self.place[boolean] == OUTSIDE:
            self.insert(boolean)
        elif self.place[boolean] != POPPED:
            self.sift_up(self.place[boolean])
        return 0

    def decay(self) -> i32:
        self.increment /= self.decay_factor
        if self.increment > 1e100:
            self.increment *= 1e-100
            for boolean in range(self.score.size()):
                self.score[boolean] *= 1e-100
        return 0

    def exchange(self) -> None:
        """At the root, put these scores aside, and take up those that were put aside before."""
        self.score.swap(self.other_score)
        self.place.swap(self.other_place)
        self.heap.swap(self.other_heap)
        self.increment, self.other_increment = self.other_increment, self.increment

    def pop_unassigned(self) -> i32:
        """The most active unassigned Boolean, to be decided at the next level; or NONE."""
        s = self.store
        while not self.heap.empty():
            boolean = self.heap[0]
            self.remove_top()
            free = s.is_free(2 * boolean)
            if free or s.level:
                self.place[boolean] = POPPED
                self.popped.push_back(Popped(boolean, s.level + free))
            if free:
                return boolean
        return NONE

    def is_ahead(self, boolean: i32, other: i32) -> bint:
        """Whether it would be decided no later than another, which has been popped."""
        return boolean < cast(i32, self.score.size()) and self.score[boolean] >= self.score[other]

    def restore(self, level: i32) -> i32:
        """Put back what was popped above `level`."""
        while not self.popped.empty() and self.popped.back().level > level:
            self.insert(self.popped.back().boolean)
            self.popped.pop_back()
        return 0

    def insert(self, boolean: i32) -> i32:
        self.heap.push_back(boolean)
        return self.sift_up(self.heap.size() - 1)

    def sift_up(self, index: i32) -> i32:
        boolean = self.heap[index]
        score = self.score[boolean]
        while index and self.score[self.heap[(index - 1) >> 1]] < score:
            self.heap[index] = self.heap[(index - 1) >> 1]
            self.place[self.heap[index]] = index
            index = (index - 1) >> 1
        self.heap[index] = boolean
        self.place[boolean] = index
        return 0

    def remove_top(self) -> i32:
        self.place[self.heap[0]] = OUTSIDE
        last = self.heap.back()
        self.heap.pop_back()
        size: i32 = self.heap.size()
        if size == 0:
            return 0
        index: i32 = 0
        while 2 * index + 1 < size:
            child: i32 = 2 * index + 1
            if child + 1 < size and self.score[self.heap[child + 1]] > self.score[self.heap[child]]:
                child += 1
            if self.score[self.heap[child]] <= self.score[last]:
                break
            self.heap[index] = self.heap[child]
            self.place[self.heap[index]] = index
            index = child
        self.heap[index] = last
        self.place[last] = index
        return 0
