#include "ops/features/columns.h"

#include "ops/features/losses.h"
#include "ops/features/planes.h"
#include "ops/features/range.h"

#include <string.h>

void sw_features_clear(const sw_sweep *s)
{
    const sw_features *own = s->worker->program->own;
    const size_t plane = s->count * s->pass->kernels->vector_bytes;
    memset(sw_totals_at(s, 0, 0), 0, own->total_count * SW_TOTALS * plane);
    for (const sw_feature *f = own->list; f < own->list + own->count; f++)
        if (f->formula == SW_FORMULA_PART)
            memset(sw_plane_at(s, f->value), 0, f->values * plane);
}

void sw_features_reduce(const sw_sweep *s, size_t r, const sw_burst *burst, size_t row)
{
    const sw_features *own = s->worker->program->own;
    const sw_reductions *kernels = s->pass->kernels->reductions;
    const size_t vector = s->pass->kernels->vector_bytes;
    const sw_reducer *reducer = &own->reducers[r];
    const sw_block block = sw_reduction_takes_powers(reducer->reduction)
                               ? sw_block_row(s, *burst->powers, row - burst->low, 1)
                               : sw_block_row(s, *burst->values, row - burst->low, 2);
    char *totals = sw_totals_at(s, r, burst->first);
    if (reducer->reduction == SW_REDUCE_RINGS) {
        const sw_block planes = {sw_plane_at(s, reducer->feature->value) + burst->first * vector,
                                 block.count, s->count * vector};
        kernels->rings(&block, &reducer->rows[row], totals, &planes);
    } else if (reducer->reduction == SW_REDUCE_CORRELATION) {
        const sw_block second = sw_block_row(s, burst->values[1], row - burst->low, 2);
        const sw_block rings = {sw_totals_at(s, reducer->rings, burst->first), block.count,
                                s->count * SW_TOTALS * vector};
        kernels->correlate(&block, &second, &reducer->rows[row], totals, &rings);
    } else {
        kernels->reduce[reducer->reduction](&block, &reducer->rows[row], totals);
    }
}

/* Few rows of a lone window have a power as large as the peak so far. */
static void search_rivals(const sw_sweep *s, size_t r, const sw_burst *burst)
{
    const sw_features *own = s->worker->program->own;
    const sw_kernels *kernels = s->pass->kernels;
    const size_t together = kernels->bin_vector_bytes / kernels->real_bytes;
    for (size_t low = burst->low; low < burst->high; low += together) {
        const sw_block powers = sw_block_row(s, *burst->powers, low - burst->low, 1);
        for (unsigned rivals =
                 kernels->rivals(&powers, s->pass->bins, sw_totals_at(s, r, burst->first));
             rivals; rivals &= rivals - 1) {
            const size_t row = low + (size_t)__builtin_ctz(rivals);
            if (row < burst->high && own->reducers[r].rows[row].count)
                sw_features_reduce(s, r, burst, row);
        }
    }
}

static bool reduce(void *context, const sw_sweep *s, const sw_burst *burst)
{
    const sw_features *own = context;
    const bool has_lone_rows = s->worker->program->width == 1 && burst->high - burst->low > 1;
    for (size_t r = 0; r < own->reducer_count; r++) {
        if (has_lone_rows && own->reducers[r].reduction == SW_REDUCE_PEAK) {
            search_rivals(s, r, burst);
            continue;
        }
        for (size_t row = burst->low; row < burst->high; row++)
            if (own->reducers[r].rows[row].count)
                sw_features_reduce(s, r, burst, row);
    }
    return true;
}

/* The rows beside a peak's own may have been skipped. */
static void keep_neighbours(sw_sweep *s, const sw_features *own, size_t reducer)
{
    const sw_program *program = s->worker->program;
    const uint32_t row_places =
        (uint32_t)(2 * sw_burst_bytes(s->pass) / program->kernels->vector_bytes);
    uint32_t known = UINT32_MAX;
    for (size_t b = 0; b < s->count; b++) {
        for (size_t lane = 0; lane < program->width; lane++) {
            const uint32_t index = sw_peak_index(s, reducer, b, lane);
            for (size_t p = 0; index != known && p + 1 < program->pass_count; p++) {
                const sw_neighbours *around =
                    &own->reducers[reducer].axes[program->pass_axes[p]].neighbours[index];
                if (around->below == SW_NO_NEIGHBOUR)
                    continue;
                sw_sweep_keep_row(s, around->below / row_places);
                sw_sweep_keep_row(s, around->above / row_places);
            }
            known = index;
        }
    }
}

/* A callback gets each lane's windows as a batch. */
static void visit_lanes(const sw_sweep *s, sw_scatter scatter)
{
    const sw_worker *worker = s->worker;
    const sw_features *own = worker->program->own;
    const size_t along = worker->program->column_axis;
    size_t position[SWDFT_MAX_RANK];
    memcpy(position, s->position, sizeof position);
    scatter.out = sw_worker_buffer(worker, own->results);
    scatter.stride = worker->program->window_bytes;
    scatter.lane_stride = s->count * scatter.stride;
    s->pass->kernels->positions->scatter(&scatter);
    for (size_t l = 0; l < scatter.lanes && !sw_stopped(worker->reporter); l++) {
        const size_t count = l + 1 < scatter.lanes ? s->count : scatter.last_count;
        sw_deliver(worker, &(sw_batch){position, along, count, along, 1,
                                       scatter.out + l * scatter.lane_stride});
        position[worker->lanes.axis] += worker->lanes.spacing;
    }
}

static void deliver(const sw_sweep *s, const sw_features *own)
{
    const sw_worker *worker = s->worker;
    const sw_sink *sink = worker->sink;
    sw_scatter scatter = {.planes = sw_plane_at(s, 0), .values = own->values, .count = s->count};
    scatter.lanes = s->lanes;
    scatter.last_count = s->last_count;
    if (sink->visit || sink->relay || worker->marks->tried) {
        visit_lanes(s, scatter);
        return;
    }
    scatter.out = sw_grid_at(&sink->out, worker->program->rank, s->position);
    scatter.stride = sink->out.stride[worker->program->column_axis];
    scatter.lane_stride = worker->lanes.spacing * sink->out.stride[worker->lanes.axis];
    s->pass->kernels->positions->scatter(&scatter);
}

bool sw_features_columns(sw_worker *worker, const sw_columns *columns)
{
    sw_features *own = worker->program->own;
    sw_sweep s;
    sw_sweep_open(&s, worker, columns->feeds, columns->corner, columns->count);
    for (size_t left = columns->count; left; left -= s.count) {
        sw_sweep_next(&s, left);
        sw_features_clear(&s);
        sw_client client = {reduce, .context = own};
        if (own->only_searches)
            client.searches = (sw_searches){sw_totals_at(&s, 0, 0), own->reducer_count,
                                            own->reducer_count == 1 ? own->reducers->rows : NULL};
        if (!sw_sweep_drive(&s, &client))
            return false;
        for (size_t r = 0; s.skips && r < own->reducer_count; r++)
            if (own->reducers[r].refines)
                keep_neighbours(&s, own, r);
        sw_planes_finish(&s);
        sw_features_judge(&s);
        sw_features_count_losses(&s);
        deliver(&s, own);
        if (!sw_advance(worker->reporter, sw_sweep_windows(&s)))
            return false;
    }
    return true;
}
