from fzn_tree.relaxation.linear.working_set cimport WorkingSet


cdef class Separator:
    cdef readonly bint is_general  # it is tried only at the root, once the others find nothing

    cdef void separate(self, WorkingSet work)
