#include "plan/recipe.h"

#include <math.h>

/* Costs are vector operations, with loads, stores and loop control counted in. */
#define TREE_OVERHEAD 6.0
#define CALL_OVERHEAD 100.0
#define ROW_OVERHEAD 400.0     /* finding a row of the input, and waiting for its first line */
#define LONGEST_FIRST_LEVEL 64 /* across nodes, unless a prime factor is longer */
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
               : (r - 1) * (1.3 * (double)sw_round_up(radix / 2, SW_ODD_BLOCK) + 10);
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

/* Per output tree; per window for the steps that copy one. */
static double step_cost(const sw_pass *pass, const sw_step *step)
{
    const double radix = (double)step->radix, out = vectors(pass, step->keep);
    switch (step->kind) {
    case SW_STEP_LEVEL:
        return vectors(pass, step->mirrored ? step->nodes / 2 + 1 : step->nodes) *
               (butterfly_cost(step->radix) + 2 * radix + (step->nodes > 1 ? 3 * (radix - 1) : 0));
    case SW_STEP_MATRIX:
        return out *
               (radix * (step->real ? 1.3 : 2.4) * (step->radix > SW_SHORT_MATRIX ? 1.3 : 1) + 4) *
               table_penalty(pass, radix * (double)step->keep);
    case SW_STEP_TAPER:
        return out * (step->real ? 1.5 : 3);
    case SW_STEP_CHIRP:
        return out * 6;
    case SW_STEP_TAPS:
        return out * (3 + 3 * radix);
    default:
        return out * ((step->compensated ? 26 : 14) * (double)step->per_in + 10 + 200 / radix) *
               table_penalty(pass, 2 * radix * (double)step->keep);
    }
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
    const bool copies = step.kind == SW_STEP_TAPER || step.kind == SW_STEP_CHIRP;
    step.per = shared ? sw_min(span, d->pass->hop) : span;
    step.per_in = recipe->count ? recipe->steps[recipe->count - 1].per : d->pass->hop;
    step.row = sw_round_up(step.keep, d->pass->across_nodes ? d->pass->kernels->width : 1);
    step.chunk = sw_min(step.radix, sw_max(8, (size_t)sqrt((double)step.radix)));
    step.across_nodes = d->pass->across_nodes;
    const double cost = step_cost(d->pass, &step) + TREE_OVERHEAD;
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
    size_t first; /* the radix of the first level across nodes */
    bool shared, real, half;
} levels;

static void add_levels(draft *d, levels shape)
{
    for (size_t nodes = 1; nodes < shape.length;) {
        const bool matrix = nodes == 1 && d->pass->across_nodes;
        sw_step step = {.kind = matrix ? SW_STEP_MATRIX : SW_STEP_LEVEL, .nodes = nodes};
        step.radix = matrix ? shape.first : next_radix(shape.length / nodes);
        step.real = matrix && shape.real;
        step.mirrored = shape.half && nodes >= 3 * d->pass->kernels->width && nodes > 1;
        nodes *= step.radix;
        step.shift = shape.length / nodes;
        step.keep = nodes == shape.length ? shape.keep : step.mirrored ? nodes / 2 + 1 : nodes;
        add(d, step, step.shift, shape.shared);
    }
}

/* The next first radix worth trying after `first`, or 0. Across lanes there is nothing to try. */
static size_t next_first(const draft *d, size_t length, size_t first)
{
    if (!d->pass->across_nodes)
        return !first;
    while (++first <= SW_MAX_RADIX)
        if (first > 1 && length % first == 0 &&
            (first <= LONGEST_FIRST_LEVEL || first == next_radix(length)))
            return first;
    return 0;
}

static void try_trees(draft *d)
{
    const sw_spectrum *s = d->spectrum;
    const size_t reach = sw_taper_reach(s->taper);
    /* Mirrored taps need their neighbours inside the half that is kept. */
    const bool half = s->half && (!reach || s->window >= 8);
    for (size_t first = 0; (first = next_first(d, s->window, first));) {
        begin(d, SW_FORM_TREE);
        add_levels(
            d, (levels){s->window, half ? s->bins : s->window, first, true, d->pass->real, half});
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

static void try_ffts(draft *d)
{
    const sw_spectrum *s = d->spectrum;
    const bool real = d->pass->real;
    for (size_t first = 0; (first = next_first(d, s->grid, first));) {
        begin(d, SW_FORM_FFT);
        /* A first level without twiddles can apply the taper as it loads. */
        const bool folded = !d->pass->across_nodes && s->grid == s->window &&
                            s->rotation % next_radix(s->grid) == 0;
        if (!sw_spectrum_is_plain(s) && !folded)
            add(d, (sw_step){SW_STEP_TAPER, s->window, 1, 1, s->grid, .real = real}, s->grid,
                false);
        add_levels(d, (levels){s->grid, s->bins, first, false, real, s->half});
        finish(d);
    }
}

static void try_bluestein(draft *d, size_t odd_part)
{
    const sw_spectrum *s = d->spectrum;
    size_t length = 8 * odd_part;
    while (length < s->window + s->bins - 1)
        length *= 2;
    for (size_t first = 0; (first = next_first(d, length, first));) {
        const levels fft = {length, length, first, false, false, false};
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
    if (s->grid > 1 && rough_part(s->grid) == 1)
        try_ffts(d);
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
