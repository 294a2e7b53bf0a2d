/* What the planner hands to the engine: constant tables and sizes, shared by all threads. */
#ifndef SW_TRANSFORM_PROGRAM_H
#define SW_TRANSFORM_PROGRAM_H

#include "pass/pass.h"
#include "transform/box.h"
#include "transform/source.h"
#include "transform/trend.h"

/* The passes that make a spectrum of every window, and their buffers in a worker's space. */
typedef struct sw_transform {
    /* In running order, from the last axis to the first. Batch axes have none. */
    sw_pass passes[SWDFT_MAX_RANK + 1];
    /* A stream of features arranges its last pass for one window of many rows. If this is set, the
     * same pass follows it as a batch would have it, for pushes of many slices. */
    bool has_tall_pass;
    sw_buffer samples, converted;         /* for the first pass */
    sw_buffer stages[SWDFT_MAX_RANK + 1]; /* the result of each pass but the last, for one tile */
    sw_buffer states[SWDFT_MAX_RANK + 1], scratch[SWDFT_MAX_RANK + 1];
    size_t last_states; /* how many the last pass has, for as many runs at a time */
} sw_transform;

/* Every schedule treats a program's transforms alike, and only consumers tell them apart. The
 * second, if there is one, gives the moments of a window's trend. */
enum { SW_SPECTRA, SW_MOMENTS, SW_TRANSFORMS };

/* The consumers' buffers. */
enum {
    SW_BUFFER_SPECTRA,
    SW_BUFFER_POWERS,
    SW_BUFFER_MOMENTS,
    SW_BUFFER_TOTALS,
    SW_BUFFER_PLANES,
    SW_BUFFER_RESULTS,
    SW_BUFFER_POSITIONS,
    SW_BUFFER_SPARE_SAMPLES,
    SW_BUFFER_SPARE_TOTALS,
    SW_BUFFER_SPARE_STATE, /* one for each transform */
    SW_BUFFER_SPARE_MOMENTS_STATE,
    SW_BUFFER_TWIN,
    SW_BUFFER_SUMS,
    SW_BUFFER_WEIGHTS,
    SW_BUFFER_MASKS,
    SW_BUFFER_COVERAGE,
    SW_BUFFERS
};

typedef struct sw_program {
    const sw_kernels *kernels;
    size_t rank;
    sw_source source; /* without data */
    sw_transform transforms[SW_TRANSFORMS];
    size_t transform_count, pass_count;
    sw_trend trend;

    /* Exactly one is set. Whole spectra have bins in the lanes, and the others positions. */
    const struct sw_spectra *spectra;
    const struct sw_features *features;
    const struct sw_synthesis *synthesis;
    const struct sw_average *average; /* or null; it goes with features */
    size_t window_bytes;              /* of a window's result */
    const struct sw_program *twin;    /* or null; see twin.h */

    /* On position lanes a box of windows is folded along this axis into as many parts as a bundle
     * is wide, a multiple of lane_period apart. Passes then see only the first. */
    size_t lane_axis, lane_period, width;
    size_t tile[SWDFT_MAX_RANK]; /* most positions in a tile, after folding */
    size_t group, group_axis;    /* neighbouring columns that the last pass may deliver together */
    sw_buffer buffers[SW_BUFFERS];
    size_t space_bytes; /* of one worker */

    swdft_schedule schedule;
    size_t workers;      /* the most */
    bool follows_openmp; /* an execution takes no more than OpenMP's limit of the moment */
    sw_destination far_destination; /* of an output that is too large for the caches */
} sw_program;

static inline const sw_pass *sw_last_pass(const sw_program *program, size_t transform)
{
    return &program->transforms[transform].passes[program->pass_count - 1];
}

static inline sw_box sw_box_all(const sw_program *program)
{
    sw_box box = {{0}, {0}};
    for (size_t a = 0; a < program->rank; a++)
        box.count[a] = program->source.axes[a].positions;
    return box;
}

/* Folds a box along an axis, leaving the positions of lane 0. */
static inline sw_lanes sw_box_fold(sw_box *box, size_t axis, size_t width, size_t period)
{
    const size_t count = box->count[axis];
    box->count[axis] = sw_min(sw_round_up(sw_ceil_div(count, width), period), count);
    return (sw_lanes){axis, box->count[axis], box->first[axis] + count};
}

static inline sw_lanes sw_program_fold(const sw_program *program, sw_box *box)
{
    return sw_box_fold(box, program->lane_axis, program->width, program->lane_period);
}

#endif
