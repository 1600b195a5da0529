"""A float, and the integer code that stands for it in a solution and in the engine."""

from cython import double
from cython.cimports.fzn_tree.float_codes import code_of, float_of
from cython.cimports.fzn_tree.numeric import i64


def encode(number: double) -> int:
    return code_of(number)


def decode(code: i64) -> float:
    return float_of(code)
