#include "pass/solo.h"

#include "pass/step_types.h"
#include "pass/steps.h"

#define MOST_FACTORS SW_MIB /* of a scan or a matrix, whose table is copied */

typedef struct arranger {
    sw_solo_pass *solo;
    const sw_pass *pass;
    sw_arena *arena;
    size_t width, real_bytes;
} arranger;

bool sw_pass_goes_solo(const sw_pass *pass)
{
    const sw_step *first = pass->steps, *last = first + pass->step_count - 1;
    const size_t rows = first->kind == SW_STEP_SCAN               ? sw_scan_rows(first)
                        : first->kind == SW_STEP_SYMMETRIC_MATRIX ? first->inputs / 2
                                                                  : 0;
    const bool has_pieces = first->kind == SW_STEP_SCAN && first->scan.middle && !pass->inner;
    return pass->layout == SW_LAYOUT_POSITIONS && !has_pieces && last->kind != SW_STEP_TAPER &&
           (last->kind != SW_STEP_TAPS || last->nodes >= last->taps.reach) &&
           sw_mul(rows, sw_round_up(first->keep, sw_pass_width(pass))) <= MOST_FACTORS;
}

static void *take(const arranger *a, size_t count, size_t size)
{
    return sw_arena_take_counted(a->arena, &a->solo->bytes, count, size);
}

/* Complex number i of a table becomes real `at` of another, and the one `apart` from that. */
static void split(const arranger *a, char *to, size_t at, size_t apart, const void *table, size_t i)
{
    const sw_kernels *kernels = a->pass->kernels;
    for (size_t part = 0; part < 2; part++)
        sw_real_set(kernels, to, at + part * apart, sw_real_get(kernels, table, 2 * i + part));
}

/* Of `rows` factors for each of so many nodes, with two planes of `reals` for each row. */
static char *split_rows(const arranger *a, const void *table, size_t nodes, size_t rows,
                        size_t reals)
{
    char *planes = take(a, 2 * rows * reals, a->real_bytes);
    for (size_t i = 0; planes && i < nodes * rows; i++)
        split(a, planes, i % rows * 2 * reals + i / rows, reals, table, i);
    return planes;
}

static char *split_scan(const arranger *a, const sw_step *step)
{
    const size_t rows = sw_scan_rows(step), row = 2 * sw_round_up(step->keep, a->width);
    a->solo->sums = take(a, 2 + sw_ceil_div(step->inputs, step->per_in), row * a->real_bytes);
    char *table = a->solo->sums ? take(a, rows, row * a->real_bytes) : NULL;
    for (size_t k = 0; table && k < step->keep; k++) {
        const size_t beside = k % SW_SCAN_TOGETHER, at = 2 * k - k % a->width;
        for (size_t j = 0; j < rows; j++)
            split(a, table, j * row + at, a->width, step->table,
                  (k - beside) * rows + j * SW_SCAN_TOGETHER + beside);
    }
    return table;
}

static char *split_matrix(const arranger *a, const sw_step *step)
{
    const size_t pairs = step->inputs / 2, width = a->width, column = (2 + pairs) * 2 * width;
    char *table = take(a, sw_ceil_div(step->keep, width) * column, a->real_bytes);
    for (size_t i = 0; table && i < 2 * step->symmetric.frequencies; i++) {
        const size_t bin = step->symmetric.bins[i], at = bin / width * column + bin % width;
        if (bin == SIZE_MAX)
            continue;
        split(a, table, at, width, step->table, bin);
        sw_real_set(a->pass->kernels, table, at + 2 * width, i % 2 ? -1 : 1);
        for (size_t j = 0; j < pairs; j++)
            split(a, table, at + (2 + j) * 2 * width, width, step->roots,
                  sw_root_index(i / 2, j, pairs));
    }
    return table;
}

static bool fill_table(const arranger *a, sw_solo_shelf *shelf)
{
    const sw_step *step = shelf->step;
    switch (step->kind) {
    case SW_STEP_LEVEL:
        return (shelf->table = split_rows(a, step->table, sw_butterflies(step),
                                          sw_twiddle_count(step->inputs), sw_butterflies(step)));
    case SW_STEP_CHIRP:
        return (shelf->table =
                    split_rows(a, step->table, step->keep, 1, shelf->plane / a->real_bytes));
    case SW_STEP_SCAN:
        return (shelf->table = split_scan(a, step));
    case SW_STEP_SYMMETRIC_MATRIX:
        return (shelf->table = split_matrix(a, step));
    default:
        return true;
    }
}

/* For `span` trees of so many nodes. */
static bool take_trees(const arranger *a, sw_solo_shelf *shelf, size_t span, size_t nodes)
{
    const size_t margin = span > 1 ? 0 : SW_LINE, bytes = nodes * a->real_bytes;
    size_t trees = 1;
    while (trees < span)
        trees *= 2;
    shelf->mask = trees - 1;
    shelf->plane = margin ? sw_round_up(bytes, SW_LINE) + 2 * margin : bytes;
    if (!(shelf->trees = take(a, 2 * trees, shelf->plane)))
        return false;
    shelf->trees += margin;
    return true;
}

static bool open_shelf(const arranger *a, sw_solo_shelf *shelf, const sw_step *step)
{
    const bool writes_all = step->kind == SW_STEP_LEVEL && !step->level.mirrored;
    shelf->step = step;
    return take_trees(a, shelf, step->span, writes_all ? step->nodes * step->inputs : step->keep) &&
           fill_table(a, shelf);
}

