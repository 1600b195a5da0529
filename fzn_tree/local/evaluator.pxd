cimport cython
from libcpp.vector cimport vector

from fzn_tree.numeric cimport i8, i32, i64
from fzn_tree.local.rng cimport Rng

cdef enum:
    NOTHING = -1  # in place of a cell, slot, row, extension, node or arc

cpdef enum:  # how a cell's value follows from its total, or from its arguments
    INPUT
    SUM
    RANGE  # whether low <= total <= high
    LOOKUP  # entry number `total` of a table, or the nearest one
    PRODUCT
    MAXIMUM
    CHOICE
    ELEMENT
    QUOTIENT
    REMAINDER
    RATIO
    GATHERED  # the total plus the extensions, kept within low..high
    GREATEST  # the greatest extension, or the total if there is none; it passes on at most `high`

cdef struct Cell:
    double value
    double total  # a constant, plus what the cells and slots that it uses add
    double gain  # its weight in the objective
    double low
    double high
    i64 stamp  # the last move that saved it
    i32 operation
    i32 level  # above every cell that it reads, except that all labels share one
    i32 row
    i32 slot  # the one that holds its value, if any
    i32 first_slot
    i32 slot_count
    i32 first_argument
    i32 argument_count
    i8 is_queued

cdef struct Use:
    i32 cell
    double weight

cdef struct Slot:  # one value of one cell
    double value
    double cost  # its part of the objective
    double hint  # an estimate of what it adds to the rest of the objective
    double guide  # a length that is worth keeping small, where the objective has none
    i32 cell
    i32 first_extension

cdef struct Extension:  # while its slot holds: carry * source + step, kept within floor..ceiling
    double carry
    double step
    double floor
    double ceiling
    i32 source
    i32 target
    i32 slot
    i32 following  # among the extensions of that slot

cdef struct WeightedRow:
    double low
    double high
    double weight
    i32 cell
    i32 place  # in `broken_rows`

cdef struct Saved:
    double value
    double total
    i32 cell
    i32 slot

cdef struct Totals:
    double cost
    double indirect  # the part of the cost that is not in the slots
    double penalty
    double hint
    double guide
    i32 broken


@cython.final
cdef class IncrementalEvaluator:
    cdef vector[Cell] cells
    cdef vector[double] constants  # by cell: its total when nothing is added
    cdef vector[vector[Use]] users  # by cell
    cdef vector[vector[i32]] sources  # by cell: those that it reads
    cdef vector[i32] arguments
    cdef vector[double] tables
    cdef vector[Slot] slots
    cdef vector[vector[Use]] entries  # by slot
    cdef vector[Extension] extensions
    cdef vector[vector[i32]] incoming  # by label: the extensions that are on
    cdef vector[vector[i32]] outgoing
    cdef vector[WeightedRow] rows
    cdef vector[i32] broken_rows
    cdef vector[i32] inputs
    cdef public double offset  # the constant of the objective
    cdef public i32 label_level
    cdef readonly Totals now
    cdef Totals before
    cdef readonly i64 work

    cdef i64 move
    cdef vector[i32] wanted  # by input: its slot in the move being made
    cdef vector[i64] claimed  # by input: the last move that claimed it
    cdef vector[i32] asked  # inputs of this move
    cdef vector[Saved] journal
    cdef vector[vector[i32]] queues  # by level
    cdef i32 queued
    cdef vector[i64] visited
    cdef i64 visit
    cdef vector[i32] stack
    cdef vector[i32] sorted_labels

    cdef vector[i32] remembered  # by input: its slot when `remember` was last called
    cdef vector[i8] has_drifted
    cdef vector[i32] drifted

    cdef int settle(self) except -1
    cdef int commit(self) except -1
    cdef int rollback(self) except -1
    cpdef void refresh(self)
    cpdef void remember(self)
    cdef void reweigh(self) noexcept
    cdef i32 suspect(self, Rng* rng) noexcept
    cdef int add(self, i32 number, double amount) except -1
    cdef int assign(self, i32 number, double value) except -1
    cdef int occupy(self, i32 number, i32 slot) except -1
    cdef int switch_extensions(self, i32 slot, bint is_on, bint wakes) except -1
    cdef int switch_extension(self, i32 number, bint is_on) except -1
    cdef int run_queues(self) except -1
    cdef int run_labels(self) except -1
    cdef double compute(self, Cell* cell) noexcept
    cdef double compute_label(self, i32 number) noexcept
    cdef int file_row(self, i32 number) except -1

    cdef inline int save(self, i32 number) except -1:
        cdef Cell* cell = &self.cells[number]
        if cell.stamp != self.move:
            cell.stamp = self.move
            self.journal.push_back(Saved(cell.value, cell.total, number, cell.slot))

    cdef inline int claim(self, i32 slot) except -1:
        """Give an input this value in the move being made. NOTHING is ignored."""
        if slot != NOTHING:
            self.wanted[self.slots[slot].cell] = slot
            self.claimed[self.slots[slot].cell] = self.move
            self.asked.push_back(self.slots[slot].cell)

    cdef inline int release(self, i32 slot) except -1:
        """As `claim`, but any claim on the same input wins, whichever comes first."""
        if slot != NOTHING and self.claimed[self.slots[slot].cell] != self.move:
            self.wanted[self.slots[slot].cell] = slot
            self.asked.push_back(self.slots[slot].cell)

    cdef inline bint holds(self, i32 slot) noexcept:
        return self.cells[self.slots[slot].cell].slot == slot

    cdef inline double price(self, i32 slot, double pull) noexcept:
        """What a slot is expected to cost, where a unit of the guide costs `pull`."""
        if slot == NOTHING:
            return 0
        return self.slots[slot].cost + self.slots[slot].hint + pull * self.slots[slot].guide

    cdef inline double violation(self, WeightedRow* row, double value) noexcept:
        cdef double excess = value - row.high if value > row.high else row.low - value
        return excess if excess > 1e-7 else 0
