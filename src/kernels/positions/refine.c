/* What only the values at and around a peak can tell: its phase, and the tone between bins that
 * would explain it. Neighbouring windows mostly share their peak, so lanes are fetched together. */
#include "kernels/simd/functions.h"

/* The different peaks of a bundle. */
typedef struct peaks {
    size_t count;
    real_bits indices[REALS];
    bits lanes[REALS];
} peaks;

/* Along one axis. Without values, the real parts are powers. */
typedef struct surroundings {
    cvec below, above;
    vec numbers[SW_BIN_NUMBERS];
    bits present;
} surroundings;

/* In cycles per sample, and the tone's power over the peak's. */
typedef struct fit {
    vec offset, gain;
} fit;

INLINE void list_peaks(peaks *p, const vec *totals)
{
    const bits indices = (bits)totals[1];
    p->count = 0;
    p->indices[0] = 0; /* gcc cannot see that a bundle of one reads it only when it is set */
    p->lanes[0] = (bits)ZERO;
    for (unsigned left = at_least(totals[0], splat(REAL_MIN)); left; p->count++) {
        const real_bits index = ((const real_bits *)&totals[1])[__builtin_ctz(left)];
        p->indices[p->count] = index;
        p->lanes[p->count] = indices == index;
        left &= ~at_least((vec)(p->lanes[p->count] & (bits)splat(1)), splat(1));
    }
}

INLINE vec with_lanes(vec sum, bits lanes, vec x)
{
    return (vec)((bits)sum | (lanes & (bits)x));
}

INLINE cvec with_bin(cvec sum, bits lanes, const char *spectra, uint32_t neighbour, bool values)
{
    const char *at = spectra + (size_t)(neighbour / 2) * (values ? CVEC : VECTOR);
    sum.re = with_lanes(sum.re, lanes, load(at));
    if (values)
        sum.im =
            with_lanes(sum.im, lanes, load(at + VECTOR) * (real)(1 - 2 * (int)(neighbour % 2)));
    return sum;
}

INLINE surroundings look_around(const sw_peak_axis *axis, const peaks *p, const char *spectra,
                                bool values, bool refines)
{
    surroundings s = {0};
    for (size_t i = 0; i < p->count; i++) {
        const sw_neighbours n = axis->neighbours[p->indices[i]];
        const real *numbers = (const real *)axis->numbers + (size_t)n.bin * SW_BIN_NUMBERS;
        UNROLLED
        for (size_t k = 0; k < SW_BIN_NUMBERS; k++)
            s.numbers[k] = with_lanes(s.numbers[k], p->lanes[i], splat(numbers[k]));
        if (!refines || n.below == SW_NO_NEIGHBOUR)
            continue;
        s.below = with_bin(s.below, p->lanes[i], spectra, n.below, values);
        s.above = with_bin(s.above, p->lanes[i], spectra, n.above, values);
        s.present |= p->lanes[i];
    }
    return s;
}

INLINE vec clamped(vec x, vec low, vec high)
{
    return minimum(maximum(x, low), high);
}

/* sin x / x, for |x| up to pi / 2. */
INLINE vec sine_over_angle(vec x)
{
    vec sum = splat(1);
    UNROLLED
    for (size_t i = BY_PRECISION(6, 11); i > 0; i--)
        sum = msub(sum, x * x * (real)(1.0 / (double)(2 * i * (2 * i + 1))), splat(1));
    return sum;
}

/* Without a taper, three bins give a complex tone's offset exactly. `limits` are the tangents of
 * pi / n and of half that. */
INLINE fit fit_tone(real n, const real *limits, cvec centre, surroundings s)
{
    const cvec top = csub(s.below, s.above);
    const cvec bottom = csub(csub(cadd(centre, centre), s.below), s.above);
    const vec ratio = madd(top.re, bottom.re, top.im * bottom.im) / power_of(bottom);
    const vec tangent = blend(s.present & (absolute(ratio) <= REAL_MAX), ratio * limits[0], ZERO);
    const vec angle =
        angle_of((parts){splat(1), clamped(tangent, splat(-limits[1]), splat(limits[1]))});
    const vec gain = sine_over_angle(angle) / sine_over_angle(angle * n);
    return (fit){angle * (real)M_1_PI, gain * gain};
}

