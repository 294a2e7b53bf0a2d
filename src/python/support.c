/* What plans and streams share: errors, layouts and work without the GIL. */
#include "core.h"

#include <time.h>

/* Taking the GIL from a busy thread costs its 5 ms switch interval, so polls are kept rare. */
static const double poll_seconds = 0.05;

void free_instance(PyObject *object)
{
    PyObject *type = (PyObject *)Py_TYPE(object);
    PyObject_Free(object);
    Py_DECREF(type);
}

PyObject *raise_status(swdft_status status)
{
    if (PyErr_Occurred())
        return NULL; /* a callback stopped the call, and said why */
    const bool too_large = status == SWDFT_ERROR_MEMORY || status == SWDFT_ERROR_OVERFLOW;
    PyErr_SetString(too_large ? PyExc_MemoryError : PyExc_ValueError, swdft_last_error());
    return NULL;
}

static PyObject *size_tuple(const size_t *values, size_t count)
{
    PyObject *tuple = PyTuple_New((Py_ssize_t)count);
    for (size_t i = 0; tuple && i < count; i++) {
        PyObject *item = PyLong_FromSize_t(values[i]);
        if (item)
            PyTuple_SetItem(tuple, (Py_ssize_t)i, item);
        else
            Py_CLEAR(tuple);
    }
    return tuple;
}

PyObject *layout_fields(const swdft_plan *plan)
{
    swdft_layout layout = {.size = sizeof layout};
    const swdft_status status = swdft_plan_layout(plan, &layout);
    if (status != SWDFT_OK)
        return raise_status(status);
    return Py_BuildValue(
        "{sN sN si sN ss sN}", "positions", size_tuple(layout.positions, layout.rank), "bins",
        size_tuple(layout.bins, layout.rank), "type", (int)layout.type, "workspace_bytes",
        PyLong_FromSize_t(layout.workspace_bytes), "text", swdft_plan_describe(plan),
        "window_values", PyLong_FromSize_t(layout.window_values));
}

PyObject *losses_tuple(const swdft_losses *losses)
{
    const size_t counts[] = {losses->windows, losses->omitted_windows, losses->unfiltered_samples,
                             losses->weak_samples};
    return size_tuple(counts, sizeof counts / sizeof *counts);
}

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

void detach(detached *d)
{
    d->thread = PyEval_SaveThread();
    d->next_poll = now() + poll_seconds;
}

void attach(const detached *d)
{
    PyEval_RestoreThread(d->thread);
}

bool interrupted(detached *d)
{
    if (now() < d->next_poll)
        return false;
    attach(d);
    const bool raised = PyErr_Occurred() || PyErr_CheckSignals() != 0;
    detach(d);
    return raised;
}
