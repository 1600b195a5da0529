# A constraint's arguments under a solution, read in place from the model's arrays.
#
# Each family of constraints is a module with a dictionary TESTS, from a name to a `row`. A test
# says whether the plain constraint holds; the evaluator adds the reified forms. Names that share
# a test differ in their rows' `variant`.

from fzn_tree.model.flat_model cimport ARRAY, FLOAT_SET, SET, VARIABLE, Value, Variable
from fzn_tree.numeric cimport i32, i64, i128

cdef enum:  # the variants of a comparison, as the signs that it accepts
    LT = 1
    EQ = 2
    GT = 4
    LE = LT | EQ
    NE = LT | GT
    GE = GT | EQ

cdef struct Set:  # `size` ascending ranges with gaps between them
    const i64* ends  # low, high, low, high, ...
    i32 size

cdef struct Array:
    const Value* items
    const i64* solution
    i32 size

cdef struct Frame:
    const Value* given  # the arguments of the constraint being tested
    const Value* values  # the model's
    const i64* bounds  # the model's
    const i64* solution  # by variable
    const Set* sets  # by variable
    const Variable* variables  # the model's
    const char* float_roles  # by variable; set only if the model has floats
    bint is_reified  # whether the constraint being tested is
    i32 variant  # from its row
    i32 defined  # the variable of its `defines_var`, or -1

ctypedef Frame* Arguments
ctypedef bint (*Test)(Arguments a) except? -1


cdef inline tuple row(Test test, i32 arity, i32 variant=0):
    return <size_t>test, arity, variant


cdef inline bint accepts(Arguments a, i32 sign) noexcept:
    """Whether a comparison holds, given the sign of its left side less its right."""
    return a.variant & (LT if sign < 0 else GT if sign > 0 else EQ) != 0


cdef inline i64 number(Arguments a, i32 position) noexcept:
    """An integer, 0 or 1 for a Boolean, or the code of a float."""
    cdef const Value* value = a.given + position
    return a.solution[value.data] if value.kind == VARIABLE else value.data


cdef inline Array array(Arguments a, i32 position) noexcept:
    cdef const Value* value = a.given + position
    if value.kind != ARRAY:
        return Array(a.values, a.solution, 0)
    return Array(a.values + value.data, a.solution, value.size)


cdef inline i64 at(Array xs, i64 index) noexcept:
    """The number at an index that counts from 0."""
    cdef const Value* value = xs.items + index
    return xs.solution[value.data] if value.kind == VARIABLE else value.data


cdef inline i64 index_of(i64 value, i64 first, i64 count) noexcept:
    """The place of a value among `count` that are numbered from `first`, or -1."""
    cdef i128 index = <i128>value - first
    return <i64>index if 0 <= index < count else -1


cdef inline Set set_of(Arguments a, Value value) noexcept:
    if value.kind == VARIABLE and a.sets:
        return a.sets[value.data]
    if value.kind == SET or value.kind == FLOAT_SET:
        return Set(a.bounds + value.data, value.size)
    return Set(a.bounds, 0)


cdef inline Set elements(Arguments a, i32 position) noexcept:
    return set_of(a, a.given[position])


cdef inline i32 first_range_reaching(Set s, i64 value) noexcept:
    """The first range that ends at or after the value; `s.size` if there is none."""
    cdef i32 low = 0, high = s.size, middle
    while low < high:
        middle = low + (high - low) // 2
        if s.ends[2 * middle + 1] < value:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline bint contains(Set s, i64 value) noexcept:
    cdef i32 found = first_range_reaching(s, value)
    return found < s.size and s.ends[2 * found] <= value


cdef inline bint is_subset(Set inner, Set outer) noexcept:
    cdef i32 index, found
    for index in range(inner.size):
        found = first_range_reaching(outer, inner.ends[2 * index + 1])
        if found == outer.size or outer.ends[2 * found] > inner.ends[2 * index]:
            return False
    return True
