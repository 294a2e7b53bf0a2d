/* Reductions of spectra on position lanes. Each lane is another window, so they are plain running
 * maxima and sums. A few bundles go together, to share each term and hide each other's latency. */
#include "kernels/shared/search.h"
#include "kernels/simd/functions.h"

#define MOST_TOGETHER 8

typedef vec bundle_totals[SW_TOTALS];

/* Runs `reduce` on every bundle of the block: `most` at a time, then half as many, then singly. */
#define SOME_BUNDLES(together, reduce, argument)                                                   \
    for (; b.count >= (together);                                                                  \
         b.count -= (together), b.values += (together)*VECTOR, t += (together))                    \
    reduce(b, list, t, together, argument)
#define EACH_BUNDLE(most, reduce, argument)                                                        \
    const sw_terms list = *terms;                                                                  \
    sw_block b = *block;                                                                           \
    bundle_totals *t = totals;                                                                     \
    SOME_BUNDLES(most, reduce, argument);                                                          \
    SOME_BUNDLES((most) / 2, reduce, argument);                                                    \
    SOME_BUNDLES(1, reduce, argument)

INLINE char *term_at(sw_block block, sw_terms terms, size_t i)
{
    char *at = block.values + terms.bins[i] * block.pitch;
    OPAQUE(at);
    return at;
}

INLINE vec number_at(sw_terms terms, size_t i)
{
    return splat(((const real *)terms.numbers)[i]);
}

void KERNEL(powers)(const sw_block *out, const sw_block *in, size_t bins)
{
    const sw_block to = *out, from = *in;
    for (size_t k = 0; k < bins; k++)
        for (size_t b = 0; b < from.count; b++)
            put_power(to.values + k * to.pitch + b * VECTOR,
                      cload(from.values + k * from.pitch + b * CVEC));
}

INLINE void search(sw_block block, sw_terms terms, bundle_totals *totals, size_t together,
                   int unused)
{
    (void)unused;
    leader leaders[MOST_TOGETHER] = {0};
    for (size_t i = 0; i < terms.count; i++) {
        const char *at = term_at(block, terms, i);
        const vec index = index_at(terms.numbers, i);
        UNROLLED
        for (size_t b = 0; b < together; b++) {
            vec power = load(at + b * VECTOR);
            HOLD(power);
            /* Alone, a branch that is seldom taken is faster than a chain of maxima. */
            if (REALS > 1 ||
                __builtin_expect(
                    !(power[0] < totals[b][0][0]) && !(power[0] <= leaders[b].power[0]), false))
                consider(&leaders[b], power, index);
        }
    }
    UNROLLED
    for (size_t b = 0; b < together; b++)
        add_leader(totals[b], leaders[b]);
}

REDUCE_KERNEL(peak)
{
    EACH_BUNDLE(MOST_TOGETHER / 2, search, 0);
}

INLINE vec times_logarithm(vec p)
{
    return p * logarithm2(p);
}

/* What is summed over the terms, for a bundle that has a vector v. */
typedef enum summand {
    OF_POWERS,     /* each number times P */
    OF_ENTROPIES,  /* a p log2 p, for p = v P */
    OF_LOGARITHMS, /* a log2 p, and a */
    OF_MOMENTS,    /* a P, and a b P */
    OF_DEVIATIONS  /* a (b - v)^2 P */
} summand;

INLINE void add_term(vec *sums, summand what, vec power, const vec *numbers, size_t count, vec v)
{
    if (what == OF_POWERS) {
        UNROLLED
        for (size_t n = 0; n < count; n++)
            sums[n] = madd(power, numbers[n], sums[n]);
    } else if (what == OF_ENTROPIES) {
        sums[0] = madd(times_logarithm(power * v), numbers[0], sums[0]);
    } else if (what == OF_LOGARITHMS) {
        const vec share = power * v;
        sums[0] = madd(blend(share < REAL_MIN, splat((real)-INFINITY), logarithm2(share)),
                       numbers[0], sums[0]);
        sums[1] += numbers[0];
    } else if (what == OF_MOMENTS) {
        sums[0] = madd(power, numbers[0], sums[0]);
        sums[1] = madd(power, numbers[0] * numbers[1], sums[1]);
    } else {
        const vec deviation = numbers[1] - v;
        sums[0] = madd(power * numbers[0], deviation * deviation, sums[0]);
    }
}

