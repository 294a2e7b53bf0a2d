/* An axis pass: turns a run of samples, each a row of lanes, into `bins` rows per position.
 *
 * Trees are anchored at their first sample. A level with shift s holds at p the transform of the
 * samples p, p + s, p + 2s, ... of a window, so the window at p needs its trees p to p + s - 1: a
 * span of s. While the span exceeds the hop, neighbouring windows share trees, and the level lives
 * in a ring that each window adds `hop` trees to. After that each window has trees of its own, and
 * the level is scratch. A direct pass is one whose levels are all of the second kind. */
#ifndef SW_PASS_H
#define SW_PASS_H

#include "kernels/kernels.h"
#include "platform/sizes.h"

#define SW_MAX_SHARED 48 /* more levels than any size_t window has: they divide it by 3 or more */

typedef struct sw_level {
    sw_step step;
    sw_step_fn run;
    size_t span;   /* trees that one window needs */
    size_t lanes;  /* in a row of the ring: whole vectors, unless a flat level reads or writes it */
    sw_trees ring; /* without a base; unused on the last level, which writes the pass's output */
    size_t bytes;
    sw_home home;      /* of the ring */
    size_t fetch_step; /* its share, per tree, of prefetching the samples to come */
    size_t offset;     /* of the ring, in the state if shared and in the scratch if not */
} sw_level;

static inline bool sw_level_shared(const sw_level *level)
{
    return level->span > level->step.per;
}

typedef struct sw_pass {
    const sw_kernels *kernels;
    size_t axis, window, bins, lanes;
    size_t hop; /* at most the window: samples between windows are never loaded */
    swdft_method method;
    bool across_nodes;
    bool real; /* takes real samples */
    sw_level *levels;
    size_t level_count, shared_count; /* the shared levels come first */
    double steady, restart; /* modelled work per position, and extra for the first of a run */

    size_t batch; /* most windows per step */
    sw_home home; /* of its output, where that is in the workspace */
    size_t state_bytes, scratch_bytes;
} sw_pass;

static inline size_t sw_pass_samples(const sw_pass *pass, size_t positions)
{
    return sw_add(sw_mul(positions - 1, pass->hop), pass->window);
}

static inline size_t sw_pass_sample_bytes(const sw_pass *pass)
{
    return sw_mul(pass->lanes, (pass->real ? 1 : 2) * pass->kernels->real_bytes);
}

/* How far a pass has come along a run. Columns that move together share one. */
typedef struct sw_cursor {
    const sw_pass *pass;
    size_t from;  /* the first level to run; its input is the level before, or the samples */
    size_t start; /* position of the run's first window in the whole array */
    size_t done;
    size_t at[SW_MAX_SHARED]; /* in each ring, the byte of the first tree of window `done` */
} sw_cursor;

/* Fills in the rings and sizes for the pass's batch. */
void sw_pass_arrange(sw_pass *pass);

/* True if every store of the pass's output belongs to a run of whole cache lines. */
bool sw_pass_stores_lines(const sw_pass *pass);

void sw_cursor_start(sw_cursor *cursor, const sw_pass *pass, size_t from, size_t start);

/* Computes the next whole->windows windows (at most a batch) of one column, whose state lasts from
 * step to step. whole->in starts at the first of them. Neither in nor out is a ring. */
void sw_pass_step(const sw_cursor *cursor, char *state, char *scratch, const sw_call *whole);

/* After every column has taken its step. */
void sw_cursor_move(sw_cursor *cursor, size_t count);

/* Any number of windows of one column, from a fresh start. */
void sw_pass_run(const sw_pass *pass, size_t from, size_t start, char *state, char *scratch,
                 sw_call call);

static inline sw_trees sw_trees_linear(const char *base, size_t stride, size_t pitch)
{
    return (sw_trees){(char *)base, stride, pitch, 0, SIZE_MAX};
}

#endif
