/* One thread's share of an execution. */
#ifndef SW_TRANSFORM_WORKER_H
#define SW_TRANSFORM_WORKER_H

#include "platform/progress.h"
#include "transform/program.h"

typedef struct sw_worker {
    const sw_program *program;
    const sw_source *sources; /* the program's, with the data that passes load */
    char *space;
    size_t index;
    sw_lanes lanes;                /* of the box in hand */
    double gains[SW_MOST_SOURCES]; /* powers of two that multiply the samples */

    const sw_source *inputs; /* the same with the caller's data, whose holes are never filled */
    /* No line of a window that the task has loaded so far has more missing samples than this. A
     * line runs along the first pass's axis. SIZE_MAX where nothing is known. */
    size_t *densest;

    unsigned unbounded; /* columns to go without bounds, since the last skipped too little */

    /* For the executor and the operations. */
    struct sw_execution *execution;
    const struct sw_task *task;
    const struct sw_sink *sink;
    struct sw_reporter *reporter;
    struct sw_marks *marks;
} sw_worker;

static inline char *sw_worker_buffer(const sw_worker *worker, sw_buffer buffer)
{
    assert(buffer.offset + buffer.bytes <= worker->program->space.bytes);
    return worker->space + buffer.offset;
}

/* At the start of a run, on the worker's own state, and without its input. */
static inline sw_cursor sw_worker_cursor(const sw_worker *worker, const sw_transform *transform,
                                         size_t p, size_t position)
{
    const sw_pass *pass = &transform->passes[p];
    const bool is_long = pass->steady + pass->restart > SW_WORK_PER_TURN;
    return (sw_cursor){pass,
                       .start = worker->sources->axes[pass->axis].origin + position,
                       .state = sw_worker_buffer(worker, transform->states[p]),
                       .scratch = sw_worker_buffer(worker, transform->scratch[p]),
                       .dc = NULL,
                       .reporter = is_long ? worker->reporter : NULL};
}

#endif
