/* netCDF in all its versions, through libnetcdf. It gets the file's bytes and never its name, which
 * it could take for a URL. */
#include "candidates.h"
#include "formats/codecs.h"
#include "hdf5_values.h"
#include "netcdf_parts.h"

#include <errno.h>
#include <netcdf_mem.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { SLAB_BYTES = 16 << 20 };

typedef struct source {
    const cli_bytes *bytes;
    const cli_read_options *options;
    bool classic, opened;
    int file;
    cli_bytes padded; /* a copy with room after it, if libnetcdf needs that */
    cli_variable variable;
    nc_type type;
    int dimensions[SWDFT_MAX_RANK];
} source;

/* Past the end of the bytes, libnetcdf finds that it may not make them longer. */
static int library_failure(int status, cli_error *error)
{
    if (status == EPERM)
        return cli_fail(error, CLI_FAILURE, "truncated: it is shorter than its header says");
    if (status == NC_ENOFILTER)
        return cli_fail(error, CLI_FAILURE,
                        "libnetcdf lacks its compression: set HDF5_PLUGIN_PATH to the plugin's "
                        "folder, or convert it with nccopy -F none");
    return cli_fail(error, CLI_FAILURE, "truncated, damaged or not supported: %s",
                    nc_strerror(status));
}

static int open_file(source *from, cli_error *error)
{
    const cli_bytes *bytes = from->bytes;
    int status = nc_open_mem("input", NC_NOWRITE, bytes->size, bytes->data, &from->file);
    /* It reads a classic header in blocks, of which the last may reach past few values. */
    if (status && from->classic && bytes->size < cli_memory_limit() / 4) {
        from->padded.size = 2 * bytes->size + 8192;
        if (!(from->padded.data = calloc(from->padded.size, 1)))
            return cli_fail(error, CLI_FAILURE, "out of memory");
        memcpy(from->padded.data, bytes->data, bytes->size);
        status =
            nc_open_mem("input", NC_NOWRITE, from->padded.size, from->padded.data, &from->file);
    }
    from->opened = !status;
    return status ? library_failure(status, error) : CLI_OK;
}

static int read_shape(source *from, cli_array *array, cli_error *error)
{
    const cli_variable variable = from->variable;
    int rank = 0,
        status = nc_inq_var(variable.group, variable.id, NULL, &from->type, &rank, NULL, NULL);
    if (!status && cli_check_rank(rank, error))
        return CLI_FAILURE;
    if (!status)
        status = nc_inq_vardimid(variable.group, variable.id, from->dimensions);
    array->rank = (size_t)rank;
    for (int axis = 0; !status && axis < rank; axis++)
        status = nc_inq_dimlen(variable.group, from->dimensions[axis], &array->shape[axis]);
    return status ? library_failure(status, error) : CLI_OK;
}

/* In a padded copy, the last value must not depend on the padding. */
static int check_end(const source *from, const cli_array *array, cli_error *error)
{
    size_t last[SWDFT_MAX_RANK];
    uint64_t values[2] = {0};
    for (size_t axis = 0; axis < array->rank; axis++)
        last[axis] = array->shape[axis] - 1;
    for (int i = 0; from->padded.data && i < 2; i++) {
        memset(from->padded.data + from->bytes->size, i, from->padded.size - from->bytes->size);
        nc_get_var1(from->variable.group, from->variable.id, last, &values[i]);
    }
    return values[0] == values[1] ? CLI_OK : library_failure(EPERM, error);
}

/* Slabs are whole along the axes after `axis`, and made of whole chunks along it. Where a variable
 * is shorter than an unlimited dimension, libnetcdf 4.9 misplaces its values unless that is the
 * slab's first axis. */
static size_t choose_slab(const source *from, const cli_array *array, size_t *axis)
{
    size_t chunk[SWDFT_MAX_RANK] = {0}, bytes = cli_type_size(array->type);
    int storage = NC_CONTIGUOUS;
    nc_inq_var_chunking(from->variable.group, from->variable.id, &storage, chunk);
    for (*axis = array->rank - 1; *axis > 0; bytes *= array->shape[(*axis)--])
        if (cli_netcdf_is_unlimited(from->variable.group, from->dimensions[*axis]))
            break;
    const size_t unit = storage == NC_CHUNKED && chunk[*axis] ? chunk[*axis] : 1;
    return SLAB_BYTES / bytes > unit ? SLAB_BYTES / bytes / unit * unit : unit;
}

