#include "pass/steps.h"

#define SMALL_SPECTRUM 10000 /* in bytes */

double sw_vectors(const sw_pass *pass, size_t nodes)
{
    const size_t width = sw_width(pass->kernels, SW_LAYOUT_BINS);
    return pass->layout == SW_LAYOUT_NODES
               ? (double)sw_ceil_div(nodes, width)
               : (double)nodes * (double)sw_ceil_div(pass->lanes, width);
}

double sw_table_penalty(const sw_pass *pass, double values, double share)
{
    const double mib = values * 2 * (double)pass->kernels->real_bytes / (double)SW_MIB;
    if (mib > 32)
        return 100;
    return 1 + share * (pass->layout != SW_LAYOUT_NODES || mib < 0.03 ? 0 : mib < 0.75 ? 0.5 : 3);
}

double sw_trip_cost(const sw_pass *pass, const sw_step *step)
{
    const double out = sw_vectors(pass, step->keep);
    const bool large = out * (double)pass->kernels->bin_vector_bytes > SMALL_SPECTRUM;
    return pass->layout == SW_LAYOUT_BINS && large && !pass->by_rows ? 4 * out : 0;
}

void *sw_take_table(const sw_builder *b, sw_step *step, size_t values)
{
    void *table = sw_arena_take_table(b->arena, values, 2 * b->pass->kernels->real_bytes);
    step->table = table;
    return table;
}
