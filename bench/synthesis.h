/* What the peers of signals and of images share to make samples from spectra. */
#ifndef BENCH_SYNTHESIS_H
#define BENCH_SYNTHESIS_H

#include "backend.h"
#include "filter_loop.h"
#include "workload.h"

/* Whether it is a filter or an inverse of floating-point data, with any taper and hop but no other
 * option. */
bool suits_synthesis(const problem *job);

/* With the same instruction set as swdft. */
const filter_loop *synthesis_loop(const workload *w);

/* The backward transforms that undo a forward batch. */
fft_batch reversed(fft_batch b);

#endif
