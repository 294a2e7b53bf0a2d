#include "run/rounds.h"

#include "ops/spectra/spectra.h"
#include "run/sink.h"
#include "run/split.h"
#include "run/tiles.h"

#include "platform/topology.h"

#include <string.h>

#define LEAST_TALL_ROWS 4          /* worth a fresh start, and the states' loss */
#define ROUND_BYTES (256 * SW_KIB) /* of results, for each worker */

typedef struct round_work {
    sw_stream *stream;
    const sw_source *source;
    sw_sink sink;
    sw_box box;
    size_t low, high; /* columns of the box, in row-major order */
    sw_feed feeds[SW_TRANSFORMS];
} round_work;

static sw_box rows_of(const sw_program *program, size_t first, size_t count)
{
    sw_box box = sw_box_all(program);
    box.first[0] = first;
    box.count[0] = count;
    return box;
}

static size_t slice_windows(const sw_program *program)
{
    const sw_box slice = rows_of(program, 0, 1);
    return sw_box_volume(&slice, program->rank);
}

size_t sw_round_room(const sw_stream *stream)
{
    const sw_program *program = stream->program;
    const size_t windows = program->workers * sw_ceil_div(ROUND_BYTES, program->window_bytes);
    if (program->spectra)
        return program->workers > 1 ? windows : 0;
    /* Lanes come from all over a slice, so features go in whole ones. */
    if (!stream->history.program)
        return sw_round_up(windows, slice_windows(program));
    return sw_mul(sw_history_rows(program), slice_windows(program));
}

static sw_worker worker_for(const round_work *work, const sw_member *member)
{
    sw_stream *stream = work->stream;
    return (sw_worker){stream->program,
                       work->source,
                       &work->sink,
                       {.progress = &stream->progress},
                       sw_workspace_enter(stream->workspace, stream->program, member),
                       .lanes = stream->history.lanes};
}

/* A worker's share of a box, cut along its longest axis but time. It may be empty. */
static sw_box share_of(sw_box box, size_t rank, const sw_member *member)
{
    size_t axis = rank - 1;
    for (size_t a = axis; a-- > 1;)
        axis = box.count[a] >= box.count[axis] ? a : axis;
    const size_t low = sw_share(box.count[axis], member->worker, member->workers);
    box.count[axis] = sw_share(box.count[axis], member->worker + 1, member->workers) - low;
    box.first[axis] += low;
    return box;
}

static void take_share(void *context, const sw_member *member)
{
    const round_work *work = context;
    const sw_history *history = &work->stream->history;
    const size_t rank = history->program->rank;
    sw_worker worker = worker_for(work, member);
    sw_box box = history->slice;
    if (member->workers > 1)
        box = share_of(box, rank, member);
    box.count[0] = work->source->axes[0].length;
    if (rank == 1)
        worker.lanes = (sw_lanes){0, box.count[0], box.count[0]};
    if (sw_box_volume(&box, rank))
        sw_history_take(history, &worker, &box, work->low);
}

void sw_round_take(sw_stream *stream, size_t first, const char *slices, size_t count)
{
    static const double zero[2];
    const sw_source *given = &stream->program->source;
    sw_source *source = &stream->slices;
    source->data = slices ? slices : (const char *)zero;
    source->axes[0] = (sw_axis){count, 1, 1, .positions = count};
    for (size_t a = 0; a < source->rank; a++)
        source->axes[a].stride = slices ? given->axes[a].stride : 0;
    round_work work;
    work.stream = stream;
    work.source = source;
    work.low = first;
    sw_team_run(stream->program->workers, take_share, &work);
}

/* The run of a box along its last axis that starts at index `low` of its row-major order. It ends
 * at `high`, or with that axis. */
static sw_box run_at(const sw_box *box, size_t rank, size_t low, size_t high)
{
    sw_box run = sw_box_piece(box, rank, NULL, low);
    run.count[rank - 1] = sw_min(high - low, sw_box_left(box, rank - 1, run.first));
    return run;
}

/* Shows the windows of a box from `low` up to `high`, which are in stream->results. */
static bool show(sw_stream *stream, const sw_box *box, size_t low, size_t high)
{
    const sw_program *program = stream->program;
    const size_t last = program->rank - 1, most = sw_most_visited(program);
    const sw_worker worker = {program,
                              &program->source,
                              &stream->sink,
                              {.progress = &stream->progress},
                              .space = stream->workspace->memory[0].space};
    for (char *values = stream->results; low < high && !sw_stopped(&worker.reporter);) {
        const sw_box run = run_at(box, program->rank, low, sw_min(high, low + most));
        sw_deliver(&worker, &(sw_batch){run.first, last, run.count[last], last, 1, values});
        low += run.count[last];
        values += run.count[last] * program->window_bytes;
    }
    return !sw_stopped(&worker.reporter);
}

/* For the windows of a box from `low` on. */
static sw_sink results_sink(const sw_stream *stream, const sw_box *box, size_t low)
{
    const sw_program *program = stream->program;
    sw_sink sink = {sw_grid_dense(stream->results, box, program->rank, program->window_bytes),
                    .destination = SW_TO_L2,
                    .direct = program->spectra && !program->spectra->edit_count};
    const sw_box start = sw_box_piece(box, program->rank, NULL, low);
    memcpy(sink.out.first, start.first, sizeof start.first);
    return sink;
}

