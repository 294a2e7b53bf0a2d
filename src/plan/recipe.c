#include "plan/recipe.h"

#include <math.h>

/* Costs are vector operations, with loads, stores and loop control counted in. */
#define TREE_OVERHEAD 6.0
#define CALL_OVERHEAD 100.0
#define ROW_OVERHEAD 400.0     /* finding a row of the input, and waiting for its first line */
#define LONGEST_FIRST_LEVEL 64 /* across nodes, unless a prime factor is longer */
#define LONGEST_FLAT_ROW 64    /* in vectors */
#define LONGEST_PLAIN_SCAN 512 /* beyond it, plain sums lose four times what an FFT does */

typedef struct draft {
    sw_recipe recipe;
    sw_recipe *best;
    const sw_spectrum *spectrum;
    const sw_pass *pass;
} draft;

/* What is left of n without the prime factors that a level can take. */
static size_t rough_part(size_t n)
{
    for (size_t p = 2; p <= SW_MAX_RADIX; p++)
        while (n % p == 0)
            n /= p;
    return n;
}

const char *sw_method_obstacle(const sw_spectrum *spectrum, swdft_method method)
{
    if (method != SWDFT_METHOD_TREE && method != SWDFT_METHOD_SCAN)
        return NULL;
    if (spectrum->taper != SWDFT_TAPER_NONE && !sw_taper_reach(spectrum->taper))
        return "its taper is not a cosine sum";
    if (method == SWDFT_METHOD_SCAN)
        return NULL;
    if (!spectrum->grid)
        return "it has chosen frequencies";
    if (spectrum->grid != spectrum->window)
        return "its nfft differs from its window";
    if (rough_part(spectrum->window) > 1)
        return "its window has a prime factor above 127";
    return NULL;
}

/* The radix of the next level. Early levels have few nodes, so the costly radices go first. */
static size_t next_radix(size_t n)
{
    const size_t twos = (size_t)__builtin_ctzll(n);
    size_t largest = 1;
    for (size_t p = 3, odd = n >> twos; odd > 1; p += 2)
        for (; odd % p == 0; odd /= p)
            largest = p;
    if (largest > 3)
        return largest;

    if (twos % 2)
        return twos == 1 ? 2 : 8;
    return largest == 3 ? 3 : 4;
}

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
        return moves + butterfly_cost(step->radix) + (step->tapered ? radix : 0);
    return moves + (step->copies ? 2 * (double)sw_twiddle_count(step->radix) : 0) +
           (step->radix % 2 ? butterfly_cost(step->radix) + 3 * (radix - 1) : staged[step->radix]);
}

/* Per output tree; per window for the steps that copy one. */
static double step_cost(const sw_pass *pass, const sw_step *step)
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
    case SW_STEP_UNPAIR:
        return out * 9;
    case SW_STEP_MATRIX:
        return out *
               (radix * (step->real ? 1.3 : 2.4) * (step->radix > SW_SHORT_MATRIX ? 1.3 : 1) + 4) *
               table_penalty(pass, radix * (double)step->keep);
    case SW_STEP_TAPER:
        return out * (step->real ? 1.5 : 3);
    case SW_STEP_CHIRP:
        return out * 6;
    case SW_STEP_TAPS:
        return out * (sw_step_works_in_place(step) ? 2 + 2 * radix : 3 + 3 * radix);
    default:
        return out * ((step->compensated ? 26 : 14) * (double)step->per_in + 10 + 200 / radix) *
               table_penalty(pass, 2 * radix * (double)step->keep);
    }
}

/* A flat last level wastes no slots on rows that end inside a vector, but needs a table that grows
 * with the lanes. */
static bool may_flatten(const sw_pass *pass, const sw_step *step)
{
    const size_t width = pass->kernels->width;
    return step->kind == SW_STEP_LEVEL && step->shift == 1 && step->nodes > 1 &&
           !pass->across_nodes && pass->lanes % width && pass->lanes < LONGEST_FLAT_ROW * width;
}

static void begin(draft *d, sw_form form)
{
    d->recipe.form = form;
    d->recipe.count = 0;
    d->recipe.steady = 0;
    d->recipe.restart = d->pass->across_nodes ? ROW_OVERHEAD : 0;
}

