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
    size_t apart; /* between the samples of neighbouring columns if they go abreast, and else 0 */
} sw_feed;

/* The start of a transform's column, with the first of its states. */
static inline sw_cursor sw_feed_cursor(const sw_worker *worker, const sw_feed *feeds, size_t t,
                                       const size_t *position)
{
    const sw_program *program = worker->program;
    const sw_feed *feed = &feeds[t];
    const size_t last = program->pass_count - 1, own = position[program->pass_axes[last]];
    const size_t start = feed->states.base ? feed->since : own;
    const sw_cursor fresh = sw_worker_cursor(worker, &program->transforms[t], last, start);
    /* All at once, since a wide copy of what was just changed would wait for it. */
    return (sw_cursor){fresh.pass,
                       feed->from,
                       fresh.start,
                       own - start,
                       {sw_grid_at(&feed->windows, program->rank, position), feed->stride,
                        feed->pitch, 0, SIZE_MAX},
                       feed->states.base ? sw_grid_at(&feed->states, program->rank, position)
                                         : fresh.state,
                       fresh.scratch,
                       NULL,
                       fresh.reporter,
                       feed->apart,
                       position[program->column_axis]};
}

#endif