static int read_slabs(const source *from, cli_array *array, cli_error *error)
{
    const cli_variable variable = from->variable;
    size_t axis, first[SWDFT_MAX_RANK] = {0}, count[SWDFT_MAX_RANK];
    const size_t step = choose_slab(from, array, &axis), size = cli_type_size(array->type);
    for (size_t done = 0, all = cli_array_count(array) * size; done < all;) {
        for (size_t i = 0; i < array->rank; i++) {
            first[i] = done / (size_t)array->strides[i] % array->shape[i];
            count[i] = i < axis ? 1 : array->shape[i] - first[i];
        }
        count[axis] = count[axis] < step ? count[axis] : step;
        void *to = (char *)array->data + done;
        int status = array->type == SWDFT_FLOAT64
                         ? nc_get_vara_double(variable.group, variable.id, first, count, to)
                         : nc_get_vara(variable.group, variable.id, first, count, to);
        if (status)
            return library_failure(status, error);
        done += count[axis] * (size_t)array->strides[axis];
    }
    return check_end(from, array, error);
}

#if CLI_HAVE_HDF5
/* The HDF5 reader maps contiguous values, finds the sources of virtual ones and knows complex ones.
 * A variable that shares its name with a dimension may have another name there. */
static bool is_for_hdf5(const source *from)
{
    const cli_variable variable = from->variable;
    char name[NC_MAX_NAME + 1];
    int storage, dimension;
    return !from->classic && !nc_inq_varname(variable.group, variable.id, name) &&
           nc_inq_dimid(variable.group, name, &dimension) && *cli_netcdf_path(variable).text &&
           !nc_inq_var_chunking(variable.group, variable.id, &storage, NULL) &&
           (storage != NC_CHUNKED || from->type > NC_MAX_ATOMIC_TYPE);
}

static int read_as_hdf5(const source *from, cli_array *array, cli_error *error)
{
    const cli_words path = cli_netcdf_path(from->variable);
    const cli_words shape = cli_shape_words(array->rank, array->shape);
    cli_read_options options = *from->options;
    options.dataset = path.text;
    int code = cli_decode_hdf5_values(array, from->bytes, &options, error);
    if (!code && strcmp(shape.text, cli_shape_words(array->rank, array->shape).text) != 0)
        cli_array_warn(array, "the variable is shorter than its dimensions, which are %s",
                       shape.text);
    return code;
}
#endif

static int read_values(const source *from, cli_array *array, cli_error *error)
{
#if CLI_HAVE_HDF5
    if (is_for_hdf5(from))
        return read_as_hdf5(from, array, error);
#endif
    const cli_scalar scalar = cli_netcdf_scalar(from->type);
    if (!scalar.size && !CLI_HAVE_HDF5 && from->type > NC_MAX_ATOMIC_TYPE)
        return cli_no_codec(error, "hdf5");
    if (!scalar.size)
        return cli_fail(error, CLI_FAILURE, "the variable holds no integers or floats");
    array->type = cli_scalar_type(scalar);
    if (from->classic && cli_array_bytes(array) > (double)from->bytes->size)
        return library_failure(EPERM, error);
    if (cli_check_written(array, (double)from->bytes->size, error) ||
        cli_array_allocate_large(array, error))
        return CLI_FAILURE;
    return read_slabs(from, array, error);
}

static int decode(source *from, cli_array *array, cli_error *error)
{
    int code = open_file(from, error);
    if (!code)
        code = cli_netcdf_choose(from->file, from->options->dataset, &from->variable, error);
    if (!code && (read_shape(from, array, error) || read_values(from, array, error) ||
                  cli_netcdf_read_coding(from->variable, array, error)))
        code = CLI_FAILURE;
    if (!code && from->options->spacing_wanted)
        cli_netcdf_read_grid(from->variable, array);
    if (from->opened)
        nc_close(from->file);
    cli_bytes_free(&from->padded);
    return code;
}

int cli_decode_netcdf(cli_array *array, const cli_bytes *file, const cli_read_options *options,
                      cli_error *error)
{
    return decode(&(source){.bytes = file, .options = options, .classic = true}, array, error);
}

int cli_decode_netcdf4_or_hdf5(cli_array *array, const cli_bytes *file,
                               const cli_read_options *options, cli_error *error)
{
    source from = {.bytes = file, .options = options};
#if CLI_HAVE_HDF5
    int code = cli_hdf5_is_netcdf(file, options) ? decode(&from, array, error) : CLI_OK;
    if (!from.opened)
        return cli_decode_hdf5(array, file, options, error);
#else
    int code = decode(&from, array, error);
    if (!from.opened)
        return cli_fail(error, code,
                        "it is HDF5 that libnetcdf cannot open (%s): build with libhdf5 "
                        "and -Dhdf5=enabled",
                        error->message);
#endif
    array->format = "netCDF-4";
    return code;
}
