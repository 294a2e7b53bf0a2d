/* The tables of an inverse or a filter.
 *
 * A task is a box of samples. A patch is all the windows that touch them, in one batch item or in a
 * bundle of items. Those are computed a column of bundles at a time. The last pass goes down the
 * column, and its adjoint follows at once, while each burst is in cache. The early axes have
 * separate windows. Their adjoints leave each window's samples, which are added to the patch's sums
 * in the order of the windows.
 *
 * The sums roll along the axis on which columns follow each other most slowly. They hold only the
 * samples of the windows at one place on it. Those that no later window touches are divided into
 * the output, and the others move up. So a patch can be long, and computes few windows twice.
 * The division takes every window to count. Where some were left out, a second walk over the
 * columns sums the weights, and mends the output.
 *
 * A single pass has no early axis for its lanes. So it is cut into blocks of windows, which start
 * at fixed positions of the whole array, and whose samples are added in the same way.
 *
 * Where each batch item is a single window, a patch is one stack of them: see transform/stacks.h.
 * Their sums then follow each other along the last pass's axis. */
#ifndef SW_SYNTHESIS_SYNTHESIS_H
#define SW_SYNTHESIS_SYNTHESIS_H

#include "ops/synthesis/coverage.h"
#include "transform/stacks.h"
#include "transform/stages.h"

typedef struct sw_synthesis {
    /* The program's last transforms, whose stages are the samples that each pass leaves. The first
     * has the synthesis taper. The others, which an inverse lacks, spread one number per window by
     * v w / factor times the shape of a term of the trend: the moment that was removed. That of the
     * mean is always there, and also spreads whether a window counts. */
    sw_transform *adjoints;
    size_t adjoint_count;

    const sw_synthesis_kernels *kernels; /* on whole vectors, even if windows are lone */
    sw_rule rule; /* gains by row and then by bin, or for lone windows the other way round */
    bool estimates_noise; /* of each item, unless the job has sigmas */
    double noise_power;   /* see sw_rule_for_noise */
    size_t remembered;    /* estimates that the workers share: of all items, or of none */
    sw_transform *alphas; /* or null: finds their mean over each window */
    const void *turns[2]; /* null, or gains that move the phase origin to the centre, and back */

    bool has_pass[SWDFT_MAX_RANK];
    bool complex_result;
    bool round_trips; /* the last pass has a kernel that goes there and back: see sw_round_trip */
    double factor;    /* of the sums */
    double least_weight; /* a sample with no more has none */
    sw_coverage coverage[SWDFT_MAX_RANK];
    sw_reciprocals reciprocals; /* along the axis of the first pass */

    /* A column goes in legs of at most so many windows, whose stages fit the level-2 cache. Each
     * carries the samples that it shares over to the next. */
    size_t leg;
    bool spills;           /* even a short leg's are too large for it */
    size_t block;          /* its windows, with a single pass */
    bool has_whole_blocks; /* the source holds all windows of any block that a region touches */
    struct sw_stretches *stretches; /* or null: they take the place of blocks */
    size_t chunk; /* samples of the last pass's axis that the early adjoints take at a time */

    sw_buffer stored;   /* a burst of an inverse's spectra */
    sw_buffer shown;    /* the same by window, for a callback */
    sw_buffer kept;     /* see sw_round_trip: for a leg */
    sw_buffer left_out; /* see sw_column */
    sw_buffer
        counted; /* a bundle for each window of a column: whether it counts, and whether not */
    sw_buffer amounts, magnitudes; /* see sw_rule: for a column, and its scratch */
    sw_buffer cells;               /* for an estimate of noise */
    sw_buffer sums;                /* see sw_patch */
    sw_buffer lines;               /* some finished sums, in the order of their samples */
    sw_buffer
        line_factors; /* the reciprocal coverage of a patch's lines, along the second pass's axis */
} sw_synthesis;

#define SW_LONGEST_BLOCK 256 /* unless a scan needs more */

enum { SW_SPREAD_TERMS = 1 }; /* the first of those adjoints */

/* The windows beyond its own that a run needs, for its first samples to be complete. */
static inline size_t sw_halo(const sw_axis *axis)
{
    return (axis->window - 1) / axis->hop;
}

static inline bool sw_has_pass(const sw_program *program, size_t axis)
{
    return ((const sw_synthesis *)program->own)->has_pass[axis];
}

/* True if the last pass's adjoint adds windows to each other before they reach the samples. Its
 * legs then settle the order of the sums, and start at fixed positions of the whole array. */
static inline bool sw_shares_trees(const sw_program *program)
{
    return ((const sw_synthesis *)program->own)
        ->adjoints->passes[program->pass_count - 1]
        .state_bytes;
}

static inline size_t sw_rolling_axis(const sw_program *program)
{
    return program->pass_axes[sw_max(program->pass_count, 2) - 2];
}

/* How the sums of a patch lie along the first pass's axis. It follows from what the lanes hold. */
typedef enum sw_order {
    SW_IN_PHASES,  /* neighbouring windows: each part's samples are sorted into `hop` phases */
    SW_IN_SAMPLES, /* neighbouring blocks: samples follow each other, with their parts side by side
                    */
    SW_IN_LANES    /* batch items, or a lone window: each part of a sample is a vector */
} sw_order;

