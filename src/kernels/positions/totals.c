/* What comes before and after the reductions of a bundle: its powers, its trend and pedestal, and
 * the features that its totals give. */
#include "kernels/positions/terms.h"
#include "kernels/simd/functions.h"

void KERNEL(powers)(const sw_block *out, const sw_block *in, size_t bins)
{
    const sw_block to = *out, from = *in;
    for (size_t k = 0; k < bins; k++)
        for (size_t b = 0; b < from.count; b++)
            put_power(to.values + k * to.pitch + b * VECTOR,
                      cload(from.values + k * from.pitch + b * CVEC));
}

INLINE void subtract_moments(sw_block block, sw_block powers, sw_terms terms, sw_moments m,
                             size_t count, bool real_moments)
{
    const char *moments[SW_MOST_TERMS];
    for (size_t j = 0; j < count; j++)
        moments[j] = m.values + m.offsets[j];
    for (size_t i = 0; i < terms.count; i++) {
        parts numbers[SW_MOST_TERMS];
        for (size_t j = 0; j < count; j++)
            numbers[j] = factor_at((const char *)terms.numbers + (i * count + j) * COMPLEX);
        char *at = term_at(block, terms, i),
             *power = powers.values ? term_at(powers, terms, i) : NULL;
        for (size_t b = 0; b < block.count; b++, at += CVEC) {
            cvec x = cload(at);
            for (size_t j = 0; j < count; j++)
                x = real_moments
                        ? cmsub(numbers[j], load(moments[j] + b * m.stride), x)
                        : times_plus(negated(cload(moments[j] + b * m.stride)), numbers[j], x);
            if (power)
                put_power(power + b * VECTOR, x);
            else
                cstore(at, x);
        }
    }
}

void KERNEL(subtract)(const sw_block *block, const sw_terms *response, const sw_moments *moments,
                      const sw_block *powers)
{
    const sw_block to = powers ? *powers : (sw_block){0};
    const sw_moments m = *moments;
    if (!m.real)
        subtract_moments(*block, to, *response, m, m.count, false);
    else if (m.count == 1)
        subtract_moments(*block, to, *response, m, 1, true);
    else if (m.count == 2)
        subtract_moments(*block, to, *response, m, 2, true);
    else if (m.count == 3)
        subtract_moments(*block, to, *response, m, 3, true);
    else if (m.count == 4)
        subtract_moments(*block, to, *response, m, 4, true);
    else
        subtract_moments(*block, to, *response, m, m.count, true);
}

void KERNEL(add_pedestal)(void *pedestals, size_t count, const sw_moments *moments,
                          const double *gains)
{
    for (size_t i = 0; i < moments->count; i++) {
        const char *moment = moments->values + moments->offsets[i];
        const vec gain = splat((real)gains[i]);
        for (size_t b = 0; gains[i] != 0 && b < count; b++, moment += moments->stride)
            ((bundle_totals *)pedestals)[b][0] += power_of(scaled(cload(moment), gain));
    }
}

bool KERNEL(out_of_range)(const void *totals, const void *pedestals, size_t count,
                          const sw_size_limits *limits)
{
    const real_bits unit = (real_bits)1 << BY_PRECISION(0, 32);
    const real_bits least = limits->least * unit, faint = limits->faint * unit;
    const real_bits loud = limits->loud * unit, most = limits->most * unit + (unit - 1);
    bits found = {0};
    for (size_t b = 0; b < count; b++) {
        const bits total = (bits)absolute(((const vec *)totals)[b * SW_TOTALS]);
        const bits pedestal = (bits)absolute(((const vec *)pedestals)[b * SW_TOTALS]);
        const bits size = (bits)blend(total > pedestal, (vec)total, (vec)pedestal);
        found |= ((size >= least) & (size < faint)) | ((size >= loud) & (size <= most));
    }
    return any(found);
}

/* Neighbouring windows often share their peak. */
void KERNEL(lookup)(const sw_lookup *lookup)
{
    const sw_lookup l = *lookup;
    for (size_t b = 0; b < l.count; b++) {
        const real_bits *indices = (const real_bits *)((const vec *)l.totals + b * SW_TOTALS + 1);
        real *found = (real *)((vec *)l.plane + b);
        if (!any((bits)load(indices) != *indices)) {
            store(found, splat(((const real *)l.table)[*indices]));
            continue;
        }
        UNROLLED
        for (size_t lane = 0; lane < REALS; lane++) {
            real x = ((const real *)l.table)[indices[lane]];
            OPAQUE(x);
            found[lane] = x;
        }
    }
}

INLINE vec formula_of(sw_formula formula, const vec *t, const vec *given, real unit)
{
    switch (formula) {
    case SW_FORMULA_GIVEN:
        return *given;
    case SW_FORMULA_RATIO:
        return t[1] / t[0] * unit;
    case SW_FORMULA_ENTROPY:
        return maximum(t[1], ZERO);
    case SW_FORMULA_ANGLE: {
        const vec twice = angle_of((parts){t[1] / t[0], t[2] / t[0]});
        return blend(twice <= (real)-M_PI, splat((real)M_PI), twice) / 2;
    }
    case SW_FORMULA_LENGTH:
        return minimum(root(power_of((parts){t[1] / t[0], t[2] / t[0]})), splat(1));
    case SW_FORMULA_SPREAD:
        return root(t[2] / t[0]) * unit;
    case SW_FORMULA_FLATNESS:
        return blend(t[1] >= -REAL_MAX, minimum(exponential2(t[1] / t[2]) * t[2] * unit, splat(1)),
                     ZERO);
    case SW_FORMULA_CORRELATION:
        return minimum(maximum(t[2] / root(t[0]) / root(t[1]), splat(-1)), splat(1));
    default:
        return t[0];
    }
}

void KERNEL(finish)(const sw_finish *finish)
{
    const sw_finish f = *finish;
    const vec nan = splat((real)NAN), if_flat = f.formula == SW_FORMULA_ANGLE ? nan : ZERO;
    vec *plane = f.plane;
    for (size_t b = 0; b < f.count; b++) {
        const vec *t = (const vec *)f.totals + b * SW_TOTALS;
        const vec *pedestals = (const vec *)f.pedestals + b * SW_TOTALS;
        bits finite =
            (absolute(t[0]) <= REAL_MAX) & (pedestals[0] <= REAL_MAX) & (pedestals[1] <= REAL_MAX);
        if (f.formula == SW_FORMULA_PART) {
            for (size_t i = any(~finite) ? 0 : f.parts; i < f.parts; i++)
                plane[i * f.count + b] = blend(finite, plane[i * f.count + b], nan);
            continue;
        }
        vec value = formula_of(f.formula, t, plane + b, (real)f.unit);
        if (f.formula != SW_FORMULA_TOTAL)
            value = blend(t[0] <= pedestals[0] * (real)f.flat, if_flat, value);
        if (f.formula == SW_FORMULA_CORRELATION) {
            value = blend(t[1] <= pedestals[1] * (real)f.flat, ZERO, value);
            finite &= t[1] <= REAL_MAX;
        }
        plane[b] = blend(finite, value, nan);
    }
}
