#include "engine/tile.h"

#include "engine/sink.h"

#include <string.h>

size_t sw_stage_pitch(const sw_pass *reader)
{
    return sw_spread(sw_pass_sample_bytes(reader));
}

size_t sw_stage_column(const sw_pass *reader, size_t samples)
{
    return sw_spread(sw_mul(samples, sw_stage_pitch(reader)));
}

static size_t run_start(const sw_worker *worker, const sw_pass *pass, const sw_box *tile)
{
    return worker->source->axes[pass->axis].origin + tile->first[pass->axis];
}

/* The tile in packed samples, with a count of 1 along the first pass's axis: a box of rows. */
static sw_box rows_of(const sw_worker *worker, const sw_box *tile)
{
    sw_box rows = *tile;
    for (size_t p = 0; p < worker->pass_count; p++) {
        const sw_pass *pass = &worker->program->passes[p];
        rows.first[pass->axis] *= pass->hop;
        rows.count[pass->axis] = p ? sw_pass_samples(pass, tile->count[pass->axis]) : 1;
    }
    return rows;
}

static sw_trees load_row(const sw_worker *worker, const sw_box *tile, const size_t *row)
{
    const sw_pass *pass = worker->program->passes;
    return sw_source_samples(worker->source, pass, row,
                             sw_pass_samples(pass, tile->count[pass->axis]),
                             worker->space + worker->program->space.row);
}

/* With a large hop, reading the input takes as long as transforming it. The first pass then fetches
 * what it will read next: its next row, or further along its only one. */
static ptrdiff_t lookahead(const sw_worker *worker, const sw_trees *row)
{
    const sw_pass *pass = worker->program->passes;
    if (pass->hop < 4 || row->base == worker->space + worker->program->space.row)
        return 0;
    return worker->pass_count > 1
               ? worker->source->axes[pass[1].axis].stride
               : (ptrdiff_t)(sw_pass_samples(pass, pass->batch + 1) - pass->hop) *
                     (ptrdiff_t)row->stride;
}

static const char *to_fetch(const sw_trees *samples, ptrdiff_t ahead)
{
    return ahead ? sw_displaced(samples->base, ahead) : NULL;
}

/* Runs pass p on each of `lines` x `columns` runs of samples. */
static void fill_stage(const sw_worker *worker, const sw_box *tile, const sw_box *rows, size_t p,
                       size_t lines, size_t columns)
{
    const sw_program *program = worker->program;
    const sw_pass *pass = &program->passes[p], *next = pass + 1;
    const size_t samples = rows->count[next->axis], positions = tile->count[pass->axis];
    const size_t out_column = sw_stage_column(next, samples), out_pitch = sw_stage_pitch(next);
    const size_t in_column = sw_stage_column(pass, rows->count[pass->axis]);
    size_t row[SWDFT_MAX_RANK];
    memcpy(row, rows->first, sizeof row);
    sw_call call = {.windows = positions, .home = pass->home};
    call.in = sw_trees_linear(p ? worker->space + program->space.stage[p - 1] : NULL,
                              sw_stage_pitch(pass), sw_stage_pitch(pass));
    call.out = sw_trees_linear(NULL, columns * out_column, pass->lanes * sw_complex_bytes(program));
    char *out = worker->space + program->space.stage[p];
    for (size_t line = 0; line < lines; line += samples, out += positions * call.out.stride) {
        for (size_t s = 0; s < samples; s++) {
            if (!p) {
                call.in = load_row(worker, tile, row);
                call.fetch = to_fetch(&call.in, lookahead(worker, &call.in));
                sw_box_next(rows, program->rank, NULL, row);
            }
            for (size_t c = 0; c < columns; c++) {
                call.out.base = out + c * out_column + s * out_pitch;
                sw_pass_run(pass, 0, run_start(worker, pass, tile),
                            worker->space + program->space.state,
                            worker->space + program->space.scratch, call);
                call.in.base += p ? in_column : 0;
            }
        }
    }
}

static sw_feed run_early_passes(const sw_worker *worker, const sw_box *tile)
{
    const sw_program *program = worker->program;
    const size_t last = worker->pass_count - 1;
    const sw_pass *reader = &program->passes[last];
    const sw_box rows = rows_of(worker, tile);
    if (!last)
        return (sw_feed){.trees = load_row(worker, tile, rows.first)};
    const size_t column = sw_stage_column(reader, rows.count[reader->axis]);
    sw_feed feed = {.trees = sw_trees_linear(worker->space + program->space.stage[last - 1],
                                             sw_stage_pitch(reader), sw_stage_pitch(reader))};
    size_t lines = sw_box_volume(&rows, program->rank), columns = 1;
    for (size_t p = 0; p < last; p++) {
        fill_stage(worker, tile, &rows, p, lines, columns);
        feed.column_stride[p] = columns * column;
        lines /= rows.count[program->passes[p + 1].axis];
        columns *= tile->count[program->passes[p].axis];
    }
    return feed;
}

/* Each row of a batch is another place in memory to fetch lines from. */
static size_t rows_per_step(const sw_worker *worker, const sw_pass *pass)
{
    if (worker->sink->home != SW_HOME_MEMORY || pass->across_nodes ||
        pass->method == SWDFT_METHOD_SCAN)
        return pass->batch;
    return sw_min(pass->batch, worker->program->spectrum_bytes > 8 * SW_KIB ? 4 : 16);
}

