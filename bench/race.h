/* Times swdft and its rivals on one workload, taking turns. */
#ifndef BENCH_RACE_H
#define BENCH_RACE_H

#include "workload.h"

#include <stdio.h>

typedef enum entrant {
    OURS,
    RELEASE,
    FFTW_WINDOW,
    FFTW_SHARED,
    MKL,
    DUCC0,
    RECURSIVE, /* the recursive sliding DFT, which has groups of its own */
    FILL,      /* of a stored output */
    READ,      /* of the spectra that an inverse takes */
    PEAK_MAP,  /* swdft's, of the windows that a filter takes */
    ENTRANTS
} entrant;

#define BOTH_FFTW (1U << FFTW_WINDOW | 1U << FFTW_SHARED)
#define PEERS (BOTH_FFTW | 1U << MKL | 1U << DUCC0)
#define EVERYONE ((1U << ENTRANTS) - 1)

extern const char *const entrant_names[ENTRANTS];

typedef struct race_rules {
    unsigned rivals;      /* a mask of entrants */
    const build *release; /* or null */
    size_t rounds;
    bool unchecked; /* saves the memory of one more output */
} race_rules;

/* Holds the rivals to swdft's instruction set where it can, and says what they use. Call it before
 * the first race. */
void race_prepare(const race_rules *rules, FILE *notes);

/* Each entrant's best time over the rounds and over its ways of doing the job, in nanoseconds per
 * coefficient. NaN for those that are not among the rivals, not built in, or do not apply.
 * Exits if any value differs from swdft's in an untimed run. */
void race(workload *w, const race_rules *rules, double times[ENTRANTS]);

#endif
