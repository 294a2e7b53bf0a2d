/* HDF5 and MATLAB 7.3, through libhdf5. A dataset that lies in the file as the library needs it is
 * mapped. Any other is read a slab at a time. */
#include "candidates.h"
#include "hdf5_parts.h"
#include "hdf5_values.h"

#include <limits.h>
#include <stdint.h>
#include <string.h>

enum { SLAB_BYTES = 16 << 20, CHUNKS_IN_SLAB = 1024 };

typedef struct source {
    const cli_bytes *bytes;
    const char *path; /* may be null */
    hid_t file, dataset, space, creation, memory_type;
} source;

/* Close it also after a failure. */
static int open_source(source *from, const cli_bytes *bytes, const char *path, cli_error *error)
{
    const hid_t none = H5I_INVALID_HID;
    *from = (source){bytes, path, none, none, none, none, none};
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    /* An image in memory needs a name that no file has. */
    if (from->path || (H5Pset_fapl_core(access, 1 << 20, false) >= 0 &&
                       H5Pset_file_image(access, from->bytes->data, from->bytes->size) >= 0))
        from->file = H5Fopen(from->path ? from->path : "/dev/null/input", H5F_ACC_RDONLY, access);
    int code = from->file < 0 ? cli_hdf5_failure(error) : CLI_OK;
    H5Pclose(access);
    return code;
}

static void close_source(const source *from)
{
    hid_t opened[] = {from->memory_type, from->creation, from->space, from->dataset, from->file};
    for (size_t i = 0; i < sizeof opened / sizeof *opened; i++)
        if (opened[i] >= 0)
            H5Idec_ref(opened[i]);
}

static int read_shape(const source *from, cli_array *array, cli_error *error)
{
    hsize_t lengths[H5S_MAX_RANK];
    int rank = H5Sget_simple_extent_dims(from->space, lengths, NULL);
    if (rank < 0)
        return cli_hdf5_failure(error);
    if (cli_check_rank(rank, error))
        return CLI_FAILURE;
    array->rank = (size_t)rank;
    for (int axis = 0; axis < rank; axis++)
        array->shape[axis] = lengths[axis] < SIZE_MAX ? (size_t)lengths[axis] : SIZE_MAX;
    return CLI_OK;
}

/* The name of the file that holds the dataset, which a link may have led to. */
static bool read_home(const source *from, char home[PATH_MAX])
{
    ssize_t length = H5Fget_name(from->dataset, home, PATH_MAX);
    return length > 0 && length < PATH_MAX;
}

/* HADDR_UNDEF unless the values lie in our bytes, in one piece and in the memory's type. */
static haddr_t mappable_offset(const source *from)
{
    char home[PATH_MAX];
    hid_t stored = H5Dget_type(from->dataset);
    bool same = H5Tequal(stored, from->memory_type) > 0;
    H5Tclose(stored);
    if (!same || !from->path || !read_home(from, home) || strcmp(home, from->path) != 0 ||
        H5Dget_storage_size(from->dataset) == 0)
        return HADDR_UNDEF;
    return H5Dget_offset(from->dataset);
}

static int read_failure(const source *from, cli_error *error)
{
    cli_hdf5_failure(error);
    for (int i = 0; i < H5Pget_nfilters(from->creation); i++) {
        char name[64] = "";
        H5Z_filter_t filter = H5Pget_filter2(from->creation, (unsigned)i, &(unsigned){0},
                                             &(size_t){0}, NULL, sizeof name, name, NULL);
        if (filter >= 0 && H5Zfilter_avail(filter) <= 0)
            return cli_fail(
                error, CLI_FAILURE,
                "libhdf5 lacks the filter %d (%s): set HDF5_PLUGIN_PATH to its plugin's "
                "folder, or save the dataset with gzip",
                filter, name);
    }
    return CLI_FAILURE;
}

/* A slab is made of whole chunks, so that each is unpacked once, and of few, since libhdf5 keeps
 * a record for every chunk of a read. */
static void choose_slab(const source *from, const cli_array *array, hsize_t *slab)
{
    bool chunked = H5Pget_layout(from->creation) == H5D_CHUNKED &&
                   H5Pget_chunk(from->creation, (int)array->rank, slab) == (int)array->rank;
    size_t room = SLAB_BYTES / cli_type_size(array->type);
    for (size_t axis = 0; axis < array->rank; axis++) {
        if (!chunked || !slab[axis])
            slab[axis] = 1;
        room /= slab[axis];
    }
    if (chunked && room > CHUNKS_IN_SLAB)
        room = CHUNKS_IN_SLAB;
    for (size_t axis = array->rank; axis-- > 0 && room > 1;) {
        size_t pieces = (array->shape[axis] - 1) / slab[axis] + 1;
        slab[axis] *= pieces < room ? pieces : room;
        room /= pieces;
    }
}

