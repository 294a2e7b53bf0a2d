/* What only the values at and around a peak can tell: its phase, and the tone between bins that
 * would explain it. docs/features.md has the formulas. */
#ifndef SW_FEATURES_PEAK_H
#define SW_FEATURES_PEAK_H

#include "kernels/kernels.h"

/* One axis of a spectrum in natural order, of which real data has half. */
typedef struct sw_peak_axis {
    size_t bins;
    size_t grid;               /* nfft, or 0 for chosen frequencies */
    const double *frequencies; /* per unit */
    double spacing;
    const void *by_index; /* the same in the working precision, for each bin of the spectrum */
    bool plain;           /* no taper and no zero padding: a tone's bins have a closed form */
    double centre;        /* of the taper, in samples */
    size_t origin;        /* the sample that phases refer to */
} sw_peak_axis;

typedef struct sw_peak {
    double frequency[SWDFT_MAX_RANK];
    double power, phase;
} sw_peak;

typedef struct sw_peak_query {
    const sw_kernels *kernels;
    const sw_peak_axis *axes;
    size_t rank;
    const size_t *places;      /* by row-major index: the bin's byte among the kept powers */
    bool has_values;           /* or only their powers, which is enough for a parabola */
    bool refine, power, phase; /* the last two may be left unset if not asked for */
} sw_peak_query;

/* The row-major index of the bin one step up or down an axis, or of its mirror image. SIZE_MAX if
 * there is none, or if it is DC, whose value says nothing about a tone. */
size_t sw_peak_neighbour(const sw_peak_axis *axes, size_t rank, const size_t *bin, size_t along,
                         bool up);

/* For the peak with this row-major index and peak->power. `spectrum` points at the window's own
 * lane. */
void sw_peak_describe(const sw_peak_query *query, const char *spectrum, uint32_t index,
                      sw_peak *peak);

#endif
