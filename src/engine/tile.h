/* The default schedule: all passes over one tile of positions at a time.
 *
 * Pass p leaves its result in stage p, laid out for the next pass to read in order:
 *   [samples of the axes after that][column][sample of the next pass's axis][lanes]
 * A column is a position of the axes already done, those of the first pass varying fastest. */
#ifndef SW_TILE_H
#define SW_TILE_H

#include "engine/worker.h"

/* The input of a tile's last pass. */
typedef struct sw_feed {
    sw_trees trees;                       /* of the tile's first column and window */
    size_t column_stride[SWDFT_MAX_RANK]; /* by pass */
    size_t from;                          /* the first level still to run */
} sw_feed;

typedef sw_feed (*sw_feed_fn)(const void *context, const sw_worker *worker, const sw_box *tile);

/* Bytes between a stage's samples, and between its columns of `samples` each. */
size_t sw_stage_pitch(const sw_pass *reader);
size_t sw_stage_column(const sw_pass *reader, size_t samples);

/* Computes a box of positions and hands it to the worker's sink. With a `feed`, only the end of the
 * last pass is left to do. */
void sw_tiles_run(sw_worker *worker, const sw_box *box, sw_feed_fn feed, const void *context);

#endif
