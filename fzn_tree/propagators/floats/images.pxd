from fzn_tree.numeric cimport i32
from fzn_tree.propagators.floats.intervals cimport Interval

cdef enum:  # the correctly rounded operations come first
    PLUS, TIMES, DIV, SQUARE, SQRT, POW
    EXP, SINH, TANH, ATAN, ASINH, LN, LOG10, LOG2, ASIN, ATANH, ACOSH, ACOS, COSH, SIN, COS, TAN


cdef double evaluate(i32 function, double x, double y)
cdef Interval image(i32 function, Interval x, Interval y, Interval z)
