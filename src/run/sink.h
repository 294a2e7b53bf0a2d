/* Takes finished windows, while they are in cache, to the output or the callback. */
#ifndef SW_RUN_SINK_H
#define SW_RUN_SINK_H

#include "transform/worker.h"

/* Results without gaps: `rows` runs of `columns` windows, starting at `position`. */
typedef struct sw_batch {
    const size_t *position;
    size_t row_axis, rows, column_axis, columns;
    char *values;
} sw_batch;

typedef struct sw_sink {
    sw_grid out;
    swdft_visit_fn visit; /* or null, to store */
    void *user;
    sw_destination destination; /* of `out` */
    bool direct;                /* the last pass writes spectra to `out` itself */
    /* If set, it gets the batches instead, and `user` is its own. */
    void (*relay)(const sw_worker *worker, const sw_batch *batch);
} sw_sink;

sw_sink sw_sink_for_job(const sw_program *program, const sw_box *region, const swdft_job *job);

/* The most windows that one batch for a callback may have. */
static inline size_t sw_most_visited(const sw_program *program)
{
    return program->positions.bytes / sizeof(size_t) / program->rank;
}

/* Of the windows that are due in the worker's attempt. Others may be stored too, if a later attempt
 * will overwrite them. */
void sw_deliver(const sw_worker *worker, const sw_batch *batch);

/* A batch that is stored while the next one is computed. Its values must stay until it is settled.
 */
typedef struct sw_deferred {
    sw_drain drain; /* for the calls that compute; next is null if nothing is deferred */
    sw_drain_run runs[SW_MAX_BURST];
    sw_drain_run heads[SW_MAX_BURST]; /* what each run has before its first whole line */
} sw_deferred;

/* As sw_deliver. True if it has put the storing off, which it does only if memory is far. */
bool sw_defer(const sw_worker *worker, const sw_batch *batch, sw_deferred *deferred);

/* Stores what is left of it. */
void sw_settle(const sw_worker *worker, sw_deferred *deferred);

#endif
