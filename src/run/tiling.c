#include "run/tiling.h"

#include "ops/average/average.h"
#include "ops/spectra/spectra.h"
#include "pass/scan.h"
#include "platform/topology.h"
#include "run/space.h"
#include "run/split.h"
#include "transform/stages.h"

#include <math.h>

#define SPILLED_LINE 12.0 /* in vector operations */
#define WORTHWHILE 0.004  /* share of the work that doubling a tile has to save */
#define MOST_TILE 4096
#define MOST_STAGE_BYTES (3 * SW_MIB)
#define OUTPUT_RUN (4 * SW_KIB) /* written in one piece, so that few cache lines are shared */
/* Position lanes stay on the first pass's axis, where they load best, unless another saves this. */
#define OTHER_LANE_AXIS 0.9

/* Of one window in one call. */
static size_t spectrum_bytes(const sw_pass *pass)
{
    return sw_mul(pass->bins, sw_pass_row_bytes(pass, pass->burst_lanes));
}

/* Small windows go in bursts that stay in the level-1 cache with the trees they come from. Large
 * ones cannot, and then a longer burst reads each shared tree for more windows at once. */
static size_t best_burst(const sw_pass *pass)
{
    const sw_topology *caches = sw_topology_get();
    const size_t bytes = spectrum_bytes(pass), in_l1 = caches->l1_bytes / 2 / bytes;
    if (pass->method == SWDFT_METHOD_SCAN) {
        /* A short burst repeats part of each suffix sum. It may be as large as the checkpoints. */
        const size_t checkpoints = pass->window / pass->hop / SW_SCAN_SEGMENT + 1;
        return sw_max(sw_min(sw_max(caches->l2_bytes / bytes, checkpoints), SW_SCAN_SEGMENT),
                      in_l1);
    }
    const sw_step *first = pass->steps;
    const bool slides = (first->kind == SW_STEP_LEVEL || first->kind == SW_STEP_JOINED_LEVEL) &&
                        first->level.slides;
    /* Without sharing, a level or a hop's samples take as much room as the spectra. */
    const size_t copies = pass->step_count > 1 || pass->hop > 1 ? 2 : 1;
    if (!sw_step_is_shared(first) && !slides)
        return in_l1 ? in_l1 / copies : sw_min(caches->l2_bytes / 4 / bytes, 2);
    return in_l1 >= 4 ? in_l1 : sw_min(caches->l2_bytes / 4 / bytes, 8);
}

static void set_burst(sw_pass *pass, size_t burst, bool is_last)
{
    const size_t room = sw_topology_get()->l1_bytes / 2;
    pass->burst = sw_max(burst, 1);
    sw_pass_arrange(pass);
    pass->destination =
        is_last && sw_mul(pass->burst, spectrum_bytes(pass)) <= room ? SW_TO_L1 : SW_TO_L2;
    for (sw_shelf *shelf = pass->shelves; shelf + 1 < pass->shelves + pass->step_count; shelf++)
        shelf->destination =
            sw_mul(shelf->capacity, shelf->trees.stride) <= room ? SW_TO_L1 : SW_TO_L2;
}

/* Features take the last pass a row at a time. A stream that has only one window to do takes as
 * many rows as fit the level-1 cache instead. */
static size_t lanes_at_once(const sw_pass *pass, bool one_window)
{
    const size_t width = sw_pass_width(pass), rows = pass->lanes / width;
    const size_t fit =
        sw_topology_get()->l1_bytes / sw_mul(pass->bins, sw_pass_row_bytes(pass, width));
    return width * (one_window ? sw_ceil_div(rows, sw_ceil_div(rows, sw_max(fit, 1))) : 1);
}

/* The last pass of features leaves powers, which the reducers take 4 or 8 bundles at a time. */
static size_t feature_burst(const sw_features *features, const sw_pass *pass)
{
    const sw_topology *caches = sw_topology_get();
    const size_t bytes = sw_max(spectrum_bytes(pass) / 2, 1);
    /* Starting a burst costs more than leaving the level-1 cache, if windows share trees. */
    const bool shares = sw_step_is_shared(pass->steps) || pass->method == SWDFT_METHOD_SCAN;
    const size_t least = shares ? sw_min(caches->l2_bytes / 4 / bytes, 16) : 4;
    size_t burst = sw_max(caches->l1_bytes / (shares ? 2 : 4) / bytes, sw_max(least, 2));
    if (sw_features_keep(features)) {
        const size_t kept = sw_mul(pass->bins, sw_pass_row_bytes(pass, pass->lanes)) /
                            (features->keeps_values ? 1 : 2);
        burst = sw_min(burst, sw_max(caches->l2_bytes * 5 / 8 / kept, 2));
    }
    return burst > 8 ? burst / 8 * 8 : burst > 4 ? 4 : burst;
}

static void choose_burst(const sw_program *program, size_t t, sw_pass *pass, size_t p, bool by_rows)
{
    const bool last = p + 1 == program->pass_count;
    const bool reduced = last && program->features && t == SW_SPECTRA;
    const size_t positions = program->source.axes[pass->axis].positions;
    pass->burst_lanes = reduced ? lanes_at_once(pass, by_rows) : pass->lanes;
    size_t burst = sw_min(best_burst(pass), positions);
    if (last && by_rows)
        burst = 1;
    else if (reduced)
        burst = sw_min(feature_burst(program->features, pass), positions);
    else if (program->features && !p && !last) /* Its windows may come from several rows. */
        burst = sw_topology_get()->l1_bytes / 2 /
                sw_mul(pass->window, sw_pass_row_bytes(pass, pass->lanes));
    else if (p) /* The burst is also the least height of a tile, in rows of the input. */
        burst = sw_min(burst, sw_ceil_div(SW_MAX_BURST, pass->hop));
    set_burst(pass, sw_min(burst, SW_MAX_BURST), last);
}

