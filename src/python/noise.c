/* The estimate of noise on its own, for a filter that sees its array only in pieces. */
#include "core.h"

#include "options/noise.h"

static PyObject *noise_cells(PyObject *Py_UNUSED(module), PyObject *args)
{
    PyObject *lengths;
    size_t shape[SWDFT_MAX_RANK] = {0}, window[SWDFT_MAX_RANK] = {0};
    Py_ssize_t axis;
    if (!PyArg_ParseTuple(args, "O!O&n", &PyTuple_Type, &lengths, as_indices, window, &axis) ||
        !as_indices(lengths, shape))
        return NULL;
    const Py_ssize_t rank = PyTuple_Size(lengths);
    if (rank > SWDFT_MAX_RANK || axis < 0 || axis >= rank)
        return PyErr_Format(PyExc_ValueError, "an array of rank %zd has no axis %zd", rank, axis);
    const sw_noise_cells cells = sw_noise_cells_of((size_t)rank, shape, window, (size_t)axis);
    return Py_BuildValue("nnn", (Py_ssize_t)cells.side, (Py_ssize_t)cells.count,
                         (Py_ssize_t)cells.pitch);
}

static PyObject *estimate_noise(PyObject *Py_UNUSED(module), PyObject *args)
{
    PyObject *source, *array;
    description d;
    if (!PyArg_ParseTuple(args, "OO", &source, &array) || !description_read(&d, source))
        return NULL;
    Py_buffer view;
    double sigma = 0;
    swdft_status status = SWDFT_STOPPED;
    if (PyObject_GetBuffer(array, &view, PyBUF_STRIDES) == 0) {
        status = swdft_estimate_noise(&d.desc, view.buf, &sigma);
        PyBuffer_Release(&view);
    }
    description_release(&d);
    return status == SWDFT_OK ? PyFloat_FromDouble(sigma) : raise_status(status);
}

PyMethodDef noise_functions[] = {
    {"noise_cells", noise_cells, METH_VARARGS, NULL},
    {"estimate_noise", estimate_noise, METH_VARARGS, NULL},
    {0},
};
