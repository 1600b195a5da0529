from fzn_tree.model.canonical.terms cimport Term


cpdef suppose(value, Term variable, number)
cdef substitute(value, Term variable, number, dict known)
cpdef tuple telling_values(Term term, Term selector)
cpdef bint is_equality_test(Term term)
cpdef list demands(value, low, high, gap=*)
cpdef tuple flatten(value, dict meanings=*)
