/* The steps that are made of butterflies. */
#include "pass/steps.h"

#include <math.h>

#define LONGEST_LISTED 13

/* A butterfly's arithmetic, by radix. 0 leaves it to the formula for any odd one. */
typedef struct butterfly_costs {
    double unit[LONGEST_LISTED + 1], twiddled[LONGEST_LISTED + 1], sliding[LONGEST_LISTED + 1];
} butterfly_costs;

static const butterfly_costs of_vectors = {
    {[2] = 2, [3] = 7, [4] = 9, [5] = 20, [7] = 36, [8] = 29, [11] = 75, [13] = 102},
    {[2] = 4, [3] = 13, [4] = 16, [5] = 32, [7] = 54, [8] = 48, [11] = 105, [13] = 138},
    {[4] = 13, [8] = 28},
};

static const butterfly_costs of_bundles = {
    {[2] = 1, [3] = 7, [4] = 10, [5] = 34, [7] = 108, [8] = 62},
    {[2] = 3, [3] = 14, [4] = 19, [5] = 54, [7] = 119, [8] = 111},
    {[4] = 14},
};

static const butterfly_costs *costs_for(const sw_pass *pass)
{
    return pass->layout == SW_LAYOUT_POSITIONS ? &of_bundles : &of_vectors;
}

static double arithmetic(const sw_pass *pass, const sw_step *step)
{
    const size_t radix = step->inputs;
    const bool twiddled = step->nodes > 1, joined = step->kind == SW_STEP_JOINED_LEVEL;
    const double *listed = twiddled ? costs_for(pass)->twiddled : costs_for(pass)->unit;
    if (radix <= (joined ? 8 : LONGEST_LISTED) && listed[radix] > 0)
        return listed[radix];
    const double parts = pass->layout == SW_LAYOUT_POSITIONS ? 1.7 : 1;
    const double sums = 1.5 * (double)sw_round_up(radix / 2, SW_ROOT_BLOCK);
    return parts * (double)(radix - 1) * (sums + (twiddled ? 14 : 11));
}

bool sw_level_can_slide(const sw_pass *pass, const sw_step *level)
{
    const bool joined = level->kind == SW_STEP_JOINED_LEVEL;
    const size_t lanes = pass->by_rows && pass->layout == SW_LAYOUT_BINS ? 1 : pass->lanes;
    return !level->real && !pass->adjoint && level->shift == 1 && level->per_in == 1 &&
           level->inputs <= LONGEST_LISTED && costs_for(pass)->sliding[level->inputs] > 0 &&
           (joined || (level->kind == SW_STEP_LEVEL && lanes >= sw_pass_width(pass) &&
                       (level->level.mirrored || level->keep == level->inputs * level->nodes)));
}

/* One butterfly, with its loads and stores, in rows of `row` values. */
static double butterfly_cost(const sw_pass *pass, const sw_step *step, size_t row)
{
    const double radix = (double)step->inputs;
    /* Rows without gaps that end inside a vector are stored across cache lines. */
    const bool ragged = row % sw_pass_width(pass) && step->shift == 1;
    const double moves = radix * (ragged || pass->layout == SW_LAYOUT_POSITIONS ? 3 : 2);
    if (step->real)
        return SW_BUTTERFLY_COST + (moves + arithmetic(pass, step)) / 2;
    if (step->level.slides)
        return moves + costs_for(pass)->sliding[step->inputs];
    return SW_BUTTERFLY_COST + moves + arithmetic(pass, step);
}

static double cvecs(const sw_pass *pass, size_t nodes)
{
    return (double)nodes * (double)sw_ceil_div(pass->lanes, sw_pass_width(pass));
}

static double unshared_cost(const sw_pass *pass, const sw_step *step)
{
    return step->nodes > 1 && step->per_in == step->inputs * step->per ? sw_trip_cost(pass, step)
                                                                       : 0;
}

static double level_cost(const sw_pass *pass, const sw_step *step)
{
    const size_t count = sw_butterflies(step);
    const bool held = step->level.slides || pass->layout == SW_LAYOUT_POSITIONS;
    return cvecs(pass, count) * butterfly_cost(pass, step, pass->lanes) +
           unshared_cost(pass, step) + (held ? SW_TREE_COST : SW_NODE_COST * (double)count);
}

static double joined_cost(const sw_pass *pass, const sw_step *step)
{
    const size_t values = sw_butterflies(step) * pass->lanes;
    const double twiddles = step->level.slides ? 0 : 2 * (double)sw_twiddle_count(step->inputs);
    return (double)sw_ceil_div(values, sw_pass_width(pass)) *
               (butterfly_cost(pass, step, step->nodes * pass->lanes) + twiddles) +
           unshared_cost(pass, step) + SW_TREE_COST;
}

static double tapered_cost(const sw_pass *pass, const sw_step *step)
{
    return level_cost(pass, step) + sw_vectors(pass, step->inputs);
}

static double transposed_cost(const sw_pass *pass, const sw_step *step)
{
    const size_t width = sw_pass_width(pass);
    const double vector = arithmetic(pass, step) + (double)step->inputs * (3 + log2((double)width));
    const double trees = step->per == step->per_in && !step->real
                             ? (double)width
                             : (double)step->per / (double)sw_ceil_div(step->per, width);
    return vector / trees + 1;
}

