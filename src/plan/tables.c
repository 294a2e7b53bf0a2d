#include "plan/tables.h"

#include "plan/recipe.h"

typedef struct builder {
    const sw_pass *pass;
    const sw_spectrum *spectrum;
    sw_arena *arena;
    sw_form form;
} builder;

static void *take_table(const builder *b, sw_step *step, size_t values)
{
    void *table = sw_arena_take(b->arena, values, 2 * b->pass->kernels->real_bytes);
    step->table = table;
    return table;
}

/* The point of a level's own grid that its node k holds. Rotating every level's nodes puts the
 * bins in shifted order at no cost. */
static size_t node_point(const builder *b, size_t k, size_t grid)
{
    const size_t rotation = b->form == SW_FORM_BLUESTEIN ? 0 : b->spectrum->rotation;
    return (k + grid - rotation % grid) % grid; // NOLINT(clang-analyzer-core.*): a grid has points
}

/* An even radix needs none. */
static bool fill_roots(const builder *b, size_t radix, const void **table)
{
    if (radix % 2 == 0)
        return true;
    const size_t half = radix / 2, outputs = sw_round_up(half, SW_ODD_BLOCK);
    void *roots = sw_arena_take(b->arena, half * outputs, 2 * b->pass->kernels->real_bytes);
    for (size_t k = 0; roots && k < half; k++)
        for (size_t j = 0; j < half; j++)
            sw_store_complex(b->pass->kernels, roots,
                             (k / SW_ODD_BLOCK * half + j) * SW_ODD_BLOCK + k % SW_ODD_BLOCK,
                             sw_exact_conjugate(sw_root(j + 1, k + 1, radix)));
    *table = roots;
    return roots;
}

static sw_exact twiddle(size_t radix, size_t j, size_t point, size_t grid)
{
    if (radix % 2)
        return sw_root(j + 1, point, grid);
    return j < 3 ? sw_root(radix / 2 >> j, point, grid) : sw_root(1, point + grid / 8, grid);
}

static bool fill_level(const builder *b, sw_step *step)
{
    const size_t width = step->copies ? b->pass->kernels->width : 1;
    const size_t copies = sw_max(step->copies, 1);
    const size_t values = (step->mirrored ? step->nodes / 2 + 1 : step->nodes) * copies;
    const size_t grid = step->nodes * step->radix, count = sw_twiddle_count(step->radix);
    void *table = take_table(b, step, sw_mul(sw_round_up(values, width), count));
    if (!table)
        return false;
    for (size_t j = 0; j < count; j++) {
        sw_exact factor = {0};
        for (size_t i = 0, known = SIZE_MAX; i < sw_round_up(values, width); i++) {
            /* The last vector overlaps the one before. */
            const size_t slot = i % width, low = i - slot;
            const size_t node = (sw_min(low, values - sw_min(values, width)) + slot) / copies;
            if (node != known)
                factor = twiddle(step->radix, j, node_point(b, node, grid), grid);
            known = node;
            sw_store_complex(b->pass->kernels, table, low * count + j * width + slot, factor);
        }
    }
    step->plain_first = node_point(b, 0, grid) == 0;
    return fill_roots(b, step->radix, &step->roots);
}

static bool fill_matrix(const builder *b, sw_step *step)
{
    void *table = take_table(b, step, sw_mul(step->radix, step->row));
    for (size_t j = 0; table && j < step->radix; j++) {
        const bool whole = b->form == SW_FORM_MATRIX;
        const long double weight = whole ? sw_taper_weight(b->spectrum, j) : 1;
        for (size_t k = 0; k < step->keep; k++) {
            sw_exact factor = whole ? sw_spectrum_factor(b->spectrum, k, j)
                                    : sw_root(j, node_point(b, k, step->radix), step->radix);
            sw_store_complex(b->pass->kernels, table, j * step->row + k,
                             sw_exact_scaled(factor, weight));
        }
    }
    return table;
}

