/* Chooses the steps of a pass with a fixed cost model. The choice depends on the axis's options,
 * the lanes and the instruction set, and never on the array's length or the machine's caches, so
 * that any piece of an array gets the same bits as the whole. */
#ifndef SW_PASS_RECIPE_H
#define SW_PASS_RECIPE_H

#include "pass/dft.h"
#include "pass/pass.h"

#define SW_SHORT_BLOCK 32 /* samples, of a scan with a middle */

/* Why an axis cannot take a forced method, or null if it can. */
const char *sw_method_obstacle(const sw_dft *dft, swdft_method method);

/* For both, `pass` comes with its kernels, layout, axis, lanes and hop. `real` says that the
 * samples are. The first only tells the work per position of the pass that the second would build.
 */
double sw_pass_cost(const sw_pass *pass, const sw_dft *dft, bool real);

/* False if memory runs out. */
bool sw_pass_build(sw_pass *pass, const sw_dft *dft, bool real, sw_arena *arena);

/* True if a level can take each prime factor of n, which is at least 1. */
bool sw_has_levels(size_t n);

#endif
