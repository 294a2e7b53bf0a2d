/* What every sample of a filter or an inverse should be, and how far rounding may move it. */
#ifndef BENCH_SAMPLE_CHECK_H
#define BENCH_SAMPLE_CHECK_H

#include "workload.h"

typedef struct sample_check sample_check;

/* An inverse is held to the signal that its spectra came from, and a filter to swdft's result. */
sample_check *sample_check_open(workload *w);
void sample_check_close(sample_check *c);

/* The index of the first real that is too far off, or -1. A peer adds its windows up one by one,
 * and is allowed the rounding of that. */
ptrdiff_t first_wrong_real(const sample_check *c, const void *samples, bool from_peer);
double expected_real(const sample_check *c, size_t index);

#endif
