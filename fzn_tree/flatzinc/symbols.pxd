cimport cython
from libcpp.vector cimport vector

from fzn_tree.model.flat_model cimport Value
from fzn_tree.numeric cimport i32

cdef enum:
    KEPT_LETTERS = 24  # enough for the names that MiniZinc introduces

cdef struct Symbol:
    Value name
    Value value
    unsigned char letters[KEPT_LETTERS]  # the name's first; to read the text would miss the cache

cdef struct Bucket:
    unsigned int hash
    i32 symbol  # counted from 1; 0 is an empty bucket


@cython.final
cdef class Symbols:
    cdef const unsigned char* text
    cdef vector[Symbol] symbols
    cdef vector[Bucket] buckets
    cdef size_t following  # the symbol after the one that was last found

    cdef Bucket* bucket(self, Value name) noexcept
    cdef bint has_name(self, Symbol* symbol, Value name) noexcept
    cdef Symbol* find(self, Value name) noexcept
    cdef void add(self, Value name, Value value)
    cdef void grow(self)
