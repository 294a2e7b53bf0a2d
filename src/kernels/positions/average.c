/* Sums of powers and products over windows, where reduce.c has sums over bins. */
#include "kernels/simd/functions.h"

#define BINS_TOGETHER 4

INLINE void add_bins(vec *sums, sw_block block, const bits *counts, size_t together)
{
    vec partial[BINS_TOGETHER] = {0};
    for (size_t b = 0; b < block.count; b++) {
        UNROLLED
        for (size_t k = 0; k < together; k++)
            partial[k] +=
                (vec)((bits)load(block.values + k * block.pitch + b * VECTOR) & counts[b]);
    }
    UNROLLED
    for (size_t k = 0; k < together; k++)
        sums[k] += partial[k];
}

void KERNEL(add_powers)(void *sums, const sw_block *powers, size_t bins, const void *pedestals)
{
    bits counts[SW_MAX_BURST];
    sw_block block = *powers;
    for (size_t b = 0; b < block.count; b++)
        counts[b] = ((const vec *)pedestals)[b * SW_TOTALS] <= REAL_MAX;
    size_t k = 0;
    for (; k + BINS_TOGETHER <= bins; k += BINS_TOGETHER) {
        add_bins((vec *)sums + k, block, counts, BINS_TOGETHER);
        block.values += BINS_TOGETHER * block.pitch;
    }
    for (; k < bins; k++, block.values += block.pitch)
        add_bins((vec *)sums + k, block, counts, 1);
}

/* Bundle b, or 0 in the lanes that do not count. Without `counts`, all do. */
INLINE cvec counted(const char *bundles, size_t b, const bits *counts)
{
    cvec z = cload(bundles + b * CVEC);
    if (counts)
        z = (cvec){(vec)((bits)z.re & counts[b]), (vec)((bits)z.im & counts[b])};
    CHOLD(z);
    return z;
}

/* Part by part. */
INLINE cvec with_products(cvec sums, cvec u, cvec v)
{
    return (cvec){madd(u.re, v.re, sums.re), madd(u.im, v.im, sums.im)};
}

/* Each product has a sum of its own. So no sum waits for another, and equal inputs give an
 * imaginary part of exactly 0. */
INLINE void add_products_of_bins(vec *to, sw_block x, const char *second, size_t bins,
                                 const bits *counts)
{
    const char *first = x.values;
    for (size_t k = 0; k < bins; k++, to += SW_CROSS_SUMS, first += x.pitch, second += x.pitch) {
        cvec xx = CZERO, yy = CZERO, re = CZERO, im = CZERO;
        for (size_t b = 0; b < x.count; b++) {
            const cvec u = counted(first, b, counts), v = counted(second, b, counts);
            xx = with_products(xx, u, u);
            yy = with_products(yy, v, v);
            re = with_products(re, u, v);
            im = with_products(im, u, exchanged(v));
        }
        to[SW_CROSS_XX] += xx.re + xx.im;
        to[SW_CROSS_YY] += yy.re + yy.im;
        to[SW_CROSS_RE] += re.re + re.im;
        to[SW_CROSS_IM] += im.re - im.im;
    }
}

void KERNEL(add_cross)(void *sums, const sw_block *x, const sw_block *y, size_t bins,
                       const void *pedestals)
{
    bits counts[SW_MAX_BURST], left_out = {0};
    for (size_t b = 0; b < x->count; b++) {
        const vec *both = (const vec *)pedestals + b * SW_TOTALS;
        counts[b] = (both[0] <= REAL_MAX) & (both[1] <= REAL_MAX);
        left_out |= ~counts[b];
    }
    if (any(left_out))
        add_products_of_bins(sums, *x, y->values, bins, counts);
    else
        add_products_of_bins(sums, *x, y->values, bins, NULL);
}

void KERNEL(add_lanes)(void *out, const void *sums, size_t count)
{
    for (size_t low = 0; low < count; low += REALS) {
        vec x[REALS];
        UNROLLED
        for (size_t i = 0; i < REALS; i++)
            x[i] = ((const vec *)sums)[sw_min(low + i, count - 1)];
        transpose(x, REALS, 1);
        UNROLLED
        for (size_t half = REALS / 2; half; half /= 2) {
            UNROLLED
            for (size_t i = 0; i < half; i++)
                x[i] += x[i + half];
        }
        store((real *)out + low, x[0]);
    }
}
