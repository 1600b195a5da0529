// Comes before every translation unit, and is parsed once for all of them.

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <ios>
#include <mutex>
#include <stdexcept>
#include <typeinfo>
#include <unordered_map>
#include <vector>

// Glue is code that does little but call the interpreter: a module's initialisation, the parsing of
// arguments, and functions on Python objects. Before version 12, GCC would forget the flags of the
// command line in such a function.
#if defined(__OPTIMIZE__) && !defined(__clang__) && __GNUC__ >= 12
#define FZN_GLUE __attribute__((optimize("Og")))
#else
#define FZN_GLUE
#endif

// It would add five functions to each class, to spare a tuple when one is made from Python.
#define CYTHON_VECTORCALL_TPNEW 0

// In place of the copies that Cython writes into each module; see errors.cpp.
void fzn_add_traceback(const char* function, int c_line, int line, const char* file);
void fzn_raise_current_exception();
#define __Pyx_CppExn2PyErr fzn_raise_current_exception
