/* Steps from dimension scales. */
#include "coordinates.h"
#include "hdf5_parts.h"

static bool read_block(const void *owner, char kind, size_t first, size_t count,
                       cli_coordinate *values)
{
    const hsize_t start = first, length = count;
    hid_t scale = *(const hid_t *)owner;
    hid_t space = H5Dget_space(scale), memory = H5Screate_simple(1, &length, NULL);
    hid_t type = kind == 'f'   ? H5T_NATIVE_DOUBLE
                 : kind == 'u' ? H5T_NATIVE_UINT64
                               : H5T_NATIVE_INT64;
    bool read = H5Sselect_hyperslab(space, H5S_SELECT_SET, &start, NULL, &length, NULL) >= 0 &&
                H5Dread(scale, type, memory, space, H5P_DEFAULT, values) >= 0;
    H5Sclose(memory);
    H5Sclose(space);
    return read;
}

static cli_ruler read_scale(hid_t scale, size_t length)
{
    hid_t space = H5Dget_space(scale), type = H5Dget_type(scale);
    char kind = H5Tget_sign(type) == H5T_SGN_NONE ? 'u' : 'i';
    cli_scalar scalar = {H5Tget_class(type) == H5T_INTEGER ? kind : 'f',
                         (unsigned)H5Tget_size(type), false};
    bool usable = H5Sget_simple_extent_ndims(space) == 1 &&
                  H5Sget_simple_extent_npoints(space) == (hssize_t)length &&
                  H5Dget_storage_size(scale) > 0;
    H5Tclose(type);
    H5Sclose(space);
    cli_coordinates coordinates = {cli_hdf5_attributes(&scale), length, scalar, read_block};
    return usable ? cli_coordinates_measure(&coordinates) : (cli_ruler){.step = 0};
}

void cli_hdf5_read_spacing(hid_t dataset, cli_array *array)
{
    hid_t attribute;
    size_t count = cli_hdf5_open_attribute(dataset, "DIMENSION_LIST", &attribute);
    if (!count)
        return;
    /* For each axis, references to its scales. */
    hvl_t lists[SWDFT_MAX_RANK] = {{0}};
    hid_t type = H5Tvlen_create(H5T_STD_REF_OBJ);
    bool read = count == array->rank && H5Aread(attribute, type, lists) >= 0;
    cli_ruler rulers[SWDFT_MAX_RANK] = {{.step = 0}};
    for (size_t axis = 0; read && axis < count; axis++) {
        hid_t scale = lists[axis].len
                          ? H5Rdereference2(dataset, H5P_DEFAULT, H5R_OBJECT, lists[axis].p)
                          : H5I_INVALID_HID;
        if (scale >= 0) {
            rulers[axis] = read_scale(scale, array->shape[axis]);
            H5Oclose(scale);
        }
        H5free_memory(lists[axis].p);
    }
    cli_coordinates_set_spacing(array, rulers);
    H5Tclose(type);
    H5Aclose(attribute);
}
