/* One thread's share of an execution, and the progress that all of them have in common. */
#ifndef SW_WORKER_H
#define SW_WORKER_H

#include "engine/program.h"

#include <stdatomic.h>

/* Where finished windows go. */
typedef struct sw_sink {
    sw_grid out;
    swdft_visit_fn visit; /* or null, to store */
    void *user;
    bool direct;  /* the last level writes plain spectra to `out` itself */
    sw_home home; /* of `out` */
} sw_sink;

typedef struct sw_control {
    atomic_bool stopped;
    atomic_size_t done;
    size_t total;
    swdft_progress_fn progress;
    void *user;
} sw_control;

typedef struct sw_worker {
    const sw_program *program;
    const sw_source *source;
    const sw_sink *sink;
    sw_control *control;
    size_t pass_count; /* the passes to run: a stream keeps the last for itself */
    char *space;
    size_t index;
    bool is_caller;      /* runs on the calling thread, and so reports progress */
    size_t unreported;   /* units of control->total */
    size_t report_every; /* 0: never */
    sw_grid means;
} sw_worker;

static inline bool sw_stopped(const sw_worker *worker)
{
    return atomic_load_explicit(&worker->control->stopped, memory_order_relaxed);
}

/* Counts finished work. False if the execution has been stopped. */
static inline bool sw_advance(sw_worker *worker, size_t units)
{
    sw_control *control = worker->control;
    worker->unreported += units;
    if (worker->report_every && worker->unreported >= worker->report_every) {
        size_t done = atomic_fetch_add(&control->done, worker->unreported) + worker->unreported;
        worker->unreported = 0;
        if (worker->is_caller && control->progress && done < control->total &&
            !sw_stopped(worker) &&
            control->progress(control->user, (double)done / (double)control->total))
            atomic_store(&control->stopped, true);
    }
    return !sw_stopped(worker);
}

#endif
