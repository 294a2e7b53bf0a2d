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

static bool add_powers(void *context, const sw_sweep *s, const sw_burst *burst)
{
    const sw_kernels *kernels = s->pass->kernels;
    if (!burst->low)
        close_lanes(s, burst->first, burst->first + burst->powers->count);
    for (size_t row = burst->low; row < burst->high; row++) {
        const sw_block powers = sw_block_row(s, *burst->powers, row - burst->low, 1);
        kernels->positions->add_powers((char *)context +
                                           row * s->pass->bins * kernels->vector_bytes,
                                       &powers, s->pass->bins, sw_sweep_pedestals(s, burst->first));
    }
    return true;
}

bool sw_average_columns(sw_worker *worker, const sw_columns *columns)
{
    const sw_average *own = worker->program->own;
    const sw_kernels *kernels = worker->program->kernels;
    char *lanes = sw_worker_buffer(worker, own->lanes);
    char *column = sw_worker_buffer(worker, own->column);
    sw_sweep s;
    sw_sweep_open(&s, worker, columns->feeds, columns->corner, columns->count);
    sw_sweep_next(&s, columns->count);
    memset(lanes, 0, own->bins * kernels->vector_bytes);
    sw_sweep_drive(&s, &(sw_client){add_powers, .context = lanes});
    kernels->positions->add_lanes(column, lanes, own->bins);

    sw_sums *sums = sums_of(worker);
    for (size_t k = 0; k < own->bins; k++)
        sums->powers[k] += sw_real_get(kernels, column, k);
    for (size_t b = 0; b < s.count; b++)
        sums->windows += (size_t)__builtin_popcount(
            kernels->positions->synthesis.finite_lanes(sw_sweep_pedestals(&s, b)));
    return sw_advance(worker->reporter, sw_sweep_windows(&s));
}

/* What a sum loses at one end of the range is nothing beside a term from the other. So the task as
 * a whole has one rung. */
static void judge(const sw_worker *worker, const sw_sums *sums, size_t bins)
{
    const int raised = sw_ladder_exceptions(worker);
    const bool louder = worker->marks->rung == SW_RUNG_LOUDER;
    const double limit = ldexp(1, sw_range_of(worker).faint);
    bool faint = !(raised & FE_OVERFLOW) && (louder || raised & FE_UNDERFLOW);
    for (size_t k = 0; faint && k < bins; k++)
        faint = sums->powers[k] < limit;
    if (louder ? !faint : faint || raised & FE_OVERFLOW)
        sw_ladder_mark_all(worker, louder  ? SW_RUNG_PLAIN
                                   : faint ? SW_RUNG_LOUDER
                                           : SW_RUNG_QUIETER);
}

void sw_average_task(sw_worker *worker)
{
    const sw_average *own = worker->program->own;
    sw_sums *sums = memset(sums_of(worker), 0, sw_sums_bytes(own));
    sw_tiles_run(worker);
    if (sw_ladder_judges(worker))
        judge(worker, sums, own->bins);
    const double factor = 1 / worker->gain;
    for (size_t k = 0; factor != 1 && k < own->bins; k++)
        sums->powers[k] = sums->powers[k] * factor * factor;
}
