cimport cython
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from fzn_tree.engine.store cimport Atom, Lit, Store, at_least, at_most, minus, negation
from fzn_tree.numeric cimport i8, i32, i64, u64

cdef extern from *:
    """
    #define FZN_UNLIMITED (1L << 62)
    #define FZN_LARGEST_ENTRY (1L << 40)
    """
    const i64 UNLIMITED "FZN_UNLIMITED"  # in place of a row's missing limit
    const i64 LARGEST_ENTRY "FZN_LARGEST_ENTRY"  # of a weight, and of a column's bounds

ctypedef int Ref  # 2 * column, plus 1 for one minus it; column 0 is the constant 0

cdef enum:
    OUTSIDE = -1  # the place of a row or column that is not in the simplex
    NEVER = 0  # as a Ref
    ALWAYS = 1

cdef enum:  # kinds of row
    CORE = 0  # always in the simplex
    LAZY = 1  # a row of the model, which is there while it is needed
    CUT = 2  # the same, and forgotten after long disuse

cdef struct Entry:
    i64 weight
    i32 column

cdef struct PoolRow:  # low <= the sum of its entries <= high
    i64 low
    i64 high
    double scale  # the simplex sees the row times this
    double length  # Euclidean
    double magnitude  # no partial sum of it is larger
    i32 first
    i32 size
    i32 place
    i32 age
    i8 kind

cdef struct Column:
    i64 cost
    i64 low  # as last read from the store
    i64 high
    i32 key  # a literal or ~variable
    i32 place
    i8 is_frozen  # it keeps its first bounds
    i8 is_deferred  # it stays at 0 and out of the simplex until its price says otherwise
    i8 is_spent  # fixed at the root, and in no row any more
    i8 rank  # for branching; higher goes first


@cython.final
cdef class Programme:
    cdef Store store
    cdef vector[Column] columns
    cdef vector[i32] live  # the columns that are not spent
    cdef vector[PoolRow] rows
    cdef vector[Entry] entries
    cdef vector[double] values  # by column: the last solution of the simplex
    cdef unordered_map[i32, i32] column_of
    cdef unordered_map[u64, i32] known  # a row's hash: its number
    cdef i64 offset  # divisor * objective >= the costs + offset
    cdef readonly i64 divisor  # a small number
    cdef double cost_magnitude  # no partial sum of the costs is larger
    cdef readonly i64 work
    cdef public object on_cut

    cdef vector[i64] draft  # by column: the weights of the row being written
    cdef vector[i32] drafted
    cdef i64 constant
    cdef bint has_overflowed

    cpdef i32 column(self, i32 key) except -1
    cpdef Ref ref(self, Lit lit) except -1
    cdef i32 finish_row(self, i64 low, i64 high, i8 kind) except -2
    cdef bint offer_cut(self, i64 high, double least_violation) except -1
    cdef void drop_draft(self) noexcept
    cdef double activity(self, PoolRow* row) noexcept
    cdef double violation(self, PoolRow* row) noexcept
    cdef void measure(self, PoolRow* row) noexcept
    cdef u64 fingerprint(self, PoolRow* row) noexcept
    cdef void compact(self, vector[i32]* new_numbers, i32 oldest_cut)

    cdef inline int add(self, i32 column, i64 weight) except -1:
        """To the row being written."""
        if self.draft[column] == 0:
            self.drafted.push_back(column)
        self.draft[column] += weight
        self.has_overflowed |= not -LARGEST_ENTRY <= self.draft[column] <= LARGEST_ENTRY

    cdef inline int add_ref(self, Ref ref, i64 weight) except -1:
        if ref & 1:
            self.constant += weight
        self.add(ref >> 1, -weight if ref & 1 else weight)

    cdef inline double value(self, Ref ref) noexcept:
        return 1 - self.values[ref >> 1] if ref & 1 else self.values[ref >> 1]

    cdef inline bint is_spent(self, Ref ref) noexcept:
        return self.columns[ref >> 1].is_spent

    cdef inline i64 root_low(self, i32 column) noexcept:
        cdef Column* own = &self.columns[column]
        if own.is_frozen:
            return own.low
        return self.store.is_root_true(own.key) if own.key >= 0 else self.store.root_lb(~own.key)

    cdef inline i64 root_high(self, i32 column) noexcept:
        cdef Column* own = &self.columns[column]
        if own.is_frozen:
            return own.high
        if own.key >= 0:
            return not self.store.is_root_false(own.key)
        return self.store.root_ub(~own.key)

    cdef inline Atom at_least(self, i32 column, i64 value) noexcept:
        """For a value above the column's root lower bound."""
        cdef i32 key = self.columns[column].key
        return Atom(key, 0) if key >= 0 else at_least(~key, value)

    cdef inline Atom at_most(self, i32 column, i64 value) noexcept:
        cdef i32 key = self.columns[column].key
        return Atom(negation(key), 0) if key >= 0 else at_most(~key, value)
