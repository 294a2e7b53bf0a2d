/* A benchmark case: its description in words, its data, and the sink that all contenders share. */
#ifndef BENCH_WORKLOAD_H
#define BENCH_WORKLOAD_H

#include <stdbool.h>
#include <stddef.h>
#include <swdft.h>

#define MOST_RANK 3

typedef enum sink { STORED, CALLBACK, PEAK_MAP } sink;

/* One per thread, on its own cache line. */
typedef struct tally {
    _Alignas(64) double sum;
} tally;

typedef struct workload {
    swdft_desc desc; /* real input is one-sided */
    swdft_feature peak;
    sink sink;
    size_t threads;
    swdft_plan *plan;
    swdft_layout layout;
    size_t windows, bins;
    size_t real_bytes, sample_bytes;
    size_t stride[MOST_RANK]; /* of the input, in samples */
    char *in;
    char *allocation, *out; /* null for a callback */
    tally *tallies;
} workload;

/* Prints the message and exits. */
__attribute__((format(printf, 1, 2))) _Noreturn void give_up(const char *format, ...);
void must(swdft_status status);
/* Zeroed and aligned to a cache line; release with free. */
void *must_allocate(size_t bytes);

/* Seeded noise in [-1, 1). */
void fill_with_noise(void *values, size_t count, size_t real_bytes);

/* `spec` is a window such as 32x32, followed by any of these words:
 *   c128 c64 f64 f32        the input (c128)
 *   stored callback peak    the sink (callback)
 *   hann hamming blackman gaussian,  tree scan direct,  whole
 *   hop=N                   on every axis
 *   shape=RxC               else a square array that gives about `coefficients`
 *   offset=N                bytes by which the output misses a cache line
 * A stored output is touched before this returns. */
void workload_open(workload *w, const char *spec, size_t threads, double coefficients);
void workload_close(workload *w);

/* Runs swdft on the workload. */
void workload_run(workload *w);

/* The callback's work: one coefficient of each window, added to the worker's tally. */
void workload_consume(workload *w, size_t worker, const void *spectra, size_t count);

/* A digest of the latest run's results, which it then clears. It weighs a sample of the stored
 * values by their place, or adds up the tallies. */
double workload_digest(workload *w);

#endif
