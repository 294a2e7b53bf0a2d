/* Chooses the steps of a pass with a fixed cost model. The choice depends on the axis's options,
 * the lanes and the instruction set, and never on the array's length or the machine's caches, so
 * that any piece of an array gets the same bits as the whole. */
#ifndef SW_PASS_RECIPE_H
#define SW_PASS_RECIPE_H

#include "pass/draft.h"

/* Why an axis cannot take a forced method, or null if it can. */
const char *sw_method_obstacle(const sw_dft *dft, swdft_method method);

/* Leaves the choice in d->best. `pass` comes with its kernels, layout, axis, lanes and hop. `real`
 * says that the samples are. */
void sw_choose_recipe(sw_draft *d, const sw_pass *pass, const sw_dft *dft, bool real);

/* The work per position of that choice. */
double sw_pass_cost(const sw_pass *pass, const sw_dft *dft, bool real);

#endif
