/* The default schedule: all passes over one tile of positions at a time. */
#ifndef SW_RUN_TILES_H
#define SW_RUN_TILES_H

#include "transform/feed.h"

/* Takes the last pass of a box, whose columns fit a tile, to the program's consumer. False if the
 * execution has been stopped. */
bool sw_consume(sw_worker *worker, const sw_box *box, const sw_feed *feeds);

/* Runs the early passes of a tile, or if there are none loads its samples. */
void sw_feed_tile(const sw_worker *worker, const sw_transform *transform, const sw_box *tile,
                  sw_feed *feed);

/* The sides of equal tiles that cover a folded box. */
void sw_tile_sides(const sw_program *program, const sw_box *box, size_t *sides);

/* Computes a box that was folded into worker->lanes. `given`, if not null, feeds the spectra. */
void sw_tiles_run(sw_worker *worker, const sw_box *box, const sw_feed *given);

#endif
