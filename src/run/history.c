#include "run/history.h"

#include "pass/abreast.h"
#include "pass/shelves.h"
#include "run/run.h"
#include "run/tiles.h"
#include "transform/passes.h"
#include "transform/stages.h"

#include <string.h>

/* True if the cursor of transform t moves across the columns. */
static bool goes_across(const sw_program *program, size_t t)
{
    return sw_sweeps_across(program) && (t == SW_SPECTRA || program->bundled);
}

/* Columns go by in turn, each with few of its slices, so it is best for those of one slice to lie
 * together. But a first pass wants its samples without gaps, unless it goes across. */
static size_t shape_samples(sw_history *history, size_t t)
{
    const sw_program *program = history->program;
    const sw_pass *pass = sw_last_pass_of(program, t);
    const bool first = program->pass_count == 1 && !goes_across(program, t);
    const size_t row = program->pass_count == 1 ? sw_pass_sample_bytes(pass)
                                                : sw_round_up(sw_pass_sample_bytes(pass),
                                                              program->kernels->bin_vector_bytes);
    const size_t column = first ? sw_spread(sw_mul(history->capacity, row)) : row;
    const size_t all = sw_mul(history->columns, column);
    const size_t slice = sw_spread(all);
    history->samples[t] = sw_grid_dense(NULL, &history->slice, program->rank, column);
    history->samples[t].stride[0] = first ? row : slice;
    history->column_bytes[t] = first ? column : 0;
    return first ? all : sw_mul(history->capacity, slice);
}

static bool open_states(sw_history *history, size_t t, sw_arena *arena)
{
    const sw_program *program = history->program;
    const sw_pass *pass = sw_last_pass_of(program, t);
    const size_t states = sw_ceil_div(pass->lanes, pass->burst_lanes);
    size_t bytes = sw_mul(states, pass->state_bytes);
    /* The columns of a line across have one block of states. */
    sw_box blocks = history->slice;
    const bool across = goes_across(program, t);
    if (across) {
        const size_t bursts = sw_ceil_div(blocks.count[program->column_axis], pass->burst);
        bytes = sw_add(sw_mul(sw_mul(bursts, states), sw_abreast_state_bytes(pass)), SW_LINE);
        blocks.count[program->column_axis] = 1;
    }
    const size_t count = sw_box_volume(&blocks, program->rank);
    char *state = sw_arena_take_pages(arena, count, bytes);
    if (!state)
        return false;
    sw_pass_guard(pass, state, across ? 0 : count * states, NULL);
    history->states[t] = sw_grid_dense(state, &blocks, program->rank, bytes);
    history->states[t].stride[0] = 0;
    if (across)
        history->states[t].stride[program->column_axis] = 0;
    history->bytes += count * bytes;
    return true;
}

static bool open_transform(sw_history *history, size_t t, sw_arena *arena)
{
    const size_t bytes = shape_samples(history, t);
    history->bytes += bytes;
    return (history->samples[t].base = sw_arena_take_pages(arena, 1, bytes)) &&
           open_states(history, t, arena);
}

bool sw_history_open(sw_history *history, const sw_program *program, size_t rows, sw_arena *arena)
{
    const sw_pass *pass = sw_last_pass(program);
    assert(pass->axis == 0);
    history->program = program;
    history->rows = rows;
    /* Slices are moved back when it is full, which then costs at most two of them per slice. */
    history->capacity = sw_add(pass->window, sw_max(pass->window / 2, sw_mul(rows, pass->hop) + 1));
    history->lanes = sw_slice_fold(program, &history->slice);
    history->columns = sw_box_volume(&history->slice, program->rank);
    for (size_t t = 0; t < program->fed_count; t++)
        if (!open_transform(history, t, arena))
            return false;
    return true;
}

void sw_history_clear(sw_history *history, sw_execution *execution)
{
    history->oldest = history->end = history->since = history->next = 0;
    execution->given.rung = execution->guess;
    atomic_store(&execution->given.raised, 0);
}

/* Without early passes the history gets the samples themselves, with no gaps `along` an axis. */
static void take_samples(const sw_worker *worker, const sw_transform *transform, const sw_box *box,
                         const sw_grid *samples, size_t along)
{
    const size_t rank = worker->program->rank;
    sw_pass loader = *transform->passes;
    loader.axis = along;
    size_t step[] = SW_UNIT_STEPS;
    step[along] = sw_pass_samples(transform->passes, transform->loadable);
    sw_request request = sw_request_for(worker, transform, box->first, 0);
    request.pass = &loader;
    do {
        request.count = sw_min(step[along], sw_box_left(box, along, request.at));
        sw_source_load(&request, sw_grid_at(samples, rank, request.at));
    } while (sw_box_next(box, rank, step, request.at));
}

