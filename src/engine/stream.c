#include "engine/stream.h"

#include "engine/sink.h"
#include "engine/tile.h"

#include <string.h>

static const sw_pass *last_pass(const sw_program *program)
{
    return &program->passes[program->pass_count - 1];
}

static const sw_axis *time_axis(const sw_stream *stream)
{
    return &stream->tracks[0].program->source.axes[0];
}

/* The first slice of the next window. */
static size_t window_start(const sw_stream *stream)
{
    return sw_mul(stream->tracks[0].cursor.done, time_axis(stream)->hop);
}

static char *slot(const sw_stream *stream, const sw_track *track, size_t column, size_t slice)
{
    return track->history + column * track->column_bytes + (slice - stream->oldest) * track->pitch;
}

static bool open_track(sw_stream *stream, const sw_program *program, char *space, sw_arena *arena)
{
    const sw_pass *pass = last_pass(program);
    sw_track *track = &stream->tracks[stream->track_count++];
    track->program = program;
    track->space = space;
    track->pitch = pass->across_nodes ? sw_pass_sample_bytes(pass) : sw_stage_pitch(pass);
    track->column_bytes = sw_spread(sw_mul(stream->capacity, track->pitch));
    const size_t per_column = sw_add(track->column_bytes, pass->state_bytes);
    track->history = sw_arena_take(arena, stream->columns, per_column);
    if (!track->history)
        return false;
    track->states = track->history + stream->columns * track->column_bytes;
    stream->bytes += stream->columns * per_column;
    return true;
}

bool sw_stream_open(sw_stream *stream, const sw_program *program, sw_arena *arena,
                    swdft_visit_fn visit, void *user)
{
    const size_t window = program->source.axes[0].window;
    stream->slice = sw_box_all(program);
    stream->slice.count[0] = 1;
    stream->columns = sw_box_volume(&stream->slice, program->rank);
    /* The history slides back when it is full, which then costs at most two slices per slice. */
    stream->capacity = sw_add(window, sw_max(window / 2, program->rank == 1 ? 1024 : 2));
    stream->sink = (sw_sink){.visit = visit, .user = user};
    stream->bytes = program->space.bytes;
    char *space = sw_arena_take(arena, 1, program->space.bytes);
    if (!space || !open_track(stream, program, space, arena) ||
        (program->mean &&
         !open_track(stream, program->mean, space + program->space.mean_space, arena)))
        return false;
    sw_stream_reset(stream);
    return true;
}

void sw_stream_reset(sw_stream *stream)
{
    for (size_t t = 0; t < stream->track_count; t++)
        sw_cursor_start(&stream->tracks[t].cursor, last_pass(stream->tracks[t].program), 0,
                        time_axis(stream)->origin);
    stream->oldest = 0;
    stream->next = time_axis(stream)->before;
    stream->lead_missing = stream->next > 0;
    atomic_store(&stream->control.stopped, false);
}

/* Puts slices in a track's history, from `first` on. Null stands for zeros. */
static void take_slices(sw_stream *stream, const sw_track *track, size_t first, const char *slices,
                        size_t count)
{
    static const double zero[2];
    const sw_program *program = track->program;
    sw_source source = program->source;
    source.data = slices ? slices : (const char *)zero;
    for (size_t a = 0; !slices && a < source.rank; a++)
        source.axes[a].stride = 0;
    source.axes[0] = (sw_axis){count, 1, 1, count, .stride = source.axes[0].stride};
    sw_sink sink = {.direct = true};
    sink.out = sw_grid_dense(slot(stream, track, 0, first), &stream->slice, program->rank,
                             track->column_bytes);
    sw_box box = stream->slice;
    if (program->pass_count == 1) {
        do
            sw_source_load(&source, program->passes, box.first, count,
                           sw_grid_at(&sink.out, program->rank, box.first));
        while (sw_box_next(&stream->slice, program->rank, NULL, box.first));
        return;
    }
    sink.out.stride[0] = track->pitch;
    box.count[0] = count;
    sw_worker worker = {
        program, &source, &sink, &stream->control, program->pass_count - 1, .space = track->space};
    sw_tiles_run(&worker, &box, NULL, NULL);
}

/* Steps the batch's columns, whose results go `item` bytes apart in the order of a batch. */
static void step_track(const sw_stream *stream, const sw_track *track, const sw_batch *batch,
                       size_t column, char *out, size_t item)
{
    const sw_program *program = track->program;
    const sw_pass *pass = last_pass(program);
    sw_call call = {.windows = batch->rows};
    for (size_t c = 0; c < batch->columns; c++) {
        call.in = sw_trees_linear(slot(stream, track, column + c, window_start(stream)),
                                  track->pitch, track->pitch);
        call.out = sw_trees_linear(out + c * item, batch->columns * item,
                                   pass->lanes * sw_complex_bytes(program));
        sw_pass_step(&track->cursor, track->states + (column + c) * pass->state_bytes,
                     track->space + program->space.scratch, &call);
    }
}

