#include "run/stream.h"

#include "run/run.h"
#include "run/split.h"

#include <math.h>
#include <string.h>

#define ROUND_BYTES (256 * SW_KIB) /* of results, for each worker */
#define RECENT_BYTES SW_MIB        /* of slices that wait for a round */
#define LEAST_PLANNED_ROWS 64
#define HISTORY_ROWS 16      /* of a round that the history feeds */
#define SIGNAL_ROWS 256      /* the same for a few channels, which then are still one task */
#define HISTORY_SAMPLES 2048 /* and in 1D */
#define HISTORY_BYTES (16 * SW_MIB)
#define CHANNEL_ROWS 64
#define CHANNEL_BYTES (2 * SW_MIB)
#define SET_PERIOD (4 * SW_KIB) /* lines this far apart share a set of the level-1 cache */
#define GAP_BYTES (3 * SW_LINE)
#define CALL_COST 200.0 /* of a step, which a channel that keeps its state pays for each window */
#define FULL_BURST 8    /* windows of a column, which then need no help from its neighbours */
#define LEAST_FRESH_ROWS 4 /* worth a fresh start, and the states' loss */

static size_t slice_windows(const sw_program *program)
{
    sw_box slice = sw_box_all(program);
    slice.count[0] = 1;
    return sw_box_volume(&slice, program->rank);
}

size_t sw_stream_rows(const sw_program *program)
{
    return sw_max(ROUND_BYTES / sw_mul(slice_windows(program), program->window_bytes),
                  LEAST_PLANNED_ROWS);
}

/* True if a round of so many rows, fed by the history, finishes its windows in row-major order. */
static bool runs_in_order(const sw_stream *stream, const sw_program *program, size_t rows)
{
    if (!stream->history.program || stream->program->workers > 1)
        return false;
    const bool by_slices = sw_sweeps_across(program) || program->rank == 1 ||
                           (program->live && program->abreast == stream->slice_windows);
    return (rows == 1 && stream->slice_windows == 1) ||
           (!program->bundled && !program->twin && (rows == 1 || by_slices));
}

/* True if the history's last pass takes enough windows of a column at once to run at full speed. */
static bool has_bursts(const sw_program *live)
{
    return live->rank == 1 || (!sw_sweeps_across(live) && sw_last_pass(live)->burst >= FULL_BURST);
}

/* Lanes come from all over a slice, and a pass along another axis than 0 goes all through it. In
 * those cases a round has whole slices. */
static void choose_rounds(sw_stream *stream, bool has_history)
{
    const sw_program *program = stream->program;
    const size_t slice = stream->slice_windows = slice_windows(program);
    /* Bundles and the spectra of channels are best made some rows at a time, if memory allows. */
    const size_t fit =
        (program->width > 1 ? HISTORY_BYTES : CHANNEL_BYTES) / sw_mul(slice, program->window_bytes);
    const size_t least = !has_history               ? 1
                         : program->width > 1       ? sw_max(sw_min(fit, HISTORY_ROWS), 1)
                         : program->pass_count == 1 ? sw_min(fit, CHANNEL_ROWS)
                                                    : 0;
    stream->room = sw_max(program->workers * sw_ceil_div(ROUND_BYTES, program->window_bytes),
                          sw_mul(least, slice));
    stream->rows = sw_max(stream->room / slice, 1);
    /* The last level of a channel is faster if it slides and prefetches nothing, as it does for
     * the level-1 cache. It then bears more crowding, and a gap costs a callback for each row. */
    const bool channels = program->pass_count == 1;
    const size_t crowding = channels ? SET_PERIOD : SET_PERIOD / 2;
    const bool crowds = slice > 1 && slice * program->window_bytes % crowding == 0;
    stream->gap = crowds && program->stores_directly ? GAP_BYTES : 0;
    stream->destination = channels ? SW_TO_L1 : SW_TO_L2;
}

