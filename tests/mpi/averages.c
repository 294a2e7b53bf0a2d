/* Averages against the single-process result: the same bits if axis 0 is kept, and otherwise the
 * same but for rounding. */
#include <fenv.h>
#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "problems.h"

enum { CASES = 60, CROSS_CASES = 45 };

static bool is_single(const swdft_layout *layout)
{
    return layout->type == SWDFT_FLOAT32 || layout->type == SWDFT_COMPLEX64;
}

static double value_at(const swdft_layout *layout, const void *values, size_t k)
{
    return is_single(layout) ? ((const float *)values)[k] : ((const double *)values)[k];
}

/* Detrending in single precision does a whole task in double if one of its windows has an offset.
 * Then a bin that should be 0 holds the rounding errors of either precision. */
static bool is_rounding(const swdft_desc *desc, const swdft_layout *layout, const void *values,
                        size_t k)
{
    if (!desc->detrend || layout->precision != SWDFT_PRECISION_SINGLE)
        return false;
    double largest = -INFINITY;
    for (size_t i = 0; i < layout->window_values; i++)
        largest = fmax(largest, value_at(layout, values, i));
    const double least = 16 * FLT_EPSILON * FLT_EPSILON;
    return value_at(layout, values, k) <
           (desc->output == SWDFT_OUTPUT_DB ? largest + 10 * log10(least) : largest * least);
}

/* Sums of positive terms differ in their order only, so each bin is held to its own size. */
static void check_close(const swdft_desc *desc, const swdft_layout *layout, const void *out,
                        const void *expected)
{
    const bool decibels = desc->output == SWDFT_OUTPUT_DB;
    const double tolerance = 64 * (layout->type == SWDFT_FLOAT32 ? FLT_EPSILON : DBL_EPSILON);
    for (size_t k = 0; k < layout->window_values; k++) {
        const double got = value_at(layout, out, k), want = value_at(layout, expected, k);
        CHECK(got == want || (isnan(got) && isnan(want)) ||
              (is_rounding(desc, layout, out, k) && is_rounding(desc, layout, expected, k)) ||
              (isfinite(want) &&
               fabs(got - want) <= tolerance * (decibels ? 5 + fabs(want) / 16 : want)));
    }
}

/* The terms of a CSD may cancel, so its error goes with the two powers. */
static void check_close_cross(const struct problem *problem, swdft_job job, const void *out,
                              const void *expected)
{
    const swdft_layout *layout = &problem->layout;
    const bool single = layout->precision == SWDFT_PRECISION_SINGLE;
    const double tolerance = 64 * (single ? FLT_EPSILON : DBL_EPSILON);
    const size_t values = problem->cross == SWDFT_CROSS_CSD         ? 2
                          : problem->cross == SWDFT_CROSS_COHERENCE ? 1
                                                                    : 4;
    swdft_plan *plan;
    static double means[MAX_BINS][4];
    job.out = means;
    CHECK(!swdft_plan_cross(&plan, &problem->desc, SWDFT_CROSS_MEANS, 0));
    CHECK(!swdft_run(plan, problem->in, &job));
    swdft_plan_destroy(plan);
    for (size_t k = 0; k < layout->window_bytes / (is_single(layout) ? 4 : 8); k++) {
        const double *bin = means[k / values];
        const double got = value_at(layout, out, k), want = value_at(layout, expected, k);
        const double size = values == 1                ? 1
                            : values == 4 && k % 4 < 2 ? want
                                                       : sqrt(bin[0] * bin[1]);
        CHECK((isnan(got) && isnan(want)) || fabs(got - want) <= tolerance * size);
    }
}

static void check_same_on_all_ranks(const void *out, size_t bytes)
{
    void *first = malloc(bytes);
    CHECK(first);
    MPI_Bcast(memcpy(first, out, bytes), (int)bytes, MPI_BYTE, 0, MPI_COMM_WORLD);
    CHECK(!memcmp(first, out, bytes));
    free(first);
}

static int progress(void *user, double fraction)
{
    double *last = user;
    CHECK(*last < 1 && fraction >= *last && fraction <= 1);
    *last = fraction;
    return 0;
}

