/* The input of a case. Generated data is the same in every run. */
#ifndef BENCH_DATA_H
#define BENCH_DATA_H

#include "spec.h"

typedef struct input {
    char *samples; /* row-major, in the problem's shape and type; free it */
    size_t sample_bytes;
    double largest; /* no real or imaginary part is larger */
    double rms;     /* of the samples' magnitudes */
} input;

input data_make(const problem *p);

#endif