/* The vertex of a parabola through the logarithms of three powers, at down, 0 and 1 steps up. It is
 * exact for a Gaussian. */
INLINE fit fit_parabola(vec centre, vec below, vec above, surroundings s)
{
    const vec down = s.numbers[SW_BIN_DOWN], low = below / centre, high = above / centre;
    const vec rise = logarithm2(high);
    const vec curve = (rise * down - logarithm2(low)) / (down * (1 - down)), slope = rise - curve;
    const bits valid =
        s.present & (low > 0) & (high > 0) & (down < 0) & (curve < 0) & (curve >= -REAL_MAX);
    const vec steps =
        blend(valid, clamped(-slope / (curve + curve), down / 2, splat((real)0.5)), ZERO);
    return (fit){steps * s.numbers[SW_BIN_UP],
                 exponential2(blend(valid, madd(curve, steps, slope) * steps, ZERO))};
}

/* From -pi to pi. */
INLINE vec turned_angle(cvec z, vec turns)
{
    const vec shifter = splat((real)(3 * ((real_bits)1 << (FRACTION_BITS - 1))));
    const vec whole = splat((real)(2 * M_PI)), half = splat((real)M_PI);
    const vec angle = madd(turns - ((turns + shifter) - shifter), whole, angle_of(z));
    return blend(angle > half, angle - whole, blend(angle < -half, angle + whole, angle));
}

INLINE void refine_bundles(const sw_refinement *r, bool values)
{
    real limits[SWDFT_MAX_RANK][2] = {{0}};
    for (size_t a = 0; r->refines && a < r->rank; a++) {
        if (r->axes[a].plain > 2) {
            const double half = tan(M_PI_2 / r->axes[a].plain);
            limits[a][0] = (real)(2 * half / (1 - half * half));
            limits[a][1] = (real)half;
        }
    }
    for (size_t b = 0; b < r->count; b++) {
        const vec *totals = (const vec *)r->totals + b * SW_TOTALS;
        const char *spectra = r->spectra + b * (values ? CVEC : VECTOR);
        vec *out = (vec *)r->planes + b, power = totals[0], turns = ZERO;
        cvec centre = CZERO;
        peaks p;
        list_peaks(&p, totals);
        for (size_t i = 0; values && i < p.count; i++)
            centre = with_bin(centre, p.lanes[i], spectra, r->places[p.indices[i]], true);
        for (size_t a = 0; a < r->rank; a++) {
            const sw_peak_axis *axis = &r->axes[a];
            const surroundings s = look_around(axis, &p, spectra, values, r->refines);
            fit f = {ZERO, splat(1)};
            if (any(s.present) && values && axis->plain > 0)
                f = fit_tone((real)axis->plain, limits[a], centre, s);
            else if (any(s.present))
                f = fit_parabola(totals[0], values ? power_of(s.below) : s.below.re,
                                 values ? power_of(s.above) : s.above.re, s);
            f.offset = blend(s.present, f.offset, ZERO);
            out[a * r->count] =
                madd(f.offset, splat((real)axis->rate), s.numbers[SW_BIN_FREQUENCY]);
            power *= f.gain;
            turns += madd(f.offset, splat((real)axis->lever), s.numbers[SW_BIN_TURN]);
        }
        out[r->rank * r->count] = power;
        if (values)
            out[(r->rank + 1) * r->count] = turned_angle(centre, turns);
    }
}

void KERNEL(refine)(const sw_refinement *refinement)
{
    if (refinement->values)
        refine_bundles(refinement, true);
    else
        refine_bundles(refinement, false);
}