static size_t region_count(const swdft_layout *layout, const swdft_job *job, size_t axis)
{
    return job->count[axis] ? job->count[axis] : layout->positions[axis] - job->first[axis];
}

/* How many of the region's means come before this position on axis 0. */
static size_t means_before(const swdft_layout *layout, const swdft_job *job, size_t kept,
                           size_t position)
{
    size_t means = position > job->first[0] ? position - job->first[0] : 0;
    means = means < region_count(layout, job, 0) ? means : region_count(layout, job, 0);
    for (size_t axis = 1; axis < kept; axis++)
        means *= region_count(layout, job, axis);
    return means;
}

/* Returns the number of windows in the region's first mean. */
static size_t check_run(const struct problem *problem, size_t kept, swdft_mpi_plan *plan,
                        const swdft_mpi_slab *slab, const struct own_rows *own, bool in_region)
{
    const swdft_layout *layout = &problem->layout;
    const size_t bytes = layout->window_bytes, all = layout->output_bytes / bytes;
    swdft_losses expected_losses, losses = {.size = sizeof losses};
    swdft_job whole = whole_job(problem, &expected_losses), job = own->job;
    if (in_region)
        draw_region(layout, &job);
    memcpy(whole.first, job.first, sizeof job.first);
    memcpy(whole.count, job.count, sizeof job.count);
    char *expected = whole.out = malloc(layout->output_bytes);
    size_t *expected_counts = whole.counts = calloc(all, sizeof(size_t));
    CHECK(expected && expected_counts);
    CHECK(!swdft_run(swdft_mpi_plan_whole(plan), problem->in, &whole));

    const size_t end = slab->first_position + slab->positions;
    const size_t first = kept ? means_before(layout, &job, kept, slab->first_position) : 0;
    const size_t means = kept ? means_before(layout, &job, kept, end) - first : 1;
    double fraction = 0;
    CHECK(!swdft_mpi_alloc_output(plan, &job.out) && !job.out == !slab->output_bytes);
    job.counts = means ? calloc(means, sizeof(size_t)) : NULL;
    job.progress = progress;
    job.user = &fraction;
    job.losses = &losses;
    CHECK(!swdft_mpi_run(plan, own->in, &job) && fraction == 1);
    CHECK(!memcmp(&losses, &expected_losses, sizeof losses));
    CHECK(!means || !memcmp(job.counts, expected_counts + first, means * sizeof(size_t)));
    if (kept) {
        CHECK(!means || !memcmp(job.out, expected + first * bytes, means * bytes));
    } else {
        if (problem->second)
            check_close_cross(problem, whole, job.out, expected);
        else
            check_close(&problem->desc, layout, job.out, expected);
        check_same_on_all_ranks(job.out, bytes);
    }
    const size_t windows = expected_counts[0];
    swdft_free(job.out);
    free(job.counts);
    free(expected);
    free(expected_counts);
    return windows;
}

/* Returns how many of its two runs had a first mean of no windows. */
static size_t check_average(struct problem *problem, size_t kept)
{
    ptrdiff_t strides[SWDFT_MAX_RANK] = {0};
    const swdft_desc desc = draw_own_desc(problem, strides);
    swdft_mpi_plan *plan;
    swdft_mpi_slab slab = {.size = sizeof slab};
    swdft_layout *layout = &problem->layout;
    layout->size = sizeof *layout;
    const size_t rows = draw_rows(desc.shape[0]);
    CHECK(!(problem->second
                ? swdft_mpi_plan_cross(&plan, &desc, problem->cross, kept, rows, MPI_COMM_WORLD)
                : swdft_mpi_plan_average(&plan, &desc, kept, rows, MPI_COMM_WORLD)));
    CHECK(!swdft_mpi_plan_slab(plan, &slab));
    CHECK(!swdft_plan_layout(swdft_mpi_plan_whole(plan), layout));
    check_partition(slab.first_position, slab.positions, layout->positions[0]);
    if (kept)
        check_partition(slab.output_offset, slab.output_bytes, layout->output_bytes);
    else
        CHECK(slab.output_offset == 0 && slab.output_bytes == layout->output_bytes);

    struct own_rows own = lay_out(problem, &slab, strides);
    size_t empty = !check_run(problem, kept, plan, &slab, &own, false);
    empty += !check_run(problem, kept, plan, &slab, &own, true);
    free_rows(&own);
    free_problem(problem);
    swdft_mpi_plan_destroy(plan);
    return empty;
}

