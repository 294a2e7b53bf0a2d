/* _core.Plan, and _core.Buffer: the memory that its allocate() returns. */
#include "core.h"

typedef struct buffer_object {
    PyObject base;
    void *data;
    Py_ssize_t bytes;
} buffer_object;

static int buffer_export(PyObject *object, Py_buffer *view, int flags)
{
    const buffer_object *self = (buffer_object *)object;
    return PyBuffer_FillInfo(view, object, self->data, self->bytes, 0, flags);
}

static void buffer_dealloc(PyObject *object)
{
    swdft_free(((buffer_object *)object)->data);
    free_instance(object);
}

static PyType_Slot buffer_slots[] = {
    {Py_tp_dealloc, SLOT(buffer_dealloc)},
    {Py_bf_getbuffer, SLOT(buffer_export)},
    {0},
};

PyType_Spec buffer_spec = {
    .name = "swdft._core.Buffer",
    .basicsize = sizeof(buffer_object),
    .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE | Py_TPFLAGS_DISALLOW_INSTANTIATION,
    .slots = buffer_slots,
};

PyTypeObject *buffer_type;

typedef struct plan_object {
    PyObject base;
    swdft_plan *plan;
    swdft_layout layout;
} plan_object;

/* Takes over the outcome of a planning call. */
static PyObject *adopt(PyTypeObject *type, swdft_plan *plan, swdft_status status)
{
    swdft_layout layout = {.size = sizeof layout};
    if (status == SWDFT_OK)
        status = swdft_plan_layout(plan, &layout);
    plan_object *self = status == SWDFT_OK ? (plan_object *)PyType_GenericAlloc(type, 0) : NULL;
    if (!self) {
        swdft_plan_destroy(plan);
        return raise_status(status);
    }
    self->plan = plan;
    self->layout = layout;
    return (PyObject *)self;
}

/* Plans a transform; with a number of kept axes an average; and with a swdft_cross too, that. */
static PyObject *plan_new(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(keywords))
{
    PyObject *source;
    Py_ssize_t kept = -1;
    int cross = -1;
    description d;
    if (!PyArg_ParseTuple(args, "O|ni", &source, &kept, &cross) || !description_read(&d, source))
        return NULL;
    swdft_plan *plan;
    swdft_status status;
    if (kept < 0)
        status = swdft_plan_create(&plan, &d.desc);
    else if (cross < 0)
        status = swdft_plan_average(&plan, &d.desc, (size_t)kept);
    else
        status = swdft_plan_cross(&plan, &d.desc, (swdft_cross)cross, (size_t)kept);
    description_release(&d);
    return adopt(type, plan, status);
}

static PyObject *plan_inverse(PyObject *type, PyObject *args)
{
    PyObject *source;
    description d;
    swdft_synthesis synthesis;
    if (!PyArg_ParseTuple(args, "OO&", &source, as_synthesis, &synthesis) ||
        !description_read(&d, source))
        return NULL;
    swdft_plan *plan;
    const swdft_status status =
        swdft_plan_inverse(&plan, &d.desc, synthesis.size ? &synthesis : NULL);
    description_release(&d);
    return adopt((PyTypeObject *)type, plan, status);
}

static PyObject *plan_filter(PyObject *type, PyObject *args)
{
    PyObject *source;
    description d;
    swdft_synthesis synthesis;
    swdft_rule rule;
    if (!PyArg_ParseTuple(args, "OO&O&", &source, as_synthesis, &synthesis, as_rule, &rule) ||
        !description_read(&d, source))
        return NULL;
    swdft_plan *plan;
    const swdft_status status =
        swdft_plan_filter(&plan, &d.desc, &rule, synthesis.size ? &synthesis : NULL);
    description_release(&d);
    return adopt((PyTypeObject *)type, plan, status);
}

static void plan_dealloc(PyObject *object)
{
    swdft_plan_destroy(((plan_object *)object)->plan);
    free_instance(object);
}

static PyObject *plan_layout(PyObject *object, PyObject *Py_UNUSED(args))
{
    return layout_fields(((plan_object *)object)->plan);
}

static PyObject *plan_allocate(PyObject *object, PyObject *Py_UNUSED(args))
{
    const plan_object *self = (plan_object *)object;
    buffer_object *buffer = (buffer_object *)PyType_GenericAlloc(buffer_type, 0);
    if (!buffer)
        return NULL;
    detached call;
    detach(&call);
    const swdft_status status = swdft_alloc_output(self->plan, &buffer->data);
    attach(&call);
    if (status != SWDFT_OK) {
        Py_DECREF((PyObject *)buffer);
        return raise_status(status);
    }
    buffer->bytes = (Py_ssize_t)self->layout.output_bytes;
    return (PyObject *)buffer;
}

typedef swdft_status (*axis_query)(const swdft_plan *, size_t, double *);

