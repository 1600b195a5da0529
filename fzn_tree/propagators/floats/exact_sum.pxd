# The sign of a sum of products of finite doubles, with no rounding, overflow or underflow.
#
# The sum is one long fixed-point number. Each limb holds 32 of its bits, and the spare bits of the
# limb take up the carries until the sign is asked for.

from libc.math cimport fabs, frexp, ldexp
from libc.string cimport memset

from fzn_tree.numeric cimport i32, i64, i128, wide

cdef enum:
    LIMBS = 140
    LOWEST_EXPONENT = -2146  # the least sum of two exponents from frexp

cdef struct ExactSum:
    i64 limbs[LIMBS]


cdef inline void clear_sum(ExactSum* total) noexcept:
    memset(total, 0, sizeof(ExactSum))

cdef inline void add_product(ExactSum* total, double a, double b) noexcept:
    cdef int a_exponent, b_exponent
    cdef i128 bits = wide(<i64>ldexp(frexp(fabs(a), &a_exponent), 53))
    bits *= <i64>ldexp(frexp(fabs(b), &b_exponent), 53)
    cdef i32 place = a_exponent + b_exponent - LOWEST_EXPONENT
    cdef i64 sign = 1 if (a < 0) == (b < 0) else -1
    cdef i32 limb = place >> 5
    cdef i64 piece
    while bits:
        piece = <i64>(bits & 0xFFFFFFFFLL) << (place & 31)
        total.limbs[limb] += sign * (piece & 0xFFFFFFFFLL)
        total.limbs[limb + 1] += sign * (piece >> 32)
        bits >>= 32
        limb += 1

cdef inline i32 sign_of_sum(const ExactSum* total) noexcept:
    cdef i64 carry = 0
    cdef bint has_bits = False
    cdef i32 limb
    for limb in range(LIMBS):
        carry += total.limbs[limb]
        has_bits = has_bits or (carry & 0xFFFFFFFFLL) != 0
        carry >>= 32
    return -1 if carry < 0 else has_bits or carry > 0
