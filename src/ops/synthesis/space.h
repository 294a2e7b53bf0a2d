/* Fits an inverse or a filter to the caches and to a bounded space. None of this changes a bit of
 * the result. */
#ifndef SW_SYNTHESIS_SPACE_H
#define SW_SYNTHESIS_SPACE_H

#include "transform/program.h"

/* Chooses the bursts and the tile. */
void sw_synthesis_fit(sw_program *program);

/* For sw_op. A tile counts the windows that a patch computes for each lane, its halo included. */
bool sw_synthesis_may_fold(const sw_program *program, size_t axis);
void sw_synthesis_limit_tile(const sw_program *program, size_t *least, size_t *most);
void sw_synthesis_reserve(sw_program *program);
double sw_synthesis_tile_work(const sw_program *program);

#endif
