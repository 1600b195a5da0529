# What a double stands for, and interval arithmetic that rounds outward only when it is inexact.
#
# An *exact* double stands for itself. Any other may be the result of rounding, and stands for the
# reals strictly between its two neighbours.

from libc.math cimport INFINITY, fabs, floor, fma, fmod, isinf, isnan, log10, nextafter, pow, round
from libc.stdio cimport snprintf
from libc.stdlib cimport strtod

from fzn_tree.engine.store cimport Store, Var
from fzn_tree.float_codes cimport LARGEST_CODE, code_of, float_of
from fzn_tree.numeric cimport i32, i64

cdef struct Interval:
    double low
    double high

cdef enum:
    SHORT_DIGITS = 12


cdef inline bint is_exact(double number) noexcept:
    if code_of(number) & 0xFFFF == 0:
        return True
    return number == floor(number) and (fabs(number) < 2.0**51 or fmod(number, 1e6) == 0)

cdef inline double with_digits(double number, i32 digits) noexcept:
    """The number, rounded to so many significant decimal digits."""
    cdef char text[32]
    snprintf(text, 32, "%.*e", digits - 1, number)
    return strtod(text, NULL)

cdef inline bint is_plain(double number) noexcept:
    return is_exact(number) or is_short(number)

cdef inline bint is_short(double number) noexcept:
    """Whether it is a decimal such as a person would write."""
    if number == 0:
        return True
    cdef double scale = pow(10, SHORT_DIGITS - 1 - floor(log10(fabs(number))))
    if 1e-10 < fabs(number) < 1e11:
        return round(number * scale) / scale == number
    # The scale is itself rounded, so it can only show that the number is far from a short one.
    if 1e-200 < fabs(number) < 1e200 and fabs(number * scale - round(number * scale)) > 0.01:
        return False
    return with_digits(number, SHORT_DIGITS) == number

cdef inline double below(double number) noexcept:
    return nextafter(number, -INFINITY)

cdef inline double above(double number) noexcept:
    return nextafter(number, INFINITY)

cdef inline double finite_below(double number) noexcept:
    return float_of(max(code_of(number) - 1, -LARGEST_CODE))

cdef inline double lowest_real(double number) noexcept:
    return number if is_exact(number) else finite_below(number)

cdef inline double highest_real(double number) noexcept:
    return -lowest_real(-number)

cdef inline Interval bounds_of(Store store, Var var) noexcept:
    return Interval(float_of(store.lb(var)), float_of(store.ub(var)))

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
        return above(quotient)
    return quotient

cdef inline bint is_progress(Store store, Var var, i64 code) noexcept:
    """Whether a new lower bound is worth setting. Tiny steps could go on almost for ever."""
    if code <= store.lb(var) or code >= store.ub(var):
        return code > store.lb(var)
    cdef double low = float_of(store.lb(var))
    cdef double width = float_of(store.ub(var)) - low
    if 1e19 < fabs(low) < width:  # there may be 300 orders of magnitude to go
        return float_of(code) >= max(low / 2, low * 2)
    cdef double scale = min(width, max(low, -low, 1e-30))
    return float_of(code) - low >= 0.01 * scale
