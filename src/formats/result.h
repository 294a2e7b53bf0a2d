/* What a writer is told about the array that it writes. */
#ifndef SWDFT_CLI_RESULT_H
#define SWDFT_CLI_RESULT_H

#include "geo.h"

#include <swdft.h>

typedef enum cli_format {
    CLI_FORMAT_NPY,
    CLI_FORMAT_TIFF,
    CLI_FORMAT_PNG,
    CLI_FORMAT_TEXT,
    CLI_FORMAT_CSV,
    CLI_FORMAT_WAV,
    CLI_FORMAT_RAW /* only from a live filter */
} cli_format;

typedef struct cli_name {
    char text[96]; /* printable ASCII, without <, >, &, = or quotes */
} cli_name;

/* The array that a file holds: position axes, then the bin axes of the window's own axes. A map
 * has instead one last axis of values, which a single feature other than peak-frequency or rings
 * lacks. Samples have position axes only, and means only those of the batch before their bins. */
typedef struct cli_result {
    size_t rank;
    size_t position_rank;
    size_t shape[2 * SWDFT_MAX_RANK];
    swdft_type type;
    size_t window_values; /* per position, once packed */
    size_t window_bytes;
    size_t bytes;
    bool means; /* in a TIFF, each bin gets a pixel */

    /* Per position axis, in samples of the input: position p is a window that is centred on sample
     * centre + p * hop, where the middle of the first sample is 0. Samples and batch axes have
     * hop 1 and centre 0. Read them only if geo is set. */
    size_t hop[SWDFT_MAX_RANK];
    double centre[SWDFT_MAX_RANK];
    const cli_geo *geo;            /* of the input's last two axes; null if it has none */
    char axes[SWDFT_MAX_RANK + 1]; /* of the positions, as in cli_array */
    const cli_name *names;         /* a map's, one per value; null for spectra and samples */
    bool pages; /* in a TIFF, each value gets a named page instead of a sample of each pixel */
} cli_result;

#endif
