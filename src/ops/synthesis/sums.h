/* The sums of a patch: where they lie, how the samples of a column are added to them, and which of
 * them that finishes. */
#ifndef SW_SYNTHESIS_SUMS_H
#define SW_SYNTHESIS_SUMS_H

#include "ops/synthesis/column.h"

/* Takes own->sums and own->lines, for the largest patch. */
void sw_sums_reserve(sw_program *program);

/* Lays out patch->sums for samples of so many parts, and clears them. */
void sw_sums_open(sw_patch *patch, size_t parts);

typedef void sw_lines_fn(sw_patch *patch, const sw_lines *lines);

/* Takes what the last passes of the adjoints from `low` up to `high` have left through their early
 * ones, and adds it to the sums. `take` gets those of the patch's samples that are then finished.
 */
void sw_sums_add(sw_patch *patch, const sw_column *column, size_t low, size_t high,
                 sw_lines_fn *take);

#endif
