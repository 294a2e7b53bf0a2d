/* Fits a program to the caches: batches, tiles, and the axis of its position lanes. None of this
 * changes a bit of the result. */
#ifndef SW_RUN_TILING_H
#define SW_RUN_TILING_H

#include "transform/program.h"

/* The transforms and the consumer must be there. It also maps the worker's space. False if memory
 * runs out. */
bool sw_tiling_choose(sw_program *program, bool for_stream, sw_arena *arena);

#endif
