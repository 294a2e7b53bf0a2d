/* The tiler: fits a program's tiles to the caches and to a bounded space, and chooses the axis of
 * its position lanes. None of this changes a bit of a window's result. */
#ifndef SW_RUN_TILING_H
#define SW_RUN_TILING_H

#include "transform/program.h"

/* The passes must have their bursts. It also maps the worker's space. */
void sw_tiling_choose(sw_program *program);

/* The entries of sw_op for an operation whose tasks are run by sw_tiles_run. */
void sw_tiles_limit(const sw_program *program, size_t *least, size_t *most);
double sw_tiles_work(const sw_program *program);

#endif
