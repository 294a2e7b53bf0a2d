/* The paper's schedule: each level for the whole array before the next, between two buffers.
 *
 * A level is an array of cells, [line][tree][column], one tree in each. Whatever its size, its
 * cells are spaced to fill the buffer, so a page belongs to the same worker at every level. The
 * last level of a pass runs together with its taps. A scan or a direct pass has no trees to share
 * and runs as one level. The very last level goes to the sink, through the tile code. */
#ifndef SW_WHOLE_H
#define SW_WHOLE_H

#include "engine/tile.h"

typedef struct sw_whole_level {
    const char *base;
    size_t pass, level; /* the first of the pass's levels that it runs */
    bool ends_pass;
    size_t lines, trees, columns;
    size_t pitch, tree_bytes, cell;
} sw_whole_level;

typedef struct sw_whole {
    const sw_program *program;
    const sw_box *region;
    char *const *buffers; /* null while measuring */
    size_t bytes;
    size_t index;                   /* levels started so far */
    sw_whole_level previous, level; /* previous.base is null while the input is the samples */
} sw_whole;

/* The size of each buffer (0 if none is needed), and the cells of all stored levels together. */
size_t sw_whole_bytes(const sw_program *program, const sw_box *region, size_t *cells);

/* Moves to the next stored level. False when only the last level is left. */
bool sw_whole_next(sw_whole *whole);

/* Computes the cells of the current level that start in a range of the buffer. */
void sw_whole_run(const sw_whole *whole, sw_worker *worker, size_t start, size_t end);

/* An sw_feed_fn for the last level. */
sw_feed sw_whole_feed(const void *whole, const sw_worker *worker, const sw_box *tile);

#endif
