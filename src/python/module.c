/* The module. */
#include "core.h"

/* Returns the type, which lives as long as the process. */
static PyTypeObject *add_type(PyObject *module, PyType_Spec *spec)
{
    PyObject *type = PyType_FromSpec(spec);
    if (type && PyModule_AddType(module, (PyTypeObject *)type) != 0)
        Py_CLEAR(type);
    return (PyTypeObject *)type;
}

static PyObject *machine(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(arguments))
{
    return PyUnicode_FromString(swdft_machine_describe());
}

static PyMethodDef machine_functions[] = {{"machine", machine, METH_NOARGS, NULL}, {0}};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "swdft._core", .m_size = -1,
                                 .m_methods = padding_functions};

PyMODINIT_FUNC PyInit__core(void)
{
    PyObject *module = PyModule_Create(&definition);
#ifdef Py_GIL_DISABLED
    if (module && PyUnstable_Module_SetGIL(module, Py_MOD_GIL_NOT_USED) != 0)
        Py_CLEAR(module);
#endif
    buffer_type = module ? add_type(module, &buffer_spec) : NULL;
    if (!buffer_type || !add_type(module, &plan_spec) || !add_type(module, &stream_spec) ||
        PyModule_AddIntConstant(module, "MAX_RANK", SWDFT_MAX_RANK) ||
        PyModule_AddStringConstant(module, "VERSION", swdft_version()) || add_tables(module) ||
        PyModule_AddFunctions(module, noise_functions) ||
        PyModule_AddFunctions(module, machine_functions))
        Py_CLEAR(module);
    return module;
}
