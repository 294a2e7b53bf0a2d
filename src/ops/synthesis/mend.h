/* Mends the samples in the output where a plain division did not serve. */
#ifndef SW_SYNTHESIS_MEND_H
#define SW_SYNTHESIS_MEND_H

#include "ops/synthesis/synthesis.h"

/* Those that have lost some windows. The lines hold the weights of the windows that count, and then
 * those of the others. It counts the samples that stay unfiltered. */
void sw_lines_reweigh(sw_patch *patch, const sw_lines *lines);

/* Last, those that have no weight, or are missing. It returns early if the execution is stopped. */
void sw_patch_mend(sw_patch *patch);

#endif