/* Runs a query that writes lengths[axis] doubles, and returns them as a bytearray. */
static PyObject *query_axis(const plan_object *self, PyObject *number, axis_query query,
                            const size_t *lengths)
{
    const size_t axis = PyLong_AsSize_t(number);
    if (axis >= self->layout.rank)
        return PyErr_Format(PyExc_ValueError, "the plan has no axis %R", number);
    if (lengths[axis] > PY_SSIZE_T_MAX / sizeof(double))
        return PyErr_NoMemory();
    PyObject *values =
        PyByteArray_FromStringAndSize(NULL, (Py_ssize_t)(lengths[axis] * sizeof(double)));
    if (!values)
        return NULL;
    const swdft_status status = query(self->plan, axis, (void *)PyByteArray_AsString(values));
    if (status == SWDFT_OK)
        return values;
    Py_DECREF(values);
    return raise_status(status);
}

static PyObject *plan_frequencies(PyObject *object, PyObject *axis)
{
    const plan_object *self = (plan_object *)object;
    return query_axis(self, axis, swdft_plan_frequencies, self->layout.bins);
}

static PyObject *plan_coordinates(PyObject *object, PyObject *axis)
{
    const plan_object *self = (plan_object *)object;
    return query_axis(self, axis, swdft_plan_coordinates, self->layout.positions);
}

/* What a job's callbacks get as their user pointer. */
typedef struct run {
    detached call;
    editor editor;
} run;

static int poll_signals(void *user, double Py_UNUSED(fraction))
{
    return interrupted(&((run *)user)->call);
}

static int edit_spectra(void *user, const swdft_batch *batch, void *values)
{
    return !editor_apply(&((run *)user)->editor, batch, values);
}

enum { INPUT, OUTPUT, COUNTS, SECOND, ALPHAS, SIGMAS, ARRAYS };

/* None leaves a view null. The views are to be released after a failure too. */
static bool view_arrays(PyObject *const *arrays, Py_buffer *views)
{
    static const int flags[ARRAYS] = {
        [INPUT] = PyBUF_STRIDES,  [OUTPUT] = PyBUF_WRITABLE, [COUNTS] = PyBUF_WRITABLE,
        [SECOND] = PyBUF_STRIDES, [ALPHAS] = PyBUF_SIMPLE,   [SIGMAS] = PyBUF_SIMPLE};
    for (size_t i = 0; i < ARRAYS; i++)
        if (arrays[i] && arrays[i] != Py_None && PyObject_GetBuffer(arrays[i], &views[i], flags[i]))
            return false;
    return true;
}

static PyObject *plan_run(PyObject *object, PyObject *args, PyObject *keywords)
{
    static char *names[] = {"",       "",       "first",  "count",  "edit",
                            "counts", "second", "alphas", "sigmas", NULL};
    const plan_object *self = (plan_object *)object;
    run r = {.editor = editor_of(Py_None, &self->layout)};
    swdft_losses losses = {.size = sizeof losses};
    swdft_job job = {.size = sizeof job, .progress = poll_signals, .user = &r, .losses = &losses};
    PyObject *arrays[ARRAYS] = {0};
    Py_buffer views[ARRAYS] = {0};
    swdft_status status = SWDFT_STOPPED;
    if (PyArg_ParseTupleAndKeywords(args, keywords, "OO|O&O&OOOOO", names, &arrays[INPUT],
                                    &arrays[OUTPUT], as_indices, job.first, as_indices, job.count,
                                    &r.editor.function, &arrays[COUNTS], &arrays[SECOND],
                                    &arrays[ALPHAS], &arrays[SIGMAS]) &&
        view_arrays(arrays, views)) {
        job.out = views[OUTPUT].buf;
        job.counts = views[COUNTS].buf;
        job.second = views[SECOND].buf;
        job.alphas = views[ALPHAS].buf;
        job.sigmas = views[SIGMAS].buf;
        job.edit = r.editor.function == Py_None ? NULL : edit_spectra;
        detach(&r.call);
        status = swdft_run(self->plan, views[INPUT].buf, &job);
        attach(&r.call);
        editor_finish(&r.editor);
    }
    for (size_t i = 0; i < ARRAYS; i++)
        PyBuffer_Release(&views[i]);
    return status != SWDFT_OK || PyErr_Occurred() ? raise_status(status) : losses_tuple(&losses);
}

static PyMethodDef plan_methods[] = {
    {"inverse", plan_inverse, METH_VARARGS | METH_CLASS, NULL},
    {"filter", plan_filter, METH_VARARGS | METH_CLASS, NULL},
    {"layout", plan_layout, METH_NOARGS, NULL},
    {"allocate", plan_allocate, METH_NOARGS, NULL},
    {"frequencies", plan_frequencies, METH_O, NULL},
    {"coordinates", plan_coordinates, METH_O, NULL},
    {"run", (PyCFunction)(void (*)(void))plan_run, METH_VARARGS | METH_KEYWORDS, NULL},
    {0},
};

static PyType_Slot plan_slots[] = {
    {Py_tp_new, SLOT(plan_new)},
    {Py_tp_dealloc, SLOT(plan_dealloc)},
    {Py_tp_methods, plan_methods},
    {0},
};

PyType_Spec plan_spec = {
    .name = "swdft._core.Plan",
    .basicsize = sizeof(plan_object),
    .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE,
    .slots = plan_slots,
};
