#include "ops/spectra/op.h"

#include "ops/redo/redo.h"
#include "ops/spectra/columns.h"
#include "ops/spectra/edits.h"
#include "ops/spectra/powers.h"
#include "ops/spectra/solo.h"
#include "run/bursts.h"
#include "run/space.h"
#include "run/split.h"
#include "run/tiles.h"
#include "run/tiling.h"
#include "transform/moments.h"
#include "transform/passes.h"
#include "transform/stacks.h"
#include "transform/turns.h"

#include <string.h>

#define OUTPUT_RUN (4 * SW_KIB) /* written in one piece, so that few cache lines are shared */
#define LIVE_RUN (16 * SW_KIB)  /* of a stream, which stays in the level-1 cache */
/* A load waits for recent stores to the same place in any page. Where rows are powers of two long
 * that can halve the speed, unless the loads of the last step run a little ahead of its stores. */
#define ALIASING (4 * SW_KIB)
#define MOST_DEFERRED_BYTES (256 * SW_KIB)
#define LOADS_AHEAD (5 * SW_LINE)

static bool plan_edits(sw_program *program, const sw_problem *problem, double scale,
                       sw_spectra *own)
{
    const swdft_desc *desc = problem->desc;
    const sw_trend_request trend = sw_trend_request_for(desc, problem->asked, scale);
    if (!sw_plan_trend(program, &trend, problem->arena))
        return false;
    if (program->trend.response)
        own->edits[own->edit_count++] = sw_subtract_trend;
    if (sw_clears_dc(desc, &trend)) {
        own->dc = sw_find_dc(problem->asked, program->rank);
        own->edits[own->edit_count++] = sw_clear_dc;
    }
    own->output = desc->output;
    if (desc->phase_origin == SWDFT_PHASE_CENTER &&
        (own->output == SWDFT_OUTPUT_COMPLEX || own->output == SWDFT_OUTPUT_PHASE)) {
        own->turns =
            sw_turns_table(problem->asked, program->rank, false, program->kernels, problem->arena);
        own->edits[own->edit_count++] = sw_turn;
        if (!own->turns && !problem->arena->sketches)
            return false;
    }
    if (own->output != SWDFT_OUTPUT_COMPLEX)
        own->edits[own->edit_count++] = sw_convert;
    if (own->doubled_grid)
        own->edits[own->edit_count++] = sw_halve_ends;
    return true;
}

static void choose_abreast(sw_program *program, size_t bytes)
{
    program->abreast_axis = program->live ? program->rank - 1 : program->pass_axes[0];
    if ((program->pass_count > 1 || program->live) &&
        program->column_axis == sw_last_pass(program)->axis)
        program->abreast = sw_min(
            sw_min(sw_ceil_div(program->live ? LIVE_RUN : OUTPUT_RUN, bytes), SW_MOST_ABREAST),
            program->sources->axes[program->abreast_axis].positions);
}

static const sw_op powers_op;

static bool plan(sw_program *program, sw_problem *problem)
{
    if (sw_powers_suit(problem)) {
        program->op = &powers_op;
        return sw_powers_plan(program, problem);
    }
    const swdft_desc *desc = problem->desc;
    sw_spectra *own = program->own = sw_arena_take(problem->arena, 1, sizeof *own);
    if (!own)
        return false;
    const double scale = sw_plan_doubling(own, problem);
    sw_dft dfts[SWDFT_MAX_RANK];
    memcpy(dfts, problem->asked, desc->rank * sizeof *dfts);
    const sw_transform_request request = {dfts, .scale = scale};
    sw_transform_axes(program, &request);
    if (!sw_transform_add(program, &request, problem->arena))
        return false;
    own->bins = sw_mul(sw_last_pass(program)->lanes, sw_last_pass(program)->bins);
    own->bytes = sw_mul(own->bins, 2 * program->kernels->real_bytes);
    if (!plan_edits(program, problem, scale, own))
        return false;
    program->stores_directly = !own->edit_count;
    /* A stream's history has its columns along time. */
    if (!problem->purpose->stream || sw_last_pass(program)->axis)
        sw_stacks_choose(program, sw_stack_axis(program, 0, program->rank));
    sw_bursts_choose(program);
    choose_abreast(program, own->bytes);
    sw_tiling_choose(program);
    return true;
}

/* Where the last step reads, or any offset if that is the samples. */
static size_t last_input(const sw_program *program)
{
    const size_t p = program->pass_count - 1;
    const sw_transform *transform = &program->transforms[SW_SPECTRA];
    const sw_pass *pass = &transform->passes[p];
    const size_t steps =
        pass->step_count - sw_step_works_in_place(&pass->steps[pass->step_count - 1]);
    if (steps < 2)
        return 0;
    const bool shared = sw_step_is_shared(&pass->steps[steps - 2]);
    return (shared ? transform->states : transform->scratch)[p].offset +
           pass->shelves[steps - 2].buffer.offset;
}

/* A batch that fits the level-1 cache would be pushed out of it by a second. */
static bool gains_by_deferring(const sw_pass *last, size_t bytes)
{
    const sw_step *step = &last->steps[last->step_count - 1];
    return last->layout == SW_LAYOUT_BINS && last->destination == SW_TO_L2 &&
           (step->kind == SW_STEP_LEVEL || step->kind == SW_STEP_JOINED_LEVEL) &&
           step->level.slides && bytes <= MOST_DEFERRED_BYTES;
}

static void reserve(sw_program *program)
{
    sw_spectra *own = program->own;
    const sw_pass *last = sw_last_pass(program);
    const size_t windows = last->burst * program->abreast, bytes = sw_mul(windows, own->bytes);
    own->spare_at = gains_by_deferring(last, bytes) ? sw_round_up(bytes, ALIASING) : 0;
    sw_space_stages(program, program->tile, program->abreast * program->tile[program->column_axis]);
    sw_space_holes(program, program->abreast * program->tile[program->column_axis]);
    for (size_t t = 0; t < program->fed_count; t++)
        sw_space_states(program, &program->transforms[t], t == SW_SPECTRA ? program->abreast : 1);
    size_t *end = &program->space.bytes;
    *end = sw_add(*end, (last_input(program) - LOADS_AHEAD - *end) % ALIASING);
    program->transforms[SW_SPECTRA].values = sw_space_take(program, sw_add(bytes, own->spare_at));
    program->most_shown = windows;
}

static void describe(const sw_program *program, const swdft_layout *layout, sw_text *text)
{
    sw_say_shape(text, layout->positions, program->rank);
    sw_say(text, " positions of ");
    sw_say_shape(text, layout->bins, program->rank);
}

// clang-format off
#define ANY_SPECTRA \
    .name = "a transform", \
    .region_unit = "positions", \
    .plan = plan, \
    .limit_tile = sw_tiles_limit, \
    .tile_work = sw_tiles_work, \
    .describe = describe, \
    .work = sw_box_work, \
    .screen = sw_redo_screen, \
    .task = sw_tiles_run, \
    .redo = sw_redo
// clang-format on

const sw_op sw_spectra_op = {ANY_SPECTRA, .reserve = reserve, .columns = sw_spectra_columns,
                             .open_solo = sw_spectra_open_solo, .solo = sw_spectra_solo};
static const sw_op powers_op = {ANY_SPECTRA,
                                .reserve = sw_powers_reserve,
                                .columns = sw_powers_columns,
                                .solo_takes_lines = true,
                                .open_solo = sw_powers_open_solo,
                                .solo = sw_powers_solo};
