#include "ops/average/op.h"

#include "ops/average/average.h"
#include "ops/average/items.h"
#include "ops/average/means.h"
#include "ops/average/sums.h"
#include "ops/redo/redo.h"
#include "pass/scan.h"
#include "run/bursts.h"
#include "run/space.h"
#include "run/split.h"
#include "run/tiling.h"
#include "transform/mirrors.h"
#include "transform/moments.h"
#include "transform/passes.h"
#include "transform/stacks.h"
#include "transform/sweep.h"

#include <string.h>

#define FEW_TO_SCAN 3 /* positions: a scan's start costs as much as their FFTs */
#define SCAN_HOP 8    /* below it a signal's prime window is scanned, and lanes lie blocks apart */
/* Samples of a window that goes alone where positions are few. Kept items could fill the lanes. */
#define LEAST_LONE 4096
#define LEAST_LONE_ITEM 32768
#define MOST_SUMMED 128 /* bursts in a sum of the working precision */

static void measure(sw_program *program, const sw_problem *problem, swdft_layout *layout)
{
    (void)layout;
    program->output_rank = sw_min(problem->purpose->kept, program->rank);
    program->visits = false;
    program->counts = true;
    /* Whole levels would leave no way to bound the memory. */
    program->schedule = SWDFT_SCHEDULE_TILED;
}

static void measure_cross(sw_program *program, const sw_problem *problem, swdft_layout *layout)
{
    const swdft_cross cross = problem->purpose->cross;
    measure(program, problem, layout);
    program->sources[program->source_count++] = program->sources[0];
    if (cross == SWDFT_CROSS_CSD)
        layout->type = sw_is_single(program->kernels) ? SWDFT_COMPLEX64 : SWDFT_COMPLEX128;
    if (cross == SWDFT_CROSS_MEANS) {
        layout->type = SWDFT_FLOAT64;
        layout->window_values = sw_mul(layout->window_values, SW_CROSS_SUMS);
    }
    program->item_bytes = layout->window_bytes =
        sw_mul(layout->window_values, sw_type_bytes(layout->type));
}

/* Between the computed bins of an axis. */
static size_t bin_stride(const sw_program *program, size_t p)
{
    const size_t before = program->transforms->passes[p].lanes / program->width;
    if (program->width == 1)
        return before;
    return p + 1 == program->pass_count ? 1 : before * sw_last_pass(program)->bins;
}

static void list_runs(const sw_program *program, const sw_problem *problem, const sw_dft *computed)
{
    sw_average *own = program->own;
    const size_t a = program->pass_axes[0], stride = bin_stride(program, 0);
    const sw_dft *asked = &problem->asked[a];
    const size_t points = asked->grid ? asked->grid : asked->bins, nyquist = asked->grid / 2;
    /* The points at which a run has to start. */
    const size_t starts[] = {1, nyquist, nyquist + 1, points};
    for (size_t k = 0; k < asked->bins; k += own->runs[own->run_count++].count) {
        const size_t point = sw_dft_point(asked, k);
        const bool mirrored = point >= computed[a].bins;
        const bool doubled = problem->desc->scaling && sw_dft_is_doubled(asked, point);
        size_t count = asked->bins - k;
        for (size_t i = 0; i < sizeof starts / sizeof *starts; i++)
            count = starts[i] > point ? sw_min(count, starts[i] - point) : count;
        assert(own->run_count < SW_MOST_LINE_RUNS);
        own->runs[own->run_count] = (sw_line_run){k,
                                                  count,
                                                  (mirrored ? asked->grid - point : point) * stride,
                                                  (ptrdiff_t)(mirrored ? -stride : stride),
                                                  doubled ? 2 : 1,
                                                  mirrored};
    }
}

static bool list_lines(const sw_program *program, const sw_problem *problem)
{
    sw_average *own = program->own;
    own->lines = sw_arena_take(problem->arena, own->line_count, sizeof *own->lines);
    for (size_t i = 0; own->lines && i < own->line_count; i++) {
        sw_line *line = &own->lines[i];
        for (size_t p = program->pass_count, rest = i, apart = own->shown; --p > 0;) {
            const sw_dft *asked = &problem->asked[program->pass_axes[p]];
            const size_t bin = rest % asked->bins, point = sw_dft_point(asked, bin);
            rest /= asked->bins;
            apart /= asked->bins;
            line->shown += bin * apart;
            line->computed[0] += point * bin_stride(program, p);
            line->computed[1] += (point ? asked->bins - point : 0) * bin_stride(program, p);
        }
    }
    return own->lines;
}

static bool list_values(const sw_program *program, const sw_problem *problem,
                        const sw_dft *computed)
{
    sw_average *own = program->own;
    own->line_count = 1;
    for (size_t p = 1; p < program->pass_count; p++)
        own->line_count *= problem->asked[program->pass_axes[p]].bins;
    own->shown = own->line_count * problem->asked[program->pass_axes[0]].bins;
    list_runs(program, problem, computed);
    return problem->arena->sketches || list_lines(program, problem);
}

/* An average's bits may depend on the positions that it takes the mean over, though not on the kept
 * ones. Returns the most along any axis, or 0 if the windows are too small to go alone for that. */