/* Each term has `count` numbers. */
INLINE void sum_terms(sw_block block, sw_terms terms, bundle_totals *sums, size_t together,
                      size_t count, summand what, const vec *given)
{
    const size_t made = what == OF_LOGARITHMS ? 2 : what == OF_DEVIATIONS ? 1 : count;
    for (size_t low = 0; low < terms.count; low += SW_SUM_CHUNK) {
        bundle_totals partial[MOST_TOGETHER] = {0};
        for (size_t i = low; i < sw_min(low + SW_SUM_CHUNK, terms.count); i++) {
            const char *at = term_at(block, terms, i);
            vec numbers[SW_TOTALS] = {0};
            UNROLLED
            for (size_t n = 0; n < count; n++)
                numbers[n] = number_at(terms, i * count + n);
            UNROLLED
            for (size_t b = 0; b < together; b++)
                add_term(partial[b], what, load(at + b * VECTOR), numbers, count,
                         given ? given[b] : ZERO);
        }
        UNROLLED
        for (size_t i = 0; i < together * made; i++) {
            vec *sum = &sums[i / made][i % made];
            *sum = low ? *sum + partial[i / made][i % made] : partial[i / made][i % made];
        }
    }
}

INLINE void add_sums(sw_block block, sw_terms terms, bundle_totals *totals, size_t together,
                     size_t count)
{
    bundle_totals sums[MOST_TOGETHER] = {0};
    sum_terms(block, terms, sums, together, count, OF_POWERS, NULL);
    UNROLLED
    for (size_t i = 0; i < together * count; i++)
        totals[i / count][i % count] += sums[i / count][i % count];
}

REDUCE_KERNEL(sum)
{
    EACH_BUNDLE(MOST_TOGETHER, add_sums, 1);
}

REDUCE_KERNEL(two_sums)
{
    EACH_BUNDLE(MOST_TOGETHER / 2, add_sums, 2);
}

REDUCE_KERNEL(three_sums)
{
    EACH_BUNDLE(MOST_TOGETHER / 2, add_sums, 3);
}

/* Shares are always of the total so far, so nothing overflows or cancels. New terms shrink the
 * earlier shares by a factor a, which turns their entropy H into a H - a log2 a. */
INLINE void add_entropy(sw_block block, sw_terms terms, bundle_totals *totals, size_t together,
                        size_t count)
{
    bundle_totals sums[MOST_TOGETHER] = {0};
    vec scales[MOST_TOGETHER];
    sum_terms(block, terms, sums, together, count, OF_POWERS, NULL);
    UNROLLED
    for (size_t b = 0; b < together; b++) {
        vec *t = totals[b];
        const vec total = t[0] + sums[b][0], divisor = maximum(total, splat(REAL_MIN));
        const vec shrink = t[0] / divisor;
        scales[b] = 1 / divisor;
        t[0] = total;
        t[1] = madd(shrink, t[1], -times_logarithm(shrink));
    }
    sum_terms(block, terms, sums, together, count, OF_ENTROPIES, scales);
    UNROLLED
    for (size_t b = 0; b < together; b++)
        totals[b][1] -= sums[b][0];
}

REDUCE_KERNEL(entropy)
{
    EACH_BUNDLE(MOST_TOGETHER / 2, add_entropy, 1);
}

/* Deviations are from the mean so far, so that nothing cancels in a narrow peak. New terms move the
 * mean by d, which adds d^2 times their sum to the earlier terms' deviations. */
INLINE void add_spread(sw_block block, sw_terms terms, bundle_totals *totals, size_t together,
                       size_t count)
{
    bundle_totals sums[MOST_TOGETHER] = {0};
    vec means[MOST_TOGETHER];
    sum_terms(block, terms, sums, together, count, OF_MOMENTS, NULL);
    UNROLLED
    for (size_t b = 0; b < together; b++) {
        vec *t = totals[b];
        const vec earlier = t[0], mean = t[1] / maximum(earlier, splat(REAL_MIN));
        t[0] += sums[b][0];
        t[1] += sums[b][1];
        means[b] = t[1] / maximum(t[0], splat(REAL_MIN));
        t[2] = madd(earlier, (means[b] - mean) * (means[b] - mean), t[2]);
    }
    sum_terms(block, terms, sums, together, count, OF_DEVIATIONS, means);
    UNROLLED
    for (size_t b = 0; b < together; b++)
        totals[b][2] += sums[b][0];
}

REDUCE_KERNEL(spread)
{
    EACH_BUNDLE(MOST_TOGETHER / 2, add_spread, 2);
}

/* As for the entropy, shares are of the total so far. The data's unit then costs no digits. */
INLINE void add_flatness(sw_block block, sw_terms terms, bundle_totals *totals, size_t together,
                         size_t count)
{
    bundle_totals sums[MOST_TOGETHER] = {0};
    vec scales[MOST_TOGETHER];
    sum_terms(block, terms, sums, together, count, OF_POWERS, NULL);
    UNROLLED
    for (size_t b = 0; b < together; b++) {
        vec *t = totals[b];
        const vec total = t[0] + sums[b][0], divisor = maximum(total, splat(REAL_MIN));
        scales[b] = 1 / divisor;
        t[1] = madd(t[2], logarithm2(t[0] / divisor), t[1]);
        t[0] = total;
    }
    sum_terms(block, terms, sums, together, count, OF_LOGARITHMS, scales);
    UNROLLED
    for (size_t b = 0; b < together; b++) {
        totals[b][1] += sums[b][0];
        totals[b][2] += sums[b][1];
    }
}

