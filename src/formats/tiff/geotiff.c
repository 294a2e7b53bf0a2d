/* A file's raster coordinates count from the outer corner of the first pixel or, under
 * PixelIsPoint, from its centre. The result keeps the input's convention. */
#include "geotiff.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CONTROL_POINTS, RPC, DOUBLES, KEYS, TEXT, KEPT };
enum { TIE_VALUES = 6 }; /* column, row, depth, x, y, z */
enum {
    MODEL = 1024,
    RASTER_TYPE = 1025,
    GEOGRAPHIC_SYSTEM = 2048,
    ANGULAR_UNIT = 2054,
    SYSTEM = 3072,
    PROJECTION = 3075,
    LINEAR_UNIT = 3076
};
enum { PROJECTED = 1, GEOGRAPHIC = 2 };         /* models */
enum { PIXEL_IS_AREA = 1, PIXEL_IS_POINT = 2 }; /* raster types */
enum { MERCATOR = 7, EQUIRECTANGULAR = 17 };    /* projections */

/* Wider types come first, so that each is aligned in the record. */
static const cli_tiff_entry kept[KEPT] = {
    [CONTROL_POINTS] = {.tag = CLI_TAG_TIE_POINTS, .type = TIFF_DOUBLE},
    [RPC] = {.tag = CLI_TAG_RPC, .type = TIFF_DOUBLE},
    [DOUBLES] = {.tag = CLI_TAG_GEO_DOUBLES, .type = TIFF_DOUBLE},
    [KEYS] = {.tag = CLI_TAG_GEO_KEYS, .type = TIFF_SHORT},
    [TEXT] = {.tag = CLI_TAG_GEO_TEXT, .type = TIFF_ASCII},
};

/* cli_geo's record: the kept tags' values, one after another, and a null character. */
typedef struct geo_record {
    size_t counts[KEPT];
    double values[];
} geo_record;

/* 0 if the key is absent. */
static unsigned key_value(const cli_tiff_entry *directory, unsigned key)
{
    /* After a header, each key is its number, the tag that has its value, a count and a value. */
    const uint16_t *keys = directory->values;
    for (size_t i = 4; i + 4 <= directory->count; i += 4)
        if (keys[i] == key && keys[i + 1] == 0)
            return keys[i + 3];
    return 0;
}

/* How far the file's raster origin is from the corner, in pixels. */
static double raster_origin(const cli_tiff_entry *directory)
{
    return key_value(directory, RASTER_TYPE) == PIXEL_IS_POINT ? 0.5 : 0;
}

/* Makes this column and row the origin. */
static void move_origin(double transform[6], double column, double row)
{
    transform[0] += column * transform[1] + row * transform[2];
    transform[3] += column * transform[4] + row * transform[5];
}

static void read_transform(cli_geo *geo, TIFF *tiff, const cli_tiff_entry *ties, double origin)
{
    size_t scales, elements;
    const double *scale = cli_tiff_tag(tiff, CLI_TAG_PIXEL_SCALE, TIFF_DOUBLE, &scales);
    const double *m = cli_tiff_tag(tiff, CLI_TAG_TRANSFORMATION, TIFF_DOUBLE, &elements);
    const double *tie = ties->values;
    if (scales >= 2 && scale[0] != 0 && scale[1] != 0 && ties->count >= TIE_VALUES) {
        /* Like GDAL, this takes a negative scale of y for a writer's mistake. */
        *geo = (cli_geo){.has_transform = true,
                         .transform = {tie[3], scale[0], 0, tie[4], 0, -fabs(scale[1])}};
        move_origin(geo->transform, -tie[0] - origin, -tie[1] - origin);
    } else if (elements == 16) {
        *geo = (cli_geo){.has_transform = true, .transform = {m[3], m[0], m[1], m[7], m[4], m[5]}};
        move_origin(geo->transform, -origin, -origin);
    }
}

