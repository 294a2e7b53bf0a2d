/* The step that scans. */
#include "pass/steps.h"

size_t sw_scan_apart(const sw_dft *s)
{
    return s->grid && !s->points && s->grid % s->window == 0 ? s->grid / s->window : s->bins;
}

static double scan_cost(const sw_pass *pass, const sw_step *step)
{
    const double n = (double)step->inputs;
    const double sums = (step->scan.compensated ? 26 : 14) * (double)step->per_in;
    const double each = sums + (step->layout == SW_LAYOUT_NODES ? 18 : 10) + 200 / n;
    return sw_vectors(pass, step->keep) * each * (step->layout == SW_LAYOUT_POSITIONS ? 0.5 : 1) *
               sw_table_penalty(pass, 2 * n * (double)step->keep) +
           SW_TREE_COST;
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
static sw_exact scan_factor(const sw_dft *s, circle grid, circle window, size_t node, size_t j)
{
    const size_t apart = sw_scan_apart(s);
    const size_t reach = sw_taper_reach(s->taper), bin = reach ? node % apart : node;
    const sw_exact factor =
        s->grid ? root_on(grid, sw_dft_point(s, bin), j) : sw_dft_factor(s, bin, j);
    if (!reach)
        return factor;
    return sw_exact_times(factor, sw_exact_times(root_on(window, node / apart, j),
                                                 sw_exact_conjugate(root_on(window, reach, j))));
}

static bool fill_scan(const sw_builder *b, sw_step *step)
{
    const sw_dft *s = b->dft;
    const size_t n = step->inputs;
    const size_t row =
        SW_SCAN_TOGETHER * (step->layout == SW_LAYOUT_NODES ? sw_pass_width(b->pass) : 1);
    void *table = sw_take_table(b, step, sw_mul(2 * n + 1, sw_round_up(step->keep, row)));
    if (!table)
        return false;
    sw_arena temporary = {0};
    const circle grid = circle_of(s->grid, n * step->keep / 2, &temporary);
    const circle window = circle_of(n, sw_taper_reach(s->taper) ? SIZE_MAX : 0, &temporary);
    for (size_t k = 0; !temporary.failed_bytes && k < step->keep; k++) {
        const size_t middle = (k / row * (2 * n + 1) + n) * row + k % row;
        for (size_t j = 0; j <= n; j++) {
            const sw_exact factor = scan_factor(s, grid, window, k, j);
            sw_store_complex(b->pass->kernels, table, middle - j * row, sw_exact_conjugate(factor));
            sw_store_complex(b->pass->kernels, table, middle + j * row, factor);
        }
    }
    return sw_arena_close(&temporary, b->arena);
}

const sw_step_type sw_scan_type = {scan_cost, fill_scan};
