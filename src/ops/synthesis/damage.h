/* Where a patch has left windows out. Only there are weights summed, and samples divided by them. A
 * few boxes of padded samples hold all of it, and usually some more. */
#ifndef SW_SYNTHESIS_DAMAGE_H
#define SW_SYNTHESIS_DAMAGE_H

#include "ops/synthesis/column.h"

#define SW_MOST_DAMAGE 32 /* boxes */

/* By pass. */
typedef struct sw_damage {
    size_t low[SWDFT_MAX_RANK], high[SWDFT_MAX_RANK];
} sw_damage;

/* Adds the windows that the column in hand has left out. */
void sw_damage_add(sw_patch *patch, const sw_column *column);

/* True if a window of the column in hand may hold a damaged sample. */
bool sw_damage_meets(const sw_patch *patch, const sw_column *column);

/* Along the first pass's axis from the sample `at`: how many of the next `count` are like it. */
size_t sw_damage_run(const sw_patch *patch, const size_t *at, size_t count, bool *damaged);

#endif
