/* What the user may say about how a file is read. */
#ifndef SWDFT_CLI_READ_OPTIONS_H
#define SWDFT_CLI_READ_OPTIONS_H

#include "formats/array.h"

enum { CLI_PALETTE_INDEX = -2, CLI_LUMINANCE = -1 };
enum { CLI_DECIMAL_AUTO, CLI_DECIMAL_POINT, CLI_DECIMAL_COMMA };
enum { CLI_NODATA_FILE, CLI_NODATA_VALUE, CLI_NODATA_NONE };

typedef struct cli_read_options {
    /* Of an image or a sound, or a column of text; or one of the two negative values. A decoder may
     * instead return all channels along an axis named c, from which cli_read then picks. */
    int channel;
    bool keep_channels; /* an image's colours and alpha become planes, instead of luminance */
    int decimal;
    size_t skip_rows, skip_columns;
    bool rows_settled; /* skip_rows was given, even as 0 */
    /* Whether missing samples are those that the file marks, those equal to `nodata`, or none.
     * cli_read applies this, so a decoder needs it only for samples that the file leaves out. */
    int nodata_from;
    double nodata;
    bool unscale; /* apply GDAL's scale and offset */
    /* Otherwise a decoder may leave out spacing and georeferencing that take time to find. */
    bool spacing_wanted;
    const char *dataset; /* which of a file's arrays; null if not given */
    /* With raw_rank above 0 the file is nothing but row-major values, whatever it looks like. */
    size_t raw_rank, raw_shape[SWDFT_MAX_RANK];
    cli_scalar raw_scalar; /* passes cli_scalar_supported */
    /* Set by cli_read, for libraries that open files themselves; null unless a regular file. */
    const char *path;
} cli_read_options;

#endif
