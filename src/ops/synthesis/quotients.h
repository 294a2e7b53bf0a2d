/* Divides the sums of a patch by their weights, into the output. */
#ifndef SW_SYNTHESIS_QUOTIENTS_H
#define SW_SYNTHESIS_QUOTIENTS_H

#include "ops/synthesis/synthesis.h"

/* Fills own->reciprocals, once the coverage is known. False if memory runs out. */
bool sw_quotients_plan(sw_program *program, sw_arena *arena);

/* Fills them afresh, in place, after their axis has changed its length. */
void sw_quotients_fill(sw_program *program);

void sw_quotients_reserve(sw_program *program);

/* For the patches of a task, which differ only in their batch items. */
void sw_quotients_open(const sw_patch *patch);

/* As if no window had been left out. What it makes of a sample without weight means nothing: see
 * mend.h. */
void sw_lines_divide(sw_patch *patch, const sw_lines *lines);

#endif
