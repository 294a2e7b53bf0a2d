#include "ops/synthesis/space.h"

#include "ops/synthesis/amounts.h"
#include "ops/synthesis/cut.h"
#include "ops/synthesis/quotients.h"
#include "ops/synthesis/sums.h"
#include "pass/scan.h"
#include "pass/shelves.h"
#include "platform/topology.h"
#include "run/space.h"
#include "run/tiling.h"

#include <math.h>

#define MOST_BYTES (8 * SW_MIB) /* less a huge page if workers share estimates */
#define MOST_SPECTRA 32         /* of large windows, or as many MiB */
#define SPARE_BYTES (64 * SW_KIB)
#define USUAL_L2_BYTES SW_MIB
#define USUAL_BURST 16
#define MOST_TILE 4096
#define SPILLED_LINE 4.0           /* in vector operations */
#define SHOWN_BYTES (256 * SW_KIB) /* to a callback at a time */

static size_t most_bytes(const sw_program *program)
{
    size_t spectrum = 2 * program->kernels->real_bytes;
    for (size_t a = 0; a < program->rank; a++)
        spectrum = sw_mul(spectrum, program->sources->axes[a].window);
    const size_t bytes =
        sw_window_is_large(program) ? sw_mul(sw_max(spectrum, SW_MIB), MOST_SPECTRA) : MOST_BYTES;
    return bytes / SW_HUGE_PAGE * SW_HUGE_PAGE - SPARE_BYTES;
}

/* The last pass and its adjoint take the same bursts. A bundle of whole spectra outgrows the
 * level-1 cache by itself, so an inverse gains nothing from a longer one. */
static size_t last_burst(const sw_program *program)
{
    const sw_topology *caches = sw_topology_get();
    const sw_synthesis *own = program->own;
    const sw_pass *pass = &own->adjoints->passes[program->pass_count - 1];
    const bool whole = program->rows.by_window;
    const size_t bytes =
        sw_mul(pass->bins, sw_pass_row_bytes(pass, whole ? pass->lanes : program->width));
    if (program->width == 1)
        return pass->layout == SW_LAYOUT_NODES ? sw_scan_period(pass) : 1;
    if (whole)
        return (program->fed_count ? SHOWN_BYTES : caches->l1_bytes / 2) / bytes;
    const bool shares = sw_step_is_shared(pass->steps) || pass->method == SWDFT_METHOD_SCAN;

    if (pass->step_count == 1 && !shares)
        return sw_max(caches->l1_bytes * 2 / 3 / bytes, sw_min(caches->l2_bytes / 4 / bytes, 4));
    return sw_max(caches->l1_bytes / (shares ? 2 : 4) / bytes,
                  sw_min(caches->l2_bytes / 4 / bytes, shares ? 8 : 4));
}

/* A block is short already. Stages that outgrow the cache anyway leave a third of the space to the
 * sums. Where legs settle the order of the sums, they may not depend on the machine's caches. */
static size_t choose_leg(const sw_program *program)
{
    const sw_synthesis *own = program->own;
    const sw_pass *pass = &own->adjoints->passes[program->pass_count - 1];
    if (sw_is_stacked(program))
        return sw_stack_height(program);
    if (program->pass_count == 1)
        return own->block;
    const bool fixed = sw_shares_trees(program);
    const size_t sample = sw_mul(sw_stage_pitch(pass), program->fed_count ? 2 : 1);
    const size_t cached = (fixed ? USUAL_L2_BYTES : sw_topology_get()->l2_bytes) * 5 / 8 / sample;
    const size_t shared = pass->window - pass->hop;
    const size_t samples = sw_min(sw_max(cached, 3 * shared), most_bytes(program) * 2 / 3 / sample);
    const size_t windows = sw_max((samples - sw_min(samples, shared)) / pass->hop, 1);
    const size_t unit = fixed ? sw_max(sw_scan_period(pass), USUAL_BURST) : pass->burst;
    return windows < unit ? windows : windows / unit * unit;
}

static void choose_bursts(sw_program *program)
{
    sw_synthesis *own = program->own;
    const size_t last = program->pass_count - 1, room = sw_topology_get()->l1_bytes / 2;
    for (size_t t = 0; t < program->transform_count; t++) {
        sw_pass *pass = program->transforms[t].passes;
        for (size_t p = 0; p < last; p++, pass++)
            sw_pass_arrange(pass,
                            room / sw_mul(sw_max(pass->window, pass->bins),
                                          sw_pass_row_bytes(pass, pass->lanes)),
                            pass->lanes);
        const bool moments = t < program->fed_count && t == SW_MOMENTS;
        const size_t row = program->width > 1 ? program->width : sw_pass_lone_lanes(pass);
        pass->longest_run = last || sw_is_stacked(program) ? 0 : own->block;
        const bool whole =
            program->rows.by_window && !(pass->adjoint && sw_pass_may_cut_lanes(pass));
        sw_pass_arrange(pass, last_burst(program), whole || moments ? pass->lanes : row);
    }
    size_t sample = 2 * program->kernels->vector_bytes;
    for (size_t p = 0; p < last; p++)
        sample = sw_mul(sample, program->transforms->passes[p].window);
    own->chunk = sw_max(room / sample, program->pass_count == 2 ? 4 : 1);
    for (size_t t = 0; last > 1 && t < program->transform_count; t++)
        program->transforms[t].slices = own->chunk;
    own->leg = choose_leg(program);
}

/* Lanes lie along the first pass's axis, or else hold batch items. */
bool sw_synthesis_may_fold(const sw_program *program, size_t axis)
{
    return !sw_has_pass(program, axis);
}

