/* A Python function as a filter's rule, called from whichever thread has spectra ready. */
#include "core.h"

#include <string.h>

/* The function gets copies: it may keep its arguments, as the traceback of any exception does,
 * while the library's memory is valid during the callback only. */
static bool edit_copy(const editor *e, const swdft_batch *batch, void *values)
{
    const size_t bytes = batch->count * e->layout->window_bytes;
    const size_t index_bytes = batch->count * e->layout->rank * sizeof *batch->positions;
    PyObject *copy = PyByteArray_FromStringAndSize(values, (Py_ssize_t)bytes);
    PyObject *result = copy ? PyObject_CallFunction(e->function, "Oy#", copy, batch->positions,
                                                    (Py_ssize_t)index_bytes)
                            : NULL;
    const bool edited = result != NULL;
    if (edited)
        memcpy(values, PyByteArray_AsString(copy), bytes);
    Py_XDECREF(result);
    Py_XDECREF(copy);
    return edited;
}

/* An exception belongs to its thread, and Python forgets the library's threads between calls. */
static void keep_exception(editor *e)
{
    if (atomic_exchange(&e->has_exception, true))
        PyErr_Clear();
    else
        PyErr_Fetch(&e->type, &e->value, &e->traceback);
}

editor editor_of(PyObject *function, const swdft_layout *layout)
{
    return (editor){.function = function, .layout = layout, .caller = PyThreadState_Get()};
}

bool editor_apply(editor *e, const swdft_batch *batch, void *values)
{
    if (atomic_load(&e->has_exception))
        return false;
    const PyGILState_STATE state = PyGILState_Ensure();
    const bool edited = !PyErr_Occurred() && edit_copy(e, batch, values);
    if (!edited && PyThreadState_Get() != e->caller)
        keep_exception(e);
    PyGILState_Release(state);
    return edited;
}

void editor_finish(editor *e)
{
    if (!PyErr_Occurred()) {
        PyErr_Restore(e->type, e->value, e->traceback);
        return;
    }
    /* The caller's own exception comes first, since it may be Ctrl-C's. */
    Py_XDECREF(e->type);
    Py_XDECREF(e->value);
    Py_XDECREF(e->traceback);
}