/* Delivers the next `rows` windows of every column. */
static bool step_columns(sw_stream *stream, size_t rows)
{
    const sw_track *track = &stream->tracks[0];
    const sw_program *program = track->program;
    const size_t rank = program->rank, across = rank - 1, mean_bytes = sw_complex_bytes(program);
    sw_worker worker = {program, NULL, &stream->sink, &stream->control, .space = track->space};
    sw_box box = stream->slice;
    box.first[0] = track->cursor.done;
    size_t position[SWDFT_MAX_RANK], step[SWDFT_MAX_RANK];
    for (size_t a = 0; a < SWDFT_MAX_RANK; a++) {
        position[a] = box.first[a];
        step[a] = a == across ? program->group : 1;
    }
    sw_batch batch = {position, 0, rows, across, 1};
    for (size_t column = 0; column < stream->columns; column += batch.columns) {
        if (across)
            batch.columns = sw_min(program->group, box.count[across] - position[across]);
        if (program->mean) {
            worker.means.base = track->space + program->space.means;
            memcpy(worker.means.first, position, sizeof position);
            worker.means.stride[0] = worker.means.stride[across] = mean_bytes;
            step_track(stream, track + 1, &batch, column, worker.means.base, mean_bytes);
        }
        step_track(stream, track, &batch, column, track->space + program->space.spectra,
                   program->spectrum_bytes);
        sw_deliver(&worker, &batch);
        if (sw_stopped(&worker))
            return false;
        sw_box_next(&box, rank, step, position);
    }
    for (size_t t = 0; t < stream->track_count; t++)
        sw_cursor_move(&stream->tracks[t].cursor, rows);
    return true;
}

static bool deliver_complete(sw_stream *stream)
{
    const sw_axis *axis = time_axis(stream);
    /* The history is not packed, so windows with gaps between them go one at a time. */
    size_t most = axis->hop > axis->window ? 1 : SIZE_MAX;
    for (size_t t = 0; t < stream->track_count; t++)
        most = sw_min(most, last_pass(stream->tracks[t].program)->batch);
    for (size_t end; (end = sw_add(window_start(stream), axis->window)) <= stream->next;) {
        size_t rows = end == stream->next ? 1 : (stream->next - end) / axis->hop + 1;
        if (!step_columns(stream, sw_min(rows, most)))
            return false;
    }
    return true;
}

/* Drops the slices before the next window if the history cannot take `count` more. */
static void make_room(sw_stream *stream, size_t count)
{
    if (stream->next - stream->oldest + count <= stream->capacity)
        return;
    const size_t start = window_start(stream);
    for (size_t t = 0; t < stream->track_count; t++) {
        const sw_track *track = &stream->tracks[t];
        for (size_t c = 0; c < stream->columns; c++)
            memmove(slot(stream, track, c, stream->oldest), slot(stream, track, c, start),
                    (stream->next - start) * track->pitch);
    }
    stream->oldest = start;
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
        for (size_t t = 0; t < stream->track_count; t++) {
            const sw_track *track = &stream->tracks[t];
            if (from == slice)
                take_slices(stream, track, slice, NULL, 1);
            for (size_t c = 0; from != slice && c < stream->columns; c++)
                memcpy(slot(stream, track, c, slice), slot(stream, track, c, from), track->pitch);
        }
    }
}

static void pad_lead(sw_stream *stream)
{
    const size_t before = time_axis(stream)->before;
    pad(stream, 0, before, stream->next - before);
    stream->lead_missing = false;
}

bool sw_stream_push(sw_stream *stream, const char *slices, size_t count)
{
    const sw_axis *axis = time_axis(stream);
    const size_t lead_ready =
        axis->before + 1 + (axis->pad == SWDFT_PAD_REFLECT ? axis->before : 0);
    if (atomic_load(&stream->control.stopped))
        return false;
    for (size_t done = 0, run; done < count; done += run) {
        const size_t start = window_start(stream);
        if (stream->next < start) {
            run = sw_min(count - done, start - stream->next);
            stream->oldest = stream->next += run;
            continue;
        }
        make_room(stream, 1);
        run = sw_min(count - done, stream->capacity - (stream->next - stream->oldest));
        if (axis->hop > axis->window)
            run = sw_min(run, sw_max(start + axis->window - stream->next, 1));
        for (size_t t = 0; t < stream->track_count; t++)
            take_slices(stream, &stream->tracks[t], stream->next,
                        slices + (ptrdiff_t)done * axis->stride, run);
        stream->next += run;
        if (stream->lead_missing && stream->next >= lead_ready)
            pad_lead(stream);
        if (!stream->lead_missing && !deliver_complete(stream))
            return false;
    }
    return true;
}

bool sw_stream_flush(sw_stream *stream)
{
    const sw_axis *axis = time_axis(stream);
    const size_t length = stream->next - axis->before;
    if (atomic_load(&stream->control.stopped))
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
