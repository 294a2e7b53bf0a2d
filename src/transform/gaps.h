/* A gap is a run of missing samples in a line of an array. This bridges one, from the present
 * samples at its ends: see docs/holes.md. A sample's value depends only on those within `reach` of
 * it, and not on where the line starts. */
#ifndef SW_TRANSFORM_GAPS_H
#define SW_TRANSFORM_GAPS_H

#include "kernels/kernels.h"

typedef struct sw_line {
    const char *data;
    ptrdiff_t stride, length, reach;
    swdft_type type; /* of floating point */
    bool wraps;
} sw_line;

/* Samples from `first` up to `end` of a line, and the place of their estimates in another array. */
typedef struct sw_gap {
    ptrdiff_t first, end;
    char *out;
    ptrdiff_t stride;
    float *weights; /* of what `out` has so far; at 0 it may hold anything */
    size_t weight_stride;
} sw_gap;

/* Blends this line's estimates into those of other axes. The gap may go on beyond both bounds. */
void sw_gap_blend(const sw_line *line, const sw_gap *gap);

/* Bridges all gaps with straight lines, in place. Samples out of reach stay missing. */
void sw_line_bridge(const sw_line *line, char *data);

bool sw_sample_is_missing(const char *sample, swdft_type type);

#endif
