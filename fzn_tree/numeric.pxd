# Integer types and arithmetic shared by the compiled modules.
#
# The package is compiled with C division, so `//` and `%` truncate; use floor_div and ceil_div
# where an operand may be negative. Cython takes i128 for a 64-bit type, so a variable of that
# type must be annotated, and must not go through the builtins min, max or abs.

ctypedef signed char i8
ctypedef int i32
ctypedef long i64
ctypedef unsigned long u64

cdef extern from *:
    """
    static_assert(sizeof(long) == 8, "fzn-tree needs a 64-bit Linux or macOS");
    #define FZN_LIMIT 9223372036854775806L
    #define FZN_WIDE(x) ((__int128)(x))
    """
    ctypedef long long i128 "__int128"
    # Every value of a variable lies in -LIMIT..LIMIT, so it can be negated or moved by one.
    const i64 LIMIT "FZN_LIMIT"
    i128 wide "FZN_WIDE"(i64 value) noexcept nogil
    i32 trailing_zeros "__builtin_ctzll"(u64 word) noexcept nogil


cdef inline i128 floor_div(i128 a, i128 b) noexcept:
    cdef i128 quotient
    if -LIMIT <= a <= LIMIT and -LIMIT <= b <= LIMIT:
        quotient = <i64>a // <i64>b
    else:
        quotient = a // b
    if (a < 0) != (b < 0) and quotient * b != a:
        quotient -= 1
    return quotient


cdef inline i128 ceil_div(i128 a, i128 b) noexcept:
    return -floor_div(-a, b)


cdef inline i64 clamp(i128 value) noexcept:
    """The value, or one step outside the range of every variable."""
    if value > LIMIT:
        return LIMIT + 1
    if value < -LIMIT:
        return -LIMIT - 1
    return <i64>value


cdef inline u64 random_below(u64* state, u64 bound) noexcept:
    """A number in 0..bound-1 from the SplitMix64 generator."""
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef u64 z = state[0]
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ULL
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL
    return (z ^ (z >> 31)) % bound
