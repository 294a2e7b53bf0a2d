/* Takes a task patch by patch, and each of those column by column. */
#ifndef SW_SYNTHESIS_PATCH_H
#define SW_SYNTHESIS_PATCH_H

#include "ops/synthesis/synthesis.h"

/* Computes the samples of the worker's task into the sink, and counts them as progress. */
void sw_patch_run(sw_worker *worker);

#endif
