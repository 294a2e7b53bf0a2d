/* Steps and georeferencing from coordinate variables and a grid mapping, as in the CF conventions.
 */
#include "coordinates.h"
#include "netcdf_parts.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool read_block(const void *owner, char kind, size_t first, size_t count,
                       cli_coordinate *values)
{
    const cli_variable *from = owner;
    void *to = values;
    return !(kind == 'f'   ? nc_get_vara_double(from->group, from->id, &first, &count, to)
             : kind == 'u' ? nc_get_vara_ulonglong(from->group, from->id, &first, &count, to)
                           : nc_get_vara_longlong(from->group, from->id, &first, &count, to));
}

static bool says(cli_variable variable, const char *name, const char *value)
{
    char *text = cli_netcdf_text(variable, name);
    bool same = text && strcasecmp(text, value) == 0;
    free(text);
    return same;
}

/* X or Y if the coordinates say that they are a map's. x or y if only their name suggests it. */
static char direction_of(cli_variable coordinate, const char *name, const cli_ruler *ruler)
{
    if (ruler->compass == 'E' || says(coordinate, "axis", "X") ||
        says(coordinate, "standard_name", "projection_x_coordinate"))
        return 'X';
    if (ruler->compass == 'N' || says(coordinate, "axis", "Y") ||
        says(coordinate, "standard_name", "projection_y_coordinate"))
        return 'Y';
    return strcasecmp(name, "x") == 0 ? 'x' : strcasecmp(name, "y") == 0 ? 'y' : 0;
}

static cli_ruler measure(int group, int dimension, size_t length, char *direction)
{
    char name[NC_MAX_NAME + 1];
    cli_variable coordinate;
    nc_type type;
    int rank, own;
    if (nc_inq_dimname(group, dimension, name) || !cli_netcdf_find(group, name, &coordinate) ||
        nc_inq_var(coordinate.group, coordinate.id, NULL, &type, &rank, NULL, NULL) || rank != 1 ||
        nc_inq_vardimid(coordinate.group, coordinate.id, &own) || own != dimension ||
        !cli_netcdf_scalar(type).size)
        return (cli_ruler){.step = 0};
    cli_ruler ruler = cli_coordinates_measure(&(cli_coordinates){
        cli_netcdf_attributes(&coordinate), length, cli_netcdf_scalar(type), read_block});
    *direction = direction_of(coordinate, name, &ruler);
    return ruler;
}

/* The well-known text of a system that has a code ends in AUTHORITY["EPSG","32633"]] or
 * ID["EPSG",32633]]. More brackets would close a part of it, such as its unit. */
static void read_code(cli_geo *geo, const char *text)
{
    const char *last = NULL;
    for (const char *at = text; (at = strstr(at, "[\"EPSG\",")); at++)
        last = at + strlen("[\"EPSG\",");
    const bool geographic = strncmp(text, "GEOG", 4) == 0;
    if (!last || !(geographic || strncmp(text, "PROJ", 4) == 0))
        return;
    char *end;
    unsigned long code = strtoul(last + strspn(last, " \""), &end, 10);
    end += *end == '"';
    if (code < INT16_MAX && strncmp(end, "]]", 2) == 0 && !end[2 + strspn(end + 2, " \r\n")]) {
        geo->system = (unsigned)code;
        geo->geographic = geographic;
    }
}

/* `spacing` is that of the last two axes, which the transform places. */
static void read_system(cli_variable mapping, cli_geo *geo, cli_spacing spacing[2], double northing,
                        double height)
{
    char *text = cli_netcdf_text(mapping, "crs_wkt");
    if (!text)
        text = cli_netcdf_text(mapping, "spatial_ref");
    /* No code stands for a system in other units than the coordinates have. */
    if (text && strcmp(spacing->unit, "km") != 0)
        read_code(geo, text);
    free(text);
    geo->system_left_out = !geo->system;
    if (says(mapping, "grid_mapping_name", "mercator"))
        spacing[0].doubt = spacing[1].doubt = cli_spacing_stretched;
    cli_spacing_on_ground(spacing, geo->system, northing, height);
}

static void place(cli_variable variable, cli_array *array, const cli_ruler rulers[2],
                  const char *directions)
{
    char *name = cli_netcdf_text(variable, "grid_mapping");
    cli_variable mapping;
    /* In its longer form, the name is followed by a colon and coordinates. */
    if (name)
        name[strcspn(name, ": ")] = '\0';
    const bool mapped = name && cli_netcdf_find(variable.group, name, &mapping);
    free(name);
    int (*compare)(const char *, const char *) = mapped ? strcasecmp : strcmp;
    const bool turned = compare(directions, "XY") == 0;
    if (rulers[0].step == 0 || rulers[1].step == 0 || (!turned && compare(directions, "YX") != 0))
        return;
    const cli_ruler *x = &rulers[!turned], *y = &rulers[turned];
    double *t = array->geo.transform;
    array->geo.has_transform = true;
    t[0] = x->first - x->step / 2;
    t[3] = y->first - y->step / 2;
    t[turned ? 2 : 1] = x->step;
    t[turned ? 4 : 5] = y->step;
    double height = y->step * (double)array->shape[array->rank - 2 + turned];
    if (mapped)
        read_system(mapping, &array->geo, array->spacing + array->rank - 2, t[3] + height / 2,
                    height);
}

void cli_netcdf_read_grid(cli_variable variable, cli_array *array)
{
    int dimensions[SWDFT_MAX_RANK];
    cli_ruler rulers[SWDFT_MAX_RANK];
    char directions[SWDFT_MAX_RANK + 1] = "";
    if (nc_inq_vardimid(variable.group, variable.id, dimensions))
        return;
    for (size_t axis = 0; axis < array->rank; axis++)
        rulers[axis] =
            measure(variable.group, dimensions[axis], array->shape[axis], &directions[axis]);
    cli_coordinates_set_spacing(array, rulers);
    if (array->rank >= 2)
        place(variable, array, rulers + array->rank - 2, directions + array->rank - 2);
}
