/* The way back: the inverse, and filters.
 *
 * A worker owns a tile of samples, and computes all the windows that touch it, a column of bundles
 * at a time. The last pass goes down the column, and its adjoint follows at once, while each batch
 * is in cache. The early axes have separate windows. Their adjoints leave each window's samples,
 * which are added to the tile's sums in the order of the windows. Last, the sums are divided. */
#ifndef SW_SYNTHESIS_SYNTHESIS_H
#define SW_SYNTHESIS_SYNTHESIS_H

#include "ops/synthesis/coverage.h"
#include "transform/worker.h"

#include <math.h>

typedef struct sw_synthesis {
    /* Adjoint passes, whose stages are the samples that each leaves. The first has the synthesis
     * taper. The others, which an inverse lacks, spread one number per window by v w / factor times
     * the shape of a term of the trend: the moment that was removed. That of the mean is always
     * there, and also spreads whether a window counts. */
    sw_transform backs[SW_MOMENTS + SW_MOST_TERMS];
    size_t back_count;

    bool whole; /* spectra are whole, as stored or as a callback sees them; else a row at a time */
    sw_rule rule;         /* gains by row and then by bin */
    double noise_power;   /* for denoising: that of a bin, per unit of variance, times its limit */
    const void *turns[2]; /* null, or gains that move the phase origin to the centre, and back */

    bool complex_result;
    double factor;       /* of the sums */
    double least_weight; /* a sample with no more has none */
    sw_coverage coverage[SWDFT_MAX_RANK];

    size_t most[SWDFT_MAX_RANK]; /* windows along each axis of a tile, in all lanes together */
    size_t chunk;                /* samples of the last pass's axis that the early adjoints take */
    double window_work;
} sw_synthesis;

/* The unit for a rule whose coefficients of interest have about this magnitude. */
static inline double sw_rule_unit(const sw_kernels *kernels, double magnitude)
{
    const int most = (sw_is_single(kernels) ? FLT_MAX_EXP : DBL_MAX_EXP) - 2;
    const int exponent = magnitude > 0 ? ilogb(magnitude) : 0;
    return ldexp(1, exponent > most ? -most : exponent < -most ? most : -exponent);
}

/* From the moments of one bundle of windows to those of the next. */
static inline size_t sw_moments_stride(const sw_program *program)
{
    return sw_max(program->trend.bytes, 2 * program->kernels->vector_bytes);
}

/* The windows beyond its own that a run needs, for its first samples to be complete. */
static inline size_t sw_halo(const sw_axis *axis)
{
    return (axis->window - 1) / axis->hop;
}

/* A tile in hand. */
typedef struct sw_patch {
    sw_worker *worker; /* with the lanes of the column in hand */
    const sw_synthesis *own;
    sw_rule rule;
    const swdft_job *job;
    sw_box samples, windows;
    /* With several passes, the sums of real parts by packed sample of the later axes. Along the
     * first axis they are sorted into `hop` phases. With one pass, they are its own samples. */
    sw_grid sums;
    size_t phase_stride, plane_bytes;
    bool has_holes; /* some window was left out */
} sw_patch;

/* One column of a patch: `count` windows from `position` on, in lane 0. */
typedef struct sw_column {
    size_t position[SWDFT_MAX_RANK], count;
    uint16_t *left_out; /* for each window, the lanes that hold a NaN or an infinity */
} sw_column;

/* Leaves the column's samples in the last stage of backs[SW_SPECTRA], and any moments in their
 * buffer. False if the execution has been stopped. */
bool sw_column_run(sw_patch *patch, const sw_column *column);

/* The lanes that have a window `index` after the column's first. */
unsigned sw_column_lanes(const sw_patch *patch, const sw_column *column, size_t index);

/* At the start of a run along pass p of a back, with its samples as the input. */
sw_cursor sw_back_cursor(const sw_worker *worker, size_t t, size_t p, size_t position);

/* Lays out patch->sums over the patch's windows, without a base. Returns a plane's bytes. */
size_t sw_patch_shape(sw_patch *patch, const sw_program *program);

/* Computes patch->samples into the sink, and counts them as progress. False if stopped. */
bool sw_patch_run(sw_patch *patch);

/* The last part of that. */
void sw_patch_divide(const sw_patch *patch);

#endif