REDUCE_KERNEL(flatness)
{
    EACH_BUNDLE(MOST_TOGETHER / 2, add_flatness, 1);
}

INLINE void add_rings(sw_block block, sw_terms terms, bundle_totals *totals, size_t together,
                      sw_block planes)
{
    const real_bits *rings = (const real_bits *)terms.numbers + 1;
    vec all[MOST_TOGETHER] = {0};
    for (size_t i = 0; i < terms.count;) {
        const real_bits ring = rings[2 * i];
        const size_t end = sw_min(i + SW_SUM_CHUNK, terms.count);
        vec *plane = (vec *)(planes.values + (size_t)ring * planes.pitch),
            sums[MOST_TOGETHER] = {0};
        do {
            const char *at = term_at(block, terms, i);
            UNROLLED
            for (size_t b = 0; b < together; b++)
                sums[b] = madd(load(at + b * VECTOR), number_at(terms, 2 * i), sums[b]);
        } while (++i < end && rings[2 * i] == ring);
        UNROLLED
        for (size_t b = 0; b < together; b++) {
            plane[b] += sums[b];
            all[b] += sums[b];
        }
    }
    UNROLLED
    for (size_t b = 0; b < together; b++)
        totals[b][0] += all[b];
}

void KERNEL(rings)(const sw_block *block, const sw_terms *terms, void *totals,
                   const sw_block *planes)
{
    EACH_BUNDLE(MOST_TOGETHER, add_rings,
                ((sw_block){planes->values + (b.values - block->values), 0, planes->pitch}));
}

/* Neighbouring terms mostly have the same numbers, and then their sum is weighed once. */
INLINE void add_products(sw_block x, const char *y, sw_terms terms, bundle_totals *totals,
                         size_t together, sw_block rings)
{
    const char *numbers = terms.numbers;
    for (size_t i = 0; i < terms.count;) {
        const size_t first = i, end = sw_min(i + SW_SUM_CHUNK, terms.count);
        bundle_totals sums[MOST_TOGETHER / 2] = {0};
        do {
            const char *from = term_at(x, terms, i), *other = y + (from - x.values);
            UNROLLED
            for (size_t b = 0; b < together; b++) {
                cvec u = cload(from + b * CVEC), v = cload(other + b * CVEC);
                CHOLD(u);
                CHOLD(v);
                sums[b][0] = madd(u.re, u.re, madd(u.im, u.im, sums[b][0]));
                sums[b][1] = madd(v.re, v.re, madd(v.im, v.im, sums[b][1]));
                sums[b][2] = madd(u.re, v.re, madd(u.im, v.im, sums[b][2]));
            }
        } while (++i < end && !memcmp(numbers + i * COMPLEX, numbers + first * COMPLEX, COMPLEX));
        const size_t ring = (size_t)((const real_bits *)terms.numbers)[2 * first + 1];
        bundle_totals *own = (bundle_totals *)(rings.values + ring * rings.pitch);
        UNROLLED
        for (size_t n = 0; n < together * SW_TOTALS; n++) {
            const vec sum = sums[n / SW_TOTALS][n % SW_TOTALS] * number_at(terms, 2 * first);
            own[n / SW_TOTALS][n % SW_TOTALS] += sum;
            totals[n / SW_TOTALS][n % SW_TOTALS] += sum;
        }
    }
}

void KERNEL(correlate)(const sw_block *x, const sw_block *y, const sw_terms *terms, void *totals,
                       const sw_block *rings)
{
    for (size_t b = 0, together; b < x->count; b += together) {
        const sw_block first = {x->values + b * CVEC, 0, x->pitch};
        const sw_block own = {rings->values + b * sizeof(bundle_totals), 0, rings->pitch};
        const char *second = y->values + b * CVEC;
        bundle_totals *t = (bundle_totals *)totals + b;
        if (x->count - b >= 4)
            add_products(first, second, *terms, t, together = 4, own);
        else if (x->count - b >= 2)
            add_products(first, second, *terms, t, together = 2, own);
        else
            add_products(first, second, *terms, t, together = 1, own);
    }
}

REDUCE_KERNEL(real_part)
{
    bundle_totals *t = totals;
    for (size_t i = 0; i < terms->count; i++)
        for (size_t b = 0; b < block->count; b++)
            t[b][0] += load(term_at(*block, *terms, i) + b * CVEC) * number_at(*terms, i);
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