static const void *taper_weights(const builder *b, const sw_step *step)
{
    const size_t copies = step->across_nodes && !step->real ? 2 : 1;
    const size_t count = b->spectrum->window * copies;
    void *weights = sw_arena_take(b->arena, count, b->pass->kernels->real_bytes);
    for (size_t i = 0; weights && i < count; i++) {
        const size_t j = step->kind == SW_STEP_FUSED
                             ? i / step->nodes + i % step->nodes * step->radix
                             : i / copies;
        sw_store_real(b->pass->kernels, weights, i, sw_taper_weight(b->spectrum, j));
    }
    return weights;
}

static bool fill_unpair(const builder *b, sw_step *step)
{
    const size_t n = step->nodes;
    void *table = take_table(b, step, n / 2);
    for (size_t k = 1; table && k <= n / 2; k++)
        sw_store_complex(b->pass->kernels, table, k - 1,
                         sw_exact_scaled(sw_root(1, 2 * k + n, 4 * n), 0.5L));
    return table;
}

static bool fill_taps(const builder *b, sw_step *step)
{
    void *table = take_table(b, step, step->radix + 1);
    for (size_t d = 0; table && d <= step->radix; d++)
        sw_store_real(b->pass->kernels, table, d, sw_taper_tap(b->spectrum->taper, d));
    return table;
}

/* A scan's table would take far longer to evaluate entry by entry than to use. */
typedef struct circle {
    size_t n;
    sw_exact *roots; /* all n of them, or null if there are too many to be worth it */
} circle;

static circle circle_of(size_t n, size_t uses, sw_arena *arena)
{
    const circle c = {n, n && n < uses ? sw_arena_take(arena, n, sizeof *c.roots) : NULL};
    for (size_t k = 0; c.roots && k < n; k++)
        c.roots[k] = sw_root(1, k, n);
    return c;
}

static sw_exact root_on(circle c, size_t j, size_t k)
{
    return c.roots ? c.roots[sw_mulmod(j, k, c.n)] : sw_root(j, k, c.n);
}

/* exp(-2 pi i f j) for a scan's node: a bin's frequency, moved by whole taps in the halo. */
static sw_exact scan_factor(const sw_spectrum *s, const sw_step *step, circle grid, circle window,
                            size_t node, size_t j)
{
    const size_t reach = sw_taper_reach(s->taper), bin = reach ? node % step->shift : node;
    const sw_exact factor =
        s->grid ? root_on(grid, sw_spectrum_point(s, bin), j) : sw_spectrum_factor(s, bin, j);
    if (!reach)
        return factor;
    return sw_exact_times(factor, sw_exact_times(root_on(window, node / step->shift, j),
                                                 sw_exact_conjugate(root_on(window, reach, j))));
}

static bool fill_scan(const builder *b, sw_step *step)
{
    const sw_spectrum *s = b->spectrum;
    const size_t n = step->radix, row = step->row;
    void *table = take_table(b, step, sw_mul(2 * n + 1, sw_round_up(step->keep, row)));
    if (!table)
        return false;
    sw_arena temporary = {0};
    const circle grid = circle_of(s->grid, n * step->keep / 2, &temporary);
    const circle window = circle_of(n, sw_taper_reach(s->taper) ? SIZE_MAX : 0, &temporary);
    for (size_t k = 0; !temporary.failed_bytes && k < step->keep; k++) {
        const size_t middle = (k / row * (2 * n + 1) + n) * row + k % row;
        for (size_t j = 0; j <= n; j++) {
            const sw_exact factor = scan_factor(s, step, grid, window, k, j);
            sw_store_complex(b->pass->kernels, table, middle - j * row, sw_exact_conjugate(factor));
            sw_store_complex(b->pass->kernels, table, middle + j * row, factor);
        }
    }
    const size_t failed_bytes = temporary.failed_bytes;
    sw_arena_release(&temporary);
    if (failed_bytes)
        b->arena->failed_bytes = failed_bytes;
    return !failed_bytes;
}