int cli_geotiff_read(cli_geo *geo, TIFF *tiff, cli_error *error)
{
    cli_tiff_entry tags[KEPT];
    for (size_t i = 0; i < KEPT; i++) {
        tags[i] = kept[i];
        tags[i].values = cli_tiff_tag(tiff, kept[i].tag, kept[i].type, &tags[i].count);
    }
    read_transform(geo, tiff, &tags[CONTROL_POINTS], raster_origin(&tags[KEYS]));
    size_t *points = &tags[CONTROL_POINTS].count;
    *points = geo->has_transform ? 0 : *points - *points % TIE_VALUES;
    if (tags[RPC].count != CLI_RPC_VALUES)
        tags[RPC].count = 0;
    size_t bytes = 0; /* all of them are in memory at once, so their sum cannot overflow */
    for (size_t i = 0; i < KEPT; i++)
        bytes += cli_tiff_entry_bytes(&tags[i]);
    if (!bytes)
        return CLI_OK;
    geo_record *record = geo->record = calloc(sizeof *record + bytes + 1, 1);
    if (!record)
        return cli_fail(error, CLI_FAILURE, "out of memory");
    geo->record_bytes = sizeof *record + bytes + 1;
    char *to = (char *)record->values;
    for (size_t i = 0; i < KEPT; to += cli_tiff_entry_bytes(&tags[i++])) {
        record->counts[i] = tags[i].count;
        if (tags[i].count)
            memcpy(to, tags[i].values, cli_tiff_entry_bytes(&tags[i]));
    }
    return CLI_OK;
}

static void unpack_record(const geo_record *record, cli_tiff_entry tags[KEPT])
{
    const char *from = (const char *)record->values;
    for (size_t i = 0; i < KEPT; from += cli_tiff_entry_bytes(&tags[i++]))
        tags[i] = (cli_tiff_entry){kept[i].tag, kept[i].type, record->counts[i], from};
    if (tags[TEXT].count)
        tags[TEXT] = cli_tiff_text(CLI_TAG_GEO_TEXT, tags[TEXT].values);
}

/* Null if the keys do not tell. The units' numbers are EPSG's. */
static const char *unit_of(const cli_tiff_entry *directory)
{
    enum { METRE = 9001, FOOT = 9002, SURVEY_FOOT = 9003, KILOMETRE = 9036, DEGREE = 9102 };
    if (key_value(directory, MODEL) == GEOGRAPHIC) {
        unsigned unit = key_value(directory, ANGULAR_UNIT);
        return !unit || unit == DEGREE ? "deg" : NULL;
    }
    unsigned unit = key_value(directory, LINEAR_UNIT), system = key_value(directory, SYSTEM);
    /* A system's code may stand in for the unit. Those of WGS 84's UTM zones are common. */
    bool utm = system / 100 == 326 || system / 100 == 327;
    if (unit == METRE || (!unit && utm && system % 100 <= 60))
        return "m";
    return unit == FOOT || unit == SURVEY_FOOT ? "ft" : unit == KILOMETRE ? "km" : NULL;
}

bool cli_geotiff_spacing(cli_spacing spacing[2], const cli_geo *geo, const size_t shape[2])
{
    cli_tiff_entry tags[KEPT] = {{0}};
    if (geo->record)
        unpack_record(geo->record, tags);
    if (!geo->has_transform) {
        spacing[0] = spacing[1] = (cli_spacing){
            .fault = "control points or polynomials place it, which have no one step"};
        return tags[CONTROL_POINTS].count || tags[RPC].count;
    }
    const double *t = geo->transform;
    cli_spacing_of_grid(spacing, t, unit_of(&tags[KEYS]));
    if (strcmp(spacing[1].unit, "deg") != 0) {
        unsigned projection = key_value(&tags[KEYS], PROJECTION);
        double height = t[4] * (double)shape[1] + t[5] * (double)shape[0];
        if (projection == MERCATOR || projection == EQUIRECTANGULAR)
            spacing[0].doubt = spacing[1].doubt = cli_spacing_stretched;
        cli_spacing_on_ground(spacing, key_value(&tags[KEYS], SYSTEM), t[3] + height / 2, height);
        return true;
    }
    if (t[2] != 0 || t[4] != 0)
        spacing[0] = spacing[1] = (cli_spacing){.fault = "its grid of degrees is rotated"};
    else
        spacing[1].parallel = fmax(cos((t[3] + t[5] * (double)shape[0] / 2) * M_PI / 180), 0);
    return true;
}

/* The result's pixels, in the input's; columns, then rows. */
typedef struct pixel_grid {
    double corner[2], step[2];
} pixel_grid;

static pixel_grid grid_of(const cli_result *result)
{
    pixel_grid grid;
    for (size_t i = 0; i < 2; i++) {
        size_t axis = result->position_rank - 1 - i;
        grid.step[i] = (double)result->hop[axis];
        grid.corner[i] = result->centre[axis] + 0.5 - grid.step[i] / 2;
    }
    return grid;
}

/* A raster coordinate of the input becomes the result's. */
static double regrid(const pixel_grid *grid, size_t axis, double coordinate, double origin)
{
    return (coordinate + origin - grid->corner[axis]) / grid->step[axis] - origin;
}

