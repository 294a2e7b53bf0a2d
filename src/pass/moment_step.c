/* The step that finds a window's sum and first moment. */
#include "pass/steps.h"

static double moments_cost(const sw_pass *pass, const sw_step *step)
{
    return sw_vectors(pass, step->nodes) * (double)step->inputs * 2.5 + SW_TREE_COST;
}

/* How far the middle of each early input lies before the middle of all, in windows. To a first
 * level all is the window, without any zeros that follow it. */
static bool fill_moments(const sw_builder *b, sw_step *step)
{
    const long double n = (long double)b->dft->window;
    const long double all = step->nodes == 1 ? n : (long double)(step->inputs * step->shift);
    void *table = sw_take_table(b, step, step->inputs / 2);
    for (size_t j = 0; table && j < step->inputs / 2; j++)
        sw_store_real(b->pass->kernels, table, j,
                      (all - (long double)((2 * j + 1) * step->shift)) / (2 * n));
    return table;
}

const sw_step_type sw_moments_type = {moments_cost, fill_moments};
