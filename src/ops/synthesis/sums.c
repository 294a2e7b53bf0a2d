#include "ops/synthesis/sums.h"

#include "pass/adjoint.h"

#include <string.h>

/* Along an axis with a pass. An unpadded array may end up to a hop after its last window. */
static size_t samples_along(const sw_patch *patch, const sw_program *program, size_t a)
{
    const sw_axis *axis = &program->sources->axes[a];
    if (sw_is_stacked(program))
        return axis->window *
               (a == sw_last_pass(program)->axis ? program->tile[program->column_axis] : 1);
    return sw_add(sw_mul(patch->windows.count[a], axis->hop), axis->window);
}

/* Of the sums along the first pass's axis. */
static size_t line_bytes(sw_patch *patch, const sw_program *program)
{
    const sw_synthesis *own = program->own;
    const sw_axis *axis = &program->sources->axes[program->pass_axes[0]];
    const size_t windows = patch->windows.count[program->pass_axes[0]];
    const size_t real = program->kernels->real_bytes, vector = program->kernels->vector_bytes;
    const size_t samples = samples_along(patch, program, program->pass_axes[0]);
    switch (sw_order_of(program)) {
    case SW_IN_PHASES:
        patch->phase_stride =
            sw_mul(sw_round_up(windows, program->width) + sw_halo(axis) + 1, real);
        return sw_spread(sw_mul(patch->phase_stride, axis->hop));
    case SW_IN_LANES:
        return sw_mul(samples, vector);
    default:
        /* The last lane of a column adds a whole block, and then the rest of a vector. */
        return sw_mul(
            sw_add(samples, sw_mul(sw_min(own->block, windows), axis->hop) + program->width), real);
    }
}

size_t sw_sums_shape(sw_patch *patch, const sw_program *program)
{
    size_t bytes = line_bytes(patch, program);
    patch->sums = (sw_grid){0};
    for (size_t p = 1; p < program->pass_count; p++) {
        const size_t a = program->pass_axes[p];
        const sw_axis *axis = &program->sources->axes[a];
        patch->sums.first[a] = patch->windows.first[a] * axis->hop;
        patch->sums.stride[a] = bytes;
        bytes = sw_mul(bytes, samples_along(patch, program, a));
    }
    return patch->plane_bytes = bytes;
}

/* Takes `count` samples of the last pass, from `first` on, through the early adjoints. Unless
 * `adding`, what was in the stage of the first is lost. */
static void run_early_adjoints(const sw_worker *worker, size_t t, size_t first, size_t count,
                               bool adding)
{
    size_t p = worker->program->pass_count - 1;
    sw_trees trees = sw_adjoint_cursor(worker, t, p, 0).in;
    trees.base += first * trees.stride;
    while (p-- > 0) {
        const sw_cursor cursor = sw_adjoint_cursor(worker, t, p, 0);
        const sw_pass *pass = cursor.pass;
        if (!sw_adjoint_sets(pass->steps) && (p || !adding))
            memset(cursor.in.base, 0, count * pass->window * cursor.in.stride);
        trees.pitch = sw_pass_sample_bytes(pass);
        sw_adjoint_run(cursor, (sw_call){.out = trees, .windows = count, .lanes = pass->lanes});
        trees = cursor.in;
        count *= pass->window;
    }
}

/* For one line of so many samples in the first stage of adjoint t, and for the line of sums that is
 * the patch's first. Weights have two parts. */
static sw_overlap overlap_of(const sw_patch *patch, const sw_column *column, size_t t,
                             size_t samples)
{
    const sw_program *program = patch->worker->program;
    const size_t a = program->pass_axes[0], hop = program->sources->axes[a].hop;
    const size_t windows = column->position[a] - patch->windows.first[a];
    const size_t real = program->kernels->real_bytes, vector = program->kernels->vector_bytes;
    const bool phases = sw_order_of(program) == SW_IN_PHASES;
    return (sw_overlap){(t ? patch->weights : patch->sums.base) +
                            windows * (phases ? real : hop * vector),
                        sw_worker_buffer(patch->worker, patch->own->adjoints->stages[0]),
                        .lines = 1,
                        samples,
                        phases ? hop : samples,
                        .phase_stride = phases ? patch->phase_stride : vector,
                        .imaginary = t || patch->own->complex_result ? patch->plane_bytes : 0,
                        sw_adjoint_pitch(program, t, 0)};
}