/* Work per window, with the time for a tile that outgrows its share of the level-2 cache to go to
 * the next level and back. Infinite for one that is too large. */
static double tile_work(sw_program *program)
{
    const size_t bytes = sw_space_for_tile(program);
    double extent[SWDFT_MAX_RANK], lines = (double)bytes / (double)SW_LINE;
    for (size_t a = 0; a < program->rank; a++)
        lines /= extent[a] = (double)program->tile[a];
    const double spilled =
        fmin(1, fmax(0, (double)bytes / (double)sw_topology_get()->l2_bytes - 0.4));
    return bytes > MOST_STAGE_BYTES
               ? INFINITY
               : sw_window_work(program, extent) + spilled * lines * SPILLED_LINE;
}

/* The smallest tile is one delivery. Few bins of a long window make a long burst of many samples,
 * so that may have to shrink. */
static void start_tile(sw_program *program)
{
    sw_pass *pass = &program->transforms[SW_SPECTRA].passes[program->pass_count - 1];
    for (;;) {
        for (size_t a = 0; a < program->rank; a++)
            program->tile[a] = 1;
        program->tile[program->transforms[SW_SPECTRA].passes[0].axis] = program->group;
        program->tile[pass->axis] = pass->burst;
        if (sw_space_for_tile(program) <= MOST_STAGE_BYTES || pass->burst * program->group == 1)
            return;
        if (program->group > 1)
            program->group /= 2;
        else
            set_burst(pass, pass->burst / 2, true);
    }
}

/* Doubles the side that saves most of the work repeated at the edges. */
static bool grow_tile(sw_program *program, const sw_box *folded)
{
    const sw_pass *passes = program->transforms[SW_SPECTRA].passes;
    size_t *tile = program->tile, best = 0, best_side = 0;
    double least = tile_work(program) * (1 - WORTHWHILE);
    for (size_t p = 0; p < program->pass_count; p++) {
        const size_t axis = passes[p].axis, side = tile[axis];
        /* Position lanes load best as neighbours, and their calls can take several rows instead. */
        if (program->features && !p && program->pass_count > 1 &&
            sw_pass_samples(passes + 1, tile[passes[1].axis]) >= passes->burst / 2)
            continue;
        const size_t most = program->average ? SW_MOST_SUMMED * passes[p].burst : SIZE_MAX;
        tile[axis] =
            sw_max(side, sw_min(sw_min(2 * side, MOST_TILE), sw_min(most, folded->count[axis])));
        const double work = tile_work(program);
        if (work < least) {
            least = work;
            best_side = tile[axis];
            best = axis;
        }
        tile[axis] = side;
    }
    if (best_side)
        tile[best] = best_side;
    return best_side;
}

/* Returns the work of the whole array. */
static double choose_tile(sw_program *program, size_t lane_axis, bool endless)
{
    program->lane_axis = lane_axis;
    program->lane_period = sw_lane_period(program, lane_axis);
    sw_box all = sw_box_all(program), folded = all;
    sw_program_fold(program, &folded);
    if (endless)
        folded.count[0] = MOST_TILE;
    start_tile(program);
    while (grow_tile(program, &folded))
        ;
    return sw_box_work(program, &all);
}

/* Kept spectra have their places in one arrangement only. */
static bool add_tall_pass(sw_program *program, sw_arena *arena)
{
    sw_transform *transform = &program->transforms[SW_SPECTRA];
    sw_pass *tall = &transform->passes[program->pass_count];
    if (!program->features || sw_features_keep(program->features))
        return true;
    *tall = tall[-1];
    if (!(tall->shelves = sw_arena_take(arena, tall->step_count, sizeof *tall->shelves)))
        return false;
    choose_burst(program, SW_SPECTRA, tall, program->pass_count - 1, false);
    return transform->has_tall_pass = true;
}

bool sw_tiling_choose(sw_program *program, bool for_stream, sw_arena *arena)
{
    const sw_pass *passes = program->transforms[SW_SPECTRA].passes;
    /* A stream with several columns mostly finishes one row of windows before the next. */
    const bool by_rows =
        for_stream && program->rank > 1 && passes[program->pass_count - 1].axis == 0;
    for (size_t t = 0; t < program->transform_count; t++)
        for (size_t p = 0; p < program->pass_count; p++)
            choose_burst(program, t, &program->transforms[t].passes[p], p, by_rows);
    if (by_rows && !add_tall_pass(program, arena))
        return false;
    program->group = 1;
    program->group_axis = by_rows ? program->rank - 1 : passes[0].axis;
    if (program->spectra && (program->pass_count > 1 || by_rows))
        program->group =
            sw_min(sw_min(sw_ceil_div(OUTPUT_RUN, program->spectra->bytes), SW_MAX_GROUP),
                   program->source.axes[program->group_axis].positions);
    /* The array that a stream is planned for is short, but its pushes may be long. */
    const bool endless = for_stream && program->rank == 1 && program->width > 1;
    size_t best = passes[0].axis;
    double least = choose_tile(program, best, endless) * OTHER_LANE_AXIS;
    /* Lanes can lie neither along time, nor along an axis whose positions stay apart. */
    const size_t lowest = program->average ? program->average->kept : for_stream;
    for (size_t a = program->rank; program->width > 1 && a-- > lowest;) {
        const double work = choose_tile(program, a, endless);
        best = work < least ? a : best;
        least = fmin(least, work);
    }
    choose_tile(program, best, endless);
    sw_space_map(program);
    return true;
}