/* Takes two entries. */
static void make_transform(cli_geotiff *tags, cli_tiff_entry *entries, const cli_geo *geo,
                           const pixel_grid *grid, double origin)
{
    double t[6];
    memcpy(t, geo->transform, sizeof t);
    move_origin(t, grid->corner[0], grid->corner[1]);
    for (size_t i = 0; i < 2; i++) {
        t[1 + i] *= grid->step[i];
        t[4 + i] *= grid->step[i];
    }
    move_origin(t, origin, origin);
    if (t[2] == 0 && t[4] == 0 && t[1] > 0 && t[5] < 0) {
        memcpy(tags->scale, (double[3]){t[1], -t[5], 0}, sizeof tags->scale);
        memcpy(tags->tie_point, (double[6]){0, 0, 0, t[0], t[3], 0}, sizeof tags->tie_point);
        entries[0] = (cli_tiff_entry){CLI_TAG_PIXEL_SCALE, TIFF_DOUBLE, 3, tags->scale};
        entries[1] = (cli_tiff_entry){CLI_TAG_TIE_POINTS, TIFF_DOUBLE, TIE_VALUES, tags->tie_point};
    } else {
        const double matrix[16] = {t[1], t[2], 0, t[0], t[4], t[5], 0, t[3], [15] = 1};
        memcpy(tags->matrix, matrix, sizeof matrix);
        entries[0] = (cli_tiff_entry){CLI_TAG_TRANSFORMATION, TIFF_DOUBLE, 16, tags->matrix};
    }
}

/* Rational polynomials give a row and a column as offset + scale * ratio, from the first centre. */
static void move_rpc(cli_geotiff *tags, cli_tiff_entry *entry, const pixel_grid *grid)
{
    enum { COLUMN_OFFSET = 3, COLUMN_SCALE = 8 }; /* the row's are just before */
    double *rpc = tags->rpc;
    entry->values = memcpy(rpc, entry->values, sizeof tags->rpc);
    for (size_t axis = 0; axis < 2; axis++) {
        rpc[COLUMN_OFFSET - axis] = regrid(grid, axis, rpc[COLUMN_OFFSET - axis], 0.5);
        rpc[COLUMN_SCALE - axis] /= grid->step[axis];
    }
}

static bool move_control_points(cli_geotiff *tags, cli_tiff_entry *entry, const pixel_grid *grid,
                                double origin)
{
    double *points = tags->control_points = calloc(entry->count, sizeof *points);
    if (!points)
        return false;
    entry->values = memcpy(points, entry->values, cli_tiff_entry_bytes(entry));
    for (size_t i = 0; i < entry->count; i += TIE_VALUES)
        for (size_t axis = 0; axis < 2; axis++)
            points[i + axis] = regrid(grid, axis, points[i + axis], origin);
    return true;
}

static cli_tiff_entry name_system(cli_geotiff *tags, const cli_geo *geo)
{
    const uint16_t keys[4][4] = {
        {1, 1, 0, 3}, /* the version, and the number of keys */
        {MODEL, 0, 1, geo->geographic ? GEOGRAPHIC : PROJECTED},
        {RASTER_TYPE, 0, 1, PIXEL_IS_AREA},
        {geo->geographic ? GEOGRAPHIC_SYSTEM : SYSTEM, 0, 1, (uint16_t)geo->system}};
    memcpy(tags->keys, keys, sizeof keys);
    return (cli_tiff_entry){CLI_TAG_GEO_KEYS, TIFF_SHORT, sizeof keys / sizeof **keys, tags->keys};
}

int cli_geotiff_make(cli_geotiff *tags, const cli_result *result, cli_error *error)
{
    *tags = (cli_geotiff){.entries[KEPT] = cli_tiff_text(CLI_TAG_GDAL_NODATA, "nan")};
    const cli_geo *geo = result->geo;
    if (!geo || result->position_rank < 2)
        return CLI_OK;
    cli_tiff_entry *entries = tags->entries;
    if (geo->record)
        unpack_record(geo->record, entries);
    else if (geo->system)
        entries[KEYS] = name_system(tags, geo);
    pixel_grid grid = grid_of(result);
    double origin = raster_origin(&entries[KEYS]);
    if (geo->has_transform)
        make_transform(tags, entries + KEPT + 1, geo, &grid, origin);
    if (entries[RPC].count)
        move_rpc(tags, &entries[RPC], &grid);
    if (entries[CONTROL_POINTS].count &&
        !move_control_points(tags, &entries[CONTROL_POINTS], &grid, origin))
        return cli_fail(error, CLI_FAILURE, "out of memory");
    return CLI_OK;
}

void cli_geotiff_free(cli_geotiff *tags)
{
    free(tags->control_points);
    tags->control_points = NULL;
}
