#include "transform/stages.h"

#include "pass/cursor.h"
#include "platform/progress.h"

#include <string.h>

#define FETCHING_HOP 4 /* from here on a first pass prefetches what it will read next */

void sw_box_to_samples(sw_box *box, const sw_pass *passes, size_t first, size_t end)
{
    for (const sw_pass *pass = passes + first; pass < passes + end; pass++) {
        box->first[pass->axis] *= pass->hop;
        box->count[pass->axis] = sw_pass_samples(pass, box->count[pass->axis]);
    }
}

size_t sw_stage_pitch(const sw_pass *reader)
{
    return sw_spread(sw_pass_sample_bytes(reader));
}

size_t sw_stage_shape(sw_grid *stage, const sw_program *program, const sw_transform *transform,
                      size_t p, const sw_box *box)
{
    const sw_pass *reader = &transform->passes[p + 1];
    *stage = (sw_grid){0};
    memcpy(stage->first, box->first, sizeof stage->first);
    stage->stride[reader->axis] = sw_stage_pitch(reader);
    size_t bytes = sw_spread(sw_mul(box->count[reader->axis], sw_stage_pitch(reader)));
    for (size_t q = 0; q < program->pass_count; q++) {
        const size_t axis = transform->passes[q].axis;
        if (axis != reader->axis) {
            stage->stride[axis] = bytes;
            bytes = sw_mul(bytes, box->count[axis]);
        }
    }
    return bytes;
}

sw_request sw_request_for(const sw_worker *worker, const sw_transform *transform, const size_t *at,
                          size_t count)
{
    sw_request request = {&worker->sources[transform->source],
                          transform->passes,
                          &worker->lanes,
                          worker->gains[transform->source],
                          .count = count,
                          .rows = 1,
                          .converted = sw_worker_buffer(worker, transform->converted),
                          worker->densest};
    memcpy(request.at, at, sizeof request.at);
    return request;
}

/* False if the execution has been stopped. */
static bool run_call(const sw_worker *worker, sw_cursor *cursor, const sw_call *call)
{
    sw_cursor_run(cursor, *call);
    return sw_spend(worker->reporter,
                    cursor->pass->restart + cursor->pass->steady * (double)call->windows);
}

static void run_first_pass(const sw_worker *worker, const sw_transform *transform,
                           const sw_box *box, const sw_grid *stage)
{
    const sw_program *program = worker->program;
    const sw_pass *pass = transform->passes;
    const size_t axis = pass->axis, down = pass[1].axis;
    const bool by_rows = sw_first_pass_takes_rows(program) && box->count[down] > box->count[axis];
    const size_t along = by_rows ? down : axis;
    size_t step[] = SW_UNIT_STEPS, index[SWDFT_MAX_RANK];
    step[along] = transform->loadable;
    memcpy(index, box->first, sizeof index);
    char *buffer = sw_worker_buffer(worker, transform->samples);
    sw_request request = sw_request_for(worker, transform, index, 0);
    request.row_axis = down;
    sw_call call = {.lanes = pass->lanes, .destination = pass->destination};
    call.out = sw_trees_linear(NULL, stage->stride[along], sw_pass_row_bytes(pass, pass->lanes));
    do {
        call.windows = sw_min(step[along], sw_box_left(box, along, index));
        for (size_t a = 0; a < program->rank; a++)
            request.at[a] = a == axis ? index[a] * pass->hop : index[a];
        request.count = sw_pass_samples(pass, by_rows ? 1 : call.windows);
        request.rows = by_rows ? call.windows : 1;
        sw_cursor cursor = sw_worker_cursor(worker, transform, 0, index[axis]);
        cursor.in = sw_source_samples(&request, buffer);
        /* With a large hop, reading the input takes as long as transforming it. */
        const bool fetches = pass->hop >= FETCHING_HOP && cursor.in.base != buffer;
        call.fetch =
            fetches ? sw_displaced(cursor.in.base, request.source->axes[down].stride) : NULL;
        call.out.base = sw_grid_at(stage, program->rank, index);
        if (!run_call(worker, &cursor, &call))
            return;
    } while (sw_box_next(box, program->rank, step, index));
}