static inline sw_order sw_order_of(const sw_program *program)
{
    if (program->lane_axis != program->pass_axes[0])
        return SW_IN_LANES;
    if (program->pass_count == 1)
        return SW_IN_SAMPLES;
    return program->width > 1 ? SW_IN_PHASES : SW_IN_LANES;
}

/* The windows along an axis that one lane takes before the next one's begin. */
static inline size_t sw_lane_windows(const sw_program *program, size_t axis)
{
    const bool blocks = axis == program->lane_axis && sw_order_of(program) == SW_IN_SAMPLES;
    return blocks && program->width > 1 ? ((const sw_synthesis *)program->own)->block : 1;
}

/* Those that lane 0 has, of so many windows along an axis. */
static inline size_t sw_bundles_along(const sw_program *program, size_t axis, size_t windows)
{
    const size_t own = sw_lane_windows(program, axis);
    const size_t all = axis == program->lane_axis ? own * program->width : 1;
    return windows / all * own + sw_min(windows % all, own);
}

/* As sw_feed_tile, for one leg of a column, which may be a stack. */
static inline void sw_feed_leg(const sw_worker *worker, const sw_transform *transform,
                               const sw_box *leg, size_t moved, sw_feed *feed)
{
    if (sw_is_stacked(worker->program))
        sw_feed_stack(worker, transform, leg, feed);
    else
        sw_feed_tile(worker, transform, leg, moved, feed);
}

/* The patch in hand, and what its task has found so far. */
typedef struct sw_patch {
    sw_worker *worker; /* with the lanes of the column in hand */
    const sw_synthesis *own;
    sw_box samples, windows;
    /* Where windows were left out, a second walk sums the weights in their place. */
    struct sw_sums {
        char *base;
        size_t parts,
            strides[SWDFT_MAX_RANK]; /* by pass: from sample to sample, or phase to phase */
        size_t bytes;
    } sums;
    bool passed_over; /* the second walk had no use for the last leg */
    bool has_holes;   /* the column in hand has left some window out */
    struct sw_damage *damage;
    size_t damage_count;
    size_t unfiltered; /* see swdft_losses */
    size_t item;       /* the last whose sigma was needed, or SIZE_MAX */
    sw_rule for_item;
    /* Progress, which counts samples: those left to tell, those earned, and what a bundle earns. */
    size_t untold;
    double earned, rate;
} sw_patch;

/* One leg of a column: `count` windows from `position` on, in lane 0. */
typedef struct sw_column {
    size_t position[SWDFT_MAX_RANK], count;
    size_t moved;       /* the windows of the leg that it goes on from, or 0 */
    bool ends;          /* it is the last leg */
    size_t breadth;     /* its windows along the rolling axis, in all lanes */
    bool closes;        /* no later column has the same place on that axis */
    uint16_t *left_out; /* for each window, the lanes that hold a NaN or an infinity */
} sw_column;

/* Finished sums: `count` samples along the first pass's axis from the sample `first` on, in each of
 * so many lines along the second's. Their parts follow each other without gaps. Each is a real, or
 * unless `lanes` is 0 a vector for so many batch items. */
typedef struct sw_lines {
    size_t first[SWDFT_MAX_RANK], count, lines, lanes;
    const char *sums;
    size_t line_stride;
} sw_lines;

/* Between the samples that pass p of an adjoint transform leaves. A real result needs no imaginary
 * parts, unless the terms of a trend are added to it. */
static inline size_t sw_adjoint_pitch(const sw_program *program, size_t t, size_t p)
{
    const sw_synthesis *own = program->own;
    const sw_pass *pass = &own->adjoints[t].passes[p];
    if (pass->layout == SW_LAYOUT_NODES)
        return sw_pass_sample_bytes(pass);
    if (!t && !p && !program->trend.count && sw_adjoint_is_real(pass->steps))
        return program->kernels->vector_bytes;
    const bool spread = p + 1 == program->pass_count || pass->layout == SW_LAYOUT_BINS;
    return spread ? sw_stage_pitch(pass) : sw_pass_sample_bytes(pass);
}

/* At the start of a run along pass p of an adjoint transform, with its samples as the input. Those
 * of a lone window's first pass have as many parts as the sums. */
static inline sw_cursor sw_adjoint_cursor(const sw_patch *patch, size_t t, size_t p,
                                          size_t position)
{
    const sw_worker *worker = patch->worker;
    const sw_transform *adjoint = &patch->own->adjoints[t];
    const size_t pitch = adjoint->passes[p].layout == SW_LAYOUT_NODES
                             ? patch->sums.parts * worker->program->kernels->real_bytes
                             : sw_adjoint_pitch(worker->program, t, p);
    sw_cursor cursor = sw_worker_cursor(worker, adjoint, p, position);
    cursor.in = sw_trees_linear(sw_worker_buffer(worker, adjoint->stages[p]), pitch, pitch);
    return cursor;
}

#endif
