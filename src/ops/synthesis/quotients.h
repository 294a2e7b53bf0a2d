/* Divides the sums of a patch by their weights, into the output. */
#ifndef SW_SYNTHESIS_QUOTIENTS_H
#define SW_SYNTHESIS_QUOTIENTS_H

#include "ops/synthesis/synthesis.h"

/* Fills own->reciprocals, once the coverage is known. False if memory runs out. */
bool sw_quotients_plan(sw_program *program, sw_arena *arena);

/* Fills them afresh, in place, after their axis has changed its length. */
void sw_quotients_fill(sw_program *program);

/* For own->lines, with patches of so many windows along the axis of the first pass. */
size_t sw_quotients_bytes(const sw_program *program, size_t windows);

/* It counts the samples that stay unfiltered. */
void sw_patch_divide(sw_patch *patch);

#endif
