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

static char *take(sw_stretches *s, sw_arena *arena, size_t count, size_t size)
{
    s->bytes += count * size;
    return sw_arena_take(arena, count, size);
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
    s->longest = sw_min(own->adjoints->stages[0].bytes / sw_adjoint_pitch(program, 0, 0) / window,
                        own->block);
    sw_step *steps = sw_arena_take(arena, pass->step_count, sizeof *steps);
    if (!steps || !(s->taper = take(s, arena, window, sample)) ||
        !(s->ones = take(s, arena, window, sample)) ||
        !(s->windows = take(s, arena, s->longest * program->width * window, sample)) ||
        !(s->block = take(s, arena, sw_pass_samples(pass, own->block + 1), sample)))
        return false;
    for (size_t i = 0; i < window * parts; i++) {
        sw_real_set(program->kernels, s->taper, i, sw_first_weight(pass, i / parts));
        sw_real_set(program->kernels, s->ones, i, 1);
    }
    s->adjoint = *own->adjoints;
    s->adjoint.passes->steps = memcpy(steps, pass->steps, pass->step_count * sizeof *steps);
    s->adjoint.passes->hop = steps->per_in = window;
    steps->weights = s->ones;
    return true;
}

bool sw_stretches_pay(const sw_stretches *s, const sw_program *program, size_t first, size_t end)
{
    const size_t skipped = (program->sources->axes->origin + first) % sw_lane_windows(program, 0);
    return s->longest && STRETCH_COST * (double)sw_ceil_div(end - first, program->width) <
                             (double)sw_bundles_along(program, 0, skipped + end - first);
}

void sw_stretches_add(const sw_patch *patch, const sw_column *column, const sw_overlap *overlap)
{
    const sw_program *program = patch->worker->program;
    const sw_synthesis_kernels *kernels = &program->kernels->positions->synthesis;
    const sw_stretches *s = patch->own->stretches;
    const sw_axis *axis = program->sources->axes;
    const size_t sample = program->item_bytes, block = patch->own->block;
    const size_t window = axis->window * sample, hop = axis->hop * sample, shared = window - hop;
    const size_t first = column->position[0], end = first + column->breadth;
    const bool is_last = column->breadth == sw_box_left(&patch->windows, 0, column->position);
    kernels->unweave(&(sw_unweave){s->windows, overlap->bundles, overlap->window, overlap->pitch,
                                   overlap->imaginary, column->count * window, .blocks = 1});
    if (first == patch->windows.first[0])
        memset(s->block, 0, shared);
    for (size_t at = first, count; at < end; at += count) {
        const size_t left = block - (axis->origin + at) % block;
        count = sw_min(left, end - at);
        const bool closes = count == left || (is_last && at + count == end);
        char *const sums = overlap->out + (at - first) * hop, *const rest = s->block + count * hop;
        memset(s->block + shared, 0, count * hop);
        kernels->add_runs(
            &(sw_runs){s->block, s->windows + (at - first) * window, s->taper, count, window, hop});
        kernels->add_runs(&(sw_runs){sums, s->block, s->ones, count, hop, hop});
        if (closes) {
            kernels->add_runs(&(sw_runs){sums + count * hop, rest, s->ones, 1, shared, 0});
            memset(s->block, 0, shared);
        } else {
            memmove(s->block, rest, shared);
        }
    }
}
