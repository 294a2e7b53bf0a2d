/* The step that is two first levels in one. */
#include "pass/steps.h"

#include <math.h>

static double short_fft_cost(const sw_pass *pass, const sw_step *step)
{
    const double n = (double)step->inputs,
                 bundles = (double)pass->lanes / (double)sw_pass_width(pass);
    return bundles * n * (2.6 * log2(n) + 5) * (step->level.mirrored ? 0.55 : 1) + SW_TREE_COST;
}

static bool fill_short_fft(const sw_builder *b, sw_step *step)
{
    void *table = sw_take_table(b, step, step->inputs);
    for (size_t j = 0; table && j < step->inputs; j++)
        sw_store_complex(b->pass->kernels, table, j, sw_root(1, j, step->inputs));
    const size_t length = step->inputs * step->shift;
    void *weights = table ? sw_arena_take(b->arena, length, b->pass->kernels->real_bytes) : NULL;
    for (size_t i = 0; weights && i < length; i++)
        sw_store_real(b->pass->kernels, weights, i % step->shift * step->inputs + i / step->shift,
                      sw_taper_weight(b->dft, i));
    return (step->weights = weights);
}

const sw_step_type sw_short_fft_type = {short_fft_cost, fill_short_fft};
