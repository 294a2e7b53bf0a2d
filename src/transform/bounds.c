#include "transform/bounds.h"

#include "pass/steps.h"

#include <math.h>
#include <string.h>

#define SAMPLES_PER_BOUND 4 /* along the axis, unless the hop is longer */
#define MOST_BLOCKS 16      /* in a window, where the hop lets blocks be longer */
/* Of the largest weight: far more than rounding adds to a bin, for each sample. */
#define MARGIN 0x1p-10

size_t sw_bounds_shape(sw_program *program, size_t bundles)
{
    const sw_pass *last = sw_last_pass(program);
    sw_bounds *bounds = &program->rows.bounds;
    const size_t longest = sw_max(SAMPLES_PER_BOUND, last->window / MOST_BLOCKS);
    bounds->together = sw_max(sw_min(longest / last->hop, 2 * SAMPLES_PER_BOUND), 1);
    /* A sweep whose rows are kept is a burst, and has to start with a bound. */
    while (program->rows.kept && last->burst % bounds->together)
        bounds->together--;
    const size_t apart = bounds->together * last->hop;
    bounds->block = sw_min(apart, longest);
    while (apart % bounds->block)
        bounds->block--;
    bounds->step = apart / bounds->block;
    bounds->blocks = sw_ceil_div(sw_pass_samples(last, bounds->together), bounds->block);
    bounds->gap =
        (size_t)fmin(last->restart / last->steady / (double)bounds->together, SW_MOST_CONTENDERS);
    const size_t blocks =
        sw_add(sw_mul(sw_ceil_div(bundles, bounds->together), bounds->step), bounds->blocks);
    return bounds->pitch = sw_spread(sw_mul(blocks, program->kernels->vector_bytes));
}

/* A block weighs as its heaviest sample does in any window of the bound. The pass may leave a
 * factor of the taper to the samples. */
static bool fill_weights(sw_program *program, const sw_dft *dft, sw_arena *arena)
{
    const sw_pass *last = sw_last_pass(program);
    sw_bounds *bounds = &program->rows.bounds;
    sw_arena temporary = {0};
    double *most = sw_arena_take(&temporary, bounds->blocks, sizeof *most), largest = 0;
    void *weights =
        most ? sw_arena_take(arena, bounds->blocks, program->kernels->real_bytes) : NULL;
    const long double left = sw_scale_left(&last->steps[last->step_count - 1], dft);
    for (size_t j = 0; weights && j < last->window; j++) {
        const double weight = (double)fabsl(sw_taper_weight(dft, j) / left);
        largest = fmax(largest, weight);
        for (size_t w = 0; w < bounds->together; w++) {
            double *own = &most[(w * last->hop + j) / bounds->block];
            *own = fmax(*own, weight);
        }
    }
    for (size_t b = 0; weights && b < bounds->blocks; b++)
        sw_real_set(program->kernels, weights, b, most[b] + largest * MARGIN);
    bounds->weights = weights;
    return sw_arena_close(&temporary, arena) && weights;
}

static size_t trend_terms(const sw_trend *trend)
{
    return trend->response ? trend->count - trend->first : 0;
}

static bool fill_reaches(sw_program *program, sw_arena *arena)
{
    const sw_kernels *kernels = program->kernels;
    const size_t terms = trend_terms(&program->trend);
    void *reaches = sw_arena_take(arena, program->rows.count, terms * kernels->real_bytes);
    for (size_t i = 0; reaches && i < program->rows.count * terms; i++) {
        const sw_terms *row = &program->trend.response[i / terms];
        double most = 0;
        for (size_t n = i % terms; n < row->count * terms; n += terms)
            most = fmax(most, hypot(sw_real_get(kernels, row->numbers, 2 * n),
                                    sw_real_get(kernels, row->numbers, 2 * n + 1)));
        sw_real_set(kernels, reaches, i, most * (1 + MARGIN));
    }
    return (program->rows.bounds.reaches = reaches);
}

bool sw_bounds_fill(sw_program *program, const sw_dft *last, sw_arena *arena)
{
    return fill_weights(program, last, arena) && fill_reaches(program, arena);
}

