# A float variable is an integer variable over *codes*: the doubles, numbered in order with zero at
# 0. Bounds, literals and learning then need nothing new, and negating a code negates the double.

from libc.string cimport memcpy

from fzn_tree.numeric cimport i64

cdef extern from *:
    """
    #define FZN_LARGEST_CODE 0x7FEFFFFFFFFFFFFFLL
    """
    const i64 LARGEST_CODE "FZN_LARGEST_CODE"  # the next code is infinity


cdef inline i64 code_of(double number) noexcept:
    cdef i64 bits
    memcpy(&bits, &number, 8)
    return bits if bits >= 0 else -(bits & 0x7FFFFFFFFFFFFFFFLL)


cdef inline double float_of(i64 code) noexcept:
    cdef i64 bits = code if code >= 0 else -code
    cdef double number
    memcpy(&number, &bits, 8)
    return number if code >= 0 else -number