static size_t draw_average(struct problem *problem, bool crosses)
{
    swdft_desc *desc = &problem->desc;
    draw_array(problem);
    const size_t kept = below(desc->rank);
    for (size_t axis = 0; axis < kept; axis++) {
        desc->window[axis] = 1;
        desc->nfft[axis] = 0;
        desc->method[axis] = SWDFT_METHOD_AUTO;
        desc->taper[axis] = SWDFT_TAPER_NONE;
        desc->sigma[axis] = desc->taper_parameter[axis] = 0;
    }
    desc->output = !crosses && below(2) ? SWDFT_OUTPUT_DB : SWDFT_OUTPUT_COMPLEX;
    desc->scaling = (swdft_scaling)below(3);
    draw_samples(problem);
    if (crosses)
        draw_second(problem);
    problem->cross = (swdft_cross)below(3);
    draw_holes(problem);
    return kept;
}

/* Samples of one amplitude, whose power may lie outside the range of a float, after a stretch of
 * NaN that leaves the first ranks no window. The bins are more than one small message holds. */
static void check_level(float amplitude)
{
    enum { LENGTH = 60, WINDOW = 4, BINS = 512, SPOILT = 35 };
    const swdft_desc desc = {.size = sizeof desc,
                             .rank = 1,
                             .shape = {LENGTH},
                             .window = {WINDOW},
                             .nfft = {BINS},
                             .type = SWDFT_FLOAT32,
                             .output = SWDFT_OUTPUT_DB};
    float in[LENGTH], out[BINS], again[BINS], expected[BINS];
    for (size_t i = 0; i < LENGTH; i++)
        in[i] = i < SPOILT ? NAN : amplitude;
    swdft_mpi_plan *plan;
    swdft_mpi_slab slab = {.size = sizeof slab};
    swdft_layout layout = {.size = sizeof layout};
    size_t windows;
    const swdft_job job = {.size = sizeof job, .out = out, .counts = &windows};
    CHECK(!swdft_mpi_plan_average(&plan, &desc, 0, SWDFT_MPI_EVEN, MPI_COMM_WORLD));
    CHECK(!swdft_mpi_plan_slab(plan, &slab) && !swdft_mpi_run(plan, in + slab.first_row, &job));
    CHECK(windows == LENGTH - SPOILT - WINDOW + 1);
    CHECK(amplitude > 0 ? fabs(out[0] - 20 * log10(WINDOW * (double)amplitude)) < 1e-4
                        : out[0] == -INFINITY);
    CHECK(!swdft_plan_layout(swdft_mpi_plan_whole(plan), &layout));
    CHECK(!swdft_execute(swdft_mpi_plan_whole(plan), in, expected));
    check_close(&desc, &layout, out, expected);

    feclearexcept(FE_ALL_EXCEPT);
    fesetround(FE_UPWARD);
    CHECK(!swdft_mpi_execute(plan, in + slab.first_row, again));
    CHECK(fegetround() == FE_UPWARD && !fetestexcept(FE_DIVBYZERO));
    fesetround(FE_TONEAREST);
    for (size_t k = 0; k < BINS; k++)
        CHECK(again[k] == out[k]);
    swdft_mpi_plan_destroy(plan);
}

void test_averages(void)
{
    size_t empty = 0;
    for (int i = 0; i < CASES + CROSS_CASES; i++) {
        struct problem problem;
        const size_t kept = draw_average(&problem, i >= CASES),
                     found = check_average(&problem, kept);
        empty += kept ? 0 : found;
    }
    CHECK(empty > 0);
    check_level(1e-21f);
    check_level(1e-25f);
    check_level(1e21f);
    check_level(0);
}
