/* The table of features: how each is computed. options/features.h has what users see of them. */
#ifndef SW_FEATURES_KINDS_H
#define SW_FEATURES_KINDS_H

#include "kernels/reduction.h"
#include "options/features.h"

/* A bin, as the features see it. */
typedef struct sw_wave {
    double radius; /* in `unit`, as are x and y */
    double x, y;   /* along the last windowed axis, and the one before it */
    bool aliased;  /* x or y is Nyquist, whose sign means nothing */
    double unit;
    size_t index; /* in the spectrum that the caller would get, if the feature has weights */
} sw_wave;

/* What of a peak a feature is. */
typedef enum sw_peak_part {
    SW_NO_PEAK,
    SW_PEAK_FREQUENCY,
    SW_PEAK_POWER,
    SW_PEAK_PHASE
} sw_peak_part;

typedef struct sw_kind {
    sw_reduction reduction;
    sw_formula formula;
    sw_peak_part peak;
    bool keeps_dc;     /* in its band, without being asked to */
    bool counts_holes; /* instead of reducing: it has no band and no reducer */
    /* Optional. Changes a bin's numbers for the reduction, which start as 1, 0 and 0. False leaves
     * the bin out of the band. */
    bool (*weigh)(const swdft_feature *feature, const sw_wave *wave, double *numbers);
} sw_kind;

/* By swdft_feature_kind. */
extern const sw_kind sw_kinds[];

/* Lets an edge that is given in decimals, such as 0.1 or pi/4, include the bins on it. */
#define SW_EDGE_SLACK 1e-12

static inline bool sw_band_keeps_dc(const swdft_feature *feature)
{
    return sw_kinds[feature->kind].keeps_dc || feature->include_dc;
}

/* True if no option narrows it. */
static inline bool sw_band_is_whole(const swdft_feature *feature)
{
    return feature->radius == 0 && feature->min_frequency == 0 && feature->max_frequency == 0 &&
           feature->sector_width == 0 && !feature->weights && !feature->edges;
}

/* True if it is a plain sum of powers, which no window is too flat for. */
static inline bool sw_kind_is_sum(const sw_kind *kind)
{
    return kind->formula == SW_FORMULA_TOTAL || kind->formula == SW_FORMULA_PART;
}

#endif
