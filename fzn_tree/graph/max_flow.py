"""Maximum flow by shortest augmenting paths, for the small supports of fractional solutions.

A search ends at the first sink that it meets, and only the pipes that were used are restored. So
many flows in one graph cost little, above all when each source then becomes a sink.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import bint, declare, double, void
from cython.cimports.fzn_tree.numeric import i32, u64

EMPTY = declare(double, 1e-7)
END = declare(i32, -1)


class MaxFlow:
    """`work` counts the pipes that are looked at."""

    def reset(self, size: i32) -> void:
        self.pipes.clear()
        self.used.clear()
        self.first.assign(size, END)
        self.is_sink.assign(size, False)
        self.way.resize(size)
        self.seen.resize(size)
        self.last_rank = 0
        self.work += size // 8

    def add(self, tail: i32, head: i32, capacity: double, back: double, rank: i32) -> i32:
        number: i32 = self.pipes.size()
        self.pipes.push_back(Pipe(capacity, capacity, head, self.first[tail], rank))
        self.pipes.push_back(Pipe(back, back, tail, self.first[head], rank))
        self.first[tail], self.first[head] = number, number + 1
        return number

    def push(self, wanted: double) -> double:
        """Send up to this much more from the sources. Returns how much went.

        If that is less, `reached` lists the sources' side of a minimum cut.
        """
        sent: double = 0
        while sent < wanted:
            sink = self.find_way()
            if sink == END:
                break
            amount = wanted
            node = sink
            while self.way[node] != END:
                amount = min(amount, self.pipes[self.way[node]].room)
                node = self.pipes[way_back(self.way[node])].head
            node = sink
            while self.way[node] != END:
                pipe = self.way[node]
                self.pipes[pipe].room -= amount
                self.pipes[way_back(pipe)].room += amount
                self.used.push_back(pipe)
                node = self.pipes[way_back(pipe)].head
            sent += amount
        return sent

    def find_way(self) -> i32:
        self.search += 1
        self.reached.clear()
        for source in self.sources:
            self.seen[source], self.way[source] = self.search, END
            self.reached.push_back(source)
            if self.is_sink[source]:
                return source
        index: u64 = 0
        while index < self.reached.size():
            number = self.first[self.reached[index]]
            index += 1
            while number != END:
                pipe = self.pipes.data() + number
                self.work += 1
                is_open: bint = pipe.room > EMPTY and pipe.rank <= self.last_rank
                if is_open and self.seen[pipe.head] != self.search:
                    self.seen[pipe.head], self.way[pipe.head] = self.search, number
                    if self.is_sink[pipe.head]:
                        return pipe.head
                    self.reached.push_back(pipe.head)
                number = pipe.following
        return END

    def widen(self, pipe: i32, room: double) -> void:
        """Until `restore`."""
        self.pipes[pipe].room += room
        self.used.push_back(pipe)

    def restore(self) -> void:
        for number in self.used:
            self.pipes[number].room = self.pipes[number].capacity
            self.pipes[way_back(number)].room = self.pipes[way_back(number)].capacity
        self.used.clear()
