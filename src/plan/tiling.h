/* Fits a program to the caches: batches, tiles, and the map of a worker's workspace. None of this
 * changes a bit of the result. */
#ifndef SW_TILING_H
#define SW_TILING_H

#include "engine/program.h"

/* The passes, and the mean program if there is one, must be complete. */
void sw_tiling_choose(sw_program *program, bool for_stream);

#endif
