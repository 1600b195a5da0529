"""Moves on the decisions that belong to no graph: one takes another value, or two swap theirs."""

from cython import address, bint, cast, ccall, cclass, cfunc, double, final, void
from cython.cimports.fzn_tree.numeric import i8, i32, u64
from cython.cimports.fzn_tree.search.local.dice import below, percent
from cython.cimports.fzn_tree.search.local.ledger import NOTHING, Ledger
from cython.cimports.fzn_tree.search.local.moves import Moves
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector


@final
@cclass
class ValueMoves(Moves):
    inputs: vector[i32]
    is_ours: vector[i8]  # by cell
    slots: vector[i32]  # of the move
    pull: double

    def __init__(self, ledger: Ledger, inputs: list[int], seed: u64) -> None:
        Moves.__init__(self, ledger, len(inputs), seed)
        self.inputs = inputs
        self.is_ours.resize(max(inputs) + 1)
        for cell in self.inputs:
            self.is_ours[cell] = True

    @ccall
    def reprice(self, pull: double) -> void:
        self.pull = pull

    @ccall
    def build(self) -> bint:
        return True

    @ccall
    def load(self) -> void:
        """The ledger holds all that there is."""

    @cfunc
    def propose(self, allowance: double) -> double:
        ledger = self.ledger
        dice = address(self.dice)
        number = ledger.suspect(dice) if below(dice, 2) else NOTHING
        if not (0 <= number < cast(i32, self.is_ours.size()) and self.is_ours[number]):
            number = self.inputs[below(dice, self.inputs.size())]
        cell = address(ledger.cells[number])
        other = address(ledger.cells[self.inputs[below(dice, self.inputs.size())]])
        old = cell.slot - cell.first_slot
        new = below(dice, cell.slot_count) if below(dice, 2) else old + 2 * below(dice, 2) - 1
        self.slots.clear()
        if other.slot_count == cell.slot_count and percent(dice, 25):
            new = other.slot - other.first_slot
            self.slots.push_back(other.first_slot + old)
        if new == old or not 0 <= new < cell.slot_count:
            return INFINITY
        self.slots.push_back(cell.first_slot + new)
        change: double = 0
        for slot in self.slots:
            before = ledger.cells[ledger.slots[slot].cell].slot
            change += ledger.price(slot, self.pull) - ledger.price(before, self.pull)
        return change

    @cfunc
    def stage(self) -> i32:
        for slot in self.slots:
            self.ledger.claim(slot)
        return 0
