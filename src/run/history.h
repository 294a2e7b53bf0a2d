/* What a stream remembers, so that a few new slices cost little. Each slice goes through the early
 * passes once, and becomes one sample in every column of the history. The last pass, along axis 0,
 * can keep its states for all columns. Slices are counted in packed indices. */
#ifndef SW_RUN_HISTORY_H
#define SW_RUN_HISTORY_H

#include "run/execution.h"

typedef struct sw_history {
    const sw_program *program; /* whose states it keeps */
    sw_box slice;              /* the folded positions of one step along axis 0 */
    sw_lanes lanes;
    size_t columns;
    size_t rows;                  /* the most positions along axis 0 that it can feed at once */
    size_t capacity, oldest, end; /* in slices */
    size_t since, next;           /* the states have seen the positions between these */
    /* By transform. */
    sw_grid samples[SW_MOST_FED], states[SW_MOST_FED];
    size_t column_bytes[SW_MOST_FED]; /* 0 if it is the slices that lie together */
    size_t bytes;
} sw_history;

/* False if memory runs out. */
bool sw_history_open(sw_history *history, const sw_program *program, size_t rows, sw_arena *arena);

/* Forgets all slices and states. */
void sw_history_clear(sw_history *history, sw_execution *execution);

/* Takes in the slices that the execution's region lacks, gives it its feeds, and folds it. The
 * region is all columns of at most history->rows positions. If `keeps_states`, the execution must
 * run the history's own program, and take each column from top to bottom. */
void sw_history_feed(sw_history *history, sw_execution *execution, bool keeps_states);

#endif
