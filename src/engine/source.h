/* The caller's array: its geometry, its padding, and the loading of rows from it.
 *
 * Passes count samples in packed indices: those of the padded axis, less the samples that lie
 * between windows when the hop exceeds the window. */
#ifndef SW_SOURCE_H
#define SW_SOURCE_H

#include "engine/pass.h"

#define SW_ZERO_SAMPLE ((ptrdiff_t)-1)

typedef struct sw_axis {
    size_t length, window, hop, positions;
    size_t before; /* samples of padding */
    size_t origin;
    swdft_pad pad;
    ptrdiff_t stride;
} sw_axis;

typedef struct sw_source {
    const char *data;
    size_t rank;
    swdft_type type;
    double scale; /* the normalisation costs least here, once per sample */
    sw_axis axes[SWDFT_MAX_RANK];
} sw_source;

/* The input index that an index of the padded axis copies, or SW_ZERO_SAMPLE. */
ptrdiff_t sw_axis_sample(const sw_axis *axis, size_t padded);

/* Converts `count` samples along the first pass's axis, from the packed indices `at`. */
void sw_source_load(const sw_source *source, const sw_pass *pass, const size_t *at, size_t count,
                    char *row);

/* The same samples, in place if they need no conversion and otherwise loaded into `row`. */
sw_trees sw_source_samples(const sw_source *source, const sw_pass *pass, const size_t *at,
                           size_t count, char *row);

#endif
