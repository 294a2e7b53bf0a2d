/* _core.Stream: a swdft_stream whose results are appended to the buffer of the current call. The
 * package lets one thread in at a time. */
#include "core.h"

#include <string.h>

typedef struct stream_object {
    PyObject base;
    swdft_stream *stream;
    swdft_layout layout;
    size_t result_bytes; /* of a window, or of a filter's slice */
    swdft_losses losses;
    PyObject *sigmas; /* the bytes that a filter's job points into */
    /* Of the current call. */
    Py_buffer out;
    size_t filled;
    bool overflowed;
    detached call;
    editor editor;
} stream_object;

static int append(void *user, const swdft_batch *batch)
{
    stream_object *self = user;
    const size_t bytes = batch->count * self->result_bytes;
    self->overflowed = bytes > (size_t)self->out.len - self->filled;
    if (self->overflowed)
        return 1;
    memcpy((char *)self->out.buf + self->filled, batch->values, bytes);
    self->filled += bytes;
    return interrupted(&self->call);
}

static int edit_spectra(void *user, const swdft_batch *batch, void *values)
{
    return !editor_apply(&((stream_object *)user)->editor, batch, values);
}

/* Takes over the outcome of a stream's creation. */
static PyObject *adopt(stream_object *self, swdft_status status)
{
    if (status == SWDFT_OK) {
        self->layout.size = sizeof self->layout;
        status = swdft_plan_layout(swdft_stream_plan(self->stream), &self->layout);
    }
    if (status != SWDFT_OK) {
        Py_XDECREF((PyObject *)self);
        return raise_status(status);
    }
    if (!self->result_bytes)
        self->result_bytes = self->layout.window_bytes;
    return (PyObject *)self;
}

static PyObject *stream_new(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(keywords))
{
    PyObject *source;
    description d;
    if (!PyArg_ParseTuple(args, "O", &source) || !description_read(&d, source))
        return NULL;
    stream_object *self = (stream_object *)PyType_GenericAlloc(type, 0);
    const swdft_status status =
        self ? swdft_stream_create(&self->stream, &d.desc, append, self) : SWDFT_ERROR_MEMORY;
    description_release(&d);
    return adopt(self, status);
}

static PyObject *stream_filter(PyObject *type, PyObject *args)
{
    PyObject *source, *sigmas;
    description d;
    swdft_synthesis synthesis;
    swdft_rule rule;
    Py_ssize_t slice_bytes;
    if (!PyArg_ParseTuple(args, "OO&O&Sn", &source, as_synthesis, &synthesis, as_rule, &rule,
                          &sigmas, &slice_bytes) ||
        !description_read(&d, source))
        return NULL;
    stream_object *self = (stream_object *)PyType_GenericAlloc((PyTypeObject *)type, 0);
    swdft_status status = SWDFT_ERROR_MEMORY;
    if (self) {
        self->result_bytes = (size_t)slice_bytes;
        self->losses.size = sizeof self->losses;
        self->sigmas = Py_NewRef(sigmas);
        const swdft_job job = {
            .size = sizeof job,
            .visit = append,
            .user = self,
            .edit = rule.kind == SWDFT_RULE_EDIT ? edit_spectra : NULL,
            .losses = &self->losses,
            .sigmas = PyBytes_Size(sigmas) ? (const void *)PyBytes_AsString(sigmas) : NULL,
        };
        status = swdft_stream_create_filter(&self->stream, &d.desc, &rule,
                                            synthesis.size ? &synthesis : NULL, &job);
    }
    description_release(&d);
    return adopt(self, status);
}

static void stream_dealloc(PyObject *object)
{
    stream_object *self = (stream_object *)object;
    swdft_stream_destroy(self->stream);
    Py_XDECREF(self->sigmas);
    free_instance(object);
}

static PyObject *stream_layout(PyObject *object, PyObject *Py_UNUSED(args))
{
    return layout_fields(swdft_stream_plan(((stream_object *)object)->stream));
}

static PyObject *stream_losses(PyObject *object, PyObject *Py_UNUSED(args))
{
    return losses_tuple(&((stream_object *)object)->losses);
}

/* Pushes slices, or flushes if that is null. Releases self->out; returns the bytes written. The
 * edit function comes with each call, so that the stream is in no cycle of references. */
static PyObject *deliver(stream_object *self, const Py_buffer *slices, size_t count, PyObject *edit)
{
    self->filled = 0;
    self->overflowed = false;
    self->editor = editor_of(edit, &self->layout);
    detach(&self->call);
    const swdft_status status = slices ? swdft_stream_push(self->stream, slices->buf, count)
                                       : swdft_stream_flush(self->stream);
    attach(&self->call);
    editor_finish(&self->editor);
    PyBuffer_Release(&self->out);
    if (self->overflowed)
        PyErr_SetString(PyExc_SystemError, "the stream gave more results than it had room for");
    if (status != SWDFT_OK || PyErr_Occurred())
        return raise_status(status);
    return PyLong_FromSize_t(self->filled);
}

static PyObject *stream_push(PyObject *object, PyObject *args)
{
    stream_object *self = (stream_object *)object;
    Py_buffer slices;
    Py_ssize_t count;
    PyObject *edit;
    if (!PyArg_ParseTuple(args, "y*nw*O", &slices, &count, &self->out, &edit))
        return NULL;
    PyObject *filled = deliver(self, &slices, (size_t)count, edit);
    PyBuffer_Release(&slices);
    return filled;
}

static PyObject *stream_flush(PyObject *object, PyObject *args)
{
    stream_object *self = (stream_object *)object;
    PyObject *edit;
    return PyArg_ParseTuple(args, "w*O", &self->out, &edit) ? deliver(self, NULL, 0, edit) : NULL;
}

static PyObject *stream_reset(PyObject *object, PyObject *Py_UNUSED(args))
{
    const swdft_status status = swdft_stream_reset(((stream_object *)object)->stream);
    if (status != SWDFT_OK)
        return raise_status(status);
    return Py_NewRef(Py_None);
}

static PyMethodDef stream_methods[] = {
    {"filter", stream_filter, METH_VARARGS | METH_CLASS, NULL},
    {"layout", stream_layout, METH_NOARGS, NULL},
    {"losses", stream_losses, METH_NOARGS, NULL},
    {"push", stream_push, METH_VARARGS, NULL},
    {"flush", stream_flush, METH_VARARGS, NULL},
    {"reset", stream_reset, METH_NOARGS, NULL},
    {0},
};

static PyType_Slot stream_slots[] = {
    {Py_tp_new, SLOT(stream_new)},
    {Py_tp_dealloc, SLOT(stream_dealloc)},
    {Py_tp_methods, stream_methods},
    {0},
};

PyType_Spec stream_spec = {
    .name = "swdft._core.Stream",
    .basicsize = sizeof(stream_object),
    .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE,
    .slots = stream_slots,
};
