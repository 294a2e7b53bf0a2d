/* Reduces one window's spectrum to feature values, as docs/features.md defines them. */
#ifndef SW_FEATURES_H
#define SW_FEATURES_H

#include "kernels/kernels.h"

typedef struct sw_value {
    double re, im;
} sw_value;

static inline sw_value sw_value_at(const sw_kernels *kernels, const void *spectrum, size_t index)
{
    return (sw_value){sw_real_get(kernels, spectrum, 2 * index),
                      sw_real_get(kernels, spectrum, 2 * index + 1)};
}

static inline double sw_power_of(sw_value z)
{
    return z.re * z.re + z.im * z.im;
}

typedef struct sw_feature {
    swdft_feature_kind kind;
    bool refine;
    bool same_peak; /* as the peak feature before it */
    /* Weights per computed bin, one table after another. Peaks: 1 for a candidate, else 0. The
     * others start with how many bins of the band each computed bin stands for; the centroid then
     * has that times |f|, and the orientation times the cosine and the sine of twice the angle. */
    const void *tables;
} sw_feature;

typedef struct sw_feature_axis {
    size_t bins;
    size_t grid; /* nfft, or 0 for chosen frequencies */
    const double *frequencies;
    bool plain;    /* no taper and no zero padding, so a tone's bins have a closed form */
    double centre; /* of the taper, in samples */
} sw_feature_axis;

typedef struct sw_features {
    const sw_kernels *kernels;
    size_t rank, count;
    sw_feature *list;
    sw_feature_axis axes[SWDFT_MAX_RANK];
    size_t padded; /* bins, and zeros up to a whole number of vectors of power */
    double gain;   /* power that a constant of 1 has at DC */
    double flat;   /* share of the DC power below which a band holds only rounding error */
} sw_features;

static inline bool sw_feature_is_peak(swdft_feature_kind kind)
{
    return kind <= SWDFT_FEATURE_PEAK_PHASE;
}

static inline size_t sw_feature_tables(swdft_feature_kind kind)
{
    return kind == SWDFT_FEATURE_ORIENTATION ? 3 : kind == SWDFT_FEATURE_CENTROID ? 2 : 1;
}

/* `level` is the window's power at DC before detrending. */
void sw_features_reduce(const sw_features *features, const void *spectrum, double level, void *out);

#endif
