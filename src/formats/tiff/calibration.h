/* What a TIFF says about the size of its pixels. */
#ifndef SWDFT_CLI_TIFF_CALIBRATION_H
#define SWDFT_CLI_TIFF_CALIBRATION_H

#include "formats/array.h"
#include "stack.h"

#include <tiffio.h>

/* Sets the spacing of the last two axes of an array that has its shape and georeferencing: from
 * that, or else from the stack's description and the current directory's tags. */
void cli_tiff_read_spacing(cli_array *array, TIFF *tiff, const cli_stack *stack);

#endif