static void add(draft *d, sw_step step, size_t span, bool shared)
{
    sw_recipe *recipe = &d->recipe;
    const sw_pass *pass = d->pass;
    const bool copies = step.kind == SW_STEP_TAPER || step.kind == SW_STEP_CHIRP;
    step.per = shared ? sw_min(span, pass->hop) : span;
    step.per_in = recipe->count ? recipe->steps[recipe->count - 1].per : pass->hop;
    step.row = sw_round_up(step.keep, pass->across_nodes ? pass->kernels->width : 1);
    if (step.kind == SW_STEP_SCAN)
        step.row = SW_SCAN_TWINS * (pass->across_nodes ? pass->kernels->width : 1);
    step.chunk = sw_min(step.radix, sw_max(8, (size_t)sqrt((double)step.radix)));
    step.across_nodes = pass->across_nodes;
    step.copies = step.kind == SW_STEP_LEVEL && pass->across_nodes;
    if (may_flatten(pass, &step)) {
        sw_step flat = step;
        flat.copies = pass->lanes;
        step = step_cost(pass, &flat) < step_cost(pass, &step) ? flat : step;
    }
    const double cost =
        step_cost(pass, &step) + (step.kind == SW_STEP_TRANSPOSED ? 1 : TREE_OVERHEAD);
    recipe->steady += copies ? cost : cost * (double)step.per;
    recipe->restart += CALL_OVERHEAD + cost * (double)(span - step.per);
    if (step.kind == SW_STEP_SCAN)
        recipe->restart += cost * (double)(step.radix - step.per_in) / (double)step.per_in / 3;
    recipe->spans[recipe->count] = span;
    recipe->steps[recipe->count++] = step;
}

static void finish(draft *d)
{
    if (d->recipe.steady < d->best->steady)
        *d->best = d->recipe;
}

/* The shape of a tree or an FFT. */
typedef struct levels {
    size_t length, keep;
    bool shared, real, half, tapered;
    /* What next_shape varies. The first level across nodes is a matrix unless it is transposed. */
    size_t first, last; /* radices; 1 leaves them to next_radix */
    bool transposed;
} levels;

static size_t radix_after(levels shape, size_t nodes)
{
    const size_t rest = shape.length / nodes;
    return nodes == 1 && shape.first > 1 ? shape.first
           : rest == shape.last          ? rest
                                         : next_radix(rest / shape.last);
}

static void add_levels(draft *d, levels shape)
{
    for (size_t nodes = 1; nodes < shape.length;) {
        sw_step step = {SW_STEP_LEVEL, radix_after(shape, nodes), nodes};
        if (nodes == 1 && d->pass->across_nodes) {
            step.kind = shape.transposed ? SW_STEP_TRANSPOSED : SW_STEP_MATRIX;
            step.real = shape.real;
        }
        step.tapered = nodes == 1 && shape.tapered;
        step.mirrored = shape.half && nodes >= 3 * d->pass->kernels->width;
        nodes *= step.radix;
        step.shift = shape.length / nodes;
        step.keep = nodes == shape.length ? shape.keep : step.mirrored ? nodes / 2 + 1 : nodes;

        add(d, step, step.shift, shape.shared);
    }
}

static bool worth_trying(const draft *d, levels shape)
{
    const size_t first = shape.first;
    if (shape.length % (first * shape.last))
        return false;

    if (!d->pass->across_nodes)
        return first == 1 && !shape.transposed;

    if (shape.transposed)
        return (first == 4 || first == 8) && first >= d->pass->kernels->width &&
               d->spectrum->rotation % first == 0;
    return first > 1 && (first <= LONGEST_FIRST_LEVEL || first == next_radix(shape.length));
}

/* Moves on to the next choice of first and last level, from none. False after the last one. */
static bool next_shape(const draft *d, levels *shape)
{
    do {
        shape->last = shape->last == 1 ? 4 : shape->last == 4 ? 8 : 1;
        if (shape->last == 1)
            shape->transposed = shape->first && !shape->transposed;
        if (shape->last == 1 && !shape->transposed &&
            ++shape->first > sw_min(shape->length, SW_MAX_RADIX))
            return false;
    } while (!worth_trying(d, *shape));
    return true;
}

static void try_trees(draft *d)
{
    const sw_spectrum *s = d->spectrum;
    const size_t reach = sw_taper_reach(s->taper);
    /* Mirrored taps need their neighbours inside the half that is kept. */
    const bool half = s->half && (!reach || s->window >= 8);
    levels tree = {s->window, half ? s->bins : s->window, true, d->pass->real, half};
    while (next_shape(d, &tree)) {
        if (tree.transposed && tree.real)
            continue;
        begin(d, SW_FORM_TREE);
        add_levels(d, tree);
        if (reach)
            add(d,
                (sw_step){SW_STEP_TAPS, reach, s->window, 1, s->bins,
                          .edge = half ? SW_EDGE_MIRRORED : SW_EDGE_CYCLIC},
                1, false);
        finish(d);
    }
}

