/* Adds up the columns of a patch. */
#ifndef SW_SYNTHESIS_PATCH_H
#define SW_SYNTHESIS_PATCH_H

#include "ops/synthesis/synthesis.h"

/* Lays out patch->sums over the patch's windows, without a base. Returns a plane's bytes. */
size_t sw_patch_shape(sw_patch *patch, const sw_program *program);

/* Computes the samples of the worker's task into the sink, and counts them as progress. */
void sw_patch_run(sw_worker *worker);

#endif
