#include "engine/peak.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

void sw_peak_find(const sw_features *features, const void *spectrum, const void *candidates,
                  sw_peak *peak)
{
    size_t index = features->kernels->peak(spectrum, candidates, features->padded, &peak->power);
    sw_value z = sw_value_at(features->kernels, spectrum, index);
    peak->re = z.re;
    peak->im = z.im;
    peak->turn = 0;
    for (size_t a = features->rank; a-- > 0;) {
        const sw_feature_axis *axis = &features->axes[a];
        /* On many processors a 64-bit division takes as long as a small window's search. */
        // NOLINTBEGIN(clang-analyzer-core.DivideZero): every axis has a bin
        size_t outer = index < axis->bins    ? 0
                       : index <= UINT32_MAX ? (uint32_t)index / (uint32_t)axis->bins
                                             : index / axis->bins;
        // NOLINTEND(clang-analyzer-core.DivideZero)
        peak->bin[a] = index - outer * axis->bins;
        peak->frequency[a] = axis->frequencies[peak->bin[a]];
        index = outer;
    }
}

/* The bin one step up or down from the peak. False if there is none, or if it is DC, whose value
 * says nothing about the tone. */
static bool neighbour(const sw_features *features, const void *spectrum, const sw_peak *peak,
                      size_t along, bool up, sw_value *z)
{
    const sw_feature_axis *axes = features->axes;
    size_t bin[SWDFT_MAX_RANK];
    memcpy(bin, peak->bin, sizeof bin);
    const size_t length = axes[along].grid ? axes[along].grid : axes[along].bins;
    const bool at_end = bin[along] == (up ? length - 1 : 0);
    if (length < 3 || (at_end && !axes[along].grid))
        return false;
    if (at_end)
        bin[along] = up ? 0 : length - 1;
    else
        bin[along] = up ? bin[along] + 1 : bin[along] - 1;
    /* Beyond the computed half of a real signal's spectrum. */
    const bool mirrored = bin[along] >= axes[along].bins;
    bool dc = true;
    size_t index = 0;
    for (size_t a = 0; a < features->rank; a++) {
        if (mirrored && !axes[a].grid)
            return false;
        size_t k = mirrored && bin[a] ? axes[a].grid - bin[a] : bin[a];
        dc = dc && axes[a].frequencies[k] == 0;
        index = index * axes[a].bins + k;
    }
    *z = sw_value_at(features->kernels, spectrum, index);
    if (mirrored)
        z->im = -z->im;
    return !dc;
}

static double clamp(double x, double low, double high)
{
    return x < low ? low : x > high ? high : x;
}

/* Without a taper, three bins give a complex tone's offset exactly. Returns it in cycles per
 * sample, and the tone's power over the peak bin's in *gain. */
static double fit_tone(size_t grid, sw_value below, sw_value centre, sw_value above, double *gain)
{
    const sw_value top = {below.re - above.re, below.im - above.im};
    const sw_value bottom = {2 * centre.re - below.re - above.re,
                             2 * centre.im - below.im - above.im};
    const double n = (double)grid, half_bin = M_PI / n / 2;
    double ratio = (top.re * bottom.re + top.im * bottom.im) / sw_power_of(bottom);
    if (!isfinite(ratio) || ratio == 0)
        return 0;
    double angle = clamp(atan(tan(2 * half_bin) * ratio), -half_bin, half_bin);
    double amplitude = n * sin(angle) / sin(n * angle);
    *gain = amplitude * amplitude;
    return angle / M_PI;
}

/* The vertex of a parabola through the logarithms of three powers, at offsets down, 0 and up. It is
 * exact for a Gaussian. */
static double fit_parabola(double down, double up, sw_value below, sw_value centre, sw_value above,
                           double *gain)
{
    const double slope_down = log(sw_power_of(below) / sw_power_of(centre)) / down;
    const double slope_up = log(sw_power_of(above) / sw_power_of(centre)) / up;
    const double curve = (slope_up - slope_down) / (up - down), slope = slope_up - curve * up;
    if (!(down * up < 0 && curve < 0 && isfinite(curve)))
        return 0;
    double offset = clamp(-slope / (2 * curve), fmin(down, up) / 2, fmax(down, up) / 2);
    *gain = exp((curve * offset + slope) * offset);
    return offset;
}

void sw_peak_refine(const sw_features *features, const void *spectrum, sw_peak *peak)
{
    const sw_value centre = {peak->re, peak->im};
    for (size_t a = 0; a < features->rank; a++) {
        const sw_feature_axis *axis = &features->axes[a];
        const double *f = axis->frequencies + peak->bin[a];
        sw_value below, above;
        if (!neighbour(features, spectrum, peak, a, false, &below) ||
            !neighbour(features, spectrum, peak, a, true, &above))
            continue;
        const double up = axis->grid ? 1 / (double)axis->grid : f[1] - f[0];
        const double down = axis->grid ? -up : f[-1] - f[0];
        double gain = 1;
        double offset = axis->plain ? fit_tone(axis->grid, below, centre, above, &gain)
                                    : fit_parabola(down, up, below, centre, above, &gain);
        peak->frequency[a] += offset;
        peak->power *= gain;
        peak->turn -= 2 * M_PI * offset * axis->centre;
    }
}