/* Adds the windows' samples of a chunk, as adjoint t has left them. */
static void overlap_chunk(const sw_patch *patch, const sw_column *column, size_t first,
                          size_t count, size_t t)
{
    const sw_program *program = patch->worker->program;
    const sw_pass *passes = patch->own->adjoints->passes;
    const size_t down = passes[1].axis, last = program->pass_count - 1;
    sw_box box = {.count = SW_UNIT_STEPS};
    for (size_t p = 1; p <= last; p++) {
        const size_t a = passes[p].axis;
        box.first[a] =
            column->position[a] * program->sources->axes[a].hop + (p == last ? first : 0);
        box.count[a] = p == last ? count : passes[p].window;
    }
    sw_overlap overlap = overlap_of(patch, column, t, passes[0].window);
    overlap.lines = box.count[down];
    overlap.line_stride = patch->sums.stride[down];
    sw_grid grid = patch->sums;
    grid.base = overlap.out;
    box.count[down] = 1;
    sw_box at = box;
    do {
        overlap.out = sw_grid_at(&grid, program->rank, at.first);
        program->kernels->positions->synthesis.overlap(&overlap);
        overlap.bundles += overlap.lines * overlap.window * overlap.pitch;
    } while (sw_box_next(&box, program->rank, NULL, at.first));
}

/* With one pass, all terms have been added in the stage of adjoint t. */
static void add_blocks(const sw_patch *patch, const sw_column *column, size_t samples, size_t t)
{
    const sw_program *program = patch->worker->program;
    const sw_synthesis_kernels *kernels = &program->kernels->positions->synthesis;
    const sw_overlap overlap = overlap_of(patch, column, t, samples);
    if (sw_order_of(program) == SW_IN_LANES) {
        kernels->overlap(&overlap);
        return;
    }
    const sw_lanes *lanes = &patch->worker->lanes;
    const size_t position = column->position[lanes->axis];
    const size_t hop = program->sources->axes[lanes->axis].hop * program->kernels->real_bytes *
                       (overlap.imaginary ? 2 : 1);
    kernels->unweave(&(sw_unweave){(t ? patch->weights : patch->sums.base) +
                                       (position - patch->windows.first[lanes->axis]) * hop,
                                   overlap.bundles, samples, overlap.pitch,
                                   overlap.imaginary ? program->kernels->vector_bytes : 0,
                                   lanes->spacing * hop, 1,
                                   .added = sw_ceil_div(lanes->end - position, lanes->spacing)});
}

void sw_sums_add(const sw_patch *patch, const sw_column *column, size_t low, size_t high)
{
    const sw_program *program = patch->worker->program;
    const size_t passes = program->pass_count;
    const sw_pass *last = &patch->own->adjoints->passes[passes - 1];
    const size_t samples =
        column->ends ? sw_pass_samples(last, column->count) : column->count * last->hop;
    if (passes == 1) {
        add_blocks(patch, column, samples, low);
        return;
    }
    /* The samples of the halo along the last pass's axis go no further. */
    const size_t top = column->position[last->axis] * last->hop;
    const size_t own = patch->samples.first[last->axis] + program->sources->axes[last->axis].before;
    const size_t after = own + patch->samples.count[last->axis];
    const size_t end =
        sw_is_stacked(program) ? samples : sw_min(samples, after - sw_min(after, top));
    for (size_t first = own - sw_min(own, top); first < end; first += patch->own->chunk) {
        const size_t count = sw_min(patch->own->chunk, end - first);
        for (size_t t = low; t < high; t++)
            run_early_adjoints(patch->worker, t, first, count, t > low);
        overlap_chunk(patch, column, first, count, low);
    }
}
