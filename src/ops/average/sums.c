#include "ops/average/sums.h"

#include "ops/average/average.h"
#include "ops/redo/ladder.h"
#include "run/tiles.h"
#include "transform/sweep.h"

#include <string.h>

static sw_sums *sums_of(const sw_worker *worker)
{
    return sw_sums_at(worker->execution, 1 + worker->task->slot);
}

/* Lanes without a window get a pedestal of NaN, and so are left out like those that hold one. */
static void close_lanes(const sw_sweep *s, size_t first, size_t end)
{
    const size_t width = s->worker->program->width;
    for (size_t b = s->lanes < width ? first : sw_max(first, s->last_count); b < end; b++)
        for (size_t l = s->lanes - (b >= s->last_count); l < width; l++)
            sw_real_set(s->pass->kernels, sw_sweep_pedestals(s, b), l, NAN);
}

static bool add_rows(void *context, const sw_sweep *s, const sw_burst *burst)
{
    const sw_average *own = s->worker->program->own;
    const sw_kernels *kernels = s->pass->kernels;
    const size_t bins = s->pass->bins;
    const char *pedestals = sw_sweep_pedestals(s, burst->first);
    if (!burst->low)
        close_lanes(s, burst->first, burst->first + burst->powers->count);
    for (size_t row = burst->low; row < burst->high; row++) {
        char *sums = (char *)context + row * bins * own->each * kernels->vector_bytes;
        if (own->each == 1) {
            const sw_block powers = sw_block_row(s, *burst->powers, row - burst->low, 1);
            kernels->positions->add_powers(sums, &powers, bins, pedestals);
        } else {
            const sw_block x = sw_block_row(s, burst->values[0], row - burst->low, 2);
            const sw_block y = sw_block_row(s, burst->values[1], row - burst->low, 2);
            kernels->positions->add_cross(sums, &x, &y, bins, pedestals);
        }
    }
    return true;
}

bool sw_average_columns(sw_worker *worker, const sw_columns *columns)
{
    const sw_average *own = worker->program->own;
    const sw_kernels *kernels = worker->program->kernels;
    char *lanes = sw_worker_buffer(worker, own->lanes);
    char *column = sw_worker_buffer(worker, own->column);
    const size_t count = sw_sums_count(own);
    sw_sweep s;
    sw_sweep_open(&s, worker, columns->feeds, columns->corner, columns->count);
    sw_sweep_next(&s, columns->count);
    memset(lanes, 0, count * kernels->vector_bytes);
    if (!sw_sweep_drive(&s, &(sw_client){add_rows, .context = lanes}))
        return false;
    kernels->positions->add_lanes(column, lanes, count);

    sw_sums *sums = sums_of(worker);
    for (size_t k = 0; k < count; k++)
        sums->values[k] += sw_real_get(kernels, column, k);
    for (size_t b = 0; b < s.count; b++)
        sums->windows += (size_t)__builtin_popcount(
            kernels->positions->synthesis.finite_lanes(sw_sweep_pedestals(&s, b)));
    return sw_advance(worker->reporter, sw_sweep_windows(&s));
}

static bool is_below(const sw_average *own, const sw_sums *sums, size_t source, int exponent)
{
    const double limit = ldexp(1, exponent);
    size_t k = 0;
    while (k < own->bins && sums->values[k * own->each + source] < limit)
        k++;
    return k == own->bins;
}

/* What a sum loses at one end of the range is nothing beside a term from the other. So the task as
 * a whole has one rung. */
static void judge(const sw_worker *worker, const sw_sums *sums)
{
    const int raised = sw_ladder_exceptions(worker);
    const bool louder = worker->marks->rung == SW_RUNG_LOUDER;
    const bool faint = !(raised & FE_OVERFLOW) && (louder || raised & FE_UNDERFLOW) &&
                       is_below(worker->program->own, sums, 0, sw_range_of(worker).faint);
    if (louder ? !faint : faint || raised & FE_OVERFLOW)
        sw_ladder_mark_all(worker, louder  ? SW_RUNG_PLAIN
                                   : faint ? SW_RUNG_LOUDER
                                           : SW_RUNG_QUIETER);
}

/* Windows that overflow are left out, so the sums cannot tell which source did it. Then both start
 * again from the quieter rung. Each climbs for as long as it is faint. */
static void judge_both(const sw_worker *worker, const sw_sums *sums)
{
    const sw_program *program = worker->program;
    const int raised = sw_ladder_exceptions(worker);
    sw_rung next[SW_MOST_SOURCES];
    for (size_t i = 0; i < SW_MOST_SOURCES; i++) {
        const sw_rung now = next[i] = sw_rung_of_source(worker->marks->rung, i);
        if (!worker->marks->tried && raised & FE_OVERFLOW)
            next[i] = SW_RUNG_QUIETER;
        else if (sums->windows && raised & FE_UNDERFLOW &&
                 is_below(program->own, sums, i, sw_plain_range(program).faint))
            next[i] = now == SW_RUNG_QUIETER ? SW_RUNG_PLAIN : SW_RUNG_LOUDER;
    }
    if (sw_rung_of_both(next[0], next[1]) != worker->marks->rung)
        sw_ladder_mark_all(worker, sw_rung_of_both(next[0], next[1]));
}

static void undo_gains(const sw_average *own, sw_sums *sums, double x, double y)
{
    /* Opposite gains cancel. Equal ones may have no product in the range. */
    const bool opposite = (x > 1 && y < 1) || (x < 1 && y > 1);
    const double first = opposite ? x * y : x, second = opposite ? 1 : y;
    const double factors[SW_CROSS_SUMS][2] = {{x, x}, {y, y}, {first, second}, {first, second}};
    for (size_t k = 0; k < own->bins; k++) {
        double *values = sums->values + k * own->each;
        for (size_t i = 0; i < own->each; i++)
            values[i] = values[i] * factors[i][0] * factors[i][1];
    }
}

void sw_average_task(sw_worker *worker)
{
    const sw_program *program = worker->program;
    sw_sums *sums = memset(sums_of(worker), 0, sw_sums_bytes(program->own));
    sw_tiles_run(worker);
    if (program->source_count > 1 && program->rescales)
        judge_both(worker, sums);
    else if (sw_ladder_judges(worker))
        judge(worker, sums);
    if (worker->gains[0] != 1 || worker->gains[1] != 1)
        undo_gains(program->own, sums, 1 / worker->gains[0], 1 / worker->gains[1]);
}