static size_t suit_positions(sw_program *program, sw_dft *computed)
{
    size_t most = 1;
    for (size_t a = program->output_rank; a < program->rank; a++) {
        const size_t positions = program->extent.count[a];
        const size_t hop = computed[a].hop;
        const bool is_signal = computed[a].window == program->holes.samples;
        const bool may_scan = is_signal && hop < SCAN_HOP && !sw_has_levels(computed[a].window);
        most = sw_max(most, may_scan ? sw_ceil_div(positions, SW_SHORT_BLOCK / hop) : positions);
        /* MPI cuts axis 0 thin, and a rank should round a small window as the whole would. */
        if (!a && program->holes.samples < LEAST_LONE)
            continue;
        computed[a].shuns_scan |= positions <= FEW_TO_SCAN;
        if (positions > 1 || sw_dft_is_batch(&computed[a]))
            continue;
        computed[a].hop = computed[a].window;
        for (size_t i = 0; i < program->source_count; i++)
            program->sources[i].axes[a].separate = true;
    }
    return program->holes.samples >= (program->output_rank ? LEAST_LONE_ITEM : LEAST_LONE) ? most
                                                                                           : 0;
}

static const sw_op items_op;

static bool plan(sw_program *program, sw_problem *problem)
{
    const swdft_desc *desc = problem->desc;
    sw_dft computed[SWDFT_MAX_RANK];
    sw_halve_dfts(desc, problem->asked, computed);
    const size_t most_abreast = suit_positions(program, computed);
    const sw_transform_request request = {computed,
                                          .position_lanes = true,
                                          .held = SW_HELD_BY_SWEEP * program->source_count,
                                          .reduces = true,
                                          .detrends = desc->detrend,
                                          .most_abreast = most_abreast,
                                          .scale = problem->scale};
    const sw_trend_request trend = sw_trend_request_for(desc, computed, problem->scale);
    sw_average *own = program->own = sw_arena_take(problem->arena, 1, sizeof *own);
    const bool crosses = program->source_count > 1;
    sw_transform_axes(program, &request);
    const size_t items = sw_stack_axis(program, 0, program->output_rank);
    const bool by_items = sw_items_suit(program, items);
    /* An average's bits may depend on its shape, so passes can be chosen for separate windows. */
    for (size_t p = 0; by_items && p < program->pass_count; p++)
        program->sources->axes[program->pass_axes[p]].separate = true;
    program->rows.only_values = crosses || program->width == 1;
    if (!own || !sw_transform_add(program, &request, problem->arena) ||
        !sw_plan_trend(program, &trend, problem->arena) ||
        !sw_rows_need_all(program, program->rows.only_values ? SW_NEEDS_VALUES : SW_NEEDS_POWERS,
                          problem->arena))
        return false;
    /* Any bin tells whether a window is finite, and the first row has to know. */
    program->rows.has_pedestals = true;
    sw_rows_set_pedestal(&program->rows, program->kernels, 0, 0, true);
    own->bins = sw_mul(program->rows.count, sw_last_pass(program)->bins);
    own->each = crosses ? SW_CROSS_SUMS : 1;
    own->cross = problem->purpose->cross;
    own->dc = sw_clears_dc(desc, &trend) ? 0 : SIZE_MAX;
    own->decibels = desc->output == SWDFT_OUTPUT_DB;
    if (!list_values(program, problem, computed))
        return false;
    sw_redo_plan_gains(program);
    if (by_items) {
        program->op = &items_op;
        sw_stacks_impose(program, items);
    } else {
        sw_stacks_choose(program, sw_stack_axis(program, program->output_rank, program->rank));
    }
    sw_bursts_choose(program);
    sw_tiling_choose(program);
    return true;
}

/* The positions of a kept axis stay apart. */
static bool may_fold(const sw_program *program, size_t axis)
{
    return axis >= program->output_rank;
}

static void limit_tile(const sw_program *program, size_t *least, size_t *most)
{
    sw_tiles_limit(program, least, most);
    for (size_t p = 0; p < program->pass_count; p++) {
        const sw_pass *pass = &program->transforms->passes[p];
        most[pass->axis] = sw_min(most[pass->axis], MOST_SUMMED * pass->burst);
    }
}

static void reserve(sw_program *program)
{
    sw_average *own = program->own;
    const size_t sums = sw_sums_count(own);
    sw_space_sweeps(program, program->tile);
    if (program->width == 1)
        return;
    own->lanes = sw_space_take(program, sw_mul(sums, program->kernels->vector_bytes));
    own->column = sw_space_take(
        program, sw_mul(sw_round_up(sums, program->width), program->kernels->real_bytes));
}

static void describe(const sw_program *program, const swdft_layout *layout, sw_text *text)
{
    const size_t kept = program->output_rank;
    sw_say_shape(text, layout->positions, kept);
    sw_say(text, kept ? " means over " : "the mean over ");
    sw_say_shape(text, layout->positions + kept, program->rank - kept);
    sw_say(text, " positions of ");
    sw_say_shape(text, layout->bins, program->rank);
}

// clang-format off
#define ANY_AVERAGE \
    .region_unit = "positions", \
    .plan = plan, \
    .may_fold = may_fold, \
    .limit_tile = limit_tile, \
    .tile_work = sw_tiles_work, \
    .describe = describe, \
    .work = sw_box_work, \
    .begin = sw_average_begin, \
    .screen = sw_redo_screen, \
    .redo = sw_redo
#define MERGED_SUMS \
    .reserve = reserve, \
    .shared_bytes = sw_average_shared_bytes, \
    .cut = sw_average_cut, \
    .task = sw_average_task, \
    .columns = sw_average_columns, \
    .merge = sw_average_merge
// clang-format on

const sw_op sw_average_op = {.name = "an average", .measure = measure, ANY_AVERAGE, MERGED_SUMS};
const sw_op sw_cross_op = {
    .name = "a cross-spectrum", .measure = measure_cross, ANY_AVERAGE, MERGED_SUMS};

/* Either becomes this while it is planned, if that suits its items. */
static const sw_op items_op = {
    .name = "an average",
    ANY_AVERAGE,
    .reserve = sw_items_reserve,
    .cut = sw_items_cut,
    .task = sw_items_task,
    .columns = sw_items_columns,
};
