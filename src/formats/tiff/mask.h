/* The pixels that a TIFF hides, as GDAL does it: by a mask among its directories, a mask in a file
 * beside it, or, if it is georeferenced, an opacity of 0. */
#ifndef SWDFT_CLI_TIFF_MASK_H
#define SWDFT_CLI_TIFF_MASK_H

#include "survey.h"

/* Sets the mask of an array whose planes have been read, or warns of one that is not applied. Of
 * the options it takes the path and the channel. It changes the current directory. */
int cli_tiff_read_masks(cli_array *array, TIFF *tiff, const cli_tiff_survey *survey,
                        const cli_read_options *options, cli_error *error);

#endif
