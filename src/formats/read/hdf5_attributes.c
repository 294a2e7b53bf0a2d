/* What attributes say about a dataset's values. */
#include "hdf5_parts.h"

#include <stdlib.h>

size_t cli_hdf5_open_attribute(hid_t object, const char *name, hid_t *attribute)
{
    if (H5Aexists(object, name) <= 0 || (*attribute = H5Aopen(object, name, H5P_DEFAULT)) < 0)
        return 0;
    hid_t space = H5Aget_space(*attribute);
    hssize_t count = H5Sget_simple_extent_npoints(space);
    H5Sclose(space);
    if (count > 0)
        return (size_t)count;
    H5Aclose(*attribute);
    return 0;
}

cli_words cli_hdf5_text(hid_t object, const char *name)
{
    cli_words words = {""};
    hid_t attribute;
    size_t count = cli_hdf5_open_attribute(object, name, &attribute);
    if (!count)
        return words;
    hid_t type = H5Aget_type(attribute);
    bool is_text = count == 1 && H5Tget_class(type) == H5T_STRING;
    char *text = NULL;
    if (is_text && H5Tis_variable_str(type) > 0) {
        if (H5Aread(attribute, type, (void *)&text) >= 0 && text)
            cli_words_add(&words, "%s", text);
        H5free_memory(text);
    } else if (is_text) {
        text = calloc(H5Tget_size(type) + 1, 1);
        if (text && H5Aread(attribute, type, text) >= 0)
            cli_words_add(&words, "%s", text);
        free(text);
    }
    H5Tclose(type);
    H5Aclose(attribute);
    return words;
}

static cli_attribute get_attribute(const void *owner, const char *name)
{
    hid_t object = *(const hid_t *)owner, attribute;
    size_t count = cli_hdf5_open_attribute(object, name, &attribute);
    cli_attribute found = {.present = count > 0};
    if (!count)
        return found;
    hid_t type = H5Aget_type(attribute);
    found.is_float = H5Tget_class(type) == H5T_FLOAT;
    if (count <= CLI_MAX_NODATA && H5Aread(attribute, H5T_NATIVE_DOUBLE, found.numbers) >= 0)
        found.count = count;
    H5Tclose(type);
    H5Aclose(attribute);
    found.text = cli_hdf5_text(object, name);
    return found;
}

cli_attributes cli_hdf5_attributes(const hid_t *object)
{
    return (cli_attributes){get_attribute, object};
}

/* The dataset's own fill value stands where nothing was written. Not taken for missing are 0, which
 * is the default, and any value of a single byte, which data need all of. */
int cli_hdf5_read_coding(hid_t dataset, cli_array *array, cli_error *error)
{
    hid_t creation = H5Dget_create_plist(dataset);
    H5D_fill_value_t state;
    double fill = 0;
    bool filled = cli_type_size(array->type) > 1 && H5Pfill_value_defined(creation, &state) >= 0 &&
                  state == H5D_FILL_VALUE_USER_DEFINED &&
                  H5Pget_fill_value(creation, H5T_NATIVE_DOUBLE, &fill) >= 0 && fill != 0;
    H5Pclose(creation);
    return cli_conventions_read(array, cli_hdf5_attributes(&dataset), filled ? &fill : NULL, error);
}
