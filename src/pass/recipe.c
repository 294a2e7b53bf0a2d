#include "pass/recipe.h"

#include "pass/level_recipes.h"
#include "pass/scan_recipe.h"
#include "pass/tapers.h"

#include <math.h>

const char *sw_method_obstacle(const sw_dft *dft, swdft_method method)
{
    if (method != SWDFT_METHOD_TREE && method != SWDFT_METHOD_SCAN)
        return NULL;
    if (dft->taper != SWDFT_TAPER_NONE && !sw_taper_reach(dft->taper))
        return "its taper is not a cosine sum";
    if (method == SWDFT_METHOD_SCAN)
        return NULL;
    if (!dft->grid || dft->points)
        return "it has chosen frequencies";
    if (dft->grid != dft->window)
        return "its nfft differs from its window";
    if (!sw_has_levels(dft->window))
        return "its window has a prime factor above 127";
    return NULL;
}

void sw_choose_recipe(sw_draft *d, const sw_pass *pass, const sw_dft *dft, bool real)
{
    const swdft_method method = dft->method;
    const bool any = method == SWDFT_METHOD_AUTO;
    d->pass = pass;
    d->dft = dft;
    d->real_values = real && (!pass->adjoint || dft->half);
    d->real = real && sw_across_nodes(d);
    d->best.steady = INFINITY;
    if (dft->moments) {
        sw_try_moments(d);
        return;
    }
    if (sw_dft_is_batch(dft)) {
        sw_draft_begin(d, SWDFT_METHOD_DIRECT);
        sw_draft_add(d, sw_weighing_step(SW_STEP_TAPER, 1, 1), false);
        sw_draft_finish(d);
        return;
    }
    if ((any || method == SWDFT_METHOD_TREE) && !sw_method_obstacle(dft, SWDFT_METHOD_TREE))
        sw_try_trees(d);
    if (((any && !dft->shuns_scan) || method == SWDFT_METHOD_SCAN) &&
        !sw_method_obstacle(dft, SWDFT_METHOD_SCAN))
        sw_try_scan(d);
    if (any || method == SWDFT_METHOD_DIRECT || d->best.steady == INFINITY)
        sw_try_direct(d);
}

double sw_pass_cost(const sw_pass *pass, const sw_dft *dft, bool real)
{
    sw_draft d;
    sw_choose_recipe(&d, pass, dft, real);
    return d.best.steady;
}
