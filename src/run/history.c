#include "run/history.h"

#include "pass/scan.h"
#include "run/tiles.h"
#include "transform/stages.h"

#include <string.h>

#define MOST_SIGNAL_ROWS 2048
#define MOST_FEATURE_ROWS 16

/* Time cannot be folded, so position lanes lie along the axis that leaves the fewest columns. In
 * 1D there is none, and only lane 0 is used. */
static void fold_slice(sw_history *history)
{
    const sw_program *program = history->program;
    sw_box all = sw_box_all(program);
    all.count[0] = 1;
    history->slice = all;
    history->lanes = (sw_lanes){0};
    history->columns = SIZE_MAX;
    for (size_t a = program->rank; a-- > 1;) {
        sw_box folded = all;
        const sw_lanes lanes = sw_box_fold(&folded, a, program->width, sw_lane_period(program, a));
        if (sw_box_volume(&folded, program->rank) < history->columns) {
            history->slice = folded;
            history->lanes = lanes;
            history->columns = sw_box_volume(&folded, program->rank);
        }
    }
    history->columns = sw_box_volume(&history->slice, program->rank);
}

/* Columns go by in turn, each with few of its slices, so it is best for those of one slice to lie
 * together. But a first pass wants its samples without gaps. */
static size_t shape_samples(sw_history *history, size_t t)
{
    const sw_program *program = history->program;
    const sw_pass *pass = sw_last_pass(program, t);
    const bool first = program->pass_count == 1;
    const size_t row =
        first ? sw_pass_sample_bytes(pass)
              : sw_round_up(sw_pass_sample_bytes(pass), program->kernels->vector_bytes);
    const size_t column = first ? sw_spread(sw_mul(history->capacity, row)) : row;
    const size_t all = sw_mul(history->columns, column);
    history->samples[t] = sw_grid_dense(NULL, &history->slice, program->rank, column);
    history->samples[t].stride[0] = first ? row : sw_spread(all);
    history->column_bytes[t] = first ? column : 0;
    return first ? all : sw_mul(history->capacity, sw_spread(all));
}

static bool open_transform(sw_history *history, size_t t, sw_arena *arena)
{
    const sw_program *program = history->program;
    const sw_pass *pass = sw_last_pass(program, t);
    const size_t sample_bytes = shape_samples(history, t);
    history->samples[t].base = sw_arena_take_pages(arena, 1, sample_bytes);
    history->bytes += sample_bytes;
    if (!history->samples[t].base)
        return false;
    const size_t states = sw_ceil_div(pass->lanes, pass->burst_lanes);
    const size_t state_bytes = sw_mul(states, pass->state_bytes);
    char *state = sw_arena_take_pages(arena, history->columns, state_bytes);
    if (!state)
        return false;
    sw_pass_guard(pass, state, history->columns * states, NULL);
    history->states[t] = sw_grid_dense(state, &history->slice, program->rank, state_bytes);
    history->states[t].stride[0] = 0;
    history->bytes += history->columns * state_bytes;
    return true;
}

size_t sw_history_rows(const sw_program *program)
{
    if (program->rank == 1)
        return sw_min(program->tile[0] * program->width, MOST_SIGNAL_ROWS);
    return program->features ? sw_min(program->tile[0], MOST_FEATURE_ROWS) : 1;
}

bool sw_history_open(sw_history *history, const sw_program *program, sw_arena *arena)
{
    const sw_pass *pass = sw_last_pass(program, SW_SPECTRA);
    const size_t window = pass->window;
    history->program = program;
    /* Slices are moved back when it is full, which then costs at most two of them per slice. */
    history->capacity =
        sw_add(window, sw_max(window / 2, program->rank == 1
                                              ? MOST_SIGNAL_ROWS
                                              : sw_mul(sw_history_rows(program), pass->hop) + 1));
    fold_slice(history);
    for (size_t t = 0; t < program->transform_count; t++)
        if (!open_transform(history, t, arena))
            return false;
    return true;
}

/* Without early passes the history gets the samples themselves. */
static void take_samples(const sw_worker *worker, const sw_transform *transform, const sw_box *box,
                         const sw_grid *samples, size_t offset)
{
    const sw_program *program = worker->program;
    size_t step[] = SW_UNIT_STEPS;
    step[0] = sw_pass_samples(transform->passes, program->tile[0]);
    sw_request request = sw_request_for(worker, transform, box->first, 0);
    do {
        request.count = sw_min(step[0], sw_box_left(box, 0, request.at));
        sw_source_load(&request, sw_grid_at(samples, program->rank, request.at) + offset);
    } while (sw_box_next(box, program->rank, step, request.at));
}

