cimport cython
from libcpp.vector cimport vector

from fzn_tree.engine.store cimport Atom, Lit, Store, at_least, at_most, negation
from fzn_tree.float_codes cimport float_of
from fzn_tree.numeric cimport i8, i32, i64
from fzn_tree.relaxation.linear.simplex cimport Batch, Simplex

cdef enum:  # kinds of column
    INTEGER = 0
    CONTINUOUS = 1
    COMPUTED = 2  # a float that the integers determine

cdef struct RealEntry:
    double weight
    double doubt  # the weight may be read as anything this close
    i32 column

cdef struct RealRow:  # condition -> low - doubt <= the sum of its entries <= high + doubt
    double low
    double high
    double doubt
    double margin  # the simplex stays this far below `high`, for a strict row
    i32 first
    i32 end
    Lit condition
    i8 is_in_force

cdef struct RealColumn:
    double declared_low
    double declared_high
    double low  # as the simplex has them
    double high
    double unit  # a power of two: the column is its variable divided by this
    i32 key  # a literal or ~variable
    i8 kind


@cython.final
cdef class RealProgramme:
    cdef Store store
    cdef readonly Simplex simplex
    cdef Batch batch
    cdef vector[RealColumn] columns
    cdef vector[RealRow] rows
    cdef vector[RealEntry] entries
    cdef vector[i32] conditional  # the rows that have a condition
    cdef vector[double] values  # by column: the last solution of the simplex
    cdef i32 objective  # a column, or NONE
    cdef double sign  # 1 if that is minimised, -1 if maximised
    cdef i64 work

    cdef bint follow(self) except -1
    cdef bint adopt_bounds(self, bint holds_objective) except -1
    cdef void release_bounds(self)
    cdef double ceiling(self) noexcept
    cdef void hold_objective(self)
    cdef bint follow_conditions(self) except -1
    cdef void confine(self)
    cdef void rebound(self, i32 number, double low, double high)
    cdef i32 solve(self) except -1
    cdef bint is_met(self, i32 row) noexcept

    cdef inline bint is_lazy(self, i32 column) noexcept:
        return self.columns[column].kind != INTEGER or column == self.objective

    # A *bound* is the store's, which for a float is its code.

    cdef inline i64 lower(self, i32 column) noexcept:
        cdef i32 key = self.columns[column].key
        return self.store.is_true(key) if key >= 0 else self.store.lb(~key)

    cdef inline i64 upper(self, i32 column) noexcept:
        cdef i32 key = self.columns[column].key
        return not self.store.is_false(key) if key >= 0 else self.store.ub(~key)

    cdef inline i64 root_lower(self, i32 column) noexcept:
        cdef i32 key = self.columns[column].key
        return self.store.is_root_true(key) if key >= 0 else self.store.root_lb(~key)

    cdef inline i64 root_upper(self, i32 column) noexcept:
        cdef i32 key = self.columns[column].key
        return not self.store.is_root_false(key) if key >= 0 else self.store.root_ub(~key)

    cdef inline long double number_at(self, i32 column, i64 bound) noexcept:
        if self.columns[column].kind == INTEGER:
            return <long double>bound
        return <long double>float_of(bound) / self.columns[column].unit

    cdef inline Atom at_least(self, i32 column, i64 bound) noexcept:
        """For a bound above the root's."""
        cdef i32 key = self.columns[column].key
        return Atom(key, 0) if key >= 0 else at_least(~key, bound)

    cdef inline Atom at_most(self, i32 column, i64 bound) noexcept:
        cdef i32 key = self.columns[column].key
        return Atom(negation(key), 0) if key >= 0 else at_most(~key, bound)