/* Takes neighbouring columns down the tile together, a batch of windows at a time. */
static bool run_columns(sw_worker *worker, const sw_box *tile, const sw_feed *feed,
                        const size_t *corner, size_t columns)
{
    const sw_program *program = worker->program;
    const sw_sink *sink = worker->sink;
    const sw_pass *pass = &program->passes[worker->pass_count - 1];
    size_t position[SWDFT_MAX_RANK];
    memcpy(position, corner, sizeof position);
    sw_batch batch = {position, pass->axis, 0, program->passes[0].axis, columns};
    const size_t in_step = pass->levels[feed->from].step.per_in * feed->trees.stride;
    const size_t out_column =
        sink->direct ? sink->out.stride[batch.column_axis] : program->spectrum_bytes;
    const char *in = feed->trees.base;
    for (size_t p = 0; p + 1 < worker->pass_count; p++) {
        size_t axis = program->passes[p].axis;
        in += (corner[axis] - tile->first[axis]) * feed->column_stride[p];
    }
    sw_call call = {.in = feed->trees, .home = sink->direct ? sink->home : pass->home};
    call.out =
        sw_trees_linear(NULL, sink->direct ? sink->out.stride[pass->axis] : columns * out_column,
                        pass->lanes * sw_complex_bytes(program));
    const ptrdiff_t ahead = pass->across_nodes && !feed->from ? lookahead(worker, &call.in) : 0;
    const size_t most = rows_per_step(worker, pass);
    sw_cursor cursor;
    sw_cursor_start(&cursor, pass, feed->from, run_start(worker, pass, tile));
    while (cursor.done < tile->count[pass->axis]) {
        char *out = sink->direct ? sw_grid_at(&sink->out, program->rank, position)
                                 : worker->space + program->space.spectra;
        batch.rows = call.windows = sw_min(most, tile->count[pass->axis] - cursor.done);
        for (size_t c = 0; c < columns; c++) {
            call.in.base = (char *)in + cursor.done * in_step + c * feed->column_stride[0];
            call.out.base = out + c * out_column;
            call.fetch = to_fetch(&call.in, ahead);
            sw_pass_step(&cursor, worker->space + program->space.state + c * pass->state_bytes,
                         worker->space + program->space.scratch, &call);
        }
        if (!sink->direct)
            sw_deliver(worker, &batch);
        if (!sw_advance(worker, batch.rows * columns))
            return false;
        sw_cursor_move(&cursor, batch.rows);
        position[pass->axis] += batch.rows;
    }
    return true;
}

static void run_last_pass(sw_worker *worker, const sw_box *tile, const sw_feed *feed)
{
    const sw_program *program = worker->program;
    const size_t across = program->passes[0].axis;
    const size_t along = program->passes[worker->pass_count - 1].axis;
    /* Memory wants long runs; a sink that stays in cache is better off with one column's state. */
    const size_t group = worker->sink->home >= SW_HOME_MEMORY ? program->group : 1;
    size_t corner[SWDFT_MAX_RANK], step[SWDFT_MAX_RANK];
    for (size_t a = 0; a < SWDFT_MAX_RANK; a++) {
        corner[a] = tile->first[a];
        step[a] = a == along ? tile->count[a] : a == across ? group : 1;
    }
    while (run_columns(worker, tile, feed, corner,
                       sw_min(group, tile->first[across] + tile->count[across] - corner[across])) &&
           sw_box_next(tile, program->rank, step, corner))
        ;
}

static void find_means(sw_worker *worker, const sw_box *tile)
{
    const sw_program *program = worker->program;
    worker->means = sw_grid_dense(worker->space + program->space.means, tile, program->rank,
                                  sw_complex_bytes(program));
    sw_source source = *worker->source;
    source.scale = program->mean->source.scale;
    const sw_sink sink = {.out = worker->means, .direct = true};
    sw_worker helper = {.program = program->mean,
                        .source = &source,
                        .sink = &sink,
                        .control = worker->control,
                        .pass_count = program->mean->pass_count,
                        .space = worker->space + program->space.mean_space};
    sw_tiles_run(&helper, tile, NULL, NULL);
}

void sw_tiles_run(sw_worker *worker, const sw_box *box, sw_feed_fn feed, const void *context)
{
    const sw_program *program = worker->program;
    size_t step[SWDFT_MAX_RANK];
    for (size_t a = 0; a < SWDFT_MAX_RANK; a++)
        step[a] = 1;
    for (size_t p = 0; p < worker->pass_count; p++) {
        size_t axis = program->passes[p].axis, count = box->count[axis];
        step[axis] = sw_ceil_div(count, sw_ceil_div(count, program->tile[p]));
    }
    sw_box tile = *box;
    do {
        for (size_t a = 0; a < program->rank; a++)
            tile.count[a] = sw_min(step[a], box->first[a] + box->count[a] - tile.first[a]);
        if (program->mean && !worker->sink->direct)
            find_means(worker, &tile);
        const sw_feed input = feed ? feed(context, worker, &tile) : run_early_passes(worker, &tile);
        run_last_pass(worker, &tile, &input);
    } while (!sw_stopped(worker) && sw_box_next(box, program->rank, step, tile.first));
}
