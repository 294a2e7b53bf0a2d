/* One thread's share of an execution. */
#ifndef SW_TRANSFORM_WORKER_H
#define SW_TRANSFORM_WORKER_H

#include "run/progress.h"
#include "transform/program.h"

struct sw_worker;
struct sw_batch;

/* Where finished windows go. */
typedef struct sw_sink {
    sw_grid out;
    swdft_visit_fn visit; /* or null, to store */
    void *user;
    sw_destination destination; /* of `out` */
    bool direct;                /* the last pass writes spectra to `out` itself */
    /* If set, it gets the batches instead, and `user` is its own. */
    void (*relay)(const struct sw_worker *worker, const struct sw_batch *batch);
} sw_sink;

typedef struct sw_worker {
    const sw_program *program;
    const sw_source *source;
    const sw_sink *sink;
    sw_reporter reporter;
    char *space;
    size_t index;
    sw_lanes lanes; /* of the box in hand */
    bool faint;     /* so were all windows of the last span; see range.c */
} sw_worker;

static inline char *sw_worker_buffer(const sw_worker *worker, size_t which)
{
    return worker->space + worker->program->buffers[which].offset;
}

/* At the start of a run, on the worker's own state, and without its input. */
static inline sw_cursor sw_worker_cursor(const sw_worker *worker, const sw_transform *transform,
                                         size_t p, size_t position)
{
    const sw_pass *pass = &transform->passes[p];
    return (sw_cursor){pass, .start = worker->source->axes[pass->axis].origin + position,
                       .state = worker->space + transform->states[p].offset,
                       .scratch = worker->space + transform->scratch[p].offset};
}

#endif
