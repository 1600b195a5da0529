# Comparing a weighted sum of doubles with a limit. Weights are positive; values carry the signs.

from libc.float cimport DBL_MIN
from libc.math cimport fabs, floor
from libcpp.vector cimport vector

from fzn_tree.numeric cimport i32
from fzn_tree.propagators.floats.exact_sum cimport ExactSum, add_product, clear_sum, sign_of_sum
from fzn_tree.propagators.floats.intervals cimport highest_real, is_exact, lowest_real


cdef inline double rounding_error(double size, i32 count) noexcept:
    """More than rounding can move a sum of `count` terms whose magnitudes add up to `size`."""
    return (count + 8) * (size * 2.0**-51 + 1e-320)

cdef inline double lowest_weight(double weight, double value) noexcept:
    """The reading of a weight that makes its term least."""
    return lowest_real(weight) if value > 0 else highest_real(weight)

cdef inline bint has_ends(double constant, bint is_closed) noexcept:
    """Whether the lowest and the highest reading of a weight or a limit count as readings."""
    if is_exact(constant):
        return True
    return is_closed and constant != floor(constant) and fabs(constant) >= DBL_MIN

cdef inline bint is_above(
    vector[double]& weights, vector[double]& values, double limit, double sign, bint is_closed
) noexcept:
    """Whether sign * sum > sign * limit, whichever reals the numbers stand for.

    If `is_closed`, a weight or a limit with a fraction also stands for its neighbours themselves.
    """
    cdef i32 index, count = weights.size()
    cdef double value, total = -sign * limit, size = fabs(limit)
    for index in range(count):
        total += sign * weights[index] * values[index]
        size += (weights[index] + 1e-300) * (fabs(values[index]) + 1e-300)
    if fabs(total) > rounding_error(size, count):
        return total > 0
    cdef ExactSum least
    cdef bint is_attained = has_ends(limit, is_closed)
    clear_sum(&least)
    add_product(&least, -1, highest_real(sign * limit))
    for index in range(count):
        value = sign * values[index]
        add_product(&least, lowest_weight(weights[index], value), lowest_real(value))
        is_attained = is_attained and is_exact(value)
        is_attained = is_attained and (value == 0 or has_ends(weights[index], is_closed))
    return sign_of_sum(&least) >= is_attained

cdef inline double computed_sum(
    vector[double]& weights, vector[double]& values, double limit, i32 skipped
) noexcept:
    """The other terms, added in order in doubles, less the limit."""
    cdef i32 index
    cdef double total = 0
    for index in range(<i32>weights.size()):
        if index != skipped:
            total += weights[index] * values[index]
    return total - limit
