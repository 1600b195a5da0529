"""A tour as an array, under a short list of segments that holds the changes which are on trial.

A reversal and its undoing touch only that list, so their cost does not grow with the tour. The
array is rewritten when changes are kept, but for its longest segment.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import address, bint, cast, pointer, sizeof, void
from cython.cimports.fzn_tree.numeric import i32
from cython.cimports.libc.string import memcpy, memmove
from cython.cimports.libcpp.vector import vector


class Tour:
    def start(self, order: pointer[vector[i32]]) -> i32:
        self.order = order[0]
        self.place_of.resize(order.size())
        for place in range(order.size()):
            self.place_of[self.order[place]] = place
        self.now.segments[0] = Segment(0, order.size() - 1, 1)
        self.now.count = self.now.way = 1
        self.work += order.size() // 16
        return 0

    def copy_changes(self, source: pointer[Changes], target: pointer[Changes]) -> void:
        memcpy(target.segments, source.segments, source.count * sizeof(Segment))
        target.count, target.way = source.count, source.way

    def split(self, node: i32, is_after: bint) -> i32:
        """Have a segment start at a node, or just after it. Returns that segment's index."""
        place = self.place_of[node]
        index = self.segment_of(place)
        own = self.now.segments[index]
        ahead = (place - own.low if own.step > 0 else own.low + own.width - place) + is_after
        if ahead == 0 or ahead > own.width:
            return index + (ahead > 0)
        segments = address(self.now.segments[index])
        memmove(segments + 1, segments, (self.now.count - index) * sizeof(Segment))
        self.now.count += 1
        segments[0].width, segments[1].width = ahead - 1, own.width - ahead
        if own.step > 0:
            segments[1].low += ahead
        else:
            segments[0].low += own.width - ahead + 1
        return index + 1

    def reverse(self, first: i32, last: i32) -> void:
        """The path from one node to another. It adds two segments at most."""
        if self.now.way < 0:
            first, last = last, first
        self.split(last, True)
        low = self.split(first, False)
        high = self.split(last, True)
        if high <= low:  # the path wraps round, so turn the rest, and then the whole
            low, high, self.now.way = high, low, -self.now.way
        segments = address(self.now.segments[0])
        for index in range(low, high):
            segments[index].step *= -1
        for index in range((high - low) // 2):
            own = segments[low + index]
            segments[low + index] = segments[high - 1 - index]
            segments[high - 1 - index] = own
        self.work += 2 + self.now.count // 8

    def merge(self) -> void:
        """Join the segments that are whole again."""
        segments, count = address(self.now.segments[0]), cast(i32, 1)
        for index in range(1, self.now.count):
            last, own = address(segments[count - 1]), segments[index]
            rises: bint = last.low + last.width + 1 == own.low
            step: i32 = 1 if rises else -1
            fits: bint = (last.step == step or not last.width) and (
                own.step == step or not own.width
            )
            if fits and (rises or own.low + own.width + 1 == last.low):
                last[0] = Segment(min(last.low, own.low), last.width + own.width + 1, step)
            else:
                segments[count] = own
                count += 1
        self.now.count = count

    def settle(self) -> i32:
        """Write the changes into the array."""
        segments, count = address(self.now.segments[0]), self.now.count
        size: i32 = self.order.size()
        longest: i32 = 0
        for index in range(count):
            longest = index if segments[index].width > segments[longest].width else longest
        kept = segments[longest]
        self.scratch.clear()
        for index in range(1, count):
            own = segments[(longest + kept.step * index + count) % count]
            for offset in range(own.width + 1):
                is_rising: bint = own.step == kept.step
                self.scratch.push_back(
                    self.order[own.low + (offset if is_rising else own.width - offset)]
                )
        place = kept.low + kept.width
        for node in self.scratch:
            place = 0 if place + 1 == size else place + 1
            self.order[place], self.place_of[node] = node, place
        segments[0], self.now.count = Segment(0, size - 1, 1), 1
        self.now.way *= kept.step
        self.work += self.scratch.size() // 8
        return 0
