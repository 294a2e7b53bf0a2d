#include "ops/synthesis/patch.h"

#include "ops/synthesis/column.h"
#include "ops/synthesis/quotients.h"
#include "pass/adjoint.h"
#include "run/execution.h"

#include <string.h>

#define SPREADING_SHARE 0.0625 /* of the progress that a window makes on its way there and back */

size_t sw_patch_shape(sw_patch *patch, const sw_program *program)
{
    const sw_pass *passes = program->transforms[SW_SPECTRA].passes;
    const sw_axis *axis = &program->sources->axes[passes->axis];
    const size_t columns = sw_round_up(patch->windows.count[passes->axis], program->width);
    patch->phase_stride = sw_mul(columns + sw_halo(axis) + 1, program->kernels->real_bytes);
    patch->sums = (sw_grid){0};
    size_t bytes = sw_spread(sw_mul(patch->phase_stride, axis->hop));
    for (size_t p = 1; p < program->pass_count; p++) {
        const size_t a = passes[p].axis;
        axis = &program->sources->axes[a];
        patch->sums.first[a] = patch->windows.first[a] * axis->hop;
        patch->sums.stride[a] = bytes;
        bytes = sw_mul(bytes, sw_add(sw_mul(patch->windows.count[a], axis->hop), axis->window));
    }
    return patch->plane_bytes = program->pass_count > 1 ? bytes : 0;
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

/* Adds the windows' samples of a chunk, as adjoint t has left them, to the planes at `sums`.
 * Weights have two parts. */
static void overlap_chunk(const sw_patch *patch, const sw_column *column, size_t first,
                          size_t count, char *sums, size_t t)
{
    const bool two_parts = t || patch->own->complex_result;
    const sw_program *program = patch->worker->program;
    const sw_pass *passes = patch->own->adjoints->passes;
    const size_t axis = passes[0].axis, down = passes[1].axis, last = program->pass_count - 1;
    sw_box box = {.count = SW_UNIT_STEPS};
    for (size_t p = 1; p <= last; p++) {
        const size_t a = passes[p].axis;
        box.first[a] =
            column->position[a] * program->sources->axes[a].hop + (p == last ? first : 0);
        box.count[a] = p == last ? count : passes[p].window;
    }
    sw_overlap overlap = {.bundles = sw_adjoint_cursor(patch->worker, 0, 0, 0).in.base,
                          .lines = box.count[down],
                          .window = passes[0].window,
                          .hop = program->sources->axes[axis].hop,
                          .line_stride = patch->sums.stride[down],
                          .phase_stride = patch->phase_stride,
                          .imaginary = two_parts ? patch->plane_bytes : 0,
                          sw_adjoint_pitch(program, t, 0)};
    sw_grid grid = patch->sums;
    grid.base =
        sums + (column->position[axis] - patch->windows.first[axis]) * program->kernels->real_bytes;
    box.count[down] = 1;
    sw_box at = box;
    do {
        overlap.out = sw_grid_at(&grid, program->rank, at.first);
        program->kernels->positions->synthesis.overlap(&overlap);
        overlap.bundles += overlap.lines * overlap.window * overlap.pitch;
    } while (sw_box_next(&box, program->rank, NULL, at.first));
}

/* Spreads a number for each window along the last pass, as that term of the trend: into `samples`,
 * or if that is null into the term's own stage. False if the execution has been stopped. */
static bool spread_numbers(sw_patch *patch, const sw_column *column, size_t term, sw_trees numbers,
                           char *samples, bool clear)
{
    const sw_worker *worker = patch->worker;
    sw_cursor cursor =
        sw_adjoint_cursor(worker, SW_SPREAD_TERMS + term, worker->program->pass_count - 1, 0);
    if (samples)
        cursor.in.base = samples;
    if (clear)
        sw_column_clear(patch, column, &cursor);
    sw_call call = {.out = numbers, .lanes = cursor.pass->lanes};
    while (cursor.done < column->count) {
        call.windows = sw_min(column->count - cursor.done, sw_cursor_room(&cursor));
        sw_adjoint_advance(&cursor, &call);
        call.out.base += call.windows * call.out.stride;
        if (!sw_column_advance(patch, (double)call.windows * SPREADING_SHARE))
            return false;
    }
    sw_adjoint_finish(&cursor, call.lanes);
    return true;
}

/* Of the adjoints from `low` up to `high`. */
static void add_column(const sw_patch *patch, const sw_column *column, size_t low, size_t high,
                       char *sums)
{
    const sw_pass *last = &patch->own->adjoints->passes[patch->worker->program->pass_count - 1];
    const size_t samples =
        column->ends ? sw_pass_samples(last, column->count) : column->count * last->hop;
    for (size_t first = 0; first < samples; first += patch->own->chunk) {
        const size_t count = sw_min(patch->own->chunk, samples - first);
        for (size_t t = low; t < high; t++)
            run_early_adjoints(patch->worker, t, first, count, t > low);
        overlap_chunk(patch, column, first, count, sums, low);
    }
}

static bool sum_column(sw_patch *patch, const sw_column *column)
{
    const sw_program *program = patch->worker->program;
    const bool alone = program->pass_count == 1;
    const size_t terms = program->trend.count;
    const char *moments =
        terms ? sw_worker_buffer(patch->worker, program->transforms[SW_MOMENTS].values) : NULL;
    if (!sw_column_run(patch, column))
        return false;
    for (size_t term = 0; term < terms; term++) {
        const sw_trees numbers =
            sw_trees_linear(moments + program->trend.offsets[term], program->trend.bytes, 0);
        if (!spread_numbers(patch, column, term, numbers, NULL, !alone))
            return false;
    }
    if (!alone)
        add_column(patch, column, 0, SW_SPREAD_TERMS + terms, patch->sums.base);
    return true;
}

/* The real parts add up the weights of the windows that count, and the imaginary parts those of the
 * windows that were left out. */
static bool weigh_column(sw_patch *patch, const sw_column *column)
{
    const sw_program *program = patch->worker->program;
    const size_t width = program->width;
    const size_t bundle = 2 * program->kernels->vector_bytes;
    char *const counted = sw_worker_buffer(patch->worker, patch->own->counted), *numbers = counted;
    char *weights = sw_worker_buffer(patch->worker, patch->own->weights);
    for (size_t w = 0; w < column->count; w++, numbers += bundle) {
        const unsigned out = column->left_out[w], in = sw_column_lanes(patch, column, w) & ~out;
        for (size_t l = 0; l < width; l++) {
            sw_real_set(program->kernels, numbers, l, in >> l & 1);
            sw_real_set(program->kernels, numbers, width + l, out >> l & 1);
        }
    }
    if (!spread_numbers(patch, column, 0, sw_trees_linear(counted, bundle, 0),
                        program->pass_count == 1 ? weights : NULL, true))
        return false;
    if (program->pass_count > 1)
        add_column(patch, column, SW_SPREAD_TERMS, SW_SPREAD_TERMS + 1, weights);
    return true;
}

/* Lanes are neighbours, except along a last pass: there each takes a stretch, with its own halo.
 * Returns the windows of lane 0 along the last pass's axis. */
static size_t choose_lanes(const sw_patch *patch)
{
    const sw_program *program = patch->worker->program;
    const size_t axis = program->lane_axis, along = sw_last_pass(program)->axis;
    const size_t count = patch->windows.count[along];
    sw_lanes *lanes = &patch->worker->lanes;
    *lanes = (sw_lanes){axis, 1, patch->windows.first[axis] + patch->windows.count[axis]};
    if (axis != along)
        return count;
    const size_t halo = sw_halo(&program->sources->axes[axis]);
    const size_t own = count > halo ? count - halo : 1;
    lanes->spacing = sw_round_up(sw_ceil_div(own, program->width), program->lane_period);
    return sw_min(lanes->spacing + halo, count);
}

/* Each bundle makes its trip, is spread for each term of the trend, and may be for its weight. */
static void share_progress(sw_patch *patch)
{
    const sw_program *program = patch->worker->program;
    const size_t along = sw_last_pass(program)->axis;
    const size_t spreads = program->fed_count ? program->trend.count + 1 : 0;
    double bundles = (double)patch->height;
    for (size_t a = 0; a < program->rank; a++)
        if (a != along)
            bundles *= (double)sw_ceil_div(patch->windows.count[a],
                                           a == program->lane_axis ? program->width : 1);
    patch->untold = sw_box_volume(&patch->samples, program->rank);
    patch->rate = (double)patch->untold / bundles / (1 + (double)spreads * SPREADING_SHARE);
}

/* In the order of their windows. */
static bool each_column(sw_patch *patch, bool (*run)(sw_patch *, const sw_column *))
{
    const sw_program *program = patch->worker->program;
    const size_t along = sw_last_pass(program)->axis;
    sw_column column = {.left_out =
                            (uint16_t *)sw_worker_buffer(patch->worker, patch->own->left_out)};
    size_t step[] = SW_UNIT_STEPS;
    step[program->lane_axis] = program->width;
    step[along] = sw_min(patch->windows.count[along], patch->own->leg);
    assert(patch->height <= program->tile[along]);
    sw_box columns = patch->windows, at = columns;
    columns.count[along] = 1;
    do {
        memcpy(column.position, at.first, sizeof column.position);
        for (size_t done = 0; done < patch->height; done += column.count) {
            column.position[along] = at.first[along] + done;
            column.count = sw_min(patch->height - done, patch->own->leg);
            column.goes_on = done;
            column.ends = done + column.count == patch->height;
            if (!run(patch, &column))
                return false;
            column.left_out += program->fed_count ? column.count : 0;
        }
    } while (sw_box_next(&columns, program->rank, step, at.first));
    return true;
}

void sw_patch_run(sw_worker *worker)
{
    sw_patch *patch =
        &(sw_patch){worker, worker->program->own, .samples = worker->task->box, .item = SIZE_MAX};
    const sw_program *program = worker->program;
    for (size_t a = 0; a < program->rank; a++) {
        const sw_axis *axis = &program->sources->axes[a];
        const size_t first = patch->samples.first[a] + axis->before;
        const size_t last = sw_last_window(axis, first + patch->samples.count[a] - 1);
        patch->windows.first[a] = sw_min(sw_first_window(axis, first), last);
        patch->windows.count[a] = last + 1 - patch->windows.first[a];
    }
    const size_t plane = sw_patch_shape(patch, program);
    patch->sums.base = plane ? sw_worker_buffer(worker, patch->own->sums)
                             : sw_adjoint_cursor(worker, 0, 0, 0).in.base;

    memset(patch->sums.base, 0, patch->own->complex_result ? 2 * plane : plane);
    patch->height = choose_lanes(patch);
    share_progress(patch);
    if (!each_column(patch, sum_column))
        return;
    if (patch->has_holes) {
        memset(sw_worker_buffer(worker, patch->own->weights), 0, 2 * plane);
        if (!each_column(patch, weigh_column))
            return;
    }
    sw_patch_divide(patch);
    sw_common *common = worker->execution->shared;
    if (patch->unfiltered)
        atomic_fetch_add(&common->unfiltered, patch->unfiltered);
    sw_advance(worker->reporter, patch->untold);
}
