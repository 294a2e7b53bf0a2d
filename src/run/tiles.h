/* The default schedule: all passes over one tile of positions at a time. */
#ifndef SW_RUN_TILES_H
#define SW_RUN_TILES_H

#include "transform/worker.h"

/* The sides of equal tiles that cover a folded box. */
void sw_tile_sides(const sw_program *program, const sw_box *box, size_t *sides);

/* Computes worker->task: it feeds each tile, and gives the operation its columns. */
void sw_tiles_run(sw_worker *worker);

#endif
