/* What a TIFF's stored values stand for: ImageJ's calibration, and GDAL's scale and offset. */
#ifndef SWDFT_CLI_TIFF_SCALE_H
#define SWDFT_CLI_TIFF_SCALE_H

#include "plane.h"
#include "stack.h"

/* Sets the scale of the array's coding for the samples that the reader takes from the current
 * directory, or warns of one that is not applied. GDAL's is applied only with `unscale`. */
int cli_tiff_read_scale(cli_array *array, const cli_tiff_plane_reader *reader,
                        const cli_stack *stack, bool unscale, cli_error *error);

#endif
