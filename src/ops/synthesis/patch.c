#include "ops/synthesis/patch.h"

#include "ops/synthesis/column.h"
#include "ops/synthesis/cut.h"
#include "ops/synthesis/damage.h"
#include "ops/synthesis/mend.h"
#include "ops/synthesis/quotients.h"
#include "ops/synthesis/stretches.h"
#include "ops/synthesis/sums.h"
#include "pass/adjoint.h"
#include "run/execution.h"

#include <string.h>

#define SPREADING_SHARE 0.0625 /* of the progress that a window makes on its way there and back */

/* Spreads a number for each window along the last pass, into the stage of that term of the trend.
 * False if the execution has been stopped. */
static bool spread_numbers(sw_patch *patch, const sw_column *column, size_t term, sw_trees numbers,
                           bool clear)
{
    sw_cursor cursor =
        sw_adjoint_cursor(patch, SW_SPREAD_TERMS + term, patch->worker->program->pass_count - 1, 0);
    if (clear)
        sw_column_clear(column, &cursor);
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

static bool sum_column(sw_patch *patch, const sw_column *column)
{
    const sw_program *program = patch->worker->program;
    const size_t terms = program->trend.count;
    const char *moments =
        terms ? sw_worker_buffer(patch->worker, program->transforms[SW_MOMENTS].values) : NULL;
    patch->has_holes = false;
    if (!sw_column_run(patch, column))
        return false;
    if (patch->has_holes)
        sw_damage_add(patch, column);
    for (size_t term = 0; term < terms; term++) {
        const sw_trees numbers =
            sw_trees_linear(moments + program->trend.offsets[term], program->trend.bytes, 0);
        if (!spread_numbers(patch, column, term, numbers, program->pass_count > 1))
            return false;
    }
    sw_sums_add(patch, column, 0, SW_SPREAD_TERMS + terms, sw_lines_divide);
    return true;
}

/* The real parts add up the weights of the windows that count, and the imaginary parts those of the
 * windows that were left out. What a leg that is passed over fails to add, or to move out of the
 * way, lies outside the damage and has no imaginary part. */
static bool weigh_column(sw_patch *patch, const sw_column *leg)
{
    sw_column own = *leg, *column = &own;
    column->moved = patch->passed_over ? 0 : leg->moved;
    const sw_program *program = patch->worker->program;
    const size_t width = program->width;
    const size_t bundle = 2 * program->kernels->vector_bytes;
    char *const counted = sw_worker_buffer(patch->worker, patch->own->counted), *numbers = counted;
    patch->passed_over = !sw_damage_meets(patch, column);
    if (patch->passed_over)
        return true;
    for (size_t w = 0; w < column->count; w++, numbers += bundle) {
        const unsigned out = column->left_out[w], in = sw_column_lanes(patch, column, w) & ~out;
        for (size_t l = 0; l < width; l++) {
            sw_real_set(program->kernels, numbers, l, in >> l & 1);
            sw_real_set(program->kernels, numbers, width + l, out >> l & 1);
        }
    }
    if (!spread_numbers(patch, column, 0, sw_trees_linear(counted, bundle, 0), true))
        return false;
    sw_sums_add(patch, column, SW_SPREAD_TERMS, SW_SPREAD_TERMS + 1, sw_lines_reweigh);
    return true;
}

/* False if the execution has been stopped. */
typedef bool column_fn(sw_patch *patch, const sw_column *column);

/* With one pass, a column is a block, or a block in each lane. One whose start lies outside the
 * patch cannot keep step with others. */
static bool each_block(sw_patch *patch, sw_column *column, column_fn *run)
{
    const sw_program *program = patch->worker->program;
    const size_t a = program->pass_axes[0], block = patch->own->block;
    const size_t end = patch->windows.first[a] + patch->windows.count[a];
    const bool along = program->lane_axis == a;
    size_t *position = &column->position[a];
    size_t skipped = (program->sources->axes[a].origin + *position) % block;
    column->ends = true;
    for (size_t next; *position < end; *position = next, skipped = 0) {
        column->count = sw_min(block - skipped, end - *position);
        next =
            sw_min(*position + (along && !skipped ? block * program->width : column->count), end);
        column->breadth = next - *position;
        if (along)
            patch->worker->lanes = (sw_lanes){a, block, next};
        if (!run(patch, column))
            return false;
        column->left_out += program->fed_count ? column->count : 0;
    }
    return true;
}

/* The same with stretches, which are as short as they can be. */
static bool each_stretch(sw_patch *patch, sw_column *column, column_fn *run)
{
    const size_t width = patch->worker->program->width;
    sw_stretches *stretches = patch->own->stretches;
    column->ends = true;
    for (size_t left = patch->windows.count[0]; left; left -= column->breadth) {
        column->count = sw_min(sw_ceil_div(left, width), stretches->longest);
        column->breadth = sw_min(column->count * width, left);
        patch->worker->lanes = (sw_lanes){0, column->count, column->position[0] + column->breadth};
        if (!run(patch, column) || (stretches->gave_up |= patch->has_holes))
            return false;
        column->position[0] += column->breadth;
    }
    return true;
}

static bool each_leg(sw_patch *patch, sw_column *column, column_fn *run)
{
    const sw_program *program = patch->worker->program;
    const size_t a = sw_last_pass(program)->axis, height = patch->windows.count[a];
    const size_t leg = patch->own->leg;
    const size_t start = program->sources->axes[a].origin + patch->windows.first[a];
    const size_t skipped = sw_shares_trees(program) ? start % leg : 0;
    assert(height <= program->tile[a]);
    for (size_t done = 0; done < height; done += column->count) {
        column->position[a] = patch->windows.first[a] + done;
        column->moved = done ? column->count : 0;
        column->count = sw_min(height - done, leg - (done ? 0 : skipped));
        column->ends = done + column->count == height;
        if (!run(patch, column))
            return false;
        column->left_out += program->fed_count ? column->count : 0;
    }
    return true;
}

static bool run_stack(sw_patch *patch, sw_column *column, column_fn *run)
{
    const sw_program *program = patch->worker->program;
    column->count = sw_ceil_div(patch->windows.count[program->lane_axis], program->width);
    column->ends = true;
    patch->worker->lanes.spacing = column->count;
    return run(patch, column);
}

/* In the order of their windows. */
static bool each_column(sw_patch *patch, column_fn *run)
{
    const sw_program *program = patch->worker->program;
    const size_t across = program->lane_axis, along = sw_last_pass(program)->axis;
    patch->worker->lanes =
        (sw_lanes){across, 1, patch->windows.first[across] + patch->windows.count[across]};
    sw_column column = {.left_out =
                            (uint16_t *)sw_worker_buffer(patch->worker, patch->own->left_out)};
    memcpy(column.position, patch->windows.first, sizeof column.position);
    if (sw_is_stacked(program))
        return run_stack(patch, &column, run);
    if (program->pass_count == 1)
        return (patch->own->stretches ? each_stretch : each_block)(patch, &column, run);
    size_t step[] = SW_UNIT_STEPS;
    step[across] = program->width;
    step[along] = patch->windows.count[along];
    const size_t rolling = sw_rolling_axis(program);
    do {
        column.breadth =
            sw_min(step[rolling], sw_box_left(&patch->windows, rolling, column.position));
        column.closes = true;
        for (const size_t *a = program->pass_axes; *a != rolling; a++)
            column.closes &= sw_box_left(&patch->windows, *a, column.position) <= step[*a];
        if (!each_leg(patch, &column, run))
            return false;
    } while (sw_box_next(&patch->windows, program->rank, step, column.position));
    return true;
}

static bool run_patch(sw_patch *patch)
{
    patch->damage_count = 0;
    sw_sums_open(patch, patch->own->complex_result ? 2 : 1);
    if (!each_column(patch, sum_column))
        return false;
    if (patch->damage_count) {
        sw_sums_open(patch, 2);
        if (!each_column(patch, weigh_column))
            return false;
    }
    sw_patch_mend(patch);
    return !sw_stopped(patch->worker->reporter);
}

/* Those that touch the task's samples. Lanes along a single pass start with a whole block, unless
 * that has windows which the region does not need: their samples may not be there. */
static sw_box find_windows(const sw_worker *worker)
{
    const sw_program *program = worker->program;
    const sw_synthesis *own = program->own;
    sw_box windows = worker->task->box;
    for (size_t p = 0; p < program->pass_count; p++) {
        const size_t a = program->pass_axes[p];
        const sw_axis *axis = &program->sources->axes[a];
        const size_t sample = windows.first[a] + axis->before;
        const size_t last = sw_last_window(axis, sample + windows.count[a] - 1);
        const size_t least =
            own->has_whole_blocks
                ? 0
                : sw_first_window(axis, worker->execution->region.first[a] + axis->before);
        const size_t first = sw_min(sw_first_window(axis, sample), last);
        const size_t skipped = (axis->origin + first) % sw_lane_windows(program, a);
        windows.first[a] = first >= least + skipped ? first - skipped : first;
        if (own->stretches && sw_stretches_resume(own->stretches, program, &worker->task->box))
            windows.first[a] = sample / axis->hop;
        windows.count[a] = last + 1 - windows.first[a];
    }
    return windows;
}

/* Each bundle makes its trip, is spread for each term of the trend, and may be for its weight. */
static void share_progress(sw_patch *patch)
{
    const sw_program *program = patch->worker->program;
    const size_t spreads = program->fed_count ? program->trend.count + 1 : 0;
    double bundles = 1;
    for (size_t a = 0; a < program->rank; a++)
        bundles *= (double)sw_bundles_along(program, a, patch->windows.count[a]);
    patch->untold = sw_box_volume(&patch->samples, program->rank);
    patch->rate = (double)patch->untold / bundles / (1 + (double)spreads * SPREADING_SHARE);
}

void sw_patch_run(sw_worker *worker)
{
    const sw_program *program = worker->program;
    const sw_box *task = &worker->task->box;
    sw_patch *patch =
        &(sw_patch){worker, program->own, *task, find_windows(worker), .item = SIZE_MAX};
    sw_damage damage[SW_MOST_DAMAGE];
    patch->damage = damage;
    share_progress(patch);
    sw_quotients_open(patch);
    size_t step[SWDFT_MAX_RANK], *item = patch->samples.first;
    for (size_t a = 0; a < program->rank; a++)
        step[a] = sw_has_pass(program, a) ? task->count[a] : sw_patch_windows(program, a);
    do {
        for (size_t a = 0; a < program->rank; a++) {
            if (sw_has_pass(program, a))
                continue;
            patch->windows.first[a] = item[a];
            patch->windows.count[a] = patch->samples.count[a] =
                sw_min(step[a], sw_box_left(task, a, item));
        }
        if (!run_patch(patch))
            return;
    } while (sw_box_next(task, program->rank, step, item));
    swdft_losses *losses = worker->execution->job->losses;
    if (losses && patch->unfiltered)
        __atomic_fetch_add(&losses->unfiltered_samples, patch->unfiltered, __ATOMIC_RELAXED);
    sw_advance(worker->reporter, patch->untold);
}