static size_t rows_to_feed(const sw_stream *stream, const sw_program *live)
{
    const size_t rows = sw_ceil_div(HISTORY_SAMPLES, sw_last_pass(live)->hop);
    if (live->rank == 1)
        return rows;
    return sw_min(stream->rows,
                  sw_max(has_bursts(live) ? sw_min(rows, SIGNAL_ROWS) : 0, HISTORY_ROWS));
}

static size_t recent_room(const sw_stream *stream)
{
    const sw_source *source = stream->program->sources;
    size_t bytes = sw_type_bytes(source->type);
    for (size_t a = 1; a < source->rank; a++)
        bytes = sw_mul(bytes, source->axes[a].length);
    const size_t hop = sw_min(source->axes[0].hop, source->axes[0].window);
    return sw_max(sw_mul(stream->history.rows, hop),
                  sw_min(sw_mul(stream->rows, source->axes[0].hop), RECENT_BYTES / bytes));
}

bool sw_stream_open(sw_stream *stream, const sw_program *program, const sw_program *live,
                    sw_pool *pool, sw_arena *arena, sw_sink caller)
{
    assert(program->source_count == 1 && program->space.bytes == live->space.bytes);
    const sw_pass *last = sw_last_pass(program);
    stream->program = program;
    stream->caller = caller;
    choose_rounds(stream, last->axis == 0);
    const size_t fed_rows = rows_to_feed(stream, live);
    if (last->axis == 0 && !sw_history_open(&stream->history, live, fed_rows, arena))
        return false;
    if (runs_in_order(stream, program, SIZE_MAX))
        stream->rows = fed_rows;
    if (runs_in_order(stream, program, stream->rows))
        stream->room = 0;
    const sw_needs needs = {.workers = program->workers};
    const size_t spaces = sw_workspace_bytes(program, needs);
    sw_execution *execution = &stream->execution;
    if (!sw_recent_open(&stream->recent, program->sources, recent_room(stream), arena))
        return false;
    execution->sources = &stream->recent.source;
    execution->workers = program->workers;
    execution->stands = true;
    if (!(execution->workspace = sw_workspace_take(pool, program, needs))) {
        arena->failed_bytes = spaces;
        return false;
    }
    const bool opened = sw_solo_open(&stream->solo, program, execution, &stream->caller, arena);
    const size_t room = sw_max(stream->room, stream->solo.most * stream->solo.abreast);
    const size_t results = sw_add(sw_mul(room, program->window_bytes), stream->rows * stream->gap);
    if (!opened || !(stream->results = sw_arena_take(arena, 1, results))) {
        sw_stream_close(stream, pool);
        return false;
    }
    stream->bytes = spaces + stream->history.bytes + stream->solo.bytes + results +
                    stream->recent.capacity * stream->recent.slice_bytes;
    sw_stream_reset(stream);
    return true;
}

void sw_stream_close(sw_stream *stream, sw_pool *pool)
{
    sw_workspace_return(pool, stream->execution.workspace);
}

void sw_stream_reset(sw_stream *stream)
{
    stream->position = stream->holes_end = 0;
    stream->execution.guess = SW_RUNG_PLAIN;
    sw_history_clear(&stream->history, &stream->execution);
    sw_solo_reset(&stream->solo);
    sw_recent_reset(&stream->recent);
    atomic_store(&stream->execution.progress.stopped, false);
}

static bool is_stopped(const sw_stream *stream)
{
    return atomic_load_explicit(&stream->execution.progress.stopped, memory_order_relaxed);
}

/* Shows the callback the windows of a box, which are in `results`. A batch has several lines
 * if they are short. */
static void show(sw_stream *stream, const sw_box *box, const sw_grid *results)
{
    const sw_program *program = stream->program;
    const size_t across = program->rank - 1, most = sw_most_visited(program);
    size_t down = across ? across - 1 : 0;
    while (down && box->count[down] == 1)
        down--;
    size_t step[] = SW_UNIT_STEPS, position[SWDFT_MAX_RANK];
    step[across] = sw_min(box->count[across], most);
    if (results->stride[down] == (across ? box->count[across] : 1) * program->window_bytes)
        step[down] = across ? most / step[across] : most;
    memcpy(position, box->first, sizeof position);
    sw_batch batch = {position, down, 0, across, 1, NULL};
    do {
        batch.rows = sw_min(step[down], sw_box_left(box, down, position));
        batch.columns = across ? sw_min(step[across], sw_box_left(box, across, position)) : 1;
        batch.values = sw_grid_at(results, program->rank, position);
        sw_deliver(&stream->solo.worker, &batch);
    } while (!is_stopped(stream) && sw_box_next(box, program->rank, step, position));
}

