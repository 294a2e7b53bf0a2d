#include "plan/cost.h"

#include <math.h>

/* Going once round a loop. */
#define BUTTERFLY_COST 6.0
#define TREE_COST 6.0
#define NODE_COST 10.0

#define SMALL_SPECTRUM 10000 /* in bytes */

static double butterfly_cost(size_t radix)
{
    static const double fixed[SW_MAX_FIXED_RADIX + 1] = {
        [2] = 2, [3] = 7, [4] = 9, [5] = 20, [7] = 36, [8] = 29, [11] = 75, [13] = 102};
    const double r = (double)radix;
    return radix <= SW_MAX_FIXED_RADIX
               ? fixed[radix]
               : (r - 1) * (1.5 * (double)sw_round_up(radix / 2, SW_ODD_BLOCK) + 11);
}

/* Vectors in `nodes` nodes. */
static double vectors(const sw_pass *pass, size_t nodes)
{
    const size_t width = pass->kernels->width;
    return pass->across_nodes ? (double)sw_ceil_div(nodes, width)
                              : (double)nodes * (double)sw_ceil_div(pass->lanes, width);
}

/* Across nodes a table is read once per use, so one that leaves the cache sets the pace. */
static double table_penalty(const sw_pass *pass, double values)
{
    const double mib = values * 2 * (double)pass->kernels->real_bytes / (double)SW_MIB;
    return mib > 32 ? 100 : !pass->across_nodes || mib < 0.03 ? 1 : mib < 0.75 ? 1.5 : 4;
}

/* One butterfly of a level, with its loads and stores. */
static double level_cost(const sw_pass *pass, const sw_step *step)
{
    static const double staged[] = {[2] = 4, [4] = 16, [8] = 48}, sliding[] = {[4] = 13, [8] = 28};
    const size_t width = pass->kernels->width;
    const size_t row = step->copies ? step->nodes * step->copies : pass->lanes;
    const double radix = (double)step->radix;
    /* Rows without gaps that end inside a vector are stored across cache lines. */
    const double moves = radix * (row % width && step->shift == 1 ? 3 : 2);
    if (sw_step_slides(step) && (step->copies || row >= width))
        return moves + sliding[step->radix];
    if (step->nodes == 1)
        return BUTTERFLY_COST + moves + butterfly_cost(step->radix) + (step->tapered ? radix : 0);
    return BUTTERFLY_COST + moves + (step->copies ? 2 * (double)sw_twiddle_count(step->radix) : 0) +
           (step->radix % 2 ? butterfly_cost(step->radix) + 3 * (radix - 1) : staged[step->radix]);
}

static double fused_cost(const sw_pass *pass, const sw_step *step)
{
    const sw_step inner = {SW_STEP_LEVEL, step->nodes, 1, step->radix, .tapered = step->tapered};
    const sw_step outer = {SW_STEP_LEVEL, step->radix, step->nodes, .shift = 1};
    return vectors(pass, step->radix) * level_cost(pass, &inner) +
           vectors(pass, step->nodes) * level_cost(pass, &outer);
}

/* For a step across lanes that reads a whole spectrum of the step before, which no other window
 * shares: a large one has left a typical level-1 cache by then. */
static double trip_cost(const sw_pass *pass, const sw_step *step)
{
    const double out = vectors(pass, step->keep);
    const double bytes = out * (double)(pass->kernels->width * 2 * pass->kernels->real_bytes);
    const bool taps = step->kind == SW_STEP_TAPS;
    const bool whole = taps || (step->kind == SW_STEP_LEVEL && step->nodes > 1 &&
                                step->per_in == step->radix * step->per);
    return !pass->across_nodes && whole && bytes > SMALL_SPECTRUM ? 4 * out : 0;
}

static double kernel_cost(const sw_pass *pass, const sw_step *step)
{
    const size_t width = pass->kernels->width;
    const double radix = (double)step->radix, out = vectors(pass, step->keep);
    const size_t nodes = step->mirrored ? step->nodes / 2 + 1 : step->nodes;
    switch (step->kind) {
    case SW_STEP_LEVEL:
        return level_cost(pass, step) * (step->copies
                                             ? (double)sw_ceil_div(nodes * step->copies, width)
                                             : vectors(pass, nodes));
    case SW_STEP_TRANSPOSED:
        return (butterfly_cost(step->radix) + radix * (3 + log2((double)width))) /
               (step->per == step->per_in && !step->real
                    ? (double)width
                    : (double)step->per / (double)sw_ceil_div(step->per, width));
    case SW_STEP_FUSED:
        return fused_cost(pass, step);
    case SW_STEP_UNPAIR:
        return out * 9;
    case SW_STEP_MATRIX:
        return out *
               (radix * (step->real ? 1.3 : 2.4) * (step->radix > SW_SHORT_MATRIX ? 1.3 : 1) + 4) *
               table_penalty(pass, radix * (double)step->keep);
    case SW_STEP_TAPER:
        return out * (step->real ? 1.5 : 3);
    case SW_STEP_CHIRP:
        return out * 9;
    case SW_STEP_TAPS:
        return out * (sw_step_works_in_place(step) ? 2 + 2 * radix : 3 + 3 * radix);
    default:
        return out *
               ((step->compensated ? 26 : 14) * (double)step->per_in +
                (pass->across_nodes ? 18 : 10) + 200 / radix) *
               table_penalty(pass, 2 * radix * (double)step->keep);
    }
}

static double loop_cost(const sw_step *step)
{
    if (step->kind == SW_STEP_LEVEL && !step->copies && !sw_step_slides(step))
        return NODE_COST * (double)step->nodes;
    if (step->kind == SW_STEP_MATRIX && !step->across_nodes)
        return (NODE_COST + BUTTERFLY_COST) * (double)step->keep;
    /* A transposed level goes round once for a vector of trees. */
    return step->kind == SW_STEP_TRANSPOSED ? 1 : TREE_COST;
}

double sw_step_cost(const sw_pass *pass, const sw_step *step)
{
    return kernel_cost(pass, step) + trip_cost(pass, step) + loop_cost(step);
}
