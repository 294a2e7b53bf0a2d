/* Where a patch has left windows out. Only there are weights summed. A
 * few boxes of padded samples hold all of it, and usually some more. */
#ifndef SW_SYNTHESIS_DAMAGE_H
#define SW_SYNTHESIS_DAMAGE_H

#include "ops/synthesis/column.h"

#define SW_MOST_DAMAGE 256 /* boxes */

/* Along the rolling axis and the last pass's. It is as wide as the patch along the others. */
typedef struct sw_damage {
    size_t low[2], high[2];
} sw_damage;

/* Adds the windows that the column in hand has left out. */
void sw_damage_add(sw_patch *patch, const sw_column *column);

/* True if a window of the column in hand may hold a damaged sample. */
bool sw_damage_meets(const sw_patch *patch, const sw_column *column);

#endif