/* Taps find their neighbours on a grid that is a multiple of the window. Otherwise the scan makes
 * a copy of all the frequencies for each tap. */
static void try_scan(draft *d)
{
    const sw_spectrum *s = d->spectrum;
    const size_t reach = sw_taper_reach(s->taper);
    const size_t apart = s->grid && s->grid % s->window == 0 ? s->grid / s->window : s->bins;
    const size_t nodes = sw_add(s->bins, sw_mul(2 * reach, apart));
    begin(d, SW_FORM_SCAN);
    add(d,
        (sw_step){SW_STEP_SCAN, s->window, 1, apart, nodes,
                  .compensated = s->window > LONGEST_PLAIN_SCAN},
        1, false);
    if (reach)
        add(d, (sw_step){SW_STEP_TAPS, reach, nodes, apart, s->bins, .edge = SW_EDGE_HALO}, 1,
            false);
    finish(d);
}

/* With `paired`, real samples go in pairs through a complex FFT of half the length. */
static void try_ffts(draft *d, bool paired)
{
    const sw_spectrum *s = d->spectrum;
    const bool real = d->pass->real;
    levels fft = {s->grid, s->bins, false, real, s->half};
    if (paired)
        fft = (levels){s->grid / 2, s->grid / 2, false, real, false};
    while (next_shape(d, &fft)) {
        if (real && fft.transposed != paired)
            continue;
        begin(d, SW_FORM_FFT);
        /* A first level without twiddles can apply the taper as it loads. */
        const bool folded = (!d->pass->across_nodes || fft.transposed) && s->grid == s->window &&
                            s->rotation % radix_after(fft, 1) == 0;
        fft.tapered = folded && s->taper != SWDFT_TAPER_NONE;
        if (!sw_spectrum_is_plain(s) && !folded)
            add(d, (sw_step){SW_STEP_TAPER, s->window, 1, 1, s->grid, .real = real}, s->grid,
                false);
        add_levels(d, fft);
        if (paired)
            add(d, (sw_step){SW_STEP_UNPAIR, 2, fft.length, 1, s->bins}, 1, false);
        finish(d);
    }
}

static void try_bluestein(draft *d, size_t odd_part)
{
    const sw_spectrum *s = d->spectrum;
    size_t length = 8 * odd_part;
    while (length < s->window + s->bins - 1)
        length *= 2;
    for (levels fft = {length, length}; next_shape(d, &fft);) {
        begin(d, SW_FORM_BLUESTEIN);
        add(d, (sw_step){SW_STEP_CHIRP, s->window, 1, 1, .keep = length}, length, false);
        add_levels(d, fft);
        add(d, (sw_step){SW_STEP_CHIRP, length, 1, 1, length, .conjugate = true}, length, false);
        add_levels(d, fft);
        add(d, (sw_step){SW_STEP_CHIRP, s->bins, 1, 1, s->bins, .conjugate = true}, 1, false);
        finish(d);
    }
}

static void try_direct(draft *d)
{
    const sw_spectrum *s = d->spectrum;
    if (s->grid > 1 && rough_part(s->grid) == 1) {
        try_ffts(d, false);
        if (d->pass->real && s->half && s->grid % 2 == 0 && s->grid >= 4 * d->pass->kernels->width)
            try_ffts(d, true);
    }
    for (size_t odd_part = 1; s->grid > 32 && odd_part <= 5; odd_part += 2)
        try_bluestein(d, odd_part);
    begin(d, SW_FORM_MATRIX);
    add(d, (sw_step){SW_STEP_MATRIX, s->window, 1, 1, s->bins, .real = d->pass->real}, 1, false);
    finish(d);
}

void sw_recipe_choose(sw_recipe *best, const sw_spectrum *spectrum, const sw_pass *pass)
{
    draft d = {.best = best, .spectrum = spectrum, .pass = pass};
    const swdft_method method = spectrum->method;
    const bool any = method == SWDFT_METHOD_AUTO;
    best->steady = INFINITY;
    if (sw_spectrum_is_batch(spectrum)) {
        begin(&d, SW_FORM_COPY);
        add(&d, (sw_step){SW_STEP_TAPER, 1, 1, 1, .keep = 1}, 1, false);
        finish(&d);
        return;
    }
    if ((any || method == SWDFT_METHOD_TREE) && !sw_method_obstacle(spectrum, SWDFT_METHOD_TREE))
        try_trees(&d);
    if ((any || method == SWDFT_METHOD_SCAN) && !sw_method_obstacle(spectrum, SWDFT_METHOD_SCAN))
        try_scan(&d);
    if (any || method == SWDFT_METHOD_DIRECT)
        try_direct(&d);
}
