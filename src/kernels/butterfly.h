/* Small DFTs of an array of vectors, with their twiddles, in place and in natural order. */
#ifndef SW_BUTTERFLY_H
#define SW_BUTTERFLY_H

#include "kernels/variant.h"

/* One butterfly's arrays, which the caller sizes so that fixed radices stay in registers. */
typedef struct butterfly {
    size_t fixed; /* the radix where that is a constant; 0 for any odd one */
    size_t radix;
    bool twiddled;
    vec *x;
    vec *re, *im; /* the twiddles' parts, from index 1 on */
    vec *pairs;   /* scratch for odd radices */
    vec *lines;   /* for each output, a cache line on its way to memory */
    const real *roots;
} butterfly;

/* The sum and difference of inputs a and b, each with its twiddle. */
INLINE void pair(butterfly f, size_t a, size_t b, vec *sum, vec *difference)
{
    const vec first = f.twiddled && a ? times(f.x[a], f.re[a], f.im[a]) : f.x[a];
    if (f.twiddled && FUSED && !a) {
        /* One operation fewer. After another product it would lengthen the chain too much. */
        const vec total = times_plus(f.x[b], f.re[b], f.im[b], first);
        *difference = madd(first, splat(2), -total);
        *sum = total;
    } else {
        const vec second = f.twiddled ? times(f.x[b], f.re[b], f.im[b]) : f.x[b];
        *difference = first - second;
        *sum = first + second;
    }
}

/* a - i b and a + i b */
INLINE void rotate_pair(vec a, vec b, vec *minus, vec *plus)
{
    vec swapped = swap(b);
    *minus = madd(swapped, PLUS_MINUS, a);
    *plus = msub(swapped, PLUS_MINUS, a);
}

/* Of the inputs first, first + step, ... */
INLINE void dft4(butterfly f, size_t first, size_t step, vec *y)
{
    vec even_sum, even_difference, odd_sum, odd_difference;
    pair(f, first, first + 2 * step, &even_sum, &even_difference);
    pair(f, first + step, first + 3 * step, &odd_sum, &odd_difference);
    y[0] = even_sum + odd_sum;
    y[2] = even_sum - odd_sum;
    rotate_pair(even_difference, odd_difference, &y[1], &y[3]);
}

INLINE void dft8(butterfly f)
{
    const vec half_root = splat((real)0.70710678118654752440);
    vec even[4], odd[4], *x = f.x;
    dft4(f, 0, 2, even);
    dft4(f, 1, 2, odd);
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

/* A fixed radix has so few distinct roots that they stay in registers. They are those of output 1.
 */
INLINE void fixed_outputs(butterfly f, vec first)
{
    const size_t half = f.radix / 2;
    UNROLLED
    for (size_t k = 1; k <= half; k++) {
        vec cosines = first, sines = ZERO;
        UNROLLED
        for (size_t j = 0; j < half; j++) {
            const size_t turn = (j + 1) * k % f.radix, folded = sw_min(turn, f.radix - turn);
            const real *root = f.roots + 2 * SW_ODD_BLOCK * (folded - 1);
            const vec difference = f.pairs[2 * j + 1], sine = splat(root[1]);
            cosines = madd(f.pairs[2 * j], splat(root[0]), cosines);
            sines = !j               ? difference * sine
                    : turn == folded ? madd(difference, sine, sines)
                                     : msub(difference, sine, sines);
        }
        rotate_pair(cosines, sines, &f.x[k], &f.x[f.radix - k]);
    }
}

INLINE void any_outputs(butterfly f, vec first)
{
    const size_t half = f.radix / 2;
    const real *roots = f.roots;
    for (size_t k = 0; k < half; k += SW_ODD_BLOCK) {
        vec cosines[SW_ODD_BLOCK], sines[SW_ODD_BLOCK];
        for (size_t b = 0; b < SW_ODD_BLOCK; b++) {
            cosines[b] = first;
            sines[b] = ZERO;
        }
        for (size_t j = 0; j < half; j++, roots += 2 * SW_ODD_BLOCK) {
            vec sum = f.pairs[2 * j], difference = f.pairs[2 * j + 1];
            HOLD(sum);
            HOLD(difference);
            for (size_t b = 0; b < SW_ODD_BLOCK; b++) {
                cosines[b] = madd(sum, splat(roots[2 * b]), cosines[b]);
                sines[b] = madd(difference, splat(roots[2 * b + 1]), sines[b]);
            }
        }
        UNROLLED
        for (size_t b = 0; b < SW_ODD_BLOCK; b++)
            if (k + b < half)
                rotate_pair(cosines[b], sines[b], &f.x[k + b + 1], &f.x[f.radix - 1 - k - b]);
    }
}

/* Inputs j and radix - j meet the same cosine and opposite sines, and so do the outputs, which
 * leaves a quarter of the products. */
INLINE void dft_odd(butterfly f)
{
    const vec first = f.x[0];
    vec total = first;
    UNROLLED
    for (size_t j = 0; j < f.radix / 2; j++) {
        pair(f, j + 1, f.radix - 1 - j, &f.pairs[2 * j], &f.pairs[2 * j + 1]);
        total += f.pairs[2 * j];
    }
    f.x[0] = total;
    if (f.fixed)
        fixed_outputs(f, first);
    else
        any_outputs(f, first);
}

INLINE void dft(butterfly f)
{
    if (f.fixed == 2)
        pair(f, 0, 1, &f.x[0], &f.x[1]);
    else if (f.fixed == 4)
        dft4(f, 0, 1, f.x);
    else if (f.fixed == 8)
        dft8(f);
    else
        dft_odd(f);
}

#endif