static int read_slabs(const source *from, cli_array *array, cli_error *error)
{
    hsize_t slab[SWDFT_MAX_RANK] = {0}, first[SWDFT_MAX_RANK] = {0}, count[SWDFT_MAX_RANK];
    choose_slab(from, array, slab);
    for (bool more = true; more;) {
        for (size_t axis = 0; axis < array->rank; axis++) {
            hsize_t left = array->shape[axis] - first[axis];
            count[axis] = slab[axis] < left ? slab[axis] : left;
        }
        if (H5Sselect_hyperslab(from->space, H5S_SELECT_SET, first, NULL, count, NULL) < 0 ||
            H5Dread(from->dataset, from->memory_type, from->space, from->space, H5P_DEFAULT,
                    array->data) < 0)
            return read_failure(from, error);
        more = false;
        for (size_t axis = array->rank; axis-- > 0 && !more;) {
            more = (first[axis] += slab[axis]) < array->shape[axis];
            if (!more)
                first[axis] = 0;
        }
    }
    return CLI_OK;
}

static int read_values(source *from, cli_array *array, cli_error *error)
{
    cli_scalar scalar;
    if (!cli_hdf5_scalar(from->dataset, &scalar))
        return cli_fail(error, CLI_FAILURE,
                        "the dataset holds no integers, floats or complex numbers");
    from->space = H5Dget_space(from->dataset);
    from->creation = H5Dget_create_plist(from->dataset);
    from->memory_type = cli_hdf5_memory_type(from->dataset, scalar);
    if (read_shape(from, array, error))
        return CLI_FAILURE;
    haddr_t offset = mappable_offset(from);
    if (offset != HADDR_UNDEF)
        return cli_array_map(array, from->bytes, (size_t)offset, scalar, false, error);
    array->type = cli_scalar_type(scalar);
    if (H5Pget_layout(from->creation) == H5D_VIRTUAL
            ? cli_hdf5_check_sources(from->dataset, array, error)
            : cli_check_written(array, (double)H5Dget_storage_size(from->dataset), error))
        return CLI_FAILURE;
    return cli_array_allocate_large(array, error) ? CLI_FAILURE : read_slabs(from, array, error);
}

static int read_chosen(source *from, cli_array *array, const cli_bytes *file,
                       const cli_read_options *options, bool matlab, cli_error *error)
{
    int code = open_source(from, file, options->path, error);
    if (!code)
        code = cli_hdf5_choose(from->file, options->dataset, matlab, &from->dataset, error);
    return code ? code : read_values(from, array, error);
}

bool cli_hdf5_is_netcdf(const cli_bytes *file, const cli_read_options *options)
{
    source from;
    bool found = !open_source(&from, file, options->path, &(cli_error){""}) &&
                 cli_hdf5_has_netcdf_marks(from.file);
    close_source(&from);
    return found;
}

int cli_decode_hdf5_values(cli_array *array, const cli_bytes *file, const cli_read_options *options,
                           cli_error *error)
{
    source from;
    int code = read_chosen(&from, array, file, options, false, error);
    close_source(&from);
    return code;
}

int cli_decode_hdf5(cli_array *array, const cli_bytes *file, const cli_read_options *options,
                    cli_error *error)
{
    source from;
    int code = read_chosen(&from, array, file, options, false, error);
    if (!code)
        code = cli_hdf5_read_coding(from.dataset, array, error);
    if (!code && options->spacing_wanted)
        cli_hdf5_read_spacing(from.dataset, array);
    if (!code && cli_hdf5_has_netcdf_marks(from.file))
        cli_array_warn(array,
                       "it is netCDF-4, but is read as plain HDF5, which can miss unwritten values "
                       "and mistake a dimension for a variable: %s",
                       CLI_HAVE_NETCDF ? "libnetcdf cannot open it"
                                       : "build with libnetcdf and -Dnetcdf=enabled");
    close_source(&from);
    return code;
}

/* MATLAB's arrays are column-major, so HDF5 has their axes in reverse. It has no 1D arrays: as in
 * text, a single row or column is a signal. */
static void turn_to_matlab(cli_array *array)
{
    for (size_t low = 0, high = array->rank - 1; low < high; low++, high--) {
        size_t length = array->shape[low];
        array->shape[low] = array->shape[high];
        array->shape[high] = length;
    }
    if (array->rank == 2 && (array->shape[0] == 1 || array->shape[1] == 1)) {
        array->shape[0] = cli_array_count(array);
        array->shape[--array->rank] = 0;
        array->strides[1] = 0;
    }
    cli_array_set_strides(array, true);
}

int cli_decode_matlab(cli_array *array, const cli_bytes *file, const cli_read_options *options,
                      cli_error *error)
{
    source from;
    int code = read_chosen(&from, array, file, options, true, error);
    if (!code)
        turn_to_matlab(array);
    close_source(&from);
    return code;
}
