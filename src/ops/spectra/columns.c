#include "ops/spectra/columns.h"

#include "ops/spectra/spectra.h"
#include "pass/cursor.h"
#include "transform/holes.h"

#include <math.h>
#include <string.h>

/* In the order of a batch. */
static void find_moments(const sw_worker *worker, const sw_feed *feeds, const size_t *corner,
                         size_t rows, size_t columns)
{
    const sw_pass *pass = sw_last_pass_of(worker->program, SW_MOMENTS);
    const size_t bytes = worker->program->trend.bytes;
    size_t position[SWDFT_MAX_RANK];
    memcpy(position, corner, sizeof position);
    for (size_t c = 0; c < columns; c++, position[worker->program->abreast_axis]++) {
        sw_cursor cursor = sw_feed_cursor(worker, feeds, SW_MOMENTS, position);
        char *moments =
            sw_worker_buffer(worker, worker->program->transforms[SW_MOMENTS].values) + c * bytes;
        sw_cursor_run(&cursor,
                      (sw_call){.out = sw_trees_linear(moments, columns * bytes,
                                                       sw_pass_row_bytes(pass, pass->lanes)),
                                .windows = rows,
                                .lanes = pass->lanes});
    }
}

/* Each row of a batch is another place in memory to fetch lines from. */
static size_t most_rows(const sw_worker *worker, const sw_pass *pass)
{
    if (worker->sink->destination != SW_TO_MEMORY || pass->layout == SW_LAYOUT_NODES ||
        pass->method == SWDFT_METHOD_SCAN || sw_is_stacked(worker->program))
        return SIZE_MAX;
    const sw_spectra *own = worker->program->own;
    return own->bytes > 8 * SW_KIB ? 4 : 16;
}

/* Fills the results of a batch's sparse windows with NaN. */
static void spoil(const sw_program *program, const sw_batch *batch, const size_t *missing,
                  char *out, size_t row_stride, size_t column_stride)
{
    const size_t numbers = program->window_bytes / program->kernels->real_bytes;
    for (size_t r = 0; r < batch->rows; r++)
        for (size_t c = 0; c < batch->columns; c++)
            for (size_t i = *missing++ > program->holes.allowed ? 0 : numbers; i < numbers; i++)
                sw_real_set(program->kernels, out + r * row_stride + c * column_stride, i, NAN);
}

bool sw_spectra_columns(sw_worker *worker, const sw_columns *given)
{
    const sw_feed *feeds = given->feeds;
    const size_t *corner = given->corner, columns = given->abreast;
    size_t rows = given->count;
    const sw_program *program = worker->program;
    const sw_spectra *own = program->own;
    const sw_sink *sink = worker->sink;
    const sw_pass *pass = sw_last_pass(program);
    const size_t along = program->column_axis, across = program->abreast_axis;
    const size_t most = most_rows(worker, pass);
    const char *moments = sw_worker_buffer(worker, worker->program->transforms[SW_MOMENTS].values);
    if (program->trend.count)
        find_moments(worker, feeds, corner, feeds->apart ? 1 : rows, feeds->apart ? rows : columns);

    const size_t *missing = sw_holes_count(
        worker, along != pass->axis ? &(sw_strip){corner, 1, {along, 1, SIZE_MAX}, rows}
                                    : &(sw_strip){corner, rows, {across, 1, SIZE_MAX}, columns});

    assert(columns == 1 || (columns <= program->abreast && along != across));
    sw_cursor cursors[SW_MOST_ABREAST];
    cursors[0] = sw_feed_cursor(worker, feeds, SW_SPECTRA, corner);
    for (size_t c = 1; c < columns; c++) {
        cursors[c] = cursors[0];
        cursors[c].in.base += c * feeds->windows.stride[across];
        cursors[c].state += c * pass->state_bytes;
    }
    size_t position[SWDFT_MAX_RANK];
    memcpy(position, corner, sizeof position);
    sw_batch batch = {position, along,
                      0,        across,
                      columns,  sw_worker_buffer(worker, program->transforms[SW_SPECTRA].values)};
    const size_t column_stride = sink->direct ? sink->out.stride[across] : own->bytes;
    sw_call call = {.lanes = pass->lanes,
                    .destination = sink->direct ? sink->destination : pass->destination};
    call.out = sw_trees_linear(NULL, sink->direct ? sink->out.stride[along] : columns * own->bytes,
                               sw_pass_row_bytes(pass, pass->lanes));
    char *const buffer = batch.values;
    sw_deferred deferred;
    deferred.drain.next = NULL;
    bool going = true;
    for (; rows && going; rows -= batch.rows, position[along] += batch.rows) {
        char *out = sink->direct ? sw_grid_at(&sink->out, program->rank, position) : batch.values;
        batch.rows = call.windows = sw_min(sw_min(most, rows), sw_cursor_room(cursors));
        call.drain = deferred.drain.next ? &deferred.drain : NULL;
        for (size_t c = 0; c < columns; c++) {
            call.out.base = out + c * column_stride;
            call.fetch = feeds->ahead ? sw_displaced(cursors[c].in.base, feeds->ahead) : NULL;
            sw_cursor_advance(&cursors[c], &call);
        }
        sw_settle(worker, &deferred);
        const size_t windows = batch.rows * columns;
        if (!sw_spend(worker->reporter, pass->steady * (double)windows))
            return false;
        for (size_t e = 0; e < own->edit_count; e++)
            own->edits[e](program, batch.values, moments, windows);
        moments += windows * program->trend.bytes;
        if (missing) {
            spoil(program, &batch, missing, out,
                  sink->direct ? call.out.stride : columns * program->window_bytes,
                  sink->direct ? column_stride : program->window_bytes);
            missing += windows;
        }
        if (!sink->direct && !own->spare_at)
            sw_deliver(worker, &batch);
        else if (!sink->direct && sw_defer(worker, &batch, &deferred))
            batch.values = batch.values == buffer ? buffer + own->spare_at : buffer;
        going = sw_advance(worker->reporter, windows);
    }
    sw_settle(worker, &deferred);
    return going;
}
