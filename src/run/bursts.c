#include "run/bursts.h"

#include "pass/abreast.h"
#include "pass/shelves.h"
#include "platform/topology.h"
#include "transform/passes.h"
#include "transform/stacks.h"
#include "transform/stages.h"

#define MOST_MOMENT_SAMPLES 8192 /* in a burst */
#define PAIRED_BURST 20
#define LEAST_COLUMNS 5 /* of a slice: fewer are better off each alone */
/* In a burst across a slice. Its trees come from the outer caches, and best in long runs. */
#define BUNDLES_ACROSS 64
#define CHANNELS_ACROSS 32 /* bundles, too */
#define BYTES_ACROSS (48 * SW_KIB)
/* A direct window of more samples, and of more hops, is best off with its samples together. */
#define SHORT_WINDOW 64
#define SHORT_HOPS 16
#define STRIP_LANES 8 /* times those that stay in the cache: narrower strips load too slowly */
#define LEAST_ROWS 16 /* in a call of a first pass, unless it has shelves to keep in the cache */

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
        const size_t checkpoints = pass->steps[0].inputs / pass->hop / SW_SCAN_SEGMENT + 1;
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

/* Position lanes take the last pass a row at a time. A stream that has only one window to do takes
 * as many rows as have room for their powers in the level-1 cache instead. */
static size_t lanes_at_once(const sw_pass *pass, bool one_window)
{
    const size_t width = sw_pass_width(pass), rows = pass->lanes / width;
    const size_t fit =
        sw_topology_get()->l1_bytes / sw_mul(pass->bins, sw_pass_row_bytes(pass, width) / 2);
    return width * (one_window ? sw_ceil_div(rows, sw_ceil_div(rows, sw_max(fit, 1))) : 1);
}

/* On position lanes the last pass leaves powers, which reductions take 4 or 8 bundles at a time. */
static size_t reduced_burst(const sw_program *program, const sw_pass *pass)
{
    const sw_rows *rows = &program->rows;
    const sw_topology *caches = sw_topology_get();
    const size_t bytes = sw_max(spectrum_bytes(pass) / 2, 1);
    /* Starting a burst costs more than leaving the level-1 cache, if windows share trees. */
    const bool shares = sw_step_is_shared(pass->steps) || pass->method == SWDFT_METHOD_SCAN;
    const size_t least = shares                  ? sw_min(caches->l2_bytes / 4 / bytes, 16)
                         : pass->step_count == 1 ? 16
                                                 : 4;
    size_t burst = sw_max(caches->l1_bytes / (shares ? 2 : 4) / bytes, sw_max(least, 2));
    /* Taps read back the values, which then have to stay in that cache. */
    if (pass->steps[pass->step_count - 1].kind == SW_STEP_TAPS)
        burst = sw_min(burst, sw_max(caches->l1_bytes / 3 / bytes, 4));
    if (rows->kept) {
        const size_t kept = sw_mul(pass->bins, sw_pass_row_bytes(pass, pass->lanes)) /
                            (rows->kept == SW_NEEDS_VALUES ? 1 : 2);
        burst = sw_min(burst, sw_max(caches->l2_bytes * 5 / 8 / kept, 2));
    }
    /* The values of two sources leave that cache anyway. A power of two would crowd its sets. */
    if (program->source_count > 1 && shares && !rows->kept && burst < PAIRED_BURST &&
        bytes <= caches->l2_bytes / 4 / PAIRED_BURST)
        return PAIRED_BURST;
    return burst > 8 ? burst / 8 * 8 : burst > 4 ? 4 : burst;
}

void sw_burst_set(sw_pass *pass, size_t burst, size_t lanes, bool is_last)
{
    const size_t room = sw_topology_get()->l1_bytes / 2;
    sw_pass_arrange(pass, burst, lanes);
    pass->destination =
        is_last && sw_mul(pass->burst, spectrum_bytes(pass)) <= room ? SW_TO_L1 : SW_TO_L2;
    for (sw_shelf *shelf = pass->shelves; shelf + 1 < pass->shelves + pass->step_count; shelf++)
        shelf->destination =
            sw_mul(shelf->capacity, shelf->trees.stride) <= room ? SW_TO_L1 : SW_TO_L2;
}

/* The steps of a huge spectrum take it in strips, so that it need not go through memory between
 * them. */
static size_t lanes_of_spectra(const sw_program *program, const sw_pass *pass)
{
    const size_t strip = STRIP_LANES * sw_pass_cached_lanes(pass);
    const bool cuts = strip < pass->lanes / 2 && pass->step_count > 1 && !program->live &&
                      program->schedule != SWDFT_SCHEDULE_WHOLE && sw_pass_may_cut_lanes(pass);
    return cuts ? strip : pass->lanes;
}

