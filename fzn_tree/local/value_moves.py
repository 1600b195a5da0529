"""Moves on the decisions that belong to no graph.

One takes another value, two trade or follow each other, or a stretch of an array is reordered.
Which of those suit a model is learnt: each kind gets work as it leads downhill.
"""

from cython import address, bint, cast, ccall, cclass, cfunc, declare, double, final, struct, void
from cython.cimports.fzn_tree.local.evaluator import INPUT, NOTHING, IncrementalEvaluator
from cython.cimports.fzn_tree.local.moves import Moves
from cython.cimports.fzn_tree.local.rng import below, fraction, percent, small
from cython.cimports.fzn_tree.numeric import i32, i64, u64
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector

CHANGE = declare(i32, 0)
STEP = declare(i32, 1)  # to a neighbouring value
SWAP = declare(i32, 2)
SWAP_LINKED = declare(i32, 3)  # with a decision that some term reads too
DISPLACE = declare(i32, 4)  # take a new value, from a linked decision that has it
FOLLOW = declare(i32, 5)  # a linked decision moves by as much, or by as much the other way
REVERSE = declare(i32, 6)
ROTATE = declare(i32, 7)
KINDS = declare(i32, 8)
REVIEW_PERIOD = declare(i64, 4000)  # proposals
FADE = declare(double, 0.9)
LEAST_SHARE = declare(double, 0.03)  # of the work, against the best kind's

Kind = struct(tries=double, work=double, gains=double, running_odds=double)


