/* The recursive sliding DFT: X[k] becomes (X[k] - oldest sample + newest) exp(2 pi i k / n). It
 * costs one complex product a coefficient, and never forgets a rounding error. */
#ifndef BENCH_RECURSION_H
#define BENCH_RECURSION_H

#include "workload.h"

typedef struct recursion recursion;

/* For a callback case of one axis, in floating point and with no option. It runs on one thread,
 * with the same instruction set as swdft. Its twiddles are correctly rounded. */
recursion *recursion_open(workload *w);
void recursion_run(recursion *r);
void recursion_close(recursion *r);

#endif
