from fzn_tree.numeric cimport i32
from fzn_tree.propagators.floats.intervals cimport Interval

cdef enum:
    EXP, SINH, TANH, ATAN, ASINH, LN, LOG10, LOG2, ASIN, ATANH, ACOSH
    ACOS, COSH, SIN, COS, TAN, TIMES, SQUARE, POW


cdef Interval image(i32 function, Interval x, Interval y, Interval z)
