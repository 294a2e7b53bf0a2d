#include "ops/synthesis/stretches.h"

#include <string.h>

#define STRETCH_COST 1.2 /* of a bundle, over that of one in a block */

/* True if the adjoint's last act is to add each sample of each window, times a real weight. */
static bool ends_with_taper(const sw_pass *pass)
{
    const sw_step *first = pass->steps;
    const bool weighs = first->kind == SW_STEP_TAPERED_LEVEL || first->kind == SW_STEP_SHORT_FFT;
    return (weighs || (first->kind == SW_STEP_LEVEL && first->level.unit_first)) &&
           first->inputs * first->per == pass->window;
}

static bool open_items(sw_stretches *s, const sw_program *program, sw_arena *arena)
{
    const size_t items = sw_box_volume(&program->extent, program->rank) / program->extent.count[0];
    const size_t bytes = program->sources->axes->window * program->item_bytes;
    char *sums = sw_arena_take_counted(arena, &s->bytes, items, 2 * bytes);
    if (!sums || !(s->items = sw_arena_take_counted(arena, &s->bytes, items, sizeof *s->items)))
        return false;
    for (; s->item_count < items; sums += 2 * bytes)
        s->items[s->item_count++] = (sw_unfinished){0, sums, sums + bytes};
    return true;
}

static sw_unfinished *item_at(const sw_stretches *s, const sw_program *program,
                              const size_t *position)
{
    size_t item = 0;
    for (size_t a = 1; a < program->rank; a++)
        item = item * program->extent.count[a] + position[a];
    return &s->items[item];
}

bool sw_stretches_open(sw_stretches *s, const sw_program *program, sw_arena *arena)
{
    const sw_synthesis *own = program->own;
    const sw_pass *pass = own->adjoints->passes;
    /* A round that gives up would show its windows to an edit twice. */
    if (sw_lane_windows(program, 0) == 1 || program->trend.count || program->edits ||
        !ends_with_taper(pass))
        return true;
    const size_t window = pass->window, sample = program->item_bytes;
    const size_t parts = sample / program->kernels->real_bytes;
    const size_t block = sw_pass_samples(pass, own->block + 1);
    s->longest = sw_min(own->adjoints->stages[0].bytes / sw_adjoint_pitch(program, 0, 0) / window,
                        own->block);
    sw_step *steps = sw_arena_take(arena, pass->step_count, sizeof *steps);
    if (!steps || !(s->taper = sw_arena_take_counted(arena, &s->bytes, window, sample)) ||
        !(s->ones = sw_arena_take_counted(arena, &s->bytes, block, sample)) ||
        !open_items(s, program, arena) ||
        !(s->windows = sw_arena_take_counted(arena, &s->bytes, s->longest * program->width * window,
                                             sample)) ||
        !(s->block = sw_arena_take_counted(arena, &s->bytes, block, sample)))
        return false;
    for (size_t i = 0; i < window * parts; i++)
        sw_real_set(program->kernels, s->taper, i, sw_first_weight(pass, i / parts));
    for (size_t i = 0; i < block * parts; i++)
        sw_real_set(program->kernels, s->ones, i, 1);
    s->adjoint = *own->adjoints;
    s->adjoint.passes->steps = memcpy(steps, pass->steps, pass->step_count * sizeof *steps);
    s->adjoint.passes->hop = steps->per_in = window;
    steps->weights = s->ones;
    return true;
}

bool sw_stretches_pay(const sw_stretches *s, const sw_program *program, size_t first, size_t end)
{
    const sw_axis *axis = program->sources->axes;
    const size_t high = sw_last_window(axis, end - 1) + 1;
    const size_t low = sw_min(sw_first_window(axis, first), high - 1);
    const size_t skipped = (axis->origin + low) % sw_lane_windows(program, 0);
    /* A halo is the price of starting, which later rounds repay. */
    const size_t own = sw_min(sw_ceil_div(end - first, axis->hop), high - low);
    return s->longest && STRETCH_COST * (double)sw_ceil_div(own, program->width) <
                             (double)sw_bundles_along(program, 0, skipped + high - low);
}

/* One worker takes a round's tasks in order, so the first item speaks for all. */
bool sw_stretches_resume(const sw_stretches *s, const sw_program *program, const sw_box *task)
{
    const sw_axis *axis = program->sources->axes;
    const size_t next = item_at(s, program, task->first)->next;
    return next && next < axis->positions && next * axis->hop == task->first[0] + axis->before;
}

void sw_stretches_forget(sw_stretches *s)
{
    for (size_t i = 0; i < s->item_count; i++)
        s->items[i].next = 0;
}

void sw_stretches_add(const sw_patch *patch, const sw_column *column, const sw_overlap *overlap)
{
    const sw_program *program = patch->worker->program;
    const sw_synthesis_kernels *kernels = &program->kernels->positions->synthesis;
    const sw_stretches *s = patch->own->stretches;
    sw_unfinished *item = item_at(s, program, column->position);
    const sw_axis *axis = program->sources->axes;
    const size_t sample = program->item_bytes, block = patch->own->block;
    const size_t window = axis->window * sample, hop = axis->hop * sample, shared = window - hop;
    const size_t first = column->position[0], end = first + column->breadth;
    kernels->unweave(&(sw_unweave){s->windows, overlap->bundles, overlap->window, overlap->pitch,
                                   overlap->imaginary, column->count * window, .blocks = 1});
    if (first == patch->windows.first[0] && first && first == item->next) {
        memcpy(overlap->out, item->earlier, shared);
        memcpy(s->block, item->block, shared);
    } else if (first == patch->windows.first[0]) {
        memset(s->block, 0, shared);
    }
    char *sums = overlap->out;
    for (size_t at = first, count; at < end; at += count, sums += count * hop) {
        const size_t left = block - (axis->origin + at) % block;
        count = sw_min(left, end - at);
        memset(s->block + shared, 0, count * hop);
        kernels->add_runs(
            &(sw_runs){s->block, s->windows + (at - first) * window, s->taper, count, window, hop});
        kernels->add_runs(
            &(sw_runs){sums, s->block, s->ones, 1, count * hop + (count == left ? shared : 0), 0});
        if (count == left)
            memset(s->block, 0, shared);
        else
            memmove(s->block, s->block + count * hop, shared);
    }
    if (column->breadth == sw_box_left(&patch->windows, 0, column->position)) {
        item->next = end;
        memcpy(item->earlier, sums, shared);
        memcpy(item->block, s->block, shared);
        kernels->add_runs(&(sw_runs){sums, s->block, s->ones, 1, shared, 0});
    }
}