/* Computes the execution's region, which has these windows, and shows them in order. Where a slice
 * outgrows the room it is not folded, and goes in parts. */
static void compute(sw_stream *stream, const sw_box *windows)
{
    sw_execution *execution = &stream->execution;
    const sw_program *program = execution->program;
    if (execution->given.count && runs_in_order(stream, program, windows->count[0])) {
        execution->sink = stream->caller;
        sw_run_tasks(execution);
        return;
    }
    size_t sides[SWDFT_MAX_RANK], room = stream->room;
    for (size_t a = program->rank; a-- > 0; room /= windows->count[a])
        sides[a] = sw_max(sw_min(windows->count[a], room), 1);
    sw_box part = *windows;
    do {
        for (size_t a = 0; a < program->rank; a++)
            part.count[a] = sw_min(sides[a], sw_box_left(windows, a, part.first));
        if (stream->room < stream->slice_windows)
            execution->region = part;
        execution->sink =
            (sw_sink){sw_grid_dense(stream->results, &part, program->rank, program->window_bytes),
                      .destination = stream->destination, .direct = program->stores_directly};
        if (part.count[0] > 1)
            execution->sink.out.stride[0] += stream->gap;
        sw_run_tasks(execution);
        show(stream, &part, &execution->sink.out);
    } while (!is_stopped(stream) && sw_box_next(windows, program->rank, sides, part.first));
}

/* The states of many columns outgrow the caches, so enough rows are better off starting the last
 * pass afresh. Whole spectra that go across a slice lose less, the longer that is. */
static bool keeps_states(const sw_stream *stream, size_t rows)
{
    const sw_program *live = stream->history.program;
    const sw_pass *last = sw_last_pass(stream->program);
    const size_t least = !sw_sweeps_across(live) ? LEAST_FRESH_ROWS
                         : live->bundled         ? FULL_BURST
                                                 : stream->history.slice.count[live->rank - 1] + 1;
    const size_t calls = live->width == 1 && live->pass_count == 1 ? last->step_count : 0;
    return has_bursts(live) || rows < sw_max(least, LEAST_FRESH_ROWS) ||
           (double)rows * (last->steady + CALL_COST * (double)calls) < 2 * last->restart;
}

/* Lanes that lie along time can be fuller than the history's, but have to start every pass. */
static bool history_pays(const sw_stream *stream, const sw_box *windows)
{
    const sw_program *program = stream->program;
    const sw_history *history = &stream->history;
    const size_t rows = windows->count[0];
    if (!history->program || rows < LEAST_FRESH_ROWS)
        return history->program;
    if (program->width == 1)
        return program->pass_count > 1 || keeps_states(stream, rows);
    double endless[SWDFT_MAX_RANK];
    for (size_t a = 0; a < program->rank; a++)
        endless[a] = INFINITY;
    return (double)history->columns * (double)rows * sw_window_work(program, endless) <=
           sw_box_work(program, windows);
}

/* Takes the execution's region, or its first rows, from the history. */
static void use_history(sw_stream *stream)
{
    sw_execution *execution = &stream->execution;
    const size_t rows = sw_min(execution->region.count[0], stream->history.rows);
    const bool keeps = keeps_states(stream, rows);
    /* A task may need the states of the one above, which another worker has, or a twin left out. */
    const bool by_rows =
        execution->workers > 1 || (stream->program->twin && !has_bursts(stream->history.program));
    execution->program = keeps ? stream->history.program : stream->program;
    execution->region.count[0] = keeps && by_rows ? 1 : rows;
    sw_history_feed(&stream->history, execution, keeps);
}