/* With c(j) = exp(-pi i j^2 / grid), bin k is c(k) times the convolution of x(j) c(j) with the
 * conjugate of c. The inverse FFT is a forward one between two conjugations. */
static sw_exact chirp(const sw_spectrum *s, size_t j)
{
    return sw_root(j, j, 2 * s->grid);
}

static bool fill_convolution(const builder *b, void *table, size_t length)
{
    const sw_spectrum *s = b->spectrum;
    sw_arena temporary = {0};
    sw_exact *filter = sw_arena_take(&temporary, length, 2 * sizeof *filter);
    if (!filter) {
        b->arena->failed_bytes = temporary.failed_bytes;
        return false;
    }
    for (size_t j = 0; j < s->bins; j++)
        filter[j] = sw_exact_conjugate(chirp(s, j));
    for (size_t j = 1; j < s->window; j++)
        filter[length - j] = sw_exact_conjugate(chirp(s, j));
    sw_exact_fft(filter + length, filter, length, 1);
    for (size_t k = 0; k < length; k++)
        sw_store_complex(b->pass->kernels, table, k,
                         sw_exact_scaled(sw_exact_conjugate(filter[length + k]), 1.0L / length));
    sw_arena_release(&temporary);
    return true;
}

static bool fill_chirp(const builder *b, sw_step *step, bool last)
{
    const sw_spectrum *s = b->spectrum;
    void *table = take_table(b, step, step->radix);
    if (table && step->conjugate && !last)
        return fill_convolution(b, table, step->radix);
    for (size_t j = 0; table && j < step->radix; j++) {
        sw_exact factor = chirp(s, j);
        if (!last)
            factor = sw_exact_scaled(sw_exact_times(factor, sw_spectrum_factor(s, 0, j)),
                                     sw_taper_weight(s, j));
        sw_store_complex(b->pass->kernels, table, j, factor);
    }
    return table;
}

static bool fill_step(const builder *b, sw_step *step, bool last)
{
    if (step->tapered && !(step->weights = taper_weights(b, step)))
        return false;
    switch (step->kind) {
    case SW_STEP_LEVEL:
        return fill_level(b, step);
    case SW_STEP_TRANSPOSED:
        return true;
    case SW_STEP_FUSED:
        return fill_level(b, step) && fill_roots(b, step->nodes, &step->inner_roots);
    case SW_STEP_UNPAIR:
        return fill_unpair(b, step);
    case SW_STEP_MATRIX:
        return fill_matrix(b, step);
    case SW_STEP_TAPER:
        return (step->table = taper_weights(b, step));
    case SW_STEP_CHIRP:
        return fill_chirp(b, step, last);
    case SW_STEP_TAPS:
        return fill_taps(b, step);
    default:
        return fill_scan(b, step);
    }
}

bool sw_pass_build(sw_pass *pass, const sw_spectrum *spectrum, sw_arena *arena)
{
    sw_recipe recipe;
    pass->window = spectrum->window;
    pass->hop = sw_min(spectrum->hop, spectrum->window);
    pass->bins = spectrum->bins;
    sw_recipe_choose(&recipe, spectrum, pass);
    pass->method = recipe.form == SW_FORM_TREE   ? SWDFT_METHOD_TREE
                   : recipe.form == SW_FORM_SCAN ? SWDFT_METHOD_SCAN
                                                 : SWDFT_METHOD_DIRECT;
    pass->real = recipe.steps[0].real;
    pass->steady = recipe.steady;
    pass->restart = recipe.restart;
    pass->level_count = recipe.count;
    pass->levels = sw_arena_take(arena, recipe.count, sizeof *pass->levels);
    if (!pass->levels)
        return false;
    const builder b = {pass, spectrum, arena, recipe.form};
    for (size_t l = 0; l < recipe.count; l++) {
        sw_level *level = &pass->levels[l];
        level->step = recipe.steps[l];
        level->span = recipe.spans[l];
        level->run = pass->kernels->step(&level->step);
        if (!fill_step(&b, &level->step, l + 1 == recipe.count))
            return false;
    }
    return true;
}
