/* A benchmark case made ready to run: its data, and the sink that all contenders share. */
#ifndef BENCH_WORKLOAD_H
#define BENCH_WORKLOAD_H

#include "build.h"
#include "spec.h"
#include "support.h"

/* One per thread, on its own cache line. */
typedef struct tally {
    _Alignas(CACHE_LINE) double sum;
} tally;

/* Sees one window's result, from any thread. Windows are numbered in row-major order. */
typedef void inspector(void *user, size_t window, const void *result);

/* Must not be moved. */
typedef struct workload {
    problem problem;
    const char *name;       /* the problem's */
    const swdft_desc *desc; /* the problem's */
    size_t threads;
    swdft_plan
        *plan; /* of the linked build; an average, a filter or an inverse if the case says so */
    swdft_layout layout;
    size_t windows, bins;
    size_t results;           /* one for each window, or one for an average */
    size_t real_bytes;        /* of the computation */
    size_t sample_bytes;      /* of the input */
    size_t stride[MOST_RANK]; /* of the input, in samples */
    double largest_sample;    /* no real or imaginary part is larger */
    char *in;
    void *spectra;          /* of `in`, for an inverse to read; else null */
    double threshold;       /* of a filter */
    char *allocation, *out; /* null for a callback */
    tally *tallies;
    size_t tallied;     /* which real of a window's result the callback reads */
    inspector *inspect; /* if set, it takes the place of the callback's work */
    void *inspector_data;
} workload;

/* A stored output is touched before this returns. */
void workload_open(workload *w, const char *spec, size_t threads, double scale);
void workload_close(workload *w);

/* A plan that does the same kind of job for any description. Null if the build is too old to. */
swdft_plan *workload_plan(const workload *w, const build *b, const swdft_desc *desc);

/* Runs the linked build, or any build with a plan of its own. */
void workload_run(workload *w);
void workload_run_build(workload *w, const build *b, const swdft_plan *plan);

/* The callback's work on `count` windows from `first` on, whose results are `pitch` bytes
 * apart: it adds one value of each to the worker's tally. */
void workload_consume(workload *w, size_t worker, size_t first, const void *results, size_t count,
                      size_t pitch);
/* The same as a callback of swdft, whose `user` is the workload. */
int workload_visit(void *user, const swdft_batch *batch);

/* Nanoseconds per coefficient for a run that began at `start` and has just ended. */
double workload_time_since(const workload *w, double start);

#endif
