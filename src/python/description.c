/* From the package's dicts and named tuples to the structs of the header, by the names of fields.
 */
#include "core.h"

#include "options/desc.h"
#include "options/features.h"
#include "options/rules.h"

/* Leaves an exception if the item is of the wrong type. A list is packed doubles. */
static void read_value(const sw_fields *fields, const sw_field *field, void *owner, size_t axis,
                       PyObject *item)
{
    sw_value value = {.real = 0};
    if (field->type == SW_FIELD_COUNT) {
        value.count = PyLong_AsSize_t(item);
    } else if (field->type == SW_FIELD_REAL) {
        value.real = PyFloat_AsDouble(item);
    } else if (field->type == SW_FIELD_LIST) {
        const Py_ssize_t bytes = PyBytes_Size(item);
        value.list = bytes > 0 ? (const void *)PyBytes_AsString(item) : NULL;
        if (value.list && field->length == SW_LIST_COUNTED)
            sw_field_set(sw_field_at(fields, field->partner), owner, axis,
                         (sw_value){.count = (size_t)bytes / sizeof(double)});
    } else {
        value.number = (int)PyLong_AsLong(item);
    }
    sw_field_set(field, owner, axis, value);
}

static const sw_field *find_field(const sw_fields *fields, PyObject *name)
{
    for (const sw_field *field = fields->rows; field < fields->rows + fields->count; field++)
        if (field->type != SW_FIELD_FRAME &&
            PyUnicode_CompareWithASCIIString(name, field->name) == 0)
            return field;
    PyErr_Format(PyExc_ValueError, "the library has no option %R", name);
    return NULL;
}

/* Sets the fields that a dict or a named tuple has. One that is per axis is set on this axis, or
 * from a tuple on every axis. */
static bool read_fields(const sw_fields *fields, void *owner, size_t axis, PyObject *source)
{
    PyObject *dict =
        PyDict_Check(source) ? Py_NewRef(source) : PyObject_CallMethod(source, "_asdict", NULL);
    PyObject *name, *item;
    for (Py_ssize_t next = 0;
         dict && !PyErr_Occurred() && PyDict_Next(dict, &next, &name, &item);) {
        const sw_field *field = find_field(fields, name);
        if (field && field->per_axis && PyTuple_Check(item))
            for (Py_ssize_t a = 0; a < PyTuple_Size(item) && a < SWDFT_MAX_RANK; a++)
                read_value(fields, field, owner, (size_t)a, PyTuple_GetItem(item, a));
        else if (field)
            read_value(fields, field, owner, axis, item);
    }
    Py_XDECREF(dict);
    return !PyErr_Occurred();
}

static bool read_features(description *out, PyObject *features)
{
    const Py_ssize_t count = PyTuple_Size(features);
    if (count == 0)
        return true;
    out->features = PyMem_Calloc((size_t)count, sizeof *out->features);
    if (!out->features) {
        PyErr_NoMemory();
        return false;
    }
    for (Py_ssize_t i = 0; i < count; i++) {
        out->features[i].size = sizeof *out->features;
        if (!read_fields(&sw_feature_fields, &out->features[i], 0, PyTuple_GetItem(features, i))) {
            description_release(out);
            return false;
        }
    }
    out->desc.features = out->features;
    out->desc.feature_count = (size_t)count;
    return true;
}

int as_indices(PyObject *tuple, void *result)
{
    size_t *indices = result;
    const Py_ssize_t count = PyTuple_Size(tuple);
    for (Py_ssize_t i = 0; i < count && i < SWDFT_MAX_RANK && !PyErr_Occurred(); i++)
        indices[i] = PyLong_AsSize_t(PyTuple_GetItem(tuple, i));
    return !PyErr_Occurred();
}

bool description_read(description *out, PyObject *source)
{
    *out = (description){.desc = {.size = sizeof out->desc}};
    swdft_desc *desc = &out->desc;
    PyObject *shape, *strides, *axes, *settings, *features;
    int type;
    if (!PyArg_ParseTuple(source, "O!O!iO!OO!O&", &PyTuple_Type, &shape, &PyTuple_Type, &strides,
                          &type, &PyTuple_Type, &axes, &settings, &PyTuple_Type, &features,
                          as_indices, desc->origin))
        return false;
    const Py_ssize_t rank = PyTuple_Size(shape);
    const bool strided = PyTuple_Size(strides) != 0;
    if (rank > SWDFT_MAX_RANK || PyTuple_Size(axes) != rank ||
        (strided && PyTuple_Size(strides) != rank)) {
        PyErr_SetString(PyExc_ValueError, "shape, strides and axes do not share a valid rank");
        return false;
    }
    desc->rank = (size_t)rank;
    desc->type = (swdft_type)type;
    desc->strides = strided ? out->strides : NULL;
    for (Py_ssize_t axis = 0; axis < rank; axis++) {
        desc->shape[axis] = PyLong_AsSize_t(PyTuple_GetItem(shape, axis));
        if (strided && !PyErr_Occurred())
            out->strides[axis] = PyLong_AsSsize_t(PyTuple_GetItem(strides, axis));
        if (PyErr_Occurred() ||
            !read_fields(&sw_desc_fields, desc, (size_t)axis, PyTuple_GetItem(axes, axis)))
            return false;
    }
    return read_fields(&sw_desc_fields, desc, 0, settings) && read_features(out, features);
}

void description_release(description *d)
{
    PyMem_Free(d->features);
}

int as_synthesis(PyObject *source, void *result)
{
    if (!PyTuple_Check(source) || PyTuple_Size(source) > SWDFT_MAX_RANK) {
        PyErr_SetString(PyExc_ValueError, "synthesis is not a tuple of a valid rank");
        return 0;
    }
    swdft_synthesis *synthesis = result;
    *synthesis = (swdft_synthesis){.size = PyTuple_Size(source) ? sizeof *synthesis : 0};
    for (Py_ssize_t axis = 0; axis < PyTuple_Size(source); axis++)
        if (!read_fields(&sw_synthesis_fields, synthesis, (size_t)axis,
                         PyTuple_GetItem(source, axis)))
            return 0;
    return 1;
}

int as_rule(PyObject *source, void *result)
{
    swdft_rule *rule = result;
    *rule = (swdft_rule){.size = sizeof *rule};
    return read_fields(&sw_rule_fields, rule, 0, source);
}
