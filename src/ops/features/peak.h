/* Plans what refining a peak needs to know of the bins around it. */
#ifndef SW_FEATURES_PEAK_H
#define SW_FEATURES_PEAK_H

#include "pass/dft.h"
#include "platform/memory.h"

/* The row-major index of the bin one step up or down an axis, in a spectrum in natural order of
 * which real data has half. Beyond that half it is the mirror image, and *mirrored is set. SIZE_MAX
 * if there is none, or if it is DC, whose value says nothing about a tone. */
size_t sw_peak_neighbour(const sw_dft *dfts, size_t rank, const size_t *bin, size_t along, bool up,
                         bool *mirrored);

/* For all bins of such a spectrum, whose places are known. False if memory runs out. */
bool sw_peak_axis_fill(sw_peak_axis *axis, const sw_dft *dfts, size_t rank, size_t along,
                       bool from_centre, const uint32_t *places, const sw_kernels *kernels,
                       sw_arena *arena);

#endif
