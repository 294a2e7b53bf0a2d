#include "coding.h"

#include <float.h>
#include <math.h>
#include <stdint.h>

cli_coding cli_coding_chosen(cli_coding coding, const cli_read_options *options)
{
    if (options->nodata_from != CLI_NODATA_FILE) {
        coding.has_range = coding.stand_in = false;
        coding.nodata_count = options->nodata_from == CLI_NODATA_VALUE;
        coding.nodata[0] = options->nodata;
    }
    return coding;
}

/* What a number from a header or a command line is once it is stored. */
static double as_stored(double value, swdft_type type)
{
    return cli_type_is_single(type) && fabs(value) <= FLT_MAX ? (float)value : value;
}

/* The usual mark of float32 rasters, which files spell with anything from six digits on. */
static bool is_float_limit(double value)
{
    return fabs(fabs(value) - FLT_MAX) < 2e-6 * FLT_MAX;
}

bool cli_coding_marks(const cli_coding *coding, swdft_type type, double value)
{
    for (size_t i = 0; i < coding->nodata_count; i++) {
        double mark = coding->nodata[i];
        if (value == as_stored(mark, type) || (isnan(mark) && isnan(value)) ||
            (is_float_limit(mark) && is_float_limit(value) && (mark < 0) == (value < 0)))
            return true;
    }
    return coding->has_range && (value < as_stored(coding->valid_min, type) ||
                                 value > as_stored(coding->valid_max, type));
}

/* `index` counts numbers as they lie in memory, two to a complex sample. */
static double load(const cli_array *array, size_t index)
{
    const void *data = array->data;
    switch (array->type) {
    case SWDFT_INT8:
        return ((const int8_t *)data)[index];
    case SWDFT_UINT8:
        return ((const uint8_t *)data)[index];
    case SWDFT_INT16:
        return ((const int16_t *)data)[index];
    case SWDFT_UINT16:
        return ((const uint16_t *)data)[index];
    case SWDFT_INT32:
        return ((const int32_t *)data)[index];
    case SWDFT_UINT32:
        return ((const uint32_t *)data)[index];
    default:
        return cli_type_is_single(array->type) ? ((const float *)data)[index]
                                               : ((const double *)data)[index];
    }
}

static void store(cli_array *array, size_t index, double value)
{
    if (cli_type_is_single(array->type))
        ((float *)array->data)[index] = (float)value;
    else
        ((double *)array->data)[index] = value;
}

/* A complex sample is marked by its real part, but a mark of 0 must not take the imaginary axis. */
static bool is_missing(const cli_array *array, size_t sample, size_t parts)
{
    if (array->mask.size && array->mask.data[sample % array->mask.size])
        return true;
    double value = load(array, sample * parts);
    return cli_coding_marks(&array->coding, array->type, value) &&
           (parts == 1 || value != 0 || load(array, sample * parts + 1) == 0);
}

/* Gives `to` the shape and order of `from`, in storage of its own. */
static int allocate_like(cli_array *to, const cli_array *from, swdft_type type, cli_error *error)
{
    *to = *from;
    to->type = type;
    to->storage = (cli_bytes){0};
    if (cli_array_allocate_large(to, error))
        return CLI_FAILURE;
    for (size_t axis = 0; axis < from->rank; axis++)
        to->strides[axis] = from->strides[axis] / (ptrdiff_t)cli_type_size(from->type) *
                            (ptrdiff_t)cli_type_size(type);
    return CLI_OK;
}

/* `to` may be `from`. Samples from `coded` on are opacity, and are only copied. */
static void decode_values(cli_array *to, const cli_array *from, size_t coded, size_t parts)
{
    const cli_coding *coding = &from->coding;
    size_t count = cli_array_count(from) * cli_array_planes(from);
    for (size_t sample = 0; sample < count; sample++) {
        bool missing = sample < coded && is_missing(from, sample, parts);
        for (size_t part = 0; part < parts; part++) {
            double value = load(from, sample * parts + part);
            if (coding->scaled && sample < coded)
                value = value * coding->scale + (part ? 0 : coding->offset);
            store(to, sample * parts + part, missing ? NAN : value);
        }
    }
}

int cli_coding_apply(cli_array *array, cli_error *error)
{
    cli_coding *coding = &array->coding;
    cli_scalar scalar = cli_scalar_of(array->type);
    size_t parts = scalar.kind == 'c' ? 2 : 1;
    size_t coded = cli_array_count(array) * (cli_array_planes(array) - array->alpha);
    coding->scaled = coding->scaled && (coding->scale != 1 || coding->offset != 0);
    bool changes = coding->scaled;
    const bool marks = coding->nodata_count || coding->has_range || array->mask.size;
    for (size_t i = 0; marks && i < coded; i++) {
        if (is_missing(array, i, parts)) {
            array->missing++;
            changes |= !isnan(load(array, i * parts));
        }
    }
    if (!changes)
        return CLI_OK;

    if (coding->scaled)
        array->bits = 0;
    else if (!array->bits && scalar.kind == 'u')
        array->bits = 8 * scalar.size;
    swdft_type type = scalar.kind == 'u' || scalar.kind == 'i' ? SWDFT_FLOAT64 : array->type;
    if (type == array->type && array->storage.data) {
        decode_values(array, array, coded, parts);
        return CLI_OK;
    }
    cli_array decoded;
    if (allocate_like(&decoded, array, type, error))
        return CLI_FAILURE;
    decode_values(&decoded, array, coded, parts);
    cli_bytes_free(&array->storage);
    *array = decoded;
    return CLI_OK;
}