@final
@cclass
class ValueMoves(Moves):
    inputs: vector[i32]
    places: vector[i32]  # by cell: where it is among `inputs`, or NOTHING
    mates: vector[i32]  # by cell: the input that it last followed
    slots: vector[i32]  # of the move
    pull: double
    kinds: vector[Kind]
    kind: i32  # of the move
    proposals: i64
    counted_work: i64  # the evaluator's, before the move

    def __init__(self, evaluator: IncrementalEvaluator, inputs: list[int], seed: u64) -> None:
        Moves.__init__(self, evaluator, len(inputs), seed)
        self.inputs = inputs
        self.places.resize(max(inputs) + 1, NOTHING)
        self.mates.resize(self.places.size(), NOTHING)
        for place in range(self.size):
            self.places[self.inputs[place]] = place
        for kind in range(KINDS):
            self.kinds.push_back(Kind(1, 1, 0, kind + 1))

    @ccall
    def reprice(self, pull: double) -> void:
        self.pull = pull

    @ccall
    def build(self) -> bint:
        return True

    @ccall
    def load(self) -> void:
        """The evaluator holds all that there is."""

    @cfunc
    def propose(self, allowance: double) -> double:
        evaluator = self.evaluator
        rng = address(self.rng)
        self.draw_kind()
        number = evaluator.suspect(rng) if percent(rng, self.focus) else NOTHING
        if not self.is_ours(number):
            number = self.inputs[below(rng, self.size)]
        self.slots.clear()
        if not self.draw(number):
            return INFINITY
        change: double = 0
        for slot in self.slots:
            before = evaluator.cells[evaluator.slots[slot].cell].slot
            change += evaluator.price(slot, self.pull) - evaluator.price(before, self.pull)
        return INFINITY if self.slots.empty() else change

    @cfunc
    def stage(self) -> i32:
        for slot in self.slots:
            self.evaluator.claim(slot)
        return 0

    @cfunc
    def confirm(self) -> bint:
        now, before = self.evaluator.now, self.evaluator.before
        self.kinds[self.kind].gains += now.cost + now.penalty < before.cost + before.penalty - 1e-9
        if self.kind == FOLLOW and self.slots.size() == 2 and now.broken <= before.broken:
            one, other = self.evaluator.slots[self.slots[0]], self.evaluator.slots[self.slots[1]]
            self.mates[one.cell], self.mates[other.cell] = other.cell, one.cell
        self.count_work()
        return True

    @cfunc
    def discard(self) -> i32:
        return self.count_work()

    @cfunc
    def count_work(self) -> i32:
        self.kinds[self.kind].work += 4 + self.evaluator.work - self.counted_work
        return 0

    @cfunc
    def draw_kind(self) -> i32:
        self.proposals += 1
        if self.proposals % REVIEW_PERIOD == 0:
            self.review_kinds()
        draw = fraction(address(self.rng)) * self.kinds.back().running_odds
        self.kind = 0
        while self.kinds[self.kind].running_odds < draw:
            self.kind += 1
        self.kinds[self.kind].tries += 1
        self.counted_work = self.evaluator.work
        return 0

    @cfunc
    def review_kinds(self) -> i32:
        best: double = 1e-12
        for kind in self.kinds:
            best = max(best, kind.gains / kind.work)
        odds: double = 0
        for index in range(KINDS):
            kind = self.kinds[index]
            odds += max(kind.gains / kind.work / best, LEAST_SHARE) * kind.tries / kind.work
            self.kinds[index] = Kind(
                FADE * kind.tries + 0.1, FADE * kind.work + 1, FADE * kind.gains, odds
            )
        return 0

    @cfunc
    def draw(self, number: i32) -> bint:
        """Fill `slots` with a move of the present kind. False if some value does not fit."""
        evaluator = self.evaluator
        rng = address(self.rng)
        cell = address(evaluator.cells[number])
        if self.kind >= REVERSE:
            return self.reorder(self.places[number])
        slot = cell.slot + (2 * below(rng, 2) - 1) * (1 + small(rng, 3))
        if self.kind != STEP:
            slot = cell.first_slot + below(rng, cell.slot_count - 1)
            slot += slot >= cell.slot
        if not 0 <= slot - cell.first_slot < cell.slot_count:
            return False
        if self.kind <= STEP:
            self.slots.push_back(slot)
            return True
        if self.kind == DISPLACE:
            other = self.holder(slot)
        elif self.kind == SWAP:
            other = self.inputs[below(rng, self.size)]
        else:
            other = self.mates[number] if below(rng, 2) else NOTHING
            other = self.linked(number) if other == NOTHING else other
        if other == number or not self.is_ours(other):
            return False
        theirs = evaluator.cells[other].value
        if self.kind != FOLLOW:
            return self.give(number, theirs) and self.give(other, cell.value)
        self.slots.push_back(slot)
        rise = evaluator.slots[slot].value - cell.value
        return self.give(other, theirs + rise if below(rng, 2) else theirs - rise)

    @cfunc
    def reorder(self, first: i32) -> bint:
        """Reverse the values of a stretch of the inputs, or move one from its end to its start."""
        rng = address(self.rng)
        span: i32 = 2 + (small(rng, self.size) if below(rng, 2) else small(rng, 12))
        step: i32 = 2 * below(rng, 2) - 1
        if not 0 <= first + step * span < self.size:
            return False
        for index in range(span + 1):
            source = span - index if self.kind == REVERSE else (index + span) % (span + 1)
            value = self.evaluator.cells[self.inputs[first + step * source]].value
            if not self.give(self.inputs[first + step * index], value):
                return False
        self.work += span
        return True

    @cfunc
    def give(self, number: i32, value: double) -> bint:
        """Add to the move that an input takes a value, if it has that value."""
        slots = self.evaluator.slots.data()
        cell = address(self.evaluator.cells[number])
        low, high = cell.first_slot, cell.first_slot + cell.slot_count - 1
        if slots[high].value - slots[low].value == high - low:
            low = high = low + cast(i32, min(max(value - slots[low].value, 0.0), high - low))
        while low < high:
            middle: i32 = (low + high) >> 1
            if slots[middle].value < value:
                low = middle + 1
            else:
                high = middle
        if low != cell.slot:
            self.slots.push_back(low)
        return slots[low].value == value

    @cfunc
    def holder(self, slot: i32) -> i32:
        """An input that has a slot's value now, and adds to a term that the slot would add to."""
        evaluator = self.evaluator
        entries = address(evaluator.entries[slot])
        if entries.empty():
            return NOTHING
        rng = address(self.rng)
        sources = address(evaluator.sources[entries[0][below(rng, entries.size())].cell])
        count: i32 = sources.size()
        start = below(rng, count)
        self.work += count // 8
        for index in range(start, start + count):
            number = sources[0][index if index < count else index - count]
            if evaluator.cells[number].value == evaluator.slots[slot].value:
                return number
        return NOTHING

    @cfunc
    def linked(self, number: i32) -> i32:
        """Walk up from an input to a term that reads several cells, and down again."""
        evaluator = self.evaluator
        rng = address(self.rng)
        while evaluator.sources[number].size() < 2 or percent(rng, 20):
            slot = evaluator.cells[number].slot
            uses: i32 = evaluator.users[number].size()
            entries: i32 = 0 if slot == NOTHING else evaluator.entries[slot].size()
            if uses + entries == 0:
                break
            way = below(rng, uses + entries)
            use = (
                evaluator.users[number][way] if way < uses else evaluator.entries[slot][way - uses]
            )
            number = use.cell
        while evaluator.cells[number].operation != INPUT and not evaluator.sources[number].empty():
            number = evaluator.sources[number][below(rng, evaluator.sources[number].size())]
        self.work += 2
        return number

    @cfunc
    def is_ours(self, number: i32) -> bint:
        return 0 <= number < cast(i32, self.places.size()) and self.places[number] != NOTHING
