// The extension itself: an import hook for the modules that are linked into it.
//
// modules.h is generated, and holds MODULE(name, init function) for each.

#define MODULE(name, init) extern "C" PyObject* init();
#include "modules.h"
#undef MODULE

static const struct Entry {
    const char* name;
    PyObject* (*init)();
} ENTRIES[] = {
#define MODULE(name, init) {name, init},
#include "modules.h"
};

static const Entry* find(PyObject* name) {
    for (const Entry& entry : ENTRIES)
        if (PyUnicode_CompareWithASCIIString(name, entry.name) == 0) return &entry;
    return nullptr;
}

static PyObject* find_spec(PyObject* self, PyObject* arguments) {
    PyObject *name, *path, *target;
    if (!PyArg_ParseTuple(arguments, "U|OO", &name, &path, &target)) return nullptr;
    if (!find(name)) Py_RETURN_NONE;
    PyObject *globals = PyModule_GetDict(self), *own = PyDict_GetItemString(globals, "__spec__");
    PyObject* spec = PyObject_CallFunction((PyObject*)Py_TYPE(own), "OO", name, self);
    if (spec && PyObject_SetAttrString(spec, "origin", PyDict_GetItemString(globals, "__file__")))
        Py_CLEAR(spec);
    return spec;
}

static PyObject* create_module(PyObject*, PyObject* spec) {
    PyObject* name = PyObject_GetAttrString(spec, "name");
    if (!name) return nullptr;
    const Entry* entry = find(name);
    if (!entry) PyErr_Format(PyExc_ImportError, "%R is not a compiled module", name);
    Py_DECREF(name);
    return entry ? PyModule_FromDefAndSpec((PyModuleDef*)entry->init(), spec) : nullptr;
}

static PyObject* exec_module(PyObject*, PyObject* module) {
    PyModuleDef* definition = PyModule_GetDef(module);
    if (!definition || PyModule_ExecDef(module, definition)) return nullptr;
    Py_RETURN_NONE;
}

// It goes first, or Python would find the modules' sources.
static int join_meta_path(PyObject* self) {
    return PyList_Insert(PySys_GetObject("meta_path"), 0, self);
}

static PyMethodDef METHODS[] = {
    {"find_spec", find_spec, METH_VARARGS, nullptr},
    {"create_module", create_module, METH_O, nullptr},
    {"exec_module", exec_module, METH_O, nullptr},
    {},
};
static PyModuleDef_Slot SLOTS[] = {{Py_mod_exec, (void*)join_meta_path}, {}};
static PyModuleDef DEFINITION = {PyModuleDef_HEAD_INIT, "_compiled", nullptr, 0, METHODS, SLOTS};

PyMODINIT_FUNC PyInit__compiled() { return PyModuleDef_Init(&DEFINITION); }
