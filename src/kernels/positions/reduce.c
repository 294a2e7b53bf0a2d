/* Reductions of spectra on position lanes, but for those of shared/sums.c. Each lane is another
 * window, so they are plain running maxima and sums. */
#include "kernels/positions/terms.h"
#include "kernels/shared/search.h"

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
