#include "pass/steps.h"

#define SMALL_SPECTRUM 10000 /* in bytes */

const sw_step_type *sw_type_of(const sw_step *step)
{
    static const sw_step_type *const types[SW_STEP_KINDS] = {
        [SW_STEP_LEVEL] = &sw_level_type,
        [SW_STEP_JOINED_LEVEL] = &sw_joined_level_type,
        [SW_STEP_TAPERED_LEVEL] = &sw_tapered_level_type,
        [SW_STEP_TRANSPOSED_LEVEL] = &sw_transposed_level_type,
        [SW_STEP_MATRIX] = &sw_matrix_type,
        [SW_STEP_SYMMETRIC_MATRIX] = &sw_symmetric_matrix_type,
        [SW_STEP_TAPER] = &sw_taper_type,
        [SW_STEP_CHIRP] = &sw_chirp_type,
        [SW_STEP_TAPS] = &sw_taps_type,
        [SW_STEP_UNPAIR] = &sw_unpair_type,
        [SW_STEP_SCAN] = &sw_scan_type,
        [SW_STEP_MOMENTS] = &sw_moments_type,
    };
    return types[step->kind];
}

double sw_vectors(const sw_pass *pass, size_t nodes)
{
    const size_t width = sw_width(pass->kernels, SW_LAYOUT_BINS);
    return pass->layout == SW_LAYOUT_NODES
               ? (double)sw_ceil_div(nodes, width)
               : (double)nodes * (double)sw_ceil_div(pass->lanes, width);
}

double sw_table_penalty(const sw_pass *pass, double values)
{
    const double mib = values * 2 * (double)pass->kernels->real_bytes / (double)SW_MIB;
    if (mib > 32)
        return 100;
    return pass->layout != SW_LAYOUT_NODES || mib < 0.03 ? 1 : mib < 0.75 ? 1.5 : 4;
}

double sw_trip_cost(const sw_pass *pass, const sw_step *step)
{
    const double out = sw_vectors(pass, step->keep);
    const bool large = out * (double)pass->kernels->vector_bytes > SMALL_SPECTRUM;
    return pass->layout == SW_LAYOUT_BINS && large ? 4 * out : 0;
}

void *sw_take_table(const sw_builder *b, sw_step *step, size_t values)
{
    void *table = sw_arena_take(b->arena, values, 2 * b->pass->kernels->real_bytes);
    step->table = table;
    return table;
}
