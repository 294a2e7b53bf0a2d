/* Where the last two axes of an array lie on the ground. */
#ifndef SWDFT_CLI_GEO_H
#define SWDFT_CLI_GEO_H

#include <stdbool.h>
#include <stddef.h>

/* Zero is none. */
typedef struct cli_geo {
    /* In GDAL's order: x = t[0] + column * t[1] + row * t[2], y = t[3] + column * t[4] + row *
     * t[5]. Column and row 0 is the outer corner of the first pixel, whatever the file's
     * convention. */
    bool has_transform;
    double transform[6];
    /* GeoTIFF's keys and control points, in a layout that only the TIFF reader and writer know.
     * One block from malloc, which cli_array_free releases; null for other formats. */
    void *record;
    size_t record_bytes;
    /* Without a record: the EPSG code of the coordinate system, below 32767; or 0. */
    unsigned system;
    bool geographic;
    bool system_left_out; /* the file describes one, but not by such a code */
} cli_geo;

static inline bool cli_geo_is_known(const cli_geo *geo)
{
    return geo->has_transform || geo->record;
}

#endif
