#include "channel.h"

#include <stdlib.h>
#include <string.h>

static int pick(cli_array *array, size_t axis, size_t channel, cli_error *error)
{
    const size_t channels = array->shape[axis];
    /* In either order, memory holds a run of each channel in turn, over and over. */
    size_t run = (size_t)array->strides[axis];
    size_t runs = cli_array_count(array) / channels * cli_type_size(array->type) / run;
    unsigned char *first = (unsigned char *)array->data + channel * run;
    bool column_major = array->strides[0] < array->strides[array->rank - 1];
    cli_array picked = *array;
    picked.rank--;
    memmove(picked.shape + axis, array->shape + axis + 1, (picked.rank - axis) * sizeof(size_t));
    memmove(picked.spacing + axis, array->spacing + axis + 1,
            (picked.rank - axis) * sizeof(cli_spacing));
    memmove(picked.axes + axis, array->axes + axis + 1, picked.rank - axis + 1);
    if (runs == 1 && !array->more_planes) {
        picked.data = first;
    } else {
        picked.storage = (cli_bytes){0};
        if (cli_array_allocate_large(&picked, error))
            return CLI_FAILURE;
        for (size_t i = 0; i < runs * cli_array_planes(array); i++)
            memcpy((char *)picked.data + i * run, first + i * channels * run, run);
        cli_bytes_free(&array->storage);
    }
    cli_array_set_strides(&picked, column_major);
    *array = picked;
    return CLI_OK;
}

int cli_channel_pick(cli_array *array, int channel, cli_error *error)
{
    const char *letter = strchr(array->axes, 'c');
    if (!letter || channel < 0 || array->rank < 2)
        return CLI_OK;
    size_t axis = (size_t)(letter - array->axes);
    if ((size_t)channel >= array->shape[axis])
        return cli_fail(error, CLI_USAGE,
                        "there is no channel %d: the file has %zu, counted from 0", channel,
                        array->shape[axis]);
    return pick(array, axis, (size_t)channel, error);
}

int cli_slice_pick(cli_array *array, const char *number, size_t least_rank, cli_error *error)
{
    if (array->rank <= least_rank)
        return cli_fail(error, CLI_USAGE,
                        "--dataset is for files of several arrays, and this has one");
    const size_t slice = strtoul(number, NULL, 10);
    if (number[strspn(number, "0123456789")] || slice >= array->shape[0])
        return cli_fail(error, CLI_USAGE,
                        "there is no dataset '%s': here --dataset takes an index along the first "
                        "axis, from 0 to %zu",
                        number, array->shape[0] - 1);
    if (array->mask.size) {
        array->mask.size /= array->shape[0];
        memmove(array->mask.data, array->mask.data + slice * array->mask.size, array->mask.size);
    }
    return pick(array, 0, slice, error);
}