/* In the smallest tile, the halo is two thirds of the windows. A smaller one would be
 * several times slower, so this may outgrow the budget of memory. */
void sw_synthesis_limit_tile(const sw_program *program, size_t *least, size_t *most)
{
    for (size_t a = 0; a < program->rank; a++) {
        const sw_axis *axis = &program->sources->axes[a];
        const size_t together = a == program->lane_axis ? program->width : 1;
        const size_t unit = sw_lane_windows(program, a);
        const size_t units = sw_ceil_div(3 * sw_ceil_div(sw_halo(axis), unit), 2) + 1;
        least[a] =
            sw_min(sw_ceil_div(units, together) * unit, sw_ceil_div(axis->positions, together));
        most[a] = sw_min(sw_ceil_div(axis->positions, together),
                         sw_add(MOST_TILE, sw_mul(least[a], program->width > 1 ? 1 : 8)));
    }
    if (sw_is_stacked(program))
        least[program->column_axis] = most[program->column_axis] = sw_stack_height(program);
}

/* The most windows of one leg. */
static size_t leg_windows(const sw_program *program)
{
    const sw_synthesis *own = program->own;
    return sw_min(sw_patch_windows(program, program->column_axis), own->leg);
}

static void reserve_adjoint(sw_program *program, size_t t)
{
    sw_synthesis *own = program->own;
    sw_transform *adjoint = &own->adjoints[t];
    size_t p = program->pass_count - 1, lines = own->chunk;
    const sw_pass *pass = &adjoint->passes[p];
    const size_t first = program->width > 1 ? sw_pass_sample_bytes(adjoint->passes) : 0;
    /* A first stage serves all adjoints, and the last has the widest samples. */
    size_t bytes = sw_mul(sw_pass_samples(pass, leg_windows(program)),
                          sw_adjoint_pitch(program, p ? t : own->adjoint_count - 1, p));
    for (; p; bytes = sw_mul(lines, p ? sw_adjoint_pitch(program, t, p) : first)) {
        adjoint->stages[p] = sw_space_take_for_tile(program, bytes);
        pass = &adjoint->passes[--p];
        lines = sw_mul(lines, pass->window);
    }
    /* All add to one first stage. */
    adjoint->stages[0] = t ? own->adjoints->stages[0] : sw_space_take_for_tile(program, bytes);
    sw_space_states(program, adjoint, 1);
}

void sw_synthesis_reserve(sw_program *program)
{
    sw_synthesis *own = program->own;
    const sw_pass *last = &own->adjoints->passes[program->pass_count - 1];
    const size_t height = leg_windows(program);
    size_t column[] = SW_UNIT_STEPS, bundles = 1;
    for (size_t a = 0; a < program->rank; a++)
        bundles = sw_mul(bundles, program->tile[a]);
    const size_t burst =
        sw_mul(sw_mul(last->burst, last->bins),
               sw_pass_row_bytes(last, program->rows.by_window ? last->lanes : last->burst_lanes));

    column[program->column_axis] = height;
    if (program->fed_count)
        sw_space_sweeps(program, column);
    else
        own->stored = sw_space_take(program, burst);
    for (size_t t = 0; t < own->adjoint_count; t++)
        reserve_adjoint(program, t);
    sw_sums_reserve(program);
    sw_quotients_reserve(program);
    if (program->edits) {
        own->shown = sw_space_take(program, burst);
        program->most_shown = last->burst * program->width;
    }
    if (own->rule.smoothing)
        own->magnitudes = sw_space_take(program, sw_add(burst / last->burst, SW_SMOOTHING_SPARE));
    if (program->fed_count) {
        sw_amounts_reserve(program, column);
        own->left_out =
            sw_space_take(program, sw_mul(sw_add(bundles, 2 * height), sizeof(uint16_t)));
        own->kept = sw_space_take(program, sw_mul(height, sizeof(uint16_t)));
        own->counted = sw_space_take(program, sw_mul(height, 2 * program->kernels->vector_bytes));
    }
}

/* Per sample. A column whose stages outgrow their share of the level-2 cache also goes to the next
 * level and back. */
double sw_synthesis_tile_work(const sw_program *program)
{
    const sw_synthesis *own = program->own;
    if (program->space.bytes > most_bytes(program) - (own->remembered ? SW_HUGE_PAGE : 0))
        return INFINITY;
    const size_t bytes = program->space.tile_bytes, along = program->column_axis;
    size_t sides[SWDFT_MAX_RANK];
    double samples = 1, columns = 1;
    for (size_t a = 0; a < program->rank; a++) {
        sides[a] = sw_patch_samples(program, a);
        samples *= (double)sides[a];
        columns *=
            a == along ? (double)sw_ceil_div(program->tile[a], own->leg) : (double)program->tile[a];
    }
    const double spilled =
        fmin(1, fmax(0, (double)bytes / (double)sw_topology_get()->l2_bytes - 0.6));
    return (sw_patch_work(program, sides) +
            columns * spilled * (double)bytes / (double)SW_LINE * SPILLED_LINE) /
           samples;
}

void sw_synthesis_fit(sw_program *program)
{
    sw_synthesis *own = program->own;
    choose_bursts(program);
    sw_tiling_choose(program);
    own->spills = program->pass_count > 1 && program->width > 1 &&
                  program->space.tile_bytes > sw_topology_get()->l2_bytes;
    /* Even the least tile may leave no room to share estimates. Its tasks then dwarf their own. */
    if (isinf(sw_synthesis_tile_work(program)))
        own->remembered = 0;
}
