/* Divides the sums of a patch by their weights, into the output. */
#ifndef SW_SYNTHESIS_QUOTIENTS_H
#define SW_SYNTHESIS_QUOTIENTS_H

#include "ops/synthesis/synthesis.h"

void sw_patch_divide(const sw_patch *patch);

#endif
