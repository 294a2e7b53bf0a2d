#include "array.h"

#include "control_group.h"
#include "scratch.h"

#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

size_t cli_type_size(swdft_type type)
{
    return cli_scalar_of(type).size;
}

bool cli_type_is_complex(swdft_type type)
{
    return cli_scalar_of(type).kind == 'c';
}

bool cli_type_is_single(swdft_type type)
{
    return type == SWDFT_FLOAT32 || type == SWDFT_COMPLEX64;
}

void cli_bytes_free(cli_bytes *bytes)
{
    if (bytes->mapped)
        munmap(bytes->data, bytes->size);
    else
        free(bytes->data);
    *bytes = (cli_bytes){0};
}

size_t cli_memory_limit(void)
{
    static double bytes; /* asked once, since that reads several files */
    if (bytes == 0)
        bytes = fmin((double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE),
                     cli_control_group_memory("")) /
                2;
    return bytes > 0 && bytes < (double)PTRDIFF_MAX ? (size_t)bytes : PTRDIFF_MAX;
}

int cli_check_memory(double bytes, cli_error *error)
{
    double limit = (double)cli_memory_limit();
    if (bytes <= limit)
        return CLI_OK;
    return cli_fail(
        error, CLI_FAILURE,
        "too large: it needs %s of memory, and the limit is %s (half of this machine's, "
        "or of its control group's)",
        cli_bytes_words(bytes).text, cli_bytes_words(limit).text);
}

double cli_array_bytes(const cli_array *array)
{
    double bytes = (double)cli_type_size(array->type) * (double)cli_array_planes(array);
    for (size_t axis = 0; axis < array->rank; axis++)
        bytes *= (double)array->shape[axis];
    return bytes;
}

int cli_array_allocate(cli_array *array, cli_error *error)
{
    cli_words shape = cli_shape_words(array->rank, array->shape);
    double bytes = cli_array_bytes(array);
    if (bytes == 0)
        return cli_fail(error, CLI_FAILURE, "an array of %s is empty", shape.text);
    if (cli_check_memory(bytes, error))
        return cli_fail(error, CLI_FAILURE, "an array of %s is %s", shape.text, error->message);
    array->storage = (cli_bytes){calloc((size_t)bytes, 1), (size_t)bytes, false};
    array->data = array->storage.data;
    if (!array->data)
        return cli_fail(error, CLI_FAILURE, "out of memory for an array of %s", shape.text);
    cli_array_set_strides(array, false);
    return CLI_OK;
}

int cli_array_allocate_large(cli_array *array, cli_error *error)
{
    double bytes = cli_array_bytes(array), limit = (double)cli_memory_limit();
    if (bytes == 0 || bytes <= limit / 4) {
        int code = cli_array_allocate(array, error);
        if (!code || bytes == 0)
            return code;
    }
    void *data;
    if (cli_scratch_map(&data, bytes, error)) {
        if (bytes <= limit)
            return cli_array_allocate(array, error);
        return cli_fail(error, CLI_FAILURE, "an array of %s is too large: it needs %s, and %s",
                        cli_shape_words(array->rank, array->shape).text,
                        cli_bytes_words(bytes).text, error->message);
    }
    array->storage = (cli_bytes){data, (size_t)bytes, true};
    array->data = data;
    cli_array_set_strides(array, false);
    return CLI_OK;
}

int cli_array_map(cli_array *array, const cli_bytes *file, size_t offset, cli_scalar scalar,
                  bool column_major, cli_error *error)
{
    cli_words shape = cli_shape_words(array->rank, array->shape);
    size_t bytes = scalar.size;
    bool overflow = false;
    for (size_t axis = 0; axis < array->rank; axis++) {
        if (!array->shape[axis])
            return cli_fail(error, CLI_FAILURE, "an array of %s is empty", shape.text);
        overflow |= __builtin_mul_overflow(bytes, array->shape[axis], &bytes);
    }
    if (overflow)
        return cli_fail(error, CLI_FAILURE, "an array of %s is too large for any machine",
                        shape.text);
    size_t present = offset < file->size ? file->size - offset : 0;
    if (bytes > present)
        return cli_fail(error, CLI_FAILURE,
                        "truncated: an array of %s needs %zu bytes, but the file has %zu",
                        shape.text, bytes, present);

    array->type = cli_scalar_type(scalar);
    unsigned char *values = file->data + offset;
    size_t alignment = scalar.kind == 'c' ? scalar.size / 2 : scalar.size; /* a power of two */
    if (cli_scalar_is_native(scalar) && !((uintptr_t)values & (alignment - 1))) {
        array->data = values;
    } else {
        if (cli_array_allocate_large(array, error))
            return CLI_FAILURE;
        cli_scalar_convert(scalar, array->data, values, cli_array_count(array), scalar.size);
    }
    cli_array_set_strides(array, column_major);
    return CLI_OK;
}

