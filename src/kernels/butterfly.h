/* Small DFTs of an array of vectors, in place and in natural order. */
#ifndef SW_BUTTERFLY_H
#define SW_BUTTERFLY_H

#include "kernels/variant.h"

/* a - i b and a + i b */
INLINE void rotate_pair(vec a, vec b, vec *minus, vec *plus)
{
    vec swapped = swap(b);
    *minus = madd(swapped, PLUS_MINUS, a);
    *plus = msub(swapped, PLUS_MINUS, a);
}

INLINE void dft2(vec *a, vec *b)
{
    vec sum = *a + *b;
    *b = *a - *b;
    *a = sum;
}

INLINE void dft4(vec *x)
{
    vec even_sum = x[0] + x[2], even_difference = x[0] - x[2];
    vec odd_sum = x[1] + x[3], odd_difference = x[1] - x[3];
    x[0] = even_sum + odd_sum;
    x[2] = even_sum - odd_sum;
    rotate_pair(even_difference, odd_difference, &x[1], &x[3]);
}

INLINE void dft8(vec *x)
{
    const vec half_root = splat((real)0.70710678118654752440);
    vec even[4] = {x[0], x[2], x[4], x[6]};
    vec odd[4] = {x[1], x[3], x[5], x[7]};
    dft4(even);
    dft4(odd);
    /* The twiddles of nodes 1 and 3 are (1 - i) and -(1 + i), over the root of 2. */
    vec first = madd(swap(odd[1]), PLUS_MINUS, odd[1]);
    vec third = msub(swap(odd[3]), PLUS_MINUS, odd[3]);
    x[0] = even[0] + odd[0];
    x[4] = even[0] - odd[0];
    x[1] = madd(first, half_root, even[1]);
    x[5] = msub(first, half_root, even[1]);
    rotate_pair(even[2], odd[2], &x[2], &x[6]);
    x[3] = msub(third, half_root, even[3]);
    x[7] = madd(third, half_root, even[3]);
}

/* Inputs j and radix - j meet the same cosine and opposite sines, and so do the outputs, which
 * leaves a quarter of the products. `pairs` is scratch for radix vectors. */
INLINE void dft_odd(size_t radix, vec *x, vec *pairs, const real *roots)
{
    const size_t half = radix / 2, block = sw_min(half, SW_ODD_BLOCK);
    const vec first = x[0];
    UNROLLED
    for (size_t j = 0; j < half; j++) {
        pairs[2 * j] = x[j + 1] + x[radix - 1 - j];
        pairs[2 * j + 1] = x[j + 1] - x[radix - 1 - j];
        x[0] += pairs[2 * j];
    }
    for (size_t k = 0; k < half; k += block) {
        vec cosines[SW_ODD_BLOCK], sines[SW_ODD_BLOCK];
        for (size_t b = 0; b < SW_ODD_BLOCK; b++) {
            cosines[b] = madd(pairs[0], splat(roots[2 * b]), first);
            sines[b] = pairs[1] * splat(roots[2 * b + 1]);
        }
        for (size_t j = 1; j < half; j++) {
            roots += 2 * SW_ODD_BLOCK;
            for (size_t b = 0; b < SW_ODD_BLOCK; b++) {
                cosines[b] = madd(pairs[2 * j], splat(roots[2 * b]), cosines[b]);
                sines[b] = madd(pairs[2 * j + 1], splat(roots[2 * b + 1]), sines[b]);
            }
        }
        roots += 2 * SW_ODD_BLOCK;
        UNROLLED
        for (size_t b = 0; b < SW_ODD_BLOCK; b++)
            if (k + b < half)
                rotate_pair(cosines[b], sines[b], &x[k + b + 1], &x[radix - 1 - k - b]);
    }
}

/* `fixed` is the radix where that is a constant, and 0 for any odd one. */
INLINE void dft(size_t fixed, size_t radix, vec *x, vec *scratch, const real *roots)
{
    if (fixed == 2)
        dft2(&x[0], &x[1]);
    else if (fixed == 4)
        dft4(x);
    else if (fixed == 8)
        dft8(x);
    else
        dft_odd(radix, x, scratch, roots);
}

#endif
