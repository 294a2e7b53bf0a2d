/* The step that finds a window's sum and first moment. */
#include "pass/steps.h"

static double moments_cost(const sw_pass *pass, const sw_step *step)
{
    return sw_vectors(pass, step->nodes) * (double)step->inputs * 2.5 + SW_TREE_COST;
}

/* How far the middle of each later input lies from the middle of all, in windows. */
static bool fill_moments(const sw_builder *b, sw_step *step)
{
    void *table = sw_take_table(b, step, step->inputs / 2);
    for (size_t j = 0; table && j < step->inputs / 2; j++)
        sw_store_real(b->pass->kernels, table, j,
                      (long double)((step->inputs - 1 - 2 * j) * step->shift) /
                          (2 * (long double)b->dft->window));
    return table;
}

const sw_step_type sw_moments_type = {moments_cost, fill_moments};