static void take_tiles(const sw_worker *worker, const sw_transform *transform, const sw_box *box,
                       const sw_grid *samples)
{
    const sw_program *program = worker->program;
    size_t sides[] = SW_UNIT_STEPS, even[SWDFT_MAX_RANK];
    /* A stage holds a tile of one batch item. With two passes there is none. */
    if (program->pass_count == 2) {
        memcpy(sides, box->count, sizeof sides);
    } else {
        sw_tile_sides(program, box, even);
        for (size_t p = 0; p < program->pass_count; p++)
            sides[program->pass_axes[p]] = even[program->pass_axes[p]];
    }
    sw_box tile = *box;
    do {
        for (size_t a = 0; a < program->rank; a++)
            tile.count[a] = sw_min(sides[a], sw_box_left(box, a, tile.first));
        sw_fill_stages(worker, transform, &tile, samples);
    } while (sw_box_next(box, program->rank, sides, tile.first));
}

/* A worker's share of a box, cut along its longest axis but time. It may be empty. */
static void narrow(sw_box *box, size_t rank, size_t worker, size_t workers)
{
    size_t axis = rank - 1;
    for (size_t a = axis; a-- > 1;)
        axis = box->count[a] >= box->count[axis] ? a : axis;
    const size_t low = sw_share(box->count[axis], worker, workers);
    box->count[axis] = sw_share(box->count[axis], worker + 1, workers) - low;
    box->first[axis] += low;
}

static size_t slices_needed(const sw_history *history, const sw_box *region)
{
    return sw_pass_samples(sw_last_pass(history->program), region->first[0] + region->count[0]);
}

static void take_share(sw_worker *worker, void *context)
{
    const sw_history *history = context;
    const sw_program *program = worker->program;
    const sw_execution *execution = worker->execution;
    sw_box box = history->slice;
    if (execution->workers > 1)
        narrow(&box, program->rank, worker->index, execution->workers);
    box.first[0] = history->end;
    box.count[0] = slices_needed(history, &execution->region) - history->end;
    for (size_t t = 0; t < program->fed_count && sw_box_volume(&box, program->rank); t++) {
        if (program->pass_count > 1)
            take_tiles(worker, &program->transforms[t], &box, &history->samples[t]);
        else
            take_samples(worker, &program->transforms[t], &box, &history->samples[t],
                         history->column_bytes[t] ? 0 : program->rank - 1);
    }
}

/* Forgets the slices before `first`. */
static void drop(sw_history *history, size_t first)
{
    const size_t kept = history->end - sw_min(first, history->end);
    for (size_t t = 0; kept && t < history->program->fed_count; t++) {
        const size_t pitch = history->samples[t].stride[0];
        char *column = history->samples[t].base;
        for (size_t c = 0; c < (history->column_bytes[t] ? history->columns : 1);
             c++, column += history->column_bytes[t])
            memmove(column, column + (first - history->oldest) * pitch, kept * pitch);
    }
    history->oldest = first;
    history->end = first + kept;
}

void sw_history_feed(sw_history *history, sw_execution *execution, bool keeps_states)
{
    const sw_program *program = execution->program;
    sw_given *given = &execution->given;
    const size_t position = execution->region.first[0], rows = execution->region.count[0];
    const size_t hop = sw_last_pass(program)->hop, first = position * hop;
    const size_t end = slices_needed(history, &execution->region);
    assert(rows <= history->rows && (!keeps_states || program == history->program));
    if (given->rung != execution->guess)
        sw_history_clear(history, execution);
    if (first >= history->end || end - history->oldest > history->capacity)
        drop(history, first);
    given->lanes =
        program->rank > 1 ? history->lanes : (sw_lanes){0, position + rows, position + rows};
    for (size_t t = 0; t < program->fed_count; t++)
        history->samples[t].first[0] = history->oldest;
    sw_run_ahead(execution, take_share, history);
    history->end = end;

    const bool bypassed = program->twin && atomic_exchange(&given->bypassed, false);
    if (history->next != position || bypassed || !keeps_states)
        history->since = keeps_states ? position : position + rows;
    history->next = position + rows;
    given->count = program->fed_count;
    for (size_t t = 0; t < program->fed_count; t++) {
        const sw_grid *samples = &history->samples[t];
        sw_feed *feed = &given->feeds[t];
        feed->windows = *samples;
        feed->stride = feed->pitch = samples->stride[0];
        feed->windows.base += (first - history->oldest) * feed->stride;
        feed->windows.first[0] = position;
        feed->windows.stride[0] *= hop;
        feed->ahead = keeps_states || program->pass_count == 1 || program->width == 1
                          ? 0
                          : (ptrdiff_t)samples->stride[program->rank - 1];
        feed->states = history->states[t];
        feed->states.base = keeps_states ? feed->states.base : NULL;
        feed->since = history->since;
        feed->apart = goes_across(program, t) ? samples->stride[program->column_axis] : 0;
    }
    memcpy(execution->region.count + 1, history->slice.count + 1,
           (SWDFT_MAX_RANK - 1) * sizeof(size_t));
}
