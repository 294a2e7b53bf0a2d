/* The caller's array: its geometry, its padding, and the loading of samples from it.
 *
 * Passes count samples in packed indices. Those are the indices of the padded axis, unless its
 * windows are separate: then each window's samples follow those of the window before. */
#ifndef SW_TRANSFORM_SOURCE_H
#define SW_TRANSFORM_SOURCE_H

#include "options/padding.h"
#include "pass/pass.h"

typedef struct sw_axis {
    size_t length, window, hop, positions;
    size_t before; /* samples of padding */
    size_t origin;
    swdft_pad pad;
    ptrdiff_t stride;
    bool separate;   /* always if the hop exceeds the window */
    bool streams;    /* `positions` are only those of a round */
    bool covers_end; /* see sw_pad_positions */
    size_t
        forgotten; /* leading samples that a stream or a copy lacks; the data starts after them */
} sw_axis;

typedef struct sw_source {
    const char *data;
    size_t rank;
    swdft_type type;
    bool zeroes; /* missing samples are loaded as 0 */
    sw_axis axes[SWDFT_MAX_RANK];
} sw_source;

/* Which windows share a bundle on position lanes: lane l has the one that lies l * spacing further
 * along the axis than lane 0's. Lanes at position `end` or beyond have none. */
typedef struct sw_lanes {
    size_t axis, spacing, end;
} sw_lanes;

/* Samples for a first pass: `count` along its axis from the packed indices `at`, in whole windows
 * if those are separate. On position lanes, one separate window may come from several `rows`, which
 * follow each other along `row_axis`. */
typedef struct sw_request {
    const sw_source *source;
    const sw_pass *pass;
    const sw_lanes *lanes;
    double gain;
    size_t at[SWDFT_MAX_RANK], count, rows, row_axis;
    char *converted; /* scratch for position lanes, as large as the samples */
    size_t *densest; /* see sw_worker */
} sw_request;

static inline size_t sw_axis_packed_hop(const sw_axis *axis)
{
    return axis->separate ? axis->window : axis->hop;
}

/* The index in the data that an index of the padded axis copies, or SW_NO_SAMPLE. */
ptrdiff_t sw_axis_sample(const sw_axis *axis, size_t padded);

/* How many samples from `padded` on follow each other in the input; 0 in the padding. */
static inline size_t sw_axis_unbroken(const sw_axis *axis, size_t padded)
{
    const size_t index = padded - axis->before;
    return padded < axis->before || index >= axis->length ? 0 : axis->length - index;
}

/* Converts the samples into `out`, without gaps. */
void sw_source_load(const sw_request *request, char *out);

/* The same for one window in each of the request's rows, which are those of a batch axis with a hop
 * of 1. They go `stride` bytes apart. On position lanes that is one lane, still to be
 * gathered. */
void sw_source_load_rows(const sw_request *request, char *out, size_t stride);

/* True if its samples are floating-point numbers of the kernels' precision. */
static inline bool sw_source_has_precision(const sw_source *source, const sw_kernels *kernels)
{
    return source->type <= SWDFT_FLOAT32 && sw_scalar_bytes(source->type) == kernels->real_bytes;
}

/* As sw_source_load, but in place if they need no conversion and otherwise loaded into `buffer`.
 * With several rows the result may suit only the pass's first step: see SW_STEP_SHORT_FFT. */
sw_trees sw_source_samples(const sw_request *request, char *buffer);

#endif
