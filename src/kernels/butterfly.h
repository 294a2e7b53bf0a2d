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
    vec *re, *im; /* the twiddles' parts */
    vec *pairs;   /* scratch for odd radices */
    vec *lines;   /* for each output, a cache line on its way to memory */
    const real *roots;
    /* Any odd radix has no room in registers, so it reads input j from `from + arms[j]` itself. */
    const char *from;
    const size_t *arms;
    bool weighted; /* by re[j] */
} butterfly;

INLINE vec load_input(butterfly f, size_t j)
{
    return f.weighted ? load(f.from + f.arms[j]) * f.re[j] : load(f.from + f.arms[j]);
}

/* a - i b and a + i b */
INLINE void rotate_pair(vec a, vec b, vec *minus, vec *plus)
{
    vec swapped = swap(b);
    *minus = madd(swapped, PLUS_MINUS, a);
    *plus = msub(swapped, PLUS_MINUS, a);
}

/* a + w b and a - w b, where w is the twiddle of node q in the radix-2 stage that makes `size`
 * nodes. The second half of a stage's twiddles are the first half's times -i. */
INLINE void twins(butterfly f, size_t size, size_t q, vec a, vec b, vec *plus, vec *minus)
{
    const size_t eighths = q * 8 / size, j = size / 4 + eighths % 2;
    if (f.twiddled && FUSED) {
        *plus =
            eighths < 2 ? times_plus(b, f.re[j], f.im[j], a) : turned_plus(b, f.re[j], f.im[j], a);
        *minus = madd(a, splat(2), -*plus);
    } else if (f.twiddled || eighths % 2 == 0) {
        const vec product = f.twiddled ? times(b, f.re[j], f.im[j]) : b;
        *plus = a + product;
        *minus = a - product;
        if (eighths >= 2)
            rotate_pair(a, product, plus, minus);
    } else {
        /* (1 - i) or -(1 + i), over the root of 2. */
        const vec half_root = splat((real)0.70710678118654752440);
        const vec product = madd(swap(b), PLUS_MINUS, eighths == 1 ? b : -b);
        *plus = madd(product, half_root, a);
        *minus = msub(product, half_root, a);
    }
}

/* Two trees of size / 2 nodes make one of `size`. */
INLINE void stage(butterfly f, size_t size, const vec *early, const vec *late, vec *tree)
{
    UNROLLED
    for (size_t q = 0; q < size / 2; q++)
        twins(f, size, q, early[q], late[q], &tree[q], &tree[q + size / 2]);
}

/* Of the inputs first, first + step, ... */
INLINE void dft4(butterfly f, size_t first, size_t step, vec *tree)
{
    vec even[2], odd[2];
    stage(f, 2, &f.x[first], &f.x[first + 2 * step], even);
    stage(f, 2, &f.x[first + step], &f.x[first + 3 * step], odd);
    stage(f, 4, even, odd, tree);
}

INLINE void dft8(butterfly f)
{
    vec even[4], odd[4];
    dft4(f, 0, 2, even);
    dft4(f, 1, 2, odd);
    stage(f, 8, even, odd, f.x);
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

INLINE vec twiddled_input(butterfly f, size_t j)
{
    const vec x = f.fixed ? f.x[j] : load_input(f, j);
    return f.twiddled ? times(x, f.re[j - 1], f.im[j - 1]) : x;
}

/* Inputs j and radix - j meet the same cosine and opposite sines, and so do the outputs, which
 * leaves a quarter of the products. */
INLINE void dft_odd(butterfly f)
{
    const vec first = f.fixed ? f.x[0] : load_input(f, 0);
    vec total = first;
    UNROLLED
    for (size_t j = 0; j < f.radix / 2; j++) {
        const vec low = twiddled_input(f, j + 1), high = twiddled_input(f, f.radix - 1 - j);
        f.pairs[2 * j] = low + high;
        f.pairs[2 * j + 1] = low - high;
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
        stage(f, 2, &f.x[0], &f.x[1], f.x);
    else if (f.fixed == 4)
        dft4(f, 0, 1, f.x);
    else if (f.fixed == 8)
        dft8(f);
    else
        dft_odd(f);
}

#endif
