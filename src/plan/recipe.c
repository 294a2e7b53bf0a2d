#include "plan/recipe.h"

#include "plan/cost.h"

#include <math.h>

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
    d->recipe.restart = d->pass->across_nodes ? SW_ROW_COST : 0;
}

static void add(draft *d, sw_step step, size_t span, bool shared)
{
    sw_recipe *recipe = &d->recipe;
    const sw_pass *pass = d->pass;
    const bool copies = step.kind == SW_STEP_TAPER || step.kind == SW_STEP_CHIRP;
    step.per = shared ? sw_min(span, pass->hop) : span;
    step.per_in = recipe->count ? recipe->steps[recipe->count - 1].per : pass->hop;
    const size_t width = pass->across_nodes ? pass->kernels->width : 1;
    step.row = step.kind == SW_STEP_SCAN ? SW_SCAN_TWINS * width : sw_round_up(step.keep, width);
    step.chunk = sw_min(step.radix, sw_max(8, (size_t)sqrt((double)step.radix)));
    step.across_nodes = pass->across_nodes;
    step.copies = step.kind == SW_STEP_LEVEL && pass->across_nodes;
    if (may_flatten(pass, &step)) {
        sw_step flat = step;
        flat.copies = pass->lanes;
        step = sw_step_cost(pass, &flat) < sw_step_cost(pass, &step) ? flat : step;
    }
    const double cost = sw_step_cost(pass, &step);
    recipe->steady += copies ? cost : cost * (double)step.per;
    recipe->restart += SW_CALL_COST + cost * (double)(span - step.per);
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
    bool transposed;    /* the first level across nodes, which is otherwise a matrix */
    size_t first, last; /* radices; 1 leaves them to next_radix */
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
        sw_step step = {SW_STEP_LEVEL, radix_after(shape, nodes), .nodes = nodes};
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

static bool can_start(const draft *d, levels shape)
{
    const size_t first = shape.first;
    if (!d->pass->across_nodes)
        return first == 1 && !shape.transposed;
    if (shape.transposed)
        return (first == 4 || first == 8) && first >= d->pass->kernels->width &&
               d->spectrum->rotation % first == 0;
    return first > 1 && (first <= LONGEST_FIRST_LEVEL || first == next_radix(shape.length));
}

/* With every first and last level that may be the best. */
static void try_shapes(draft *d, levels shape, void (*try_shape)(draft *, levels))
{
    static const size_t lasts[] = {1, 3, 4, 5, 7, 8}, count = sizeof lasts / sizeof *lasts;
    for (shape.first = 1; shape.first <= sw_min(shape.length, SW_MAX_RADIX); shape.first++) {
        for (size_t i = 0; shape.length % shape.first == 0 && i < 2 * count; i++) {
            shape.last = lasts[i % count];
            shape.transposed = i >= count;
            if (shape.length / shape.first % shape.last == 0 && can_start(d, shape))
                try_shape(d, shape);
        }
    }
}

static void try_tree(draft *d, levels tree)
{
    const sw_spectrum *s = d->spectrum;
    const size_t reach = sw_taper_reach(s->taper);
    if (tree.transposed && tree.real)
        return;
    begin(d, SW_FORM_TREE);
    add_levels(d, tree);
    if (reach)
        add(d,
            (sw_step){SW_STEP_TAPS, reach, s->window, 1, s->bins,
                      .edge = tree.half ? SW_EDGE_MIRRORED : SW_EDGE_CYCLIC},
            1, false);
    finish(d);
}

static void try_trees(draft *d)
{
    const sw_spectrum *s = d->spectrum;
    /* Mirrored taps need their neighbours inside the half that is kept. */
    const bool half = s->half && (!sw_taper_reach(s->taper) || s->window >= 8);
    const levels tree = {s->window, half ? s->bins : s->window, .shared = true,
                         .real = d->pass->real, .half = half};
    try_shapes(d, tree, try_tree);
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

/* One of half the grid's length takes real samples in pairs. */
static void try_fft(draft *d, levels fft)
{
    const sw_spectrum *s = d->spectrum;
    const bool paired = fft.length < s->grid;
    if (fft.real && fft.transposed != paired)
        return;
    begin(d, SW_FORM_FFT);
    /* A first level without twiddles can apply the taper as it loads. */
    const bool folded = (!d->pass->across_nodes || fft.transposed) && s->grid == s->window &&
                        s->rotation % radix_after(fft, 1) == 0;
    fft.tapered = folded && s->taper != SWDFT_TAPER_NONE;
    if (!sw_spectrum_is_plain(s) && !folded)
        add(d, (sw_step){SW_STEP_TAPER, s->window, 1, 1, s->grid, .real = fft.real}, s->grid,
            false);
    add_levels(d, fft);
    if (paired)
        add(d, (sw_step){SW_STEP_UNPAIR, 2, fft.length, 1, .keep = s->bins}, 1, false);
    finish(d);
}

static bool fuses(size_t radix)
{
    return radix > 1 && radix != 6 && radix <= SW_MAX_FUSED_RADIX;
}

static void try_fused(draft *d)
{
    const sw_spectrum *s = d->spectrum;
    for (size_t outer = 2; outer <= SW_MAX_FUSED_RADIX; outer++) {
        const size_t inner = s->window / outer;
        if (inner * outer != s->window || !fuses(inner) || !fuses(outer) || s->rotation % inner)
            continue;
        begin(d, SW_FORM_FFT);
        add(d,
            (sw_step){SW_STEP_FUSED, outer, inner, 1, s->bins,
                      .tapered = s->taper != SWDFT_TAPER_NONE},
            1, false);
        finish(d);
    }
}

static void try_bluestein(draft *d, levels fft)
{
    const sw_spectrum *s = d->spectrum;
    const size_t length = fft.length;
    begin(d, SW_FORM_BLUESTEIN);
    add(d, (sw_step){SW_STEP_CHIRP, s->window, 1, 1, .keep = length}, length, false);
    add_levels(d, fft);
    add(d, (sw_step){SW_STEP_CHIRP, length, 1, 1, length, .conjugate = true}, length, false);
    add_levels(d, fft);
    add(d, (sw_step){SW_STEP_CHIRP, s->bins, 1, 1, s->bins, .conjugate = true}, 1, false);
    finish(d);
}

static void try_direct(draft *d)
{
    const sw_spectrum *s = d->spectrum;
    const bool real = d->pass->real;
    if (s->grid > 1 && rough_part(s->grid) == 1) {
        try_shapes(d, (levels){s->grid, s->bins, .real = real, .half = s->half}, try_fft);
        if (real && s->half && s->grid % 2 == 0 && s->grid >= 4 * d->pass->kernels->width)
            try_shapes(d, (levels){s->grid / 2, s->grid / 2, .real = true}, try_fft);
        if (!d->pass->across_nodes && s->grid == s->window)
            try_fused(d);
    }
    for (size_t odd_part = 1; s->grid > 32 && odd_part <= 5; odd_part += 2) {
        size_t length = 8 * odd_part;
        while (length < s->window + s->bins - 1)
            length *= 2;
        try_shapes(d, (levels){.length = length, .keep = length}, try_bluestein);
    }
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
