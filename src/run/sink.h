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

#endif
