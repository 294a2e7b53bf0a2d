/* swdft._core: the library's calls on Python buffers. It is private to the package, which checks
 * every array against its plan; nothing here depends on NumPy's binary interface.
 *
 * It keeps to the limited API of Python 3.11, all of whose calls that it uses are in 3.10 too.
 *
 * It needs no GIL. Plans and tables never change once they are made, the package locks each stream,
 * and the dicts of a description are private to the package and never written to again. */
#ifndef SWDFT_PYTHON_CORE_H
#define SWDFT_PYTHON_CORE_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <stdatomic.h>
#include <stdbool.h>
#include <swdft.h>

/* A function as the void pointer of a PyType_Slot, which POSIX allows and ISO C does not. */
#define SLOT(function) (__extension__(void *)(function))

extern PyType_Spec plan_spec, buffer_spec, stream_spec;
extern PyTypeObject *buffer_type; /* made from buffer_spec at import */

/* ---- description.c ---- */

/* A swdft_desc and what it points to. Weights and frequencies stay in the source's bytes. */
typedef struct description {
    swdft_desc desc;
    ptrdiff_t strides[SWDFT_MAX_RANK];
    swdft_feature *features;
} description;

/* Reads a _problem.Description. After success, the caller calls description_release. */
bool description_read(description *out, PyObject *source);
void description_release(description *d);

/* PyArg converter: the first entries of an array of SWDFT_MAX_RANK indices, from a tuple. */
int as_indices(PyObject *tuple, void *result);

/* PyArg converters, to a swdft_synthesis from a tuple with a _tapers.PackedTaper per axis, and to
 * a swdft_rule from a _rules.Packed's fields. The results point into the source's bytes. An empty
 * tuple gives a synthesis of size 0. */
int as_synthesis(PyObject *source, void *result);
int as_rule(PyObject *source, void *result);

/* ---- tables.c ---- */

/* Adds the tables of options that _core.pyi describes. Non-zero after an exception. */
int add_tables(PyObject *module);

extern PyMethodDef padding_functions[];

/* ---- noise.c ---- */

extern PyMethodDef noise_functions[];

/* ---- support.c ---- */

/* The last step of a type's dealloc. */
void free_instance(PyObject *object);

/* Raises the exception for a failed call and returns null. */
PyObject *raise_status(swdft_status status);

/* The plan's swdft_layout and description, as keyword arguments of _problem.Layout. */
PyObject *layout_fields(const swdft_plan *plan);

/* The items of a _losses.Losses. */
PyObject *losses_tuple(const swdft_losses *losses);

/* A stretch of work without the GIL, during which signal handlers still get to run. */
typedef struct detached {
    PyThreadState *thread;
    double next_poll;
} detached;

void detach(detached *d);
void attach(const detached *d);
/* Call on the detached thread. True if a handler raised, as Ctrl-C's does. */
bool interrupted(detached *d);

/* ---- edit.c ---- */

/* A function that changes a bytearray of spectra in place, given the bytes of their positions. It
 * serves one call of a plan or a stream. */
typedef struct editor {
    PyObject *function;
    const swdft_layout *layout;
    PyThreadState *caller;
    /* The first exception on a thread other than the caller. Whoever sets the flag stores it. */
    atomic_bool has_exception;
    PyObject *type, *value, *traceback;
} editor;

/* Call with the GIL, on the thread that is about to start the run. */
editor editor_of(PyObject *function, const swdft_layout *layout);
/* Call on any thread, without the GIL. False if the run must stop for an exception. */
bool editor_apply(editor *e, const swdft_batch *batch, void *values);
/* Call with the GIL after the run. Raises that exception, if there was one. */
void editor_finish(editor *e);

#endif
