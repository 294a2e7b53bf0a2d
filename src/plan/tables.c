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

static bool fill_odd_roots(const builder *b, sw_step *step)
{
    const size_t half = step->radix / 2, outputs = sw_round_up(half, SW_ODD_BLOCK);
    void *roots = sw_arena_take(b->arena, half * outputs, 2 * b->pass->kernels->real_bytes);
    for (size_t k = 0; roots && k < half; k++)
        for (size_t j = 0; j < half; j++)
            sw_store_complex(b->pass->kernels, roots,
                             (k / SW_ODD_BLOCK * half + j) * SW_ODD_BLOCK + k % SW_ODD_BLOCK,
                             sw_exact_conjugate(sw_root(j + 1, k + 1, step->radix)));
    step->roots = roots;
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
        for (size_t i = 0; i < sw_round_up(values, width); i++) {
            const size_t low = i - i % width;
            const size_t value = sw_min(low, values - sw_min(values, width)) + i % width;
            if (value % copies == 0 || (i == low && low + width > values))
                factor = twiddle(step->radix, j, node_point(b, value / copies, grid), grid);
            sw_store_complex(b->pass->kernels, table, low * count + j * width + i % width, factor);
        }
    }
    step->plain_first = node_point(b, 0, grid) == 0;
    return step->radix % 2 == 0 || fill_odd_roots(b, step);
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
    for (size_t i = 0; weights && i < count; i++)
        sw_store_real(b->pass->kernels, weights, i, sw_taper_weight(b->spectrum, i / copies));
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

/* exp(-2 pi i f j) for a scan's node: a bin's frequency, moved by whole taps in the halo. */
static sw_exact scan_factor(const sw_spectrum *s, const sw_step *step, size_t node, size_t j)
{
    const size_t reach = sw_taper_reach(s->taper);
    if (!reach)
        return sw_spectrum_factor(s, node, j);
    const sw_exact tap = sw_exact_times(sw_root(node / step->shift, j, s->window),
                                        sw_exact_conjugate(sw_root(reach, j, s->window)));
    return sw_exact_times(sw_spectrum_factor(s, node % step->shift, j), tap);
}

static bool fill_scan(const builder *b, sw_step *step)
{
    const size_t n = step->radix;
    void *table = take_table(b, step, sw_mul(2 * n + 1, sw_round_up(step->keep, step->row)));
    for (size_t k = 0; table && k < step->keep; k++) {
        const size_t middle = (k / step->row * (2 * n + 1) + n) * step->row + k % step->row;
        for (size_t j = 0; j <= n; j++) {
            const sw_exact factor = scan_factor(b->spectrum, step, k, j);
            sw_store_complex(b->pass->kernels, table, middle - j * step->row,
                             sw_exact_conjugate(factor));
            sw_store_complex(b->pass->kernels, table, middle + j * step->row, factor);
        }
    }
    return table;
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
    switch (step->kind) {
    case SW_STEP_LEVEL:
    case SW_STEP_TRANSPOSED:
        if (step->tapered && !(step->weights = taper_weights(b, step)))
            return false;

        return step->kind == SW_STEP_TRANSPOSED || fill_level(b, step);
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
