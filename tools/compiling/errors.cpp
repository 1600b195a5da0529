// How an error leaves a compiled function, compiled once for all the modules.

#include <frameobject.h>

void fzn_add_traceback(const char* function, int, int line, const char* file) {
    PyObject *type, *value, *traceback;
    PyErr_Fetch(&type, &value, &traceback);
    PyCodeObject* code = PyCode_NewEmpty(file, function, line);
    PyObject* globals = code ? PyDict_New() : nullptr;
    PyThreadState* thread = PyThreadState_Get();
    PyFrameObject* frame = globals ? PyFrame_New(thread, code, globals, nullptr) : nullptr;
    PyErr_Restore(type, value, traceback);
    if (frame) PyTraceBack_Here(frame);
    Py_XDECREF(frame);
    Py_XDECREF(globals);
    Py_XDECREF(code);
}

// Called in a `catch` block. Of C++, the modules use only the standard containers.
void fzn_raise_current_exception() {
    if (PyErr_Occurred()) return;
    try {
        throw;
    } catch (const std::bad_alloc& error) {
        PyErr_SetString(PyExc_MemoryError, error.what());
    } catch (const std::out_of_range& error) {
        PyErr_SetString(PyExc_IndexError, error.what());
    } catch (const std::exception& error) {
        PyErr_SetString(PyExc_RuntimeError, error.what());
    }
}