static double unpair_cost(const sw_pass *pass, const sw_step *step)
{
    return sw_vectors(pass, step->keep) * 9 + SW_TREE_COST;
}

/* An even radix needs none. */
static bool fill_roots(const sw_builder *b, size_t radix, const void **table)
{
    if (radix % 2 == 0)
        return true;
    const size_t half = radix / 2, outputs = sw_round_up(half, SW_ROOT_BLOCK);
    void *roots = sw_arena_take(b->arena, half * outputs, 2 * b->pass->kernels->real_bytes);
    for (size_t k = 0; roots && k < half; k++)
        for (size_t j = 0; j < half; j++)
            sw_store_complex(b->pass->kernels, roots, sw_root_index(k, j, half),
                             sw_exact_conjugate(sw_root(j + 1, k + 1, radix)));
    *table = roots;
    return roots;
}

/* Twiddle j of the nodes from `first` on. Rotating every level's nodes puts the bins in shifted
 * order at no cost. */
static sw_roots twiddles(const sw_step *step, size_t first, size_t j, bool adjoint)
{
    const size_t radix = step->inputs, grid = step->nodes * radix;
    const bool plain = radix % 2 || adjoint;
    const size_t power = plain ? j + 1 : j < 3 ? radix / 2 >> j : 1;
    // NOLINTNEXTLINE(clang-analyzer-core.*): a grid has points
    const size_t point =
        first + grid - step->level.rotation % grid + (plain || j < 3 ? 0 : grid / 8);
    return sw_roots_open(grid, sw_mulmod(power, point, grid), power, 0);
}

static bool fill_level(const sw_builder *b, sw_step *step)
{
    const size_t nodes = sw_butterflies(step);
    const size_t count = b->pass->adjoint ? step->inputs - 1 : sw_twiddle_count(step->inputs);
    void *table = sw_take_table(b, step, sw_mul(nodes, count));
    for (size_t j = 0; table && j < count; j++) {
        sw_roots roots = twiddles(step, 0, j, b->pass->adjoint);
        for (size_t node = 0; node < nodes; node++)
            sw_store_rounded(b->pass->kernels, table, node * count + j, sw_next_root(&roots), 1);
    }
    step->level.unit_first = step->level.rotation % (step->nodes * step->inputs) == 0;
    return table && fill_roots(b, step->inputs, &step->roots);
}

/* Each twiddle of so many vectors of values from `first` on. */
static void fill_vectors(const sw_builder *b, const sw_step *step, size_t first, size_t vectors,
                         char *table)
{
    const size_t width = sw_pass_width(b->pass), count = sw_twiddle_count(step->inputs);
    const size_t lanes = step->level.lanes;
    for (size_t j = 0; j < count; j++) {
        sw_roots roots = twiddles(step, first / lanes, j, false);
        sw_rounded factor = sw_next_root(&roots);
        for (size_t v = 0, lane = first % lanes; v < vectors; v++) {
            for (size_t i = 0; i < width; i++) {
                sw_store_rounded(b->pass->kernels, table, (v * count + j) * width + i, factor, 1);
                if (++lane == lanes) {
                    lane = 0;
                    factor = sw_next_root(&roots);
                }
            }
        }
    }
}

/* The last vector overlaps the one before. */
static bool fill_joined(const sw_builder *b, sw_step *step)
{
    const size_t width = sw_pass_width(b->pass), count = sw_twiddle_count(step->inputs);
    const size_t values = sw_butterflies(step) * step->level.lanes;
    const size_t last = sw_ceil_div(values, width) - 1;
    char *table = sw_take_table(b, step, sw_mul(sw_round_up(values, width), count));
    if (!table)
        return false;
    fill_vectors(b, step, 0, last, table);
    fill_vectors(b, step, values - sw_min(values, width), 1,
                 table + sw_pass_row_bytes(b->pass, last * count * width));
    return fill_roots(b, step->inputs, &step->roots);
}

static bool fill_tapered(const sw_builder *b, sw_step *step)
{
    return (step->weights = sw_taper_table(b, step->inputs * step->shift, 1)) &&
           fill_roots(b, step->inputs, &step->roots);
}

static bool fill_transposed(const sw_builder *b, sw_step *step)
{
    const size_t samples = step->level.samples;
    return !samples || (step->weights = sw_taper_table(b, samples, step->real ? 1 : 2));
}

static bool fill_unpair(const sw_builder *b, sw_step *step)
{
    const size_t n = step->nodes;
    void *table = sw_take_table(b, step, n / 2);
    sw_roots roots = sw_roots_open(4 * n, 2 + n, 2, 0);
    for (size_t k = 0; table && k < n / 2; k++)
        sw_store_rounded(b->pass->kernels, table, k, sw_next_root(&roots), 0.5);
    return table;
}

const sw_step_type sw_level_type = {level_cost, fill_level};
const sw_step_type sw_joined_level_type = {joined_cost, fill_joined};
const sw_step_type sw_tapered_level_type = {tapered_cost, fill_tapered};
const sw_step_type sw_transposed_level_type = {transposed_cost, fill_transposed};
const sw_step_type sw_unpair_type = {unpair_cost, fill_unpair};
