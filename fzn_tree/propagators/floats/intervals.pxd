# Interval arithmetic that rounds outward only when a result is inexact.
#
# A variable's value is a double that stands for the reals around it. A *round* double, whose last
# 16 bits are zero, stands for itself alone; any other stands for everything up to its neighbours.
# So every real solution has a double for it, and sums and products of round numbers stay exact.

from libc.math cimport INFINITY, fma, isinf, isnan, nextafter

from fzn_tree.engine.store cimport Store, Var
from fzn_tree.float_codes cimport code_of, float_of
from fzn_tree.numeric cimport i64

cdef struct Interval:
    double low
    double high


cdef inline double below(double number) noexcept:
    return nextafter(number, -INFINITY)

cdef inline double lowest_real(i64 code) noexcept:
    return float_of(code) if code & 0xFFFF == 0 else float_of(code - 1)

cdef inline Interval reals(i64 low, i64 high) noexcept:
    return Interval(lowest_real(low), -lowest_real(-high))

cdef inline Interval reals_of(Store store, Var var) noexcept:
    return reals(store.lb(var), store.ub(var))

cdef inline double add_down(double a, double b) noexcept:
    cdef double total = a + b
    if isnan(total) or isinf(total):
        return -INFINITY if isnan(total) else below(total)
    cdef double part = total - a
    return total if (a - (total - part)) + (b - part) >= 0 else below(total)

cdef inline double multiply_down(double a, double b) noexcept:
    if a == 0 or b == 0:
        return 0
    cdef double product = a * b
    if product == 0 and (a > 0) == (b > 0):
        return 0
    if isinf(product) or -1e-290 < product < 1e-290 or fma(a, b, -product) < 0:
        return below(product)
    return product

cdef inline double divide_up(double a, double positive) noexcept:
    cdef double quotient = a / positive
    if a == 0:
        return 0
    if isinf(quotient) or -1e-290 < a < 1e-290 or fma(quotient, positive, -a) < 0:
        return nextafter(quotient, INFINITY)
    return quotient

cdef inline double lowest_product(Interval a, Interval b) noexcept:
    return min(
        multiply_down(a.low, b.low),
        multiply_down(a.low, b.high),
        multiply_down(a.high, b.low),
        multiply_down(a.high, b.high),
    )

cdef inline bint is_progress(Store store, Var var, i64 code) noexcept:
    """Whether a new lower bound is worth setting. Tiny steps could go on almost for ever."""
    if code <= store.lb(var) or code >= store.ub(var):
        return code > store.lb(var)
    cdef double low = float_of(store.lb(var))
    cdef double scale = min(float_of(store.ub(var)) - low, max(low, -low, 1e-3))
    return float_of(code) - low >= 0.01 * scale
