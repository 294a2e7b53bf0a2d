#include "engine/features.h"

#include "engine/peak.h"

#include <float.h>
#include <math.h>

typedef enum condition { ORDINARY, FLAT, NOT_FINITE } condition;

static condition judge(const sw_features *features, double power, double level)
{
    const double largest = features->kernels->real_bytes == sizeof(float) ? FLT_MAX : DBL_MAX;
    if (!(power <= largest && level <= largest))
        return NOT_FINITE;
    return power <= features->flat * level ? FLAT : ORDINARY;
}

static double unless(condition state, double value)
{
    return state == ORDINARY ? value : state == FLAT ? 0 : NAN;
}

static double phase_of(const sw_peak *peak)
{
    double phase = atan2(peak->im, peak->re);
    return peak->turn == 0 ? phase : remainder(phase + peak->turn, 2 * M_PI);
}

static double moment(const sw_features *features, const sw_feature *feature, const void *spectrum,
                     double level)
{
    const sw_kernels *kernels = features->kernels;
    const swdft_feature_kind kind = feature->kind;
    double sums[SW_MAX_SUMS];
    kernels->sums(spectrum, feature->tables, features->padded, sw_feature_tables(kind), sums);
    const condition state = judge(features, sums[0], level);
    if (kind == SWDFT_FEATURE_POWER || kind == SWDFT_FEATURE_BAND_POWER)
        return state == NOT_FINITE ? NAN : sums[0];
    if (state != ORDINARY)
        return kind == SWDFT_FEATURE_ORIENTATION ? NAN : unless(state, 0);
    if (kind == SWDFT_FEATURE_CENTROID)
        return sums[1] / sums[0];
    if (kind == SWDFT_FEATURE_ENTROPY)
        return fmax(0, kernels->entropy(spectrum, feature->tables, features->padded, sums[0]));
    double twice = atan2(sums[2], sums[1]);
    return (twice == -M_PI ? M_PI : twice) / 2;
}

void sw_features_reduce(const sw_features *features, const void *spectrum, double level, void *out)
{
    const sw_kernels *kernels = features->kernels;
    /* Every bin depends on every sample, so any one of them reveals a sample that is not finite. */
    if (!isfinite(sw_real_get(kernels, spectrum, 0) + sw_real_get(kernels, spectrum, 1)))
        level = NAN;
    sw_peak peak;
    condition state = NOT_FINITE;
    bool searched = false;
    for (size_t i = 0, at = 0; i < features->count; i++) {
        const sw_feature *feature = &features->list[i];
        if (!sw_feature_is_peak(feature->kind)) {
            sw_real_set(kernels, out, at++, moment(features, feature, spectrum, level));
            continue;
        }
        if (!searched || !feature->same_peak) {
            sw_peak_find(features, spectrum, feature->tables, &peak);
            state = judge(features, peak.power, level);
            if (feature->refine && state == ORDINARY)
                sw_peak_refine(features, spectrum, &peak);
            searched = true;
        }
        if (feature->kind == SWDFT_FEATURE_PEAK_POWER)
            sw_real_set(kernels, out, at++, unless(state, peak.power));
        else if (feature->kind == SWDFT_FEATURE_PEAK_PHASE)
            sw_real_set(kernels, out, at++, unless(state, phase_of(&peak)));
        else
            for (size_t a = 0; a < features->rank; a++)
                sw_real_set(kernels, out, at++, unless(state, peak.frequency[a]));
    }
}
