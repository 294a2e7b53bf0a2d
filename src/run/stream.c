/* Decides what each slice of a stream makes possible: padding, and complete windows. */
#include "run/stream.h"

#include "ops/redo/redo.h"
#include "run/rounds.h"

static const sw_axis *time_axis(const sw_stream *stream)
{
    return &stream->program->source.axes[0];
}

/* The first slice of the next window. */
static size_t window_start(const sw_stream *stream)
{
    return sw_mul(stream->position, time_axis(stream)->hop);
}

static void correct_and_show(const sw_worker *worker, const sw_batch *batch)
{
    const sw_stream *stream = worker->sink->user;
    sw_worker own = *worker;
    own.source = &stream->recent.source;
    own.sink = &stream->caller;
    sw_twin_correct(&own, batch);
    sw_deliver(&own, batch);
}

bool sw_stream_open(sw_stream *stream, const sw_program *program, sw_pool *pool, sw_arena *arena,
                    swdft_visit_fn visit, void *user)
{
    stream->program = program;
    stream->slices = program->source;
    stream->caller = (sw_sink){.visit = visit, .user = user};
    stream->sink =
        program->twin ? (sw_sink){.relay = correct_and_show, .user = stream} : stream->caller;
    if (program->twin && !sw_recent_open(&stream->recent, &program->source, arena))
        return false;
    if (sw_last_pass(program, SW_SPECTRA)->axis == 0 &&
        !sw_history_open(&stream->history, program, arena))
        return false;
    stream->room = sw_round_room(stream);
    stream->results = sw_arena_take(arena, stream->room, program->window_bytes);
    if (!stream->results)
        return false;
    const size_t spaces = sw_workspace_bytes(program, program->workers, 0);
    stream->bytes = spaces + stream->history.bytes + stream->room * program->window_bytes +
                    stream->recent.capacity * stream->recent.slice_bytes;
    stream->workspace = sw_workspace_take(pool, program, program->workers, 0);
    if (!stream->workspace)
        arena->failed_bytes = spaces;
    sw_stream_reset(stream);
    return stream->workspace;
}

void sw_stream_close(sw_stream *stream, sw_pool *pool)
{
    sw_workspace_return(pool, stream->workspace);
}

void sw_stream_reset(sw_stream *stream)
{
    stream->history.oldest = stream->position = stream->done = 0;
    stream->next = time_axis(stream)->before;
    stream->lead_missing = stream->next > 0;
    sw_recent_reset(&stream->recent);
    atomic_store(&stream->progress.stopped, false);
}

/* The windows from the next one on that end by slice `end`. */
static size_t windows_until(const sw_stream *stream, size_t end)
{
    const sw_axis *axis = time_axis(stream);
    const size_t first_end = sw_add(window_start(stream), axis->window);
    return first_end > end ? 0 : first_end == end ? 1 : (end - first_end) / axis->hop + 1;
}

static bool deliver_complete(sw_stream *stream)
{
    /* The history is not packed, so windows with gaps between them go one at a time. */
    const size_t most = time_axis(stream)->separate ? 1 : SIZE_MAX;
    for (size_t rows; (rows = sw_min(windows_until(stream, stream->next), most));)
        if (!sw_round_from_history(stream, rows))
            return false;
    return true;
}

/* Drops the slices before the next window if the history cannot take `count` more. */
static void make_room(sw_stream *stream, size_t count)
{
    if (stream->next - stream->history.oldest + count > stream->history.capacity)
        sw_history_drop(&stream->history, window_start(stream), stream->next);
}

/* Fills slices of padding, for an axis of `length` samples. Padding only copies samples that lie in
 * a window with it, so those are still in the history. Zeros go through the early passes as they do
 * in a batch, since some come out negative. */
static void pad(sw_stream *stream, size_t first, size_t end, size_t length)
{
    sw_axis axis = *time_axis(stream);
    axis.length = length;
    for (size_t slice = first; slice < end; slice++) {
        const ptrdiff_t sample = sw_axis_sample(&axis, slice);
        const size_t from = sample == SW_ZERO_SAMPLE ? first : (size_t)sample + axis.before;
        if (from == slice)
            sw_round_take(stream, slice, NULL, 1);
        else
            sw_history_copy(&stream->history, slice, from);
    }
}

static void pad_lead(sw_stream *stream)
{
    const size_t before = time_axis(stream)->before;
    pad(stream, 0, before, stream->next - before);
    stream->lead_missing = false;
}

static bool push_history(sw_stream *stream, const char *slices, size_t count)
{
    const sw_axis *axis = time_axis(stream);
    const size_t first = stream->next, end = first + count;
    const size_t lead_ready =
        axis->before + 1 + (axis->pad == SWDFT_PAD_REFLECT ? axis->before : 0);
    while (stream->next < end) {
        const size_t start = window_start(stream);
        if (stream->next < start) {
            stream->history.oldest = stream->next = sw_min(end, start);
            continue;
        }
        make_room(stream, 1);
        size_t stop = sw_min(end, stream->history.oldest + stream->history.capacity);
        if (axis->separate)
            stop = sw_min(stop, sw_max(start + axis->window, stream->next + 1));
        sw_round_take(stream, stream->next,
                      slices + (ptrdiff_t)(stream->next - first) * axis->stride,
                      stop - stream->next);
        stream->next = stop;
        if (stream->lead_missing && stream->next >= lead_ready)
            pad_lead(stream);
        if (!stream->lead_missing && !deliver_complete(stream))
            return false;
    }
    return true;
}

static bool push(sw_stream *stream, const char *slices, size_t count)
{
    if (stream->history.program)
        return push_history(stream, slices, count);
    /* Axis 0 has no pass, so each window lies within one slice. */
    const size_t rows = windows_until(stream, stream->next + count);
    const ptrdiff_t skipped = rows ? (ptrdiff_t)(window_start(stream) - stream->next) : 0;
    stream->next += count;
    return !rows ||
           sw_rounds_from_piece(stream, slices + skipped * time_axis(stream)->stride, rows);
}

bool sw_stream_push(sw_stream *stream, const char *slices, size_t count)
{
    bool going = !atomic_load(&stream->progress.stopped);
    for (size_t done = 0; going && done < count;) {
        const char *next = slices + (ptrdiff_t)done * time_axis(stream)->stride;
        const size_t taken =
            stream->program->twin
                ? sw_recent_take(&stream->recent, &stream->program->source, next, count - done)
                : count;
        going = push(stream, next, taken);
        done += taken;
    }
    return going;
}

bool sw_stream_flush(sw_stream *stream)
{
    const sw_axis *axis = time_axis(stream);
    const size_t length = stream->next - axis->before;
    if (atomic_load(&stream->progress.stopped))
        return false;
    if (stream->lead_missing && length)
        pad_lead(stream);
    while (axis->pad != SWDFT_PAD_NONE && window_start(stream) < length) {
        const size_t end = sw_max(window_start(stream) + axis->window, stream->next);
        make_room(stream, end - stream->next);
        pad(stream, stream->next, end, length);
        stream->next = end;
        if (!deliver_complete(stream))
            return false;
    }
    sw_stream_reset(stream);
    return true;
}
