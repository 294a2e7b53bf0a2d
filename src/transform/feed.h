/* Where the schedules meet the operations. A schedule provides the input of each transform's last
 * pass. An operation runs that pass, in the pieces that suit it, and uses them while they are in
 * cache. A column is a run of windows along that pass's axis. */
#ifndef SW_TRANSFORM_FEED_H
#define SW_TRANSFORM_FEED_H

#include "transform/worker.h"

typedef struct sw_feed {
    sw_grid windows;      /* the first tree of each */
    size_t stride, pitch; /* of those trees */
    size_t from;          /* the first step still to run */
    ptrdiff_t ahead;      /* from the input to what is worth prefetching, or 0 */
    /* A stream may keep the states of each column, which have seen all windows from position
     * `since` on. Otherwise this has no base. */
    sw_grid states;
    size_t since;
} sw_feed;

/* The start of a transform's column, with the first of its states. */
static inline sw_cursor sw_feed_cursor(const sw_worker *worker, const sw_feed *feeds, size_t t,
                                       const size_t *position)
{
    const sw_program *program = worker->program;
    const sw_feed *feed = &feeds[t];
    const size_t last = program->pass_count - 1, own = position[program->pass_axes[last]];
    const size_t start = feed->states.base ? feed->since : own;
    sw_cursor cursor = sw_worker_cursor(worker, &program->transforms[t], last, start);
    cursor.from = feed->from;
    cursor.done = own - start;
    cursor.in = sw_trees_linear(sw_grid_at(&feed->windows, program->rank, position), feed->stride,
                                feed->pitch);
    if (feed->states.base)
        cursor.state = sw_grid_at(&feed->states, program->rank, position);
    return cursor;
}

#endif
