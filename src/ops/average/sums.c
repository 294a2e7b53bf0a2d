#include "ops/average/sums.h"

#include "ops/average/gains.h"
#include "ops/redo/ladder.h"
#include "run/tiles.h"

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

void sw_average_add(char *lanes, const sw_sweep *s, const sw_burst *burst, size_t first,
                    size_t count)
{
    const sw_average *own = s->worker->program->own;
    const sw_kernels *kernels = s->pass->kernels;
    const size_t bins = s->pass->bins, vector = kernels->vector_bytes;
    const char *pedestals = sw_sweep_pedestals(s, burst->first + first);
    for (size_t row = burst->low; row < burst->high; row++) {
        char *sums = lanes + row * bins * own->each * vector;
        const size_t at = (row - burst->low + first) * vector;
        if (own->each == 1) {
            const sw_block powers = {burst->powers->values + at, count, burst->powers->pitch};
            kernels->positions->add_powers(sums, &powers, bins, pedestals);
        } else {
            const sw_block x = {burst->values[0].values + 2 * at, count, burst->values->pitch};
            const sw_block y = {burst->values[1].values + 2 * at, count, burst->values->pitch};
            kernels->positions->add_cross(sums, &x, &y, bins, pedestals);
        }
    }
}

static bool add_rows(void *context, const sw_sweep *s, const sw_burst *burst)
{
    if (!burst->low)
        close_lanes(s, burst->first, burst->first + burst->powers->count);
    sw_average_add(context, s, burst, 0, burst->powers->count);
    return true;
}

/* A sweep of bundles is summed in the working precision first. */
static bool add_bundles(sw_sweep *s, sw_sums *sums)
{
    const sw_average *own = s->worker->program->own;
    const sw_kernels *kernels = s->pass->kernels;
    char *lanes = sw_worker_buffer(s->worker, own->lanes);
    char *column = sw_worker_buffer(s->worker, own->column);
    const size_t count = sw_sums_count(own);
    memset(lanes, 0, count * kernels->vector_bytes);
    if (!sw_sweep_drive(s, &(sw_client){add_rows, .context = lanes}))
        return false;
    kernels->positions->add_lanes(column, lanes, count);
    for (size_t k = 0; k < count; k++)
        sums->values[k] += sw_real_get(kernels, column, k);
    return true;
}

static bool add_lone_rows(void *context, const sw_sweep *s, const sw_burst *burst)
{
    const sw_program *program = s->worker->program;
    const sw_average *own = program->own;
    sw_sums *sums = context;
    if (program->kernels->positions->synthesis.finite_lanes(sw_sweep_pedestals(s, burst->first)))
        program->kernels->add_spectrum(&(sw_addition){
            sums->values + burst->low * own->each, burst->values[0].values,
            program->source_count > 1 ? burst->values[1].values : NULL, s->pass->bins,
            burst->high - burst->low, burst->values->pitch, program->rows.count});
    return true;
}

bool sw_average_columns(sw_worker *worker, const sw_columns *columns)
{
    const sw_kernels *kernels = worker->program->kernels;
    sw_sums *sums = sums_of(worker);
    sw_sweep s;
    sw_sweep_open(&s, worker, columns->feeds, columns->corner, columns->count);
    sw_sweep_next(&s, columns->count);
    if (worker->program->width > 1
            ? !add_bundles(&s, sums)
            : !sw_sweep_drive(&s, &(sw_client){add_lone_rows, .context = sums}))
        return false;
    for (size_t b = 0; b < s.count; b++)
        sums->windows += (size_t)__builtin_popcount(
            kernels->positions->synthesis.finite_lanes(sw_sweep_pedestals(&s, b)));
    const unsigned all = (1U << worker->program->source_count) - 1;
    for (size_t b = 0; worker->program->trend.count && sums->solid != all && b < s.count; b++)
        for (size_t lane = 0; lane < s.lanes; lane++)
            sums->solid |= sw_solid_sources(&s, b, lane);
    return sw_advance(worker->reporter, sw_sweep_windows(&s));
}

void sw_average_task(sw_worker *worker)
{
    const sw_program *program = worker->program;
    sw_sums *sums = memset(sums_of(worker), 0, sw_sums_bytes(program->own));
    sw_tiles_run(worker);
    const sw_rung rung =
        sw_sums_rung(worker, sums, sw_box_volume(&worker->task->box, program->rank),
                     sw_ladder_exceptions(worker));
    if (rung != worker->marks->rung)
        sw_ladder_mark_all(worker, rung);
    sw_sums_undo_gains(worker, sums);
}