static void take_tiles(const sw_worker *worker, const sw_transform *transform, const sw_box *box,
                       const sw_grid *samples)
{
    const sw_program *program = worker->program;
    size_t sides[SWDFT_MAX_RANK];
    if (program->pass_count == 2)
        memcpy(sides, box->count, sizeof sides);
    else
        sw_tile_sides(program, box, sides);
    sw_box tile = *box;
    do {
        for (size_t a = 0; a < program->rank; a++)
            tile.count[a] = sw_min(sides[a], sw_box_left(box, a, tile.first));
        sw_fill_stages(worker, transform, &tile, samples);
    } while (sw_box_next(box, program->rank, sides, tile.first));
}

void sw_history_take(const sw_history *history, const sw_worker *worker, const sw_box *box,
                     size_t first)
{
    const sw_program *program = history->program;
    for (size_t t = 0; t < program->transform_count; t++) {
        const sw_transform *transform = &program->transforms[t];
        const size_t offset = (first - history->oldest) * history->samples[t].stride[0];
        if (program->pass_count == 1) {
            take_samples(worker, transform, box, &history->samples[t], offset);
            continue;
        }
        sw_grid samples = history->samples[t];
        samples.base += offset;
        take_tiles(worker, transform, box, &samples);
    }
}

/* In every column; slices are counted from the oldest. */
static void move_slices(const sw_history *history, size_t to, size_t from, size_t count)
{
    for (size_t t = 0; t < history->program->transform_count; t++) {
        const size_t pitch = history->samples[t].stride[0];
        char *column = history->samples[t].base;
        for (size_t c = 0; c < (history->column_bytes[t] ? history->columns : 1);
             c++, column += history->column_bytes[t])
            memmove(column + to * pitch, column + from * pitch, count * pitch);
    }
}

void sw_history_copy(const sw_history *history, size_t to, size_t from)
{
    move_slices(history, to - history->oldest, from - history->oldest, 1);
}

void sw_history_drop(sw_history *history, size_t first, size_t end)
{
    if (first < end)
        move_slices(history, 0, first - history->oldest, end - first);
    history->oldest = first;
}

void sw_history_feed(const sw_history *history, size_t position, size_t done, sw_feed *feeds)
{
    const size_t hop = history->program->source.axes[0].hop;
    for (size_t t = 0; t < history->program->transform_count; t++) {
        const size_t pitch = history->samples[t].stride[0];
        feeds[t] = (sw_feed){history->samples[t], pitch, pitch, .states = history->states[t],
                             .done = done};
        feeds[t].windows.base += (position * hop - history->oldest) * pitch;
        feeds[t].windows.first[0] = position;
    }
}

void sw_history_spread(const sw_history *history, const sw_worker *worker, size_t count,
                       sw_feed *feeds)
{
    const sw_program *program = history->program;
    for (size_t t = 0; t < program->transform_count; t++) {
        const sw_transform *transform = &program->transforms[t];
        const sw_pass *pass = transform->passes;
        sw_feed *feed = &feeds[t];
        const size_t samples = sw_pass_samples(pass, count), bytes = program->kernels->real_bytes;
        const size_t all = sw_pass_samples(pass, worker->lanes.end - feed->windows.first[0]);
        const size_t reals = feed->stride / program->kernels->vector_bytes;
        const size_t apart = worker->lanes.spacing * pass->hop;
        /* Lane 0 of each vector, and after those zeros for the lanes that run short. */
        sw_load load = {worker->space + transform->converted.offset,
                        feed->windows.base,
                        all * reals,
                        1,
                        .stride = (ptrdiff_t)program->kernels->vector_bytes,
                        .type = bytes == sizeof(float) ? SWDFT_FLOAT32 : SWDFT_FLOAT64,
                        .scale = 1};
        program->kernels->load(&load);
        memset(load.out + all * reals * bytes, 0,
               ((program->width - 1) * apart + samples - all) * reals * bytes);
        feed->windows.base = worker->space + transform->samples.offset;
        program->kernels->positions->gather(
            &(sw_gather){feed->windows.base, load.out, samples * reals, 1,
                         .lane_stride = apart * reals * bytes, true, true});
        feed->states.base = NULL;
        feed->done = 0;
    }
}
