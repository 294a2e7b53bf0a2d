#include "ops/features/peak.h"

#include <math.h>

typedef struct value {
    double re, im, power;
} value;

static value value_of(double re, double im)
{
    return (value){re, im, re * re + im * im};
}

static inline size_t neighbour_index(const sw_peak_axis *axes, size_t rank, const size_t *bin,
                                     size_t along, bool up, bool *mirrored)
{
    const size_t length = axes[along].grid ? axes[along].grid : axes[along].bins;
    const bool at_end = bin[along] == (up ? length - 1 : 0);
    if (length < 3 || (at_end && !axes[along].grid))
        return SIZE_MAX;
    const size_t moved = at_end ? length - 1 - bin[along] : up ? bin[along] + 1 : bin[along] - 1;
    /* Beyond the computed half of a real signal's spectrum. */
    *mirrored = moved >= axes[along].bins;
    bool dc = true;
    size_t index = 0;
    for (size_t a = 0; a < rank; a++) {
        size_t k = a == along ? moved : bin[a];
        if (*mirrored && !axes[a].grid)
            return SIZE_MAX;
        k = *mirrored && k ? axes[a].grid - k : k;
        dc &= axes[a].frequencies[k] == 0;
        index = index * axes[a].bins + k;
    }
    return dc ? SIZE_MAX : index;
}

size_t sw_peak_neighbour(const sw_peak_axis *axes, size_t rank, const size_t *bin, size_t along,
                         bool up)
{
    bool mirrored;
    return neighbour_index(axes, rank, bin, along, up, &mirrored);
}

static inline value value_at(const sw_peak_query *query, const char *spectrum, size_t index)
{
    const sw_kernels *kernels = query->kernels;
    if (!query->has_values)
        return (value){.power = sw_real_get(kernels, spectrum + query->places[index], 0)};
    spectrum += 2 * query->places[index];
    return value_of(sw_real_get(kernels, spectrum, 0),
                    sw_real_get(kernels, spectrum + kernels->vector_bytes, 0));
}

static inline bool neighbour(const sw_peak_query *query, const char *spectrum, const size_t *bin,
                             size_t along, bool up, value *z)
{
    bool mirrored;
    const size_t index = neighbour_index(query->axes, query->rank, bin, along, up, &mirrored);
    if (index == SIZE_MAX)
        return false;
    *z = value_at(query, spectrum, index);
    z->im = mirrored ? -z->im : z->im;
    return true;
}

static double clamp(double x, double low, double high)
{
    return x < low ? low : x > high ? high : x;
}

/* Without a taper, three bins give a complex tone's offset exactly. Returns it in cycles per
 * sample, and the tone's power over the peak bin's in any *gain. */
static double fit_tone(size_t grid, value below, value centre, value above, double *gain)
{
    const value top = value_of(below.re - above.re, below.im - above.im);
    const value bottom =
        value_of(2 * centre.re - below.re - above.re, 2 * centre.im - below.im - above.im);
    const double n = (double)grid, half_bin = M_PI / n / 2;
    double ratio = (top.re * bottom.re + top.im * bottom.im) / bottom.power;
    if (!isfinite(ratio) || ratio == 0)
        return 0;
    double angle = clamp(atan(tan(2 * half_bin) * ratio), -half_bin, half_bin);
    if (gain)
        *gain = pow(n * sin(angle) / sin(n * angle), 2);
    return angle / M_PI;
}

/* The vertex of a parabola through the logarithms of three powers, at offsets down, 0 and up. It is
 * exact for a Gaussian. */
static double fit_parabola(double down, double up, value below, value centre, value above,
                           double *gain)
{
    /* The slopes to either side, times down * up. */
    const double falling = log(below.power / centre.power) * up;
    const double rising = log(above.power / centre.power) * down;
    const double curve = (rising - falling) / (down * up * (up - down));
    const double slope = rising / (down * up) - curve * up;
    if (!(down * up < 0 && curve < 0 && isfinite(curve)))
        return 0;
    double offset =
        clamp(-slope / (2 * curve), (down < up ? down : up) / 2, (down < up ? up : down) / 2);
    if (gain)
        *gain = exp((curve * offset + slope) * offset);
    return offset;
}

void sw_peak_describe(const sw_peak_query *query, const char *spectrum, uint32_t index,
                      sw_peak *peak)
{
    const value centre = value_at(query, spectrum, index);
    size_t bin[SWDFT_MAX_RANK] = {0};
    for (size_t a = query->rank; a-- > 0;) {
        const uint32_t bins = (uint32_t)query->axes[a].bins;
        bin[a] = a ? index % bins : index;
        index = a ? index / bins : 0;
        peak->frequency[a] = query->axes[a].frequencies[bin[a]];
    }
    double turn = 0;
    for (size_t a = 0; query->refine && a < query->rank; a++) {
        const sw_peak_axis *axis = &query->axes[a];
        const double *f = axis->frequencies + bin[a];
        value below, above;
        if (!neighbour(query, spectrum, bin, a, false, &below) ||
            !neighbour(query, spectrum, bin, a, true, &above))
            continue;
        const double up = axis->grid ? 1 / (double)axis->grid : (f[1] - f[0]) * axis->spacing;
        const double down = axis->grid ? -up : (f[-1] - f[0]) * axis->spacing;
        double gain = 1, *wanted = query->power ? &gain : NULL;
        const double offset = axis->plain ? fit_tone(axis->grid, below, centre, above, wanted)
                                          : fit_parabola(down, up, below, centre, above, wanted);
        peak->frequency[a] += offset / axis->spacing;
        peak->power *= gain;
        turn -= 2 * M_PI * offset * axis->centre;
    }
    if (query->phase) {
        for (const sw_peak_axis *axis = query->axes; axis < query->axes + query->rank; axis++) {
            const double turns =
                peak->frequency[axis - query->axes] * axis->spacing * (double)axis->origin;
            turn += axis->origin ? 2 * M_PI * (turns - round(turns)) : 0;
        }
        const double phase = atan2(centre.im, centre.re);
        peak->phase = turn == 0 ? phase : remainder(phase + turn, 2 * M_PI);
    }
}
