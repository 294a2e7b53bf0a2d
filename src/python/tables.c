/* Shows the package what src/options declares. _core.pyi describes each table and function. */
#include "core.h"

#include "options/desc.h"
#include "options/features.h"
#include "options/padding.h"
#include "options/rules.h"

/* Takes over `item`. A failure here, or in making either argument, leaves *dict null. */
static void put(PyObject **dict, const char *name, PyObject *item)
{
    if (*dict && (!item || PyDict_SetItemString(*dict, name, item) != 0))
        Py_CLEAR(*dict);
    Py_XDECREF(item);
}

static PyObject *codes_of(const sw_choices *choices)
{
    PyObject *dict = PyDict_New();
    for (size_t i = 0; dict && i < choices->count; i++)
        put(&dict, sw_choice_name(choices, i), PyLong_FromSize_t(i));
    if (dict && choices->alias)
        put(&dict, choices->alias, PyLong_FromLong(choices->aliased));
    return dict;
}

static PyObject *fields_of(const sw_fields *fields)
{
    static const char *const types[] = {[SW_FIELD_SWITCH] = "switch",
                                        [SW_FIELD_CHOICE] = "choice",
                                        [SW_FIELD_COUNT] = "count",
                                        [SW_FIELD_REAL] = "real",
                                        [SW_FIELD_LIST] = "list"};
    PyObject *dict = PyDict_New();
    for (const sw_field *field = fields->rows; dict && field < fields->rows + fields->count;
         field++)
        if (field->type != SW_FIELD_FRAME)
            put(&dict, field->name,
                Py_BuildValue("sNNKN", types[field->type], PyBool_FromLong(field->per_axis),
                              PyBool_FromLong(field->optional), (unsigned long long)field->kinds,
                              codes_of(&field->choices)));
    return dict;
}

static PyObject *taper_parameters(void)
{
    PyObject *dict = PyDict_New();
    for (size_t i = 0; dict && i < SW_ROW_COUNT(sw_taper_rows); i++)
        if (sw_taper_rows[i].parameter)
            put(&dict, sw_taper_rows[i].name, PyUnicode_FromString(sw_taper_rows[i].parameter));
    return dict;
}

static PyObject *feature_widths(void)
{
    static const char *const widths[] = {
        [SW_WIDTH_ONE] = "one", [SW_WIDTH_AXES] = "axes", [SW_WIDTH_RINGS] = "rings"};
    PyObject *dict = PyDict_New();
    for (size_t i = 0; dict && i < SW_ROW_COUNT(sw_feature_rows); i++)
        put(&dict, sw_feature_rows[i].name, PyUnicode_FromString(widths[sw_feature_rows[i].width]));
    return dict;
}

/* Takes over `table`. */
static int add_table(PyObject *module, const char *name, PyObject *table)
{
    const int failed = PyModule_AddObjectRef(module, name, table);
    Py_XDECREF(table);
    return failed;
}

int add_tables(PyObject *module)
{
    return add_table(module, "DESC_FIELDS", fields_of(&sw_desc_fields)) ||
           add_table(module, "FEATURE_FIELDS", fields_of(&sw_feature_fields)) ||
           add_table(module, "RULE_FIELDS", fields_of(&sw_rule_fields)) ||
           add_table(module, "TAPER_PARAMETERS", taper_parameters()) ||
           add_table(module, "FEATURE_WIDTHS", feature_widths()) ||
           add_table(module, "ANY_COVERAGE", PyFloat_FromDouble(SWDFT_ANY_COVERAGE)) ||
           add_table(module, "CROSSES",
                     Py_BuildValue("{si si si}", "csd", SWDFT_CROSS_CSD, "coherence",
                                   SWDFT_CROSS_COHERENCE, "means", SWDFT_CROSS_MEANS));
}

static PyObject *margins(PyObject *Py_UNUSED(module), PyObject *args)
{
    int pad;
    Py_ssize_t window;
    if (!PyArg_ParseTuple(args, "in", &pad, &window))
        return NULL;
    return Py_BuildValue("nn", (Py_ssize_t)sw_pad_before((swdft_pad)pad, (size_t)window),
                         (Py_ssize_t)sw_pad_after((swdft_pad)pad, (size_t)window));
}

static PyObject *positions(PyObject *Py_UNUSED(module), PyObject *args)
{
    int pad, cover_end;
    Py_ssize_t length, window, hop;
    if (!PyArg_ParseTuple(args, "innnp", &pad, &length, &window, &hop, &cover_end))
        return NULL;
    return PyLong_FromSize_t(
        sw_pad_positions((swdft_pad)pad, (size_t)length, (size_t)window, (size_t)hop, cover_end));
}

static PyObject *unpad(PyObject *Py_UNUSED(module), PyObject *args)
{
    int pad;
    Py_ssize_t length;
    Py_buffer view;
    if (!PyArg_ParseTuple(args, "inw*", &pad, &length, &view))
        return NULL;
    ptrdiff_t *indices = view.buf;
    for (size_t i = 0; i < (size_t)view.len / sizeof *indices; i++)
        indices[i] = sw_pad_sample((swdft_pad)pad, (size_t)length, indices[i]);
    PyBuffer_Release(&view);
    return Py_NewRef(Py_None);
}

PyMethodDef padding_functions[] = {
    {"margins", margins, METH_VARARGS, NULL},
    {"positions", positions, METH_VARARGS, NULL},
    {"unpad", unpad, METH_VARARGS, NULL},
    {0},
};
