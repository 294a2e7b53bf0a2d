/* Times swdft and its rivals on one workload, taking turns. */
#ifndef BENCH_RACE_H
#define BENCH_RACE_H

#include "workload.h"

typedef enum entrant { OURS, FFTW_WINDOW, FFTW_SHARED, MKL, DUCC0, FILL, ENTRANTS } entrant;

#define BOTH_FFTW (1U << FFTW_WINDOW | 1U << FFTW_SHARED)
#define EVERYONE ((1U << ENTRANTS) - 1)

double seconds_now(void);

/* Each entrant's best time over the rounds and over its ways of doing the job, in nanoseconds per
 * coefficient. NaN for those that are not in the `rivals` mask, not built in, or do not apply.
 * Exits if any result differs from swdft's. */
void race(workload *w, unsigned rivals, size_t rounds, double times[ENTRANTS]);

#endif
