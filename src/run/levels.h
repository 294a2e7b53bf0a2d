/* The paper's schedule: each level for the whole array before the next, between two buffers.
 *
 * A level is a row-major array of slots with one tree in each. Whatever its size, its slots are
 * spaced to fill the buffer, so a page belongs to the same worker at every level. Where there are
 * too few trees to share out, each worker takes a part of every tree.
 *
 * The last level of a pass runs together with its taps. A scan or a direct pass has no trees to
 * share and runs as one level. The very last level is left to the operation, unless it has too few
 * trees. */
#ifndef SW_RUN_LEVELS_H
#define SW_RUN_LEVELS_H

#include "run/sink.h"
#include "transform/feed.h"

typedef struct sw_level {
    size_t pass, step; /* the first of the steps that it runs */
    bool ends_pass;
    /* Trees along the pass's axis, samples along those of later passes, and else positions. */
    sw_box slots;
    size_t pitch, tree_bytes;
    char *base;
    size_t slot; /* bytes from one to the next */
    sw_destination destination;
} sw_level;

typedef struct sw_levels {
    const sw_program *program;
    sw_box region; /* folded */
    sw_lanes lanes;
    size_t workers;
    size_t bytes, trees;  /* of each buffer (0 if none is needed), and of all levels together */
    char *const *buffers; /* these two are null while measuring */
    const sw_sink *sink;
    size_t count;             /* levels so far */
    sw_level previous, level; /* previous.base is null while the input is the samples */
    bool delivered;           /* the last level went straight to the sink */
} sw_levels;

/* Before the first level, and without buffers or sink. On the other schedule it has no bytes. */
sw_levels sw_levels_measure(const sw_program *program, const sw_box *region, size_t workers);

/* Moves to the next level to store. False if there is none. */
bool sw_levels_next(sw_levels *levels);

/* One worker's share of the current level. */
void sw_levels_run(sw_worker *worker, void *levels);

/* What the last stored level leaves to do. */
sw_feed sw_levels_feed(const sw_levels *levels);

#endif
