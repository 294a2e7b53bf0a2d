#include "ops/features/features.h"

#include "run/sink.h"
#include "transform/sweep.h"

#include <string.h>

/* A callback gets each lane's windows as a batch. */
static void visit_lanes(const sw_sweep *s, sw_scatter scatter)
{
    const sw_worker *worker = s->worker;
    size_t position[SWDFT_MAX_RANK];
    memcpy(position, s->position, sizeof position);
    scatter.out = sw_worker_buffer(worker, SW_BUFFER_RESULTS);
    scatter.stride = worker->program->window_bytes;
    scatter.lane_stride = s->count * scatter.stride;
    s->pass->kernels->positions->scatter(&scatter);
    for (size_t l = 0; l < scatter.lanes && !sw_stopped(&worker->reporter); l++) {
        const size_t count = l + 1 < scatter.lanes ? s->count : scatter.last_count;
        sw_deliver(worker, &(sw_batch){position, s->pass->axis, count, s->pass->axis, 1,
                                       scatter.out + l * scatter.lane_stride});
        position[worker->lanes.axis] += worker->lanes.spacing;
    }
}

/* Returns the number of windows. */
static size_t finish_span(const sw_sweep *s)
{
    const sw_lanes *lanes = &s->worker->lanes;
    const sw_sink *sink = s->worker->sink;
    sw_scatter scatter = {.planes = s->planes, .values = s->features->values, .count = s->count};
    scatter.lanes = s->lanes;
    scatter.last_count = sw_sweep_last_count(s);
    if (sink->visit || sink->relay) {
        visit_lanes(s, scatter);
    } else {
        scatter.out = sw_grid_at(&sink->out, s->worker->program->rank, s->position);
        scatter.stride = sink->out.stride[s->pass->axis];
        scatter.lane_stride = lanes->spacing * sink->out.stride[lanes->axis];
        s->pass->kernels->positions->scatter(&scatter);
    }
    return (scatter.lanes - 1) * s->count + scatter.last_count;
}

bool sw_features_consume(sw_worker *worker, const sw_feed *feeds, const size_t *corner,
                         size_t count)
{
    const sw_features *features = worker->program->features;
    sw_cursor cursors[SW_TRANSFORMS];
    sw_sweep s = sw_sweep_open(worker, feeds, corner, cursors);
    for (; count; count -= s.count, s.position[s.pass->axis] += s.count) {
        sw_sweep_take(&s,
                      sw_min(count, sw_features_keep(features) ? sw_cursor_room(cursors) : count));
        /* Rows can take turns at one state if each goes all the way down before the next. */
        sw_sweep_compute_in_range(&s, cursors, sw_features_keep(features) || feeds->states.base);
        for (size_t t = 0; t < worker->program->transform_count; t++)
            sw_cursor_move(&cursors[t], s.count);
        if (!sw_advance(&worker->reporter, finish_span(&s)))
            return false;
    }
    return true;
}
