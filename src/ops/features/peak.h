/* Plans what is told of a peak: its frequency, and what refining it needs of the bins around it. */
#ifndef SW_FEATURES_PEAK_H
#define SW_FEATURES_PEAK_H

#include "ops/features/features.h"
#include "pass/dft.h"

/* The bins that may be a peak, in a spectrum in natural order of which real data has half. */
typedef struct sw_candidates {
    const sw_dft *dfts;
    size_t rank, bins;
    const bool *members;
    const double *near; /* the frequency on whose side peaks are reported, or null */
    bool mirrors;       /* each bin stands for its mirror image too */
    bool trusts_dc;     /* as a neighbour. Mostly its value says nothing about a tone. */
    bool from_centre;   /* phases refer to it */
} sw_candidates;

/* The row-major index of the bin one step up or down an axis, or SIZE_MAX if there is none. Beyond
 * the half it is the mirror image, and *mirrored is set. */
size_t sw_peak_neighbour(const sw_candidates *candidates, const size_t *bin, size_t along, bool up,
                         bool *mirrored);

/* These fill in the reducer's tables, and are false if memory runs out. `places` has those of the
 * candidates and their neighbours among the kept rows. */
bool sw_peak_list_frequencies(sw_reducer *reducer, const sw_candidates *candidates,
                              const sw_kernels *kernels, sw_arena *arena);
bool sw_peak_list_surroundings(sw_reducer *reducer, const sw_candidates *candidates,
                               const uint32_t *places, const sw_kernels *kernels, sw_arena *arena);

#endif
