/* Moves the phase origin from a window's first sample to its centre. */
#ifndef SW_TRANSFORM_TURNS_H
#define SW_TRANSFORM_TURNS_H

#include "pass/dft.h"
#include "platform/memory.h"

/* The factor of each bin in row-major order, or with `back` its inverse. Null if memory runs out.
 */
const void *sw_turns_table(const sw_dft *dfts, size_t rank, bool back, const sw_kernels *kernels,
                           sw_arena *arena);

#endif