/* Those that this step gives the samples. */
static bool fill_factors(const arranger *a, sw_solo_stem *stem, const sw_step *step)
{
    const size_t reals = stem->length + a->width;
    stem->plane = reals * a->real_bytes;
    if (step->kind == SW_STEP_CHIRP) {
        stem->chirp = step;
        return (stem->factors = split_rows(a, step->table, step->inputs, 1, reals));
    }
    char *weights = take(a, 1, stem->plane);
    for (size_t j = 0; weights && j < a->pass->window; j++)
        sw_real_set(a->pass->kernels, weights, j, sw_first_weight(a->pass, j));
    return (stem->factors = weights);
}

/* The stem's samples have their weights already. */
static bool unweigh(const arranger *a, sw_step *step)
{
    if (step->kind == SW_STEP_TAPERED_LEVEL) {
        step->kind = SW_STEP_LEVEL;
        step->level.unit_first = true;
    }
    if (step->kind != SW_STEP_SHORT_FFT)
        return true;
    char *ones = take(a, step->inputs * step->shift, a->real_bytes);
    for (size_t j = 0; ones && j < step->inputs * step->shift; j++)
        sw_real_set(a->pass->kernels, ones, j, 1);
    return (step->weights = ones);
}

static bool arrange_levels(const arranger *a, sw_solo_stem *stem, const sw_step *levels)
{
    const size_t bundles = sw_ceil_div(stem->trees, a->width), lanes = bundles * a->width;
    const size_t pitch = 2 * lanes * a->real_bytes;
    size_t count = stem->length / stem->trees, stride = pitch >> levels->real;
    sw_trees trees = sw_trees_linear(take(a, count, stride), stride, stride);
    for (size_t i = 0; trees.base && i < stem->count; i++) {
        sw_step *step = &stem->steps[i];
        *step = levels[i];
        step->per_in = count;
        step->shift = step->span = step->per = count /= step->inputs;
        a->solo->work += sw_type_of(step)->cost(a->pass, step) * (double)(count * bundles);
        stem->calls[i] = (sw_call){trees, .windows = 1, .lanes = lanes};
        stride = step->keep * pitch;
        /* The last trees are read a vector of nodes at a time. */
        trees = sw_trees_linear(take(a, count * step->keep + a->width, pitch), stride, pitch);
        stem->calls[i].out = trees;
    }
    return trees.base && (!stem->factors || unweigh(a, stem->steps));
}

/* From the step that an FFT starts with, until nodes fill a vector and outnumber the trees. */
static bool open_stem(const arranger *a, sw_solo_shelf *shelf, const sw_step *start)
{
    const sw_step *levels = start + (start->kind == SW_STEP_TAPER || start->kind == SW_STEP_CHIRP);
    const sw_step *last = levels;
    while (last->span > 1 &&
           (sw_butterflies(last + 1) <= a->width || sw_butterflies(last + 1) <= last[1].span))
        last++;
    sw_solo_stem *stem = take(a, 1, sizeof *stem);
    if (!stem)
        return false;
    *stem = (sw_solo_stem){.trees = last->span,
                           levels->inputs * levels->span,
                           .count = (size_t)(last - levels) + 1,
                           start == a->pass->steps ? a->pass->window : start->inputs,
                           start->kind == SW_STEP_TAPERED_LEVEL};
    const bool in_place = stem->trees < 2 && start->kind == SW_STEP_SHORT_FFT && start->real;
    *shelf = (sw_solo_shelf){last, .stem = stem};
    return (stem->steps = take(a, stem->count, sizeof *stem->steps)) &&
           (stem->calls = take(a, stem->count, sizeof *stem->calls)) &&
           (in_place || fill_factors(a, stem, start)) && arrange_levels(a, stem, levels) &&
           take_trees(a, shelf, last->span, sw_round_up(last->keep, a->width));
}

static bool starts_fft(const sw_pass *pass, const sw_step *step)
{
    if (step->kind == SW_STEP_CHIRP)
        return step->span > 1;
    return pass->method == SWDFT_METHOD_DIRECT && step == pass->steps &&
           step->kind != SW_STEP_SYMMETRIC_MATRIX;
}

bool sw_solo_pass_open(sw_solo_pass *solo, const sw_pass *pass, bool real, sw_arena *arena)
{
    const arranger a = {solo, pass, arena, sw_pass_width(pass), pass->kernels->real_bytes};
    *solo =
        (sw_solo_pass){.window = pass->window, real, .work = 2 * pass->steady / (double)a.width};
    if (!(solo->shelves = take(&a, pass->step_count, sizeof *solo->shelves)))
        return false;
    for (const sw_step *step = pass->steps; step < pass->steps + pass->step_count;) {
        sw_solo_shelf *shelf = &solo->shelves[solo->count++];
        if (!(starts_fft(pass, step) ? open_stem : open_shelf)(&a, shelf, step))
            return false;
        step = shelf->step + 1;
    }
    if (pass->inner) {
        if (!(solo->inner = take(&a, 1, sizeof *solo->inner)) ||
            !sw_solo_pass_open(solo->inner, pass->inner, real, arena))
            return false;
        solo->bytes += solo->inner->bytes;
    }
    return (solo->powers = take(&a, sw_round_up(pass->bins, a.width), a.real_bytes));
}
