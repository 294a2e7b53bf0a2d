/* Carries georeferencing from an input's tags to a result's. */
#ifndef SWDFT_CLI_TIFF_GEOTIFF_H
#define SWDFT_CLI_TIFF_GEOTIFF_H

#include "formats/error.h"
#include "formats/result.h"
#include "formats/spacing.h"
#include "tags.h"

/* Fills a zeroed `geo` from the current directory, if that has any. */
int cli_geotiff_read(cli_geo *geo, TIFF *tiff, cli_error *error);

/* The cells' height and width, or a fault. False if there is no georeferencing, which leaves
 * `spacing` undefined. */
bool cli_geotiff_spacing(cli_spacing spacing[2], const cli_geo *geo, const size_t shape[2]);

enum { CLI_GEOTIFF_ENTRIES = 8, CLI_RPC_VALUES = 92 };

/* The entries point into this and into the result's geo, so neither may move. */
typedef struct cli_geotiff {
    cli_tiff_entry entries[CLI_GEOTIFF_ENTRIES];
    double scale[3], tie_point[6], matrix[16], rpc[CLI_RPC_VALUES];
    uint16_t keys[4][4];
    double *control_points;
} cli_geotiff;

/* The tags that put each pixel of the result at the centre of its window, and name NaN as nodata.
 * Call cli_geotiff_free afterwards, also after a failure. */
int cli_geotiff_make(cli_geotiff *tags, const cli_result *result, cli_error *error);
void cli_geotiff_free(cli_geotiff *tags);

#endif