static const unsigned char *sample_at(const cli_array *array, size_t index)
{
    const unsigned char *sample = array->data;
    for (size_t axis = array->rank; axis-- > 0; index /= array->shape[axis])
        sample += (ptrdiff_t)(index % array->shape[axis]) * array->strides[axis];
    return sample;
}

static void copy_values(cli_array *to, const cli_array *from)
{
    const size_t size = cli_type_size(to->type), count = cli_array_count(from);
    if (to->type == from->type) {
        for (size_t i = 0; i < count; i++)
            memcpy((char *)to->data + i * size, sample_at(from, i), size);
        return;
    }
    const size_t step = 1 + cli_type_is_complex(to->type);
    const size_t parts = 1 + cli_type_is_complex(from->type);
    for (size_t i = 0; i < count; i++) {
        for (size_t part = 0; part < parts; part++) {
            double value = cli_array_part(from, i, part);
            if (cli_type_is_single(to->type))
                ((float *)to->data)[i * step + part] = (float)value;
            else
                ((double *)to->data)[i * step + part] = value;
        }
    }
}

int cli_array_convert(cli_array *array, swdft_type type, cli_error *error)
{
    cli_array copy = *array;
    copy.type = type;
    cli_array_set_strides(&copy, false);
    if (type == array->type && memcmp(copy.strides, array->strides, sizeof copy.strides) == 0)
        return CLI_OK;
    if (cli_array_allocate_large(&copy, error))
        return CLI_FAILURE;
    copy_values(&copy, array);
    cli_bytes_free(&array->storage);
    *array = copy;
    return CLI_OK;
}

void cli_array_warn(cli_array *array, const char *format, ...)
{
    cli_words added;
    va_list arguments;
    va_start(arguments, format);
    /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): misreported when given several files */
    vsnprintf(added.text, sizeof added.text, format, arguments);
    va_end(arguments);
    cli_words_add(&array->warning, "%s%s", *array->warning.text ? "; " : "", added.text);
}

void cli_array_add_axis(cli_array *array, char letter, size_t length, cli_spacing spacing)
{
    array->axes[array->rank] = letter;
    array->spacing[array->rank] = spacing;
    array->shape[array->rank++] = length;
}

void cli_array_set_strides(cli_array *array, bool column_major)
{
    size_t stride = cli_type_size(array->type);
    for (size_t i = 0; i < array->rank; i++) {
        size_t axis = column_major ? i : array->rank - 1 - i;
        array->strides[axis] = (ptrdiff_t)stride;
        stride *= array->shape[axis];
    }
}

size_t cli_array_count(const cli_array *array)
{
    size_t count = 1;
    for (size_t axis = 0; axis < array->rank; axis++)
        count *= array->shape[axis];
    return count;
}

size_t cli_array_planes(const cli_array *array)
{
    return 1 + array->more_planes;
}

void *cli_array_plane(const cli_array *array, size_t plane)
{
    return (char *)array->data + plane * cli_array_count(array) * cli_type_size(array->type);
}

double cli_array_value(const cli_array *array, size_t index)
{
    return cli_array_part(array, index, false);
}

double cli_array_part(const cli_array *array, size_t index, bool imaginary)
{
    const unsigned char *sample = sample_at(array, index);
    cli_scalar scalar = cli_scalar_of(array->type);
    if (scalar.kind == 'c')
        scalar = (cli_scalar){'f', scalar.size / 2, false};
    return cli_scalar_value(scalar, imaginary ? sample + scalar.size : sample);
}

void cli_array_free(cli_array *array)
{
    cli_bytes_free(&array->storage);
    cli_bytes_free(&array->mask);
    free(array->geo.record);
    *array = (cli_array){0};
}
