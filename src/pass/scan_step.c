/* The step that scans. */
#include "pass/scan.h"
#include "pass/steps.h"

/* Entries of the table that follow from one evaluation by products. These use up 5 of the bits that
 * long double has beyond double, if it has any. */
#define RECURRENCE (LDBL_MANT_DIG > DBL_MANT_DIG ? 32 : 1)

size_t sw_scan_apart(const sw_dft *s)
{
    return s->grid && !s->points && s->grid % s->window == 0 ? s->grid / s->window : s->bins;
}

static double scan_cost(const sw_pass *pass, const sw_step *step)
{
    const bool across_nodes = step->layout == SW_LAYOUT_NODES;
    const double sample = step->scan.compensated ? 26 : step->scan.real_values ? 9 : 14;
    /* On bundles a tree with small radices keeps the near ties, since it starts much sooner. */
    const double rest = across_nodes || step->scan.real_values ? 15 : 10;
    const double each = sample * (double)step->per_in + rest + 200 / (double)step->inputs;
    /* It prefetches its table, which therefore costs little while any cache holds it. */
    const double values = (double)sw_scan_rows(step) * (double)step->keep;
    return sw_vectors(pass, step->keep) * each * (step->layout == SW_LAYOUT_POSITIONS ? 0.5 : 1) *
               sw_table_penalty(pass, values, 0.1) +
           SW_TREE_COST;
}

/* exp(-2 pi i f j) for a scan's node: a bin's frequency, moved by whole taps in the halo. */
static sw_exact scan_factor(const sw_dft *s, const sw_step *step, size_t node, size_t j)
{
    const size_t apart = sw_scan_apart(s), reach = sw_taper_reach(s->taper), n = s->window;
    if (step->keep == s->bins)
        return sw_dft_factor(s, node, j);
    return sw_exact_times(sw_dft_factor(s, node % apart, j),
                          sw_root(node / apart + n - reach % n, j, n));
}

/* Each piece's factor is that of the sample after it, counted from the middle's first. */
static bool fill_pieces(const sw_builder *b, sw_step *step)
{
    const size_t count = sw_scan_pieces(step), n = step->inputs;
    const size_t width = step->layout == SW_LAYOUT_NODES ? sw_pass_width(b->pass) : 1;
    void *table = sw_arena_take_table(b->arena, sw_mul(count, sw_round_up(step->keep, width)),
                                      2 * b->pass->kernels->real_bytes);
    for (size_t k = 0; table && k < step->keep; k++)
        for (size_t i = 0; i < count; i++)
            sw_store_complex(b->pass->kernels, table, (k / width * count + i) * width + k % width,
                             scan_factor(b->dft, step, k, step->scan.middle - (count - 1 - i) * n));
    return (step->weights = table);
}

static bool fill_scan(const sw_builder *b, sw_step *step)
{
    const size_t n = step->inputs, rows = sw_scan_rows(step);
    const size_t width =
        SW_SCAN_TOGETHER * (step->layout == SW_LAYOUT_NODES ? sw_pass_width(b->pass) : 1);
    void *table = sw_take_table(b, step, sw_mul(rows, sw_round_up(step->keep, width)));
    for (size_t k = 0; table && k < step->keep; k++) {
        const size_t first = k / width * rows * width + k % width;
        const sw_exact next = scan_factor(b->dft, step, k, 1);
        sw_exact factor = {1, 0};
        for (size_t row = n; row < rows; row++) {
            const size_t j = (size_t)sw_scan_power(step, row);
            factor = row % n % RECURRENCE ? sw_exact_times(factor, next)
                                          : scan_factor(b->dft, step, k, j);
            sw_store_complex(b->pass->kernels, table, first + row * width, factor);
            if (j && row + n + 1 >= rows)
                sw_store_complex(b->pass->kernels, table, first + (n - j) * width,
                                 sw_exact_conjugate(factor));
        }
    }
    return (!step->scan.middle || sw_scan_may_cut(b->dft) || fill_pieces(b, step)) && table;
}

const sw_step_type sw_scan_type = {scan_cost, fill_scan};