static void choose_burst(const sw_program *program, sw_pass *pass, size_t p, bool moments,
                         bool one_window)
{
    const bool last = p + 1 == program->pass_count;
    const bool reduced = last && program->bundled && !moments,
               lone = reduced && program->width == 1;
    const size_t positions = program->sources->axes[pass->axis].positions;
    pass->burst_lanes = lone      ? sw_pass_lone_lanes(pass)
                        : reduced ? lanes_at_once(pass, one_window)
                                  : lanes_of_spectra(program, pass);
    size_t burst = sw_min(best_burst(pass), positions);
    if (sw_is_stacked(program))
        burst = reduced ? sw_min(reduced_burst(program, pass), sw_stack_height(program))
                        : best_burst(pass);
    else if (lone || (last && one_window))
        burst = 1;
    else if (reduced)
        burst = sw_min(reduced_burst(program, pass), positions);
    else if (!p && sw_first_pass_takes_rows(program))
        burst = sw_max(sw_topology_get()->l1_bytes / 2 /
                           sw_mul(pass->window, sw_pass_row_bytes(pass, pass->lanes)),
                       pass->step_count == 1 ? LEAST_ROWS : 1);
    else if (p) /* The burst is also the least height of a tile, in rows of the input. */
        burst = sw_min(burst, sw_ceil_div(SW_MAX_BURST, pass->hop));
    /* A tree of moments is tiny, but a window has as many as its hop. */
    if (moments)
        burst = sw_min(burst, sw_ceil_div(MOST_MOMENT_SAMPLES / program->width, pass->hop));
    sw_burst_set(pass, burst, pass->burst_lanes, last);
}

/* Bursts of one length leave the least room unused in the states. */
static size_t burst_across(const sw_program *program, const sw_pass *pass, size_t columns)
{
    const size_t bytes = spectrum_bytes(pass);
    const size_t bundles = program->pass_count > 1 ? BUNDLES_ACROSS : CHANNELS_ACROSS;
    const size_t most =
        program->bundled
            ? sw_max(reduced_burst(program, pass), program->rows.kept ? 0 : bundles)
            : sw_max(BYTES_ACROSS / bytes, sw_min(sw_topology_get()->l2_bytes / 4 / bytes, 8));
    return sw_ceil_div(columns, sw_ceil_div(columns, sw_min(sw_max(most, 1), SW_MAX_BURST)));
}

/* Lets a live program sweep across the lines of a slice, if that pays. Whole spectra must come in
 * order, and bundles take the longest lines. Each tree that a window adds is a call of its own. */
static void choose_across(sw_program *program, const sw_box *slice)
{
    sw_pass *last = &program->transforms->passes[program->pass_count - 1];
    size_t axis = program->rank - 1;
    for (size_t a = axis; program->bundled && a-- > 1;)
        axis = slice->count[a] > slice->count[axis] ? a : axis;
    if (program->bundled && (program->width == 1 || slice->count[axis] < LEAST_COLUMNS))
        return;
    sw_pass across = *last;
    across.burst_lanes = program->bundled ? program->width : last->lanes;
    const size_t burst = burst_across(program, &across, slice->count[axis]);
    last->abreast = sw_pass_goes_abreast(last) && last->steps->per <= burst;
    /* Bundles of a single row are so little work that they gain even by sharing a sweep. */
    const bool is_long = last->method == SWDFT_METHOD_DIRECT &&
                         last->window > sw_max(SHORT_WINDOW, SHORT_HOPS * last->hop);
    const bool in_turn =
        last->lanes == program->width && program->bundled && last->hop <= burst && !is_long;
    if (!last->abreast && !in_turn)
        return;
    program->column_axis = axis;
    sw_burst_set(last, burst, across.burst_lanes, true);
}

/* A few channels are like as many signals, and keep their bursts. */
void sw_bursts_choose(sw_program *program)
{
    sw_box slice;
    sw_slice_fold(program, &slice);
    const size_t columns = sw_box_volume(&slice, program->rank);
    const bool one_window = program->live && (program->pass_count > 1 || columns >= LEAST_COLUMNS);
    for (size_t t = 0; t < program->fed_count; t++)
        for (size_t p = 0; p < program->pass_count; p++)
            choose_burst(program, &program->transforms[t].passes[p], p,
                         t % sw_transforms_per_source(program) == SW_MOMENTS, one_window);
    if (one_window)
        choose_across(program, &slice);
}
