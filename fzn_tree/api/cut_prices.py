"""The dual solution of Edmonds' algorithm for a cheapest forest, in exact integers.

Every partition has an arc or a loop that leaves each set of nodes. So prices on such sets add up
to a lower bound, provided that no arc weighs less than the sets that it leaves. Edmonds' prices
reach the optimum: a partition is cheapest exactly when each of its arcs weighs what it leaves,
and it leaves each priced set of several nodes only once. O(m + n log^2 n) heap operations.
"""

from __future__ import annotations

from heapq import heappop, heappush, heapreplace

SINK = -1  # the head of a loop; also the set that holds every other
Arcs = list[tuple[int, int]]  # (weight, head), ascending


class CutPrices:
    """Sets 0..n-1 are the nodes; each later one is a cycle of earlier ones.

    A group is a set that no later one holds yet. It goes by its leader, which is one of its nodes.
    Every node must reach a loop.
    """

    def __init__(self, rows: list[Arcs]) -> None:
        size = len(rows)
        self.rows = rows
        self.prices = [0] * size  # by set
        self.outer = [SINK] * size  # by set: the least one that holds it
        self.leaders = list(range(size))  # by node: a step toward its leader
        self.joined = [2 * size] * size  # by node: the set in which it stopped being a leader
        # By leader. A heap has (key, tail, place in its row) for each node's lightest open arc;
        # the key less `paid` is the arc's weight less the prices of the sets that it leaves.
        self.sets = list(range(size))
        self.counts = [1] * size
        self.heaps = [[(row[0][0], tail, 0)] for tail, row in enumerate(rows)]
        self.paid = [0] * size
        self.price_all()

    def price_all(self) -> None:
        """From each node, follow the lightest arcs to the sink, and merge each cycle on the way."""
        reaches_sink = [False] * len(self.rows)
        for start in range(len(self.rows)):
            path: dict[int, None] = {}  # ordered
            group = self.leader(start)
            while group != SINK and not reaches_sink[group]:
                if group in path:
                    cycle = [path.popitem()[0]]
                    while cycle[-1] != group:
                        cycle.append(path.popitem()[0])
                    group = self.merge(cycle)
                path[group] = None
                group = self.leave(group)
            for group in path:
                reaches_sink[group] = True

    def leader(self, node: int) -> int:
        leaders = self.leaders
        while node != SINK and leaders[node] != node:
            node = leaders[node]
        return node

    def leave(self, group: int) -> int:
        """Price a group at its lightest way out, and return the group to which that leads."""
        heap = self.heaps[group]
        while True:
            key, tail, place = heap[0]
            row = self.rows[tail]
            target = self.leader(row[place][1])
            if target != group:
                self.prices[self.sets[group]] = key - self.paid[group]
                self.paid[group] = key
                return target
            if place + 1 < len(row):
                heapreplace(heap, (key + row[place + 1][0] - row[place][0], tail, place + 1))
            else:
                heappop(heap)

    def merge(self, cycle: list[int]) -> int:
        largest, number = max(cycle, key=self.counts.__getitem__), len(self.prices)
        self.prices.append(0)
        self.outer.append(SINK)
        for group in cycle:
            self.outer[self.sets[group]] = number
            if group != largest:
                shift = self.paid[largest] - self.paid[group]
                for key, tail, place in self.heaps[group]:
                    heappush(self.heaps[largest], (key + shift, tail, place))
                self.heaps[group].clear()
                self.counts[largest] += self.counts[group]
                self.leaders[group], self.joined[group] = largest, number
        self.sets[largest] = number
        return largest

    def least_set_with(self, tail: int, head: int) -> int:
        number = SINK
        while tail != head and head != SINK:
            if self.joined[tail] > self.joined[head]:
                tail, head = head, tail
            if self.leaders[tail] == tail:
                return SINK
            number, tail = self.joined[tail], self.leaders[tail]
        return number

    def tight_arcs(self) -> list[dict[int, int]]:
        """By tail and head, the arcs that weigh what they leave, and how many priced cycles."""
        size, count = len(self.rows), len(self.prices)
        # Sums over each set and those that hold it. The last place is the sink's.
        prices, cycles = [0] * (count + 1), [0] * (count + 1)
        for number in reversed(range(count)):
            outer, price = self.outer[number], self.prices[number]
            prices[number] = prices[outer] + price
            cycles[number] = cycles[outer] + (number >= size and price > 0)
        tight: list[dict[int, int]] = [{} for _ in self.rows]
        for tail, row in enumerate(self.rows):
            for weight, head in row:
                if weight > prices[tail]:
                    break
                common = self.least_set_with(tail, head)
                if weight == prices[tail] - prices[common]:
                    tight[tail][tail if head == SINK else head] = cycles[tail] - cycles[common]
        return tight