static void run_later_pass(const sw_worker *worker, const sw_transform *transform, size_t p,
                           const sw_box *box, const sw_grid *in, const sw_grid *stage)
{
    const sw_pass *pass = &transform->passes[p];
    const size_t rank = worker->program->rank, axis = pass->axis;
    size_t step[] = SW_UNIT_STEPS, index[SWDFT_MAX_RANK];
    step[axis] = box->count[axis];
    memcpy(index, box->first, sizeof index);
    sw_grid columns = *in;
    columns.first[axis] = box->first[axis];
    sw_call call = {.windows = step[axis], .lanes = pass->lanes, .destination = pass->destination};
    call.out = sw_trees_linear(NULL, stage->stride[axis], sw_pass_row_bytes(pass, pass->lanes));
    do {
        sw_cursor cursor = sw_worker_cursor(worker, transform, p, index[axis]);
        cursor.in =
            sw_trees_linear(sw_grid_at(&columns, rank, index), in->stride[axis], in->stride[axis]);
        call.out.base = sw_grid_at(stage, rank, index);
        if (!run_call(worker, &cursor, &call))
            return;
    } while (sw_box_next(box, rank, step, index));
}

void sw_fill_stages(const sw_worker *worker, const sw_transform *transform, const sw_box *box,
                    const sw_grid *last)
{
    const size_t count = worker->program->pass_count - 1;
    sw_grid stages[2];
    for (size_t p = 0; p < count; p++) {
        sw_box extent = *box;
        sw_box_to_samples(&extent, transform->passes, p + 1, count);
        sw_grid *stage = &stages[p % 2];
        if (p + 1 == count) {
            *stage = *last;
        } else {
            sw_stage_shape(stage, worker->program, transform, p, &extent);
            stage->base = sw_worker_buffer(worker, transform->stages[p]);
        }
        if (p)
            run_later_pass(worker, transform, p, &extent, &stages[(p - 1) % 2], stage);
        else
            run_first_pass(worker, transform, &extent, stage);
    }
}

static void fill_by_slices(const sw_worker *worker, const sw_transform *transform, sw_box box,
                           const sw_grid *last)
{
    const size_t a = sw_last_pass(worker->program)->axis, end = box.first[a] + box.count[a];
    const size_t most = transform->slices ? transform->slices : SIZE_MAX;
    for (; box.first[a] < end && !sw_stopped(worker->reporter); box.first[a] += box.count[a]) {
        box.count[a] = sw_min(end - box.first[a], most);
        sw_fill_stages(worker, transform, &box, last);
    }
}

void sw_feed_tile(const sw_worker *worker, const sw_transform *transform, const sw_box *tile,
                  size_t moved, sw_feed *feed)
{
    const size_t last = worker->program->pass_count - 1;
    const sw_pass *pass = &transform->passes[last];
    sw_box box = *tile;
    sw_box_to_samples(&box, transform->passes, last, last + 1);
    *feed = (sw_feed){0};
    if (last) {
        sw_stage_shape(&feed->windows, worker->program, transform, last - 1, &box);
        feed->windows.base = sw_worker_buffer(worker, transform->stages[last - 1]);
        feed->stride = feed->pitch = sw_stage_pitch(pass);
        if (moved) {
            const size_t shared = pass->window - pass->hop;
            memmove(feed->windows.base, feed->windows.base + moved * pass->hop * feed->stride,
                    shared * feed->stride);
            box.first[pass->axis] += shared;
            box.count[pass->axis] -= shared;
        }
        fill_by_slices(worker, transform, box, &feed->windows);
    } else {
        char *buffer = sw_worker_buffer(worker, transform->samples);
        const sw_request request =
            sw_request_for(worker, transform, box.first, box.count[pass->axis]);
        feed->windows.base = sw_source_samples(&request, buffer).base;
        feed->stride = feed->pitch = sw_pass_sample_bytes(pass);
        if (pass->hop >= FETCHING_HOP && feed->windows.base != buffer)
            feed->ahead = (ptrdiff_t)(sw_pass_samples(pass, pass->burst) * feed->stride);
    }
    feed->windows.first[pass->axis] = tile->first[pass->axis];
    feed->windows.stride[pass->axis] = pass->hop * feed->stride;
}