/* Delivers the windows before position `end`. */
static void run_rounds(sw_stream *stream, size_t end)
{
    sw_execution *execution = &stream->execution;
    sw_box windows = stream->program->extent;
    for (; stream->position < end && !is_stopped(stream); stream->position += windows.count[0]) {
        windows.first[0] = stream->position;
        windows.count[0] = sw_min(end - stream->position, stream->rows);
        execution->program = stream->program;
        execution->region = windows;
        execution->given.count = 0;
        if (stream->judged_rows != windows.count[0])
            stream->history_pays = history_pays(stream, &windows);
        stream->judged_rows = windows.count[0];
        if (stream->history_pays)
            use_history(stream);
        windows.count[0] = execution->region.count[0];
        atomic_store_explicit(&execution->ordinary, false, memory_order_relaxed);
        compute(stream, &windows);
        if (stream->program->rescales)
            execution->guess = atomic_load(&execution->ordinary) ? SW_RUNG_PLAIN : SW_RUNG_LOUDER;
    }
}

/* The same, and solo if they are few. Faint data and holes need an execution. */
static void deliver(sw_stream *stream, size_t end)
{
    const sw_holes *holes = &stream->program->holes;
    const size_t first = stream->position;
    if (end > first && end - first <= stream->solo.most && !is_stopped(stream) &&
        stream->execution.guess == SW_RUNG_PLAIN &&
        (stream->execution.has_no_holes || !(holes->missing || holes->reported))) {
        const size_t done = sw_solo_run(&stream->solo, first, end - first, stream->results);
        if (done)
            sw_deliver(&stream->solo.worker,
                       &(sw_batch){(size_t[]){first, 0}, 0, done, stream->program->rank - 1,
                                   stream->solo.abreast, stream->results});
        stream->position += done;
    }
    if (stream->position < end)
        run_rounds(stream, end);
}

/* The windows that no further slice will change. Leading padding waits for what it copies. */
static size_t complete_windows(const sw_axis *time)
{
    const size_t padded = time->before + time->length;
    if (padded < time->window || (time->pad == SWDFT_PAD_REFLECT && time->length <= time->before))
        return 0;
    return time->hop == 1 ? padded - time->window + 1 : (padded - time->window) / time->hop + 1;
}

/* In the latest slices. Rounds need not count missing samples once these have left their reach. */
static void look_for_holes(sw_stream *stream, size_t slices)
{
    const sw_recent *recent = &stream->recent;
    const sw_axis *time = recent->source.axes;
    const size_t bytes = sw_type_bytes(recent->source.type), first = time->length - slices;
    const sw_load load = {.in = recent->memory + (first - time->forgotten) * recent->slice_bytes,
                          slices * recent->slice_bytes / bytes,
                          1,
                          .stride = (ptrdiff_t)bytes,
                          .type = recent->source.type};
    if (load.type <= SWDFT_FLOAT32 && stream->program->kernels->any_missing(&load))
        stream->holes_end = time->length;
    stream->execution.has_no_holes =
        !stream->holes_end ||
        (first >= stream->holes_end && first - stream->holes_end >= recent->kept);
}

bool sw_stream_push(sw_stream *stream, const char *slices, size_t count)
{
    const sw_source *given = stream->program->sources;
    for (size_t done = 0; done < count && !is_stopped(stream);) {
        const size_t taken = sw_recent_take(
            &stream->recent, given, slices + (ptrdiff_t)done * given->axes[0].stride, count - done);
        if (stream->program->holes.missing || stream->program->holes.reported)
            look_for_holes(stream, taken);
        done += taken;
        deliver(stream, complete_windows(stream->recent.source.axes));
    }
    return !is_stopped(stream);
}

bool sw_stream_flush(sw_stream *stream)
{
    const sw_axis *time = stream->recent.source.axes;
    if (time->pad != SWDFT_PAD_NONE && time->length)
        deliver(stream, sw_pad_positions(time->pad, time->length, time->window, time->hop,
                                         time->covers_end));
    if (is_stopped(stream))
        return false;
    sw_stream_reset(stream);
    return true;
}
