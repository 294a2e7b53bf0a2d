/* What a variable's type and attributes say about its values. */
#include "netcdf_parts.h"

#include <stdlib.h>
#include <string.h>

static const struct {
    cli_scalar scalar;
    double fill;
} types[] = {
    [NC_BYTE] = {{'i', 1, false}, NC_FILL_BYTE},
    [NC_UBYTE] = {{'u', 1, false}, NC_FILL_UBYTE},
    [NC_SHORT] = {{'i', 2, false}, NC_FILL_SHORT},
    [NC_USHORT] = {{'u', 2, false}, NC_FILL_USHORT},
    [NC_INT] = {{'i', 4, false}, NC_FILL_INT},
    [NC_UINT] = {{'u', 4, false}, NC_FILL_UINT},
    [NC_INT64] = {{'i', 8, false}, (double)NC_FILL_INT64},
    [NC_UINT64] = {{'u', 8, false}, (double)NC_FILL_UINT64},
    [NC_FLOAT] = {{'f', 4, false}, NC_FILL_FLOAT},
    [NC_DOUBLE] = {{'f', 8, false}, NC_FILL_DOUBLE},
};

cli_scalar cli_netcdf_scalar(nc_type type)
{
    return (size_t)type < sizeof types / sizeof *types ? types[type].scalar : (cli_scalar){0};
}

char *cli_netcdf_text(cli_variable variable, const char *name)
{
    nc_type type;
    size_t length;
    char *text = NULL, *string = NULL;
    if (nc_inq_att(variable.group, variable.id, name, &type, &length))
        return NULL;
    if (type == NC_STRING && length == 1 &&
        !nc_get_att_string(variable.group, variable.id, name, &string)) {
        text = string ? strdup(string) : NULL;
        nc_free_string(1, &string);
    } else if (type == NC_CHAR && (text = calloc(length + 1, 1))) {
        nc_get_att_text(variable.group, variable.id, name, text);
    }
    return text;
}

static cli_attribute get_attribute(const void *owner, const char *name)
{
    const cli_variable *variable = owner;
    nc_type type;
    size_t length;
    if (nc_inq_att(variable->group, variable->id, name, &type, &length) || !length)
        return (cli_attribute){0};
    cli_attribute found = {.present = true, .is_float = cli_netcdf_scalar(type).kind == 'f'};
    /* An enumeration's values are integers of its base type. */
    nc_type base = NC_NAT;
    unsigned char stored[CLI_MAX_NODATA * sizeof(double)];
    if (type > NC_MAX_ATOMIC_TYPE && !nc_inq_enum(variable->group, type, NULL, &base, NULL, NULL))
        type = base;
    cli_scalar scalar = cli_netcdf_scalar(type);
    if (scalar.size && length <= CLI_MAX_NODATA &&
        !nc_get_att(variable->group, variable->id, name, stored))
        for (; found.count < length; found.count++)
            found.numbers[found.count] =
                cli_scalar_value(scalar, stored + found.count * scalar.size);
    char *text = cli_netcdf_text(*variable, name);
    cli_words_add(&found.text, "%s", text ? text : "");
    free(text);
    return found;
}

cli_attributes cli_netcdf_attributes(const cli_variable *variable)
{
    return (cli_attributes){get_attribute, variable};
}

bool cli_netcdf_is_unlimited(int group, int dimension)
{
    int count = 0, unlimited[NC_MAX_DIMS];
    do {
        if (nc_inq_unlimdims(group, &count, NULL) || count > NC_MAX_DIMS ||
            nc_inq_unlimdims(group, &count, unlimited))
            return false;
        for (int i = 0; i < count; i++)
            if (unlimited[i] == dimension)
                return true;
    } while (!nc_inq_grp_parent(group, &group));
    return false;
}

/* Then it may be shorter than its first dimension. It has at most SWDFT_MAX_RANK. */
static bool can_grow(cli_variable variable)
{
    int dimensions[SWDFT_MAX_RANK];
    return !nc_inq_vardimid(variable.group, variable.id, dimensions) &&
           cli_netcdf_is_unlimited(variable.group, dimensions[0]);
}

/* Without _FillValue, the type's default stands where nothing was written. As netCDF's guide asks,
 * bytes have none, since data need all their values. */
int cli_netcdf_read_coding(cli_variable variable, cli_array *array, cli_error *error)
{
    nc_type type = NC_NAT;
    nc_inq_vartype(variable.group, variable.id, &type);
    const size_t size = cli_netcdf_scalar(type).size;
    if (size == 1 && can_grow(variable) && !get_attribute(&variable, "_FillValue").present &&
        cli_array_value(array, cli_array_count(array) - 1) == types[type].fill)
        cli_array_warn(array,
                       "it ends in %g, which netCDF puts where no byte was written: --nodata "
                       "makes that missing",
                       types[type].fill);
    return cli_conventions_read(array, cli_netcdf_attributes(&variable),
                                size > 1 ? &types[type].fill : NULL, error);
}
