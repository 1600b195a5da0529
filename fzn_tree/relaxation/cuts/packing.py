"""Covers and cliques, from the rows of the model read as knapsacks on their literals.

A cover is a set of literals that cannot all hold; it is made minimal and lifted (Balas, 1975).
A clique is a set of which no two hold together, by whichever rows.
"""

from cython import address, bint, cast, cclass, cfunc, declare, double, final, pointer, struct, void
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.fzn_tree.relaxation.linear.programme import (
    CUT,
    UNLIMITED,
    PoolRow,
    Programme,
    Ref,
)
from cython.cimports.fzn_tree.relaxation.linear.separator import Separator
from cython.cimports.fzn_tree.relaxation.linear.working_set import WorkingSet
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.unordered_map import unordered_map
from cython.cimports.libcpp.vector import vector

FRACTIONAL = declare(double, 1e-3)
LEAST_VIOLATION = declare(double, 0.02)
MOST_PAIRS = declare(i64, 300_000)  # of fractional literals that exclude each other
MOST_SEEDS = declare(i32, 300)

Item = struct(weight=i64, value=double, ref=Ref)


@final
@cclass
class Packing(Separator):
    programme: Programme
    items: vector[Item]  # sum(weight * ref) <= room, with positive weights
    room: i64
    against: unordered_map[Ref, vector[Ref]]
    pairs: i64

    def __init__(self, programme: Programme) -> None:
        self.programme = programme
        self.is_general = True

    @cfunc
    def separate(self, work: WorkingSet) -> void:
        p = self.programme
        self.against.clear()
        self.pairs = 0
        for number in range(cast(i32, p.rows.size())):
            row = p.rows[number]
            for sign in range(-1, 2, 2):
                if row.kind != CUT and self.read(address(row), sign):
                    self.note_pairs()
                    if row.scale < 1:
                        self.offer_cover()
        self.offer_cliques()

    @cfunc
    def read(self, row: pointer[PoolRow], sign: i32) -> bint:
        """One side of a row, with its wider variables at their least. False if it is of no use."""
        p = self.programme
        self.room = row.high if sign > 0 else -row.low
        if self.room == UNLIMITED:
            return False
        p.work += 1 + row.size // 4
        self.items.clear()
        fractional: i32 = 0
        for index in range(row.first, row.first + row.size):
            weight, column = sign * p.entries[index].weight, p.entries[index].column
            low, high = p.root_low(column), p.root_high(column)
            self.room -= weight * (low if weight > 0 else high)
            if low == 0 and high == 1:
                ref: Ref = 2 * column + (weight < 0)
                self.items.push_back(Item(max(weight, -weight), p.value(ref), ref))
                fractional += FRACTIONAL < p.value(ref) < 1 - FRACTIONAL
        return fractional > 0 and self.room >= 0

    @cfunc
    def offer_cover(self) -> void:
        p = self.programme
        order = vector[pair[double, i32]]()
        for index in range(cast(i32, self.items.size())):
            item = self.items[index]
            if item.value > FRACTIONAL:
                order.push_back(pair[double, i32]((1 - item.value) / item.weight, index))
        sort(order.begin(), order.end())
        cover = vector[pair[double, i32]]()
        total: i64 = 0
        for entry in order:
            if total <= self.room:
                cover.push_back(pair[double, i32](self.items[entry.second].value, entry.second))
                total += self.items[entry.second].weight
        if total <= self.room:
            return
        sort(cover.begin(), cover.end())
        sums = vector[i64]()  # of the heaviest one, the heaviest two, and so on
        for entry in cover:
            item = self.items[entry.second]
            if total - item.weight > self.room:
                total -= item.weight
            else:
                sums.push_back(-item.weight)
                p.add_ref(item.ref, 1)
                self.items[entry.second].weight = 0
        sort(sums.begin(), sums.end())
        for index in range(cast(i32, sums.size())):
            sums[index] = (sums[index - 1] if index else 0) - sums[index]
        for item in self.items:
            lifted: i32 = 0
            while lifted < cast(i32, sums.size()) and sums[lifted] <= item.weight:
                lifted += 1
            if lifted:
                p.add_ref(item.ref, lifted)
        p.offer_cut(cast(i64, sums.size()) - 1, LEAST_VIOLATION)

    @cfunc
    def note_pairs(self) -> void:
        heavy = vector[pair[i64, Ref]]()
        for item in self.items:
            if FRACTIONAL < item.value < 1 - FRACTIONAL:
                heavy.push_back(pair[i64, Ref](-item.weight, item.ref))
        sort(heavy.begin(), heavy.end())
        for one in range(1, cast(i32, heavy.size())):
            for other in range(one):
                if -heavy[one].first - heavy[other].first <= self.room or self.pairs > MOST_PAIRS:
                    break
                self.against[heavy[one].second].push_back(heavy[other].second)
                self.against[heavy[other].second].push_back(heavy[one].second)
                self.pairs += 1

    @cfunc
    def offer_cliques(self) -> void:
        """From each seed, add the heaviest literal that excludes all so far."""
        p = self.programme
        p.work += self.pairs
        seeds = vector[pair[double, Ref]]()
        for entry in self.against:
            seeds.push_back(pair[double, Ref](-p.value(entry.first), entry.first))
        sort(seeds.begin(), seeds.end())
        members = vector[i32](2 * p.columns.size())  # by ref: how many of the clique it excludes
        for index in range(min(cast(i32, seeds.size()), MOST_SEEDS)):
            seed = ref = seeds[index].second
            size: i32 = 0
            while ref >= 0:
                p.add_ref(ref, 1)
                p.work += self.against[ref].size() // 4
                for other in self.against[ref]:
                    members[other] += members[other] == size
                size += 1
                ref = -1
                for other in self.against[seed]:
                    if members[other] == size and (ref < 0 or p.value(other) > p.value(ref)):
                        ref = other
            for other in self.against[seed]:
                members[other] = 0
            p.offer_cut(1, LEAST_VIOLATION)
