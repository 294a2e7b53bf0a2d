/* The reductions that are sums over all terms, for bundles and for lone windows. */
#include "kernels/simd/functions.h"

#if SW_POSITIONS
#include "kernels/positions/terms.h"
#else
#include "kernels/lone/terms.h"
#endif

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

INLINE size_t sums_made(summand what, size_t count)
{
    return what == OF_LOGARITHMS ? 2 : what == OF_DEVIATIONS ? 1 : count;
}

#if SW_POSITIONS

/* Each term has `count` numbers. */
INLINE void sum_terms(sw_block block, sw_terms terms, bundle_totals *sums, size_t together,
                      size_t count, summand what, const vec *given)
{
    const size_t made = sums_made(what, count);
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

#else

/* So many terms from term i on. Lanes beyond them repeat the last. */
INLINE void add_lone_terms(vec *sums, sw_block block, sw_terms terms, size_t i, size_t some,
                           size_t count, summand what, vec v)
{
    vec numbers[SW_TOTALS] = {0};
    UNROLLED
    for (size_t n = 0; n < count; n++)
        numbers[n] = numbers_from(terms, i, some, count, n);
    add_term(sums, what, powers_from(block, terms, i, some), numbers, count, v);
}

/* The same for a lone window, with its terms in the lanes. Each sum ends up in all of them. */
INLINE void sum_terms(sw_block block, sw_terms terms, bundle_totals *sums, size_t together,
                      size_t count, summand what, const vec *given)
{
    const size_t made = sums_made(what, count), whole = terms.count / REALS * REALS;
    const vec v = given ? *given : ZERO;
    bundle_totals all = {0}, rest = {0};
    (void)together;
    for (size_t low = 0; low < whole; low += LONE_CHUNK) {
        bundle_totals partial = {0};
        for (size_t i = low; i < sw_min(low + LONE_CHUNK, whole); i += REALS)
            add_lone_terms(partial, block, terms, i, REALS, count, what, v);
        UNROLLED
        for (size_t n = 0; n < made; n++)
            all[n] += partial[n];
    }
    if (whole < terms.count)
        add_lone_terms(rest, block, terms, whole, terms.count - whole, count, what, v);
    UNROLLED
    for (size_t n = 0; n < made; n++)
        (*sums)[n] = sum_of_lanes(all[n] + blend(slots_below(terms.count - whole), rest[n], ZERO));
}

#endif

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
