/* What a stream remembers. Each slice goes through the early passes at once, and becomes one sample
 * in every column of a history. The last pass, along axis 0, keeps its states for all columns.
 * Slices are counted in indices of the padded axis.
 *
 * For wide slices those states outgrow the level-2 cache, which is why a slice at a time is slower
 * than a batch. Neither prefetching them nor huge pages hide that. */
#ifndef SW_RUN_HISTORY_H
#define SW_RUN_HISTORY_H

#include "transform/feed.h"

typedef struct sw_history {
    const sw_program *program;
    sw_box slice; /* the folded positions of one step along axis 0 */
    sw_lanes lanes;
    size_t columns;
    size_t capacity, oldest; /* in slices */
    /* By transform. */
    sw_grid samples[SW_TRANSFORMS], states[SW_TRANSFORMS];
    size_t column_bytes[SW_TRANSFORMS]; /* 0 if it is the slices that lie together */
    size_t bytes;
} sw_history;

/* The most windows along axis 0 to do at a time. Spectra of several columns leave in order, so they
 * go a row at a time. */
size_t sw_history_rows(const sw_program *program);

/* False if memory runs out. */
bool sw_history_open(sw_history *history, const sw_program *program, sw_arena *arena);

/* Takes the slices of the worker's source, as number `first` on, into some of the columns. The box
 * has all those slices along axis 0. */
void sw_history_take(const sw_history *history, const sw_worker *worker, const sw_box *box,
                     size_t first);

void sw_history_copy(const sw_history *history, size_t to, size_t from);

/* Forgets the slices before `first`, and keeps those up to `end`. */
void sw_history_drop(sw_history *history, size_t first, size_t end);

/* A 1D history on position lanes has only lane 0. This loads the samples of `count` windows from
 * each of the lanes' positions into the worker's buffer, and feeds them to a fresh start. */
void sw_history_spread(const sw_history *history, const sw_worker *worker, size_t count,
                       sw_feed *feeds);

/* For the windows from `position` on, when the states have `done` behind them. */
void sw_history_feed(const sw_history *history, size_t position, size_t done, sw_feed *feeds);

#endif
