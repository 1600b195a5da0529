cimport cython

from fzn_tree.model.flat_model cimport FlatModel, Value
from fzn_tree.numeric cimport i32, i64


@cython.final
cdef class Lexer:
    cdef FlatModel model
    cdef const unsigned char* text
    cdef i64 end
    cdef i64 at  # always the start of a token

    cdef int skip_blanks(self) except -1
    cdef bint accept(self, const char* token) except -1
    cdef int expect(self, const char* token) except -1
    cdef int reject(self, str expected) except -1
    cdef Value name(self)
    cdef Value string(self)
    cdef Value number(self)
    cdef Value float_number(self, i64 start)

    cdef inline i32 peek(self) noexcept:
        return self.text[self.at]


cdef inline bint is_digit(i32 byte) noexcept:
    return c'0' <= byte <= c'9'

cdef inline bint is_letter(i32 byte) noexcept:
    return c'a' <= (byte | 32) <= c'z' or byte == c'_' or byte >= 128

cdef inline bint starts_name(i32 byte) noexcept:
    return is_letter(byte) or byte == c"'"
