/* An FFT library, as the peers use it. */
#ifndef BENCH_BACKEND_H
#define BENCH_BACKEND_H

#include "isa.h"

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* `count` unscaled transforms, out of place; r2c or c2r if real. Strides are in elements of each
 * side. A c2r transform may overwrite its input, unless `keeps_input`, which needs a rank of 1. */
typedef struct fft_batch {
    bool single, real;
    size_t rank;
    size_t length[3], in_stride[3], out_stride[3];
    size_t count, in_distance, out_distance;
    bool backward, keeps_input;
} fft_batch;

/* A plan is used by one thread, on arrays that are aligned to 16 bytes like those it was made with.
 * Planning may overwrite them. */
typedef struct backend {
    const char *name;
    /* Called once, first. Keeps the library to vectors no wider than swdft's if it can, and returns
     * a line that says which code it runs. */
    const char *(*prepare)(isa kernels);
    void *(*plan)(const fft_batch *batch, void *in, void *out); /* null if it cannot */
    void (*execute)(void *plan, const fft_batch *batch, void *in, void *out);
    void (*destroy)(void *plan, const fft_batch *batch);
} backend;

extern const backend fftw_backend, mkl_backend, ducc0_backend;

/* Roughly the most time that FFTW may spend on measuring for each plan. 0 lifts the limit. */
void limit_fftw_planning(double seconds);

#ifdef __cplusplus
}
#endif

#endif
