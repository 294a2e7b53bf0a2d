/* The inner loops of the peers' synthesis, compiled once per instruction set and precision. */
#ifndef BENCH_FILTER_LOOP_H
#define BENCH_FILTER_LOOP_H

#include <stddef.h>

/* `count` rows of `reals` values. Strides are in reals. */
typedef struct rows {
    size_t count, reals;
    size_t to_stride, from_stride;
    const void *weights; /* by which the values are multiplied, or null */
    size_t weight_stride;
} rows;

typedef struct filter_loop {
    void (*copy)(const rows *r, void *to, const void *from);
    void (*add)(const rows *r, void *to, const void *from);
    /* Zeroes the complex values that are smaller. They fill whole cache lines. */
    void (*threshold)(void *values, size_t bytes, double size);
    /* Multiplies sums by `factor` and `weights`, in place or not. Where either is 0 the result is
     * taken from `kept`, unless that is null. */
    void (*finish)(void *to, const void *sums, const void *kept, const void *weights, double factor,
                   size_t reals);
} filter_loop;

extern const filter_loop filter_loop_baseline_float, filter_loop_baseline_double,
    filter_loop_avx2_float, filter_loop_avx2_double, filter_loop_avx512_float,
    filter_loop_avx512_double;

#endif
