/* The sums of a patch: where they lie, and how the samples of a column are added to them. */
#ifndef SW_SYNTHESIS_SUMS_H
#define SW_SYNTHESIS_SUMS_H

#include "ops/synthesis/column.h"

/* Lays out patch->sums over the patch's windows, without a base. Returns a plane's bytes. */
size_t sw_sums_shape(sw_patch *patch, const sw_program *program);

/* Takes what the last passes of the adjoints from `low` up to `high` have left through their early
 * ones, and adds it to the sums or to the weights. The latter are those of adjoints after the
 * first.
 */
void sw_sums_add(const sw_patch *patch, const sw_column *column, size_t low, size_t high);

#endif
