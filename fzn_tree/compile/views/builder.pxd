cimport cython
from libcpp.vector cimport vector

from fzn_tree.engine.engine cimport Engine
from fzn_tree.engine.store cimport Lit, Store, Var
from fzn_tree.model.flat_model cimport FlatModel
from fzn_tree.numeric cimport i8, i32, i64, i128

ctypedef int Handle

cdef struct View:  # scale * root + offset; a constant has scale 0
    i64 scale
    i64 offset
    Handle root
    Var var  # NONE until an engine variable stands for exactly this view
    Lit lit  # of a root that is a Boolean, once it has one
    i8 is_boolean
    i8 has_views


@cython.final
cdef class Builder:
    cdef readonly Engine engine
    cdef readonly Store store
    cdef readonly FlatModel model
    cdef vector[View] views
    cdef vector[Lit] lits
    cdef dict constants
    cdef dict equalities
    cdef readonly set clipped

    cdef Handle add_root(self, Var var, Lit lit) except -1
    cdef void declare(self, Handle handle)
    cdef View* root_of(self, Handle handle) except NULL
    cdef void create(self, Handle root)
    cdef void create_integer(self, Handle root)
    cdef i64 root_lb(self, Handle root, i32 sign) except? -1
    cdef void encode(self, Var var, vector[i64]* values)
    cdef Lit equality(self, Var var, i64 value) except -1
    cdef void emit(self)

    cpdef Handle constant(self, i64 value) except -1
    cpdef Handle of_literal(self, Lit lit) except -1
    cpdef Handle of_variable(self, Var var) except -1
    cpdef i64 lb(self, Handle handle) except? -1
    cpdef i64 ub(self, Handle handle) except? -1
    cpdef bint is_fixed(self, Handle handle) except -1
    cpdef Lit ge(self, Handle handle, i128 value) except -1
    cpdef Lit le(self, Handle handle, i128 value) except -1
    cpdef Lit eq(self, Handle handle, i128 value) except -1
    cpdef Lit lit(self, Handle handle) except -1
    cpdef Var var(self, Handle handle) except -1
    cpdef Var encoded(self, Handle handle) except -1
    cpdef list values(self, Handle handle)
    cpdef void clause(self, list[Lit] lits)
    cpdef void require(self, Lit lit)
    cpdef void imply(self, Lit premise, Lit conclusion)
    cpdef void equate(self, Lit left, Lit right)
    cpdef void bind(self, Handle handle, Lit lit)
    cpdef void limit(self, Handle handle, i128 lower, i128 upper)
    cpdef bint alias(self, Handle handle, i128 scale, Handle other, i128 offset) except -1
