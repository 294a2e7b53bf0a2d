/* The inner loop of the recursive sliding DFT, compiled once per instruction set and precision. */
#ifndef BENCH_RECURSION_LOOP_H
#define BENCH_RECURSION_LOOP_H

#include <stdbool.h>
#include <stddef.h>

/* Every array of bins starts on a cache line, and has `bytes`, which is whole lines. */
typedef struct recursion_state {
    size_t bytes;
    bool is_complex; /* the samples */
    void *spectrum;  /* of the latest window */
    /* For each bin with the twiddle c + i s, the pairs (c, c) and (-s, s). */
    void *cosines, *sines;
} recursion_state;

typedef struct recursion_loop {
    /* For each of `count` samples that enter and leave, moves the window on and appends its
     * spectrum to `out`. `changes` is room for `count` complex values. */
    void (*slide)(const recursion_state *s, const void *entering, const void *leaving, size_t count,
                  void *changes, void *out);
} recursion_loop;

extern const recursion_loop recursion_loop_baseline_float, recursion_loop_baseline_double,
    recursion_loop_avx2_float, recursion_loop_avx2_double, recursion_loop_avx512_float,
    recursion_loop_avx512_double;

#endif