static void consume_share(void *context, const sw_member *member)
{
    const round_work *work = context;
    const size_t rank = work->stream->program->rank, count = work->high - work->low;
    sw_box columns = work->box;
    columns.count[0] = 1;
    sw_worker worker = worker_for(work, member);
    const size_t high = work->low + sw_share(count, member->worker + 1, member->workers);
    for (size_t low = work->low + sw_share(count, member->worker, member->workers); low < high;) {
        sw_box run = run_at(&columns, rank, low, high);
        run.count[0] = work->box.count[0];
        low = sw_consume(&worker, &run, work->feeds) ? low + run.count[rank - 1] : high;
    }
}

static bool run_columns(round_work *work)
{
    sw_stream *stream = work->stream;
    const sw_program *program = stream->program;
    const size_t columns = stream->history.columns;
    const size_t most = program->spectra && stream->room ? stream->room : columns;
    const sw_box windows = rows_of(program, stream->position, work->box.count[0]);
    for (work->low = 0; work->low < columns; work->low = work->high) {
        work->high = sw_min(work->low + most, columns);
        work->sink = stream->room ? results_sink(stream, &windows, work->low) : stream->sink;
        sw_team_run(program->workers, consume_share, work);
        const size_t end = program->spectra ? work->high : sw_box_volume(&windows, program->rank);
        if (stream->room && !show(stream, &windows, work->low, end))
            return false;
    }
    return !atomic_load(&stream->progress.stopped);
}

/* In 1D, time is all there is to fold. Lanes then start afresh, which pays for enough windows. */
static bool run_signal(round_work *work)
{
    sw_stream *stream = work->stream;
    const sw_program *program = stream->program;
    const sw_pass *pass = sw_last_pass(program, SW_SPECTRA);
    sw_box windows = work->box;
    sw_worker worker = worker_for(work, &(sw_member){0, 1, SW_NO_NODE, true});
    const size_t rows = windows.count[0];
    if (rows > 1)
        worker.lanes = sw_program_fold(program, &work->box);
    const size_t folded = work->box.count[0];
    const double restarts = stream->done ? 2 : 0; /* this one, and the history's next */
    if (folded < rows && folded <= program->tile[0] &&
        (double)(rows - folded) * pass->steady > restarts * pass->restart) {
        sw_history_spread(&stream->history, &worker, folded, work->feeds);
        stream->done = 0;
    } else {
        work->box.count[0] = windows.count[0] = sw_min(rows, program->tile[0]);
        worker.lanes = (sw_lanes){0, windows.count[0], stream->position + windows.count[0]};
        stream->done += windows.count[0];
    }
    work->sink = stream->room ? results_sink(stream, &windows, 0) : stream->sink;
    stream->position += windows.count[0];
    return sw_consume(&worker, &work->box, work->feeds) &&
           (!stream->room || show(stream, &windows, 0, windows.count[0]));
}

bool sw_round_from_history(sw_stream *stream, size_t rows)
{
    round_work work;
    work.stream = stream;
    work.source = &stream->program->source;
    work.box = stream->history.slice;
    work.box.first[0] = stream->position;
    work.box.count[0] = rows = sw_min(rows, sw_history_rows(stream->program));
    sw_history_feed(&stream->history, stream->position, stream->done, work.feeds);
    if (stream->program->rank == 1)
        return run_signal(&work);
    const bool afresh = stream->program->transforms->has_tall_pass && rows >= LEAST_TALL_ROWS;
    for (size_t t = 0; afresh && t < stream->program->transform_count; t++) {
        work.feeds[t].states.base = NULL;
        work.feeds[t].done = 0;
    }
    work.feeds[SW_SPECTRA].tall = afresh;
    if (afresh && stream->program->pass_count > 1)
        work.feeds->ahead = (ptrdiff_t)work.feeds->windows.stride[stream->program->rank - 1];
    const bool going = run_columns(&work);
    stream->position += rows;
    stream->done = afresh ? 0 : stream->done + rows;
    return going;
}

static void compute_share(void *context, const sw_member *member)
{
    const round_work *work = context;
    const sw_program *program = work->stream->program;
    sw_worker worker = worker_for(work, member);
    sw_box box = sw_split(program, &work->box, member->worker, member->workers);
    if (!sw_box_volume(&box, program->rank))
        return;
    worker.lanes = sw_program_fold(program, &box);
    sw_tiles_run(&worker, &box, NULL);
}

bool sw_rounds_from_piece(sw_stream *stream, const char *piece, size_t rows)
{
    const sw_program *program = stream->program;
    const size_t most = stream->room / slice_windows(program);
    sw_source source = program->source;
    sw_axis *time = &source.axes[0];
    source.data = piece;
    time->length = (rows - 1) * time->hop + time->window;
    time->before = 0;
    time->origin += stream->position;
    round_work work = {stream, .source = &source};
    for (size_t done = 0; done < rows; done += most) {
        work.box = rows_of(program, done, sw_min(most, rows - done));
        work.sink = results_sink(stream, &work.box, 0);
        sw_team_run(sw_workers_for(program, &work.box, program->workers), compute_share, &work);
        work.box.first[0] += stream->position;
        if (!show(stream, &work.box, 0, sw_box_volume(&work.box, program->rank)))
            return false;
    }
    stream->position += rows;
    return true;
}