/* The sooner a good peak is known, the more is skipped. */
static void find_leading_rows(sw_column_bounds *column, const void *sizes)
{
    const sw_program *program = column->worker->program;
    double largest[SW_LEADING_ROWS];
    size_t count = 0;
    for (size_t row = 0; row < program->rows.count; row++) {
        const double size = sw_real_get(program->kernels, sizes, row);
        if (!program->rows.needs[row] || (count == SW_LEADING_ROWS && !(size > largest[count - 1])))
            continue;
        count += count < SW_LEADING_ROWS;
        size_t i = count - 1;
        for (; i && size > largest[i - 1]; i--) {
            largest[i] = largest[i - 1];
            column->leading[i] = column->leading[i - 1];
        }
        largest[i] = size;
        column->leading[i] = row;
    }
    column->leading_count = count;
}

void sw_bounds_open(sw_column_bounds *column, const sw_worker *worker, const sw_trees *in,
                    size_t bundles)
{
    const sw_program *program = worker->program;
    const sw_bounds *bounds = &program->rows.bounds;
    const size_t rows = program->rows.count, vector = program->kernels->vector_bytes;
    const size_t samples = sw_pass_samples(sw_last_pass(program), bundles);
    char *sums = sw_worker_buffer(worker, bounds->sums),
         *totals = sw_worker_buffer(worker, bounds->totals);
    column->worker = worker;
    program->kernels->positions->sizes(&(sw_sizes){sums, in->base, in->stride, samples, rows,
                                                   bounds->block, bounds->pitch, .totals = totals});
    /* A short last bound reaches beyond the samples. */
    const size_t filled = sw_ceil_div(samples, bounds->block);
    const size_t read = (bundles - 1) / bounds->together * bounds->step + bounds->blocks;
    for (size_t row = 0; read > filled && row < rows; row++)
        memset(sums + row * bounds->pitch + filled * vector, 0, (read - filled) * vector);
    program->kernels->positions->add_lanes(totals + rows * vector, totals, rows);
    find_leading_rows(column, totals + rows * vector);
}

void sw_bounds_take_moments(const sw_column_bounds *column, const char *moments, size_t bundles)
{
    const sw_program *program = column->worker->program;
    const sw_bounds *bounds = &program->rows.bounds;
    const sw_trend *trend = &program->trend;
    for (size_t t = 0; t < trend_terms(trend); t++)
        program->kernels->positions->sizes(
            &(sw_sizes){sw_worker_buffer(column->worker, bounds->moments) + t * bounds->pitch,
                        moments + trend->offsets[trend->first + t], trend->bytes, bundles, 1,
                        bounds->together, .largest = true});
}

uint64_t sw_bounds_contenders(const sw_column_bounds *column, const sw_searches *searches,
                              size_t row, size_t top, size_t bundles, size_t first)
{
    const sw_program *program = column->worker->program;
    const sw_bounds *bounds = &program->rows.bounds;
    const size_t vector = program->kernels->vector_bytes, together = bounds->together;
    const size_t terms = trend_terms(&program->trend);
    assert(top % together == 0 && first % together == 0);
    sw_contest contest;
    contest.sums = sw_worker_buffer(column->worker, bounds->sums) + row * bounds->pitch +
                   (top + first) / together * bounds->step * vector;
    contest.weights = bounds->weights;
    contest.blocks = bounds->blocks;
    contest.step = bounds->step;
    contest.terms = terms && program->trend.response[row].count ? terms : 0;
    contest.reaches = (const char *)bounds->reaches + row * terms * program->kernels->real_bytes;
    for (size_t t = 0; t < contest.terms; t++)
        contest.moments[t] = sw_worker_buffer(column->worker, bounds->moments) + t * bounds->pitch +
                             first / together * vector;
    contest.totals = searches->totals + first * SW_TOTALS * vector;
    contest.searches = searches->count;
    contest.search_bytes = bundles * SW_TOTALS * vector;
    contest.count = sw_min(bundles - first, SW_MOST_CONTENDERS * together);
    contest.together = together;
    return program->kernels->positions->contenders(&contest);
}
