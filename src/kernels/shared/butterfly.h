/* Small DFTs of an array of cvecs, with their twiddles, in place and in natural order. */
#ifndef SW_KERNELS_SHARED_BUTTERFLY_H
#define SW_KERNELS_SHARED_BUTTERFLY_H

#include "kernels/simd/build.h"

/* One butterfly's arrays, which the caller sizes so that fixed radices stay in registers. */
typedef struct butterfly {
    size_t fixed; /* the radix where that is a constant; 0 for any odd one */
    size_t radix;
    bool twiddled;
    cvec *x;
    parts *w;
    cvec *pairs; /* scratch for odd radices: the sum and the difference of inputs j and radix - j */
    const real *roots;
    /* Any odd radix has no room in registers, so it reads input j from `from + inputs[j]` itself.
     */
    const char *from;
    const size_t *inputs;
    bool weighted; /* by w[j].re */
    bool real_inputs;
} butterfly;

INLINE cvec load_input(butterfly f, size_t j)
{
#if SW_POSITIONS
    const char *from = f.from + f.inputs[j];
    const cvec x = f.real_inputs ? (cvec){load(from), ZERO} : cload(from);
#else
    const cvec x = cload(f.from + f.inputs[j]);
#endif
    return f.weighted ? scaled(x, f.w[j].re) : x;
}

/* The radix-2 butterfly: a + w b and a - w b, where w is the twiddle of node q in the level that
 * makes `size` nodes. The second half of a level's twiddles are the first half's times -i. */
INLINE void radix2(butterfly f, size_t size, size_t q, cvec a, cvec b, cvec *plus, cvec *minus)
{
    const size_t eighths = q * 8 / size, j = size / 4 + eighths % 2;
    if (f.twiddled && HAS_FMA) {
        *plus = eighths < 2 ? times_plus(b, f.w[j], a) : turned_plus(b, f.w[j], a);
        *minus = cmadd(a, splat(2), negated(*plus));
    } else if (f.twiddled || eighths % 2 == 0) {
        const cvec product = f.twiddled ? times(b, f.w[j]) : b;
        *plus = eighths < 2 ? cadd(a, product) : less_i(a, product);
        *minus = eighths < 2 ? csub(a, product) : plus_i(a, product);
    } else {
        /* (1 - i) or -(1 + i), over the root of 2. */
        const vec half_root = splat((real)0.70710678118654752440);
        const cvec product = less_i(eighths == 1 ? b : negated(b), b);
        *plus = cmadd(product, half_root, a);
        *minus = cmsub(product, half_root, a);
    }
}

/* Two trees of size / 2 nodes make one of `size`. */
INLINE void join_trees(butterfly f, size_t size, const cvec *early, const cvec *late, cvec *tree)
{
    UNROLLED
    for (size_t q = 0; q < size / 2; q++)
        radix2(f, size, q, early[q], late[q], &tree[q], &tree[q + size / 2]);
}

/* Of the inputs first, first + step, ... */
INLINE void dft4(butterfly f, size_t first, size_t step, cvec *tree)
{
    cvec even[2], odd[2];
    join_trees(f, 2, &f.x[first], &f.x[first + 2 * step], even);
    join_trees(f, 2, &f.x[first + step], &f.x[first + 3 * step], odd);
    join_trees(f, 4, even, odd, tree);
}

INLINE void dft8(butterfly f)
{
    cvec even[4], odd[4];
    dft4(f, 0, 2, even);
    dft4(f, 1, 2, odd);
    join_trees(f, 8, even, odd, f.x);
}

#if SW_POSITIONS
/* Of real inputs, which are in the real parts. Only outputs up to the middle one are made. */
INLINE void real_dft4(const cvec *x, size_t step, cvec *out)
{
    const vec even = x[0].re + x[2 * step].re, odd = x[step].re + x[3 * step].re;
    const cvec first = {x[0].re - x[2 * step].re, x[3 * step].re - x[step].re};
    out[0] = (cvec){even + odd, ZERO};
    out[1] = first;
    out[2] = (cvec){even - odd, ZERO};
}

INLINE void real_dft(butterfly f)
{
    cvec even[3], odd[3], fifth;
    if (f.fixed == 4) {
        real_dft4(f.x, 1, f.x);
        return;
    }
    real_dft4(f.x, 2, even);
    real_dft4(f.x + 1, 2, odd);
    radix2(f, 8, 1, even[1], odd[1], &f.x[1], &fifth);
    f.x[0] = (cvec){even[0].re + odd[0].re, ZERO};
    f.x[2] = (cvec){even[2].re, -odd[2].re};
    f.x[3] = conjugate(fifth);
    f.x[4] = (cvec){even[0].re - odd[0].re, ZERO};
}
#endif

/* A fixed radix has so few distinct roots that they stay in registers. They are those of output 1.
 */
INLINE void fixed_outputs(butterfly f, cvec first)
{
    const size_t half = f.radix / 2;
    UNROLLED
    for (size_t k = 1; k <= half; k++) {
        cvec cosines = first, sines = CZERO;
        UNROLLED
        for (size_t j = 0; j < half; j++) {
            const size_t turn = (j + 1) * k % f.radix, nearer = sw_min(turn, f.radix - turn);
            const parts root = factor_at(f.roots + 2 * SW_ROOT_BLOCK * (nearer - 1));
            const cvec difference = f.pairs[2 * j + 1];
            cosines = cmadd(f.pairs[2 * j], root.re, cosines);
            sines = !j               ? scaled(difference, root.im)
                    : turn == nearer ? cmadd(difference, root.im, sines)
                                     : cmsub(difference, root.im, sines);
        }
        f.x[k] = less_i(cosines, sines);
        f.x[f.radix - k] = plus_i(cosines, sines);
    }
}

/* For each of `block` frequencies b: sums[2 b] becomes `first` plus the cosines times the sums of
 * `count` pairs, and sums[2 b + 1] the sines times their differences. Bundles take twice the
 * registers, so they do one kind after the other. */
INLINE void sum_pairs(const cvec *pairs, size_t count, const real *roots, size_t block, cvec first,
                      cvec *sums)
{
    const size_t together = SW_POSITIONS && VECTOR < 64 && block > 2 ? 1 : 2;
    UNROLLED
    for (size_t low = 0; low < 2; low += together) {
        cvec running[2 * SW_ROOT_BLOCK];
        UNROLLED
        for (size_t i = low; i < 2 * block; i += 2 / together)
            running[i] = i % 2 ? CZERO : first;
        UNROLLED_A_LITTLE
        for (size_t j = 0; j < count; j++) {
            UNROLLED
            for (size_t kind = low; kind < low + together; kind++) {
                cvec x = pairs[2 * j + kind];
                CHOLD(x);
                UNROLLED
                for (size_t i = kind; i < 2 * block; i += 2)
                    running[i] = cmadd(x, splat(roots[2 * SW_ROOT_BLOCK * j + i]), running[i]);
            }
        }
        /* The first kind has to leave the registers, or the compiler spills the second. */
        cvec *to = sums;
        if (together == 1)
            OPAQUE(to);
        UNROLLED
        for (size_t i = low; i < 2 * block; i += 2 / together)
            to[i] = running[i];
    }
}

INLINE void any_outputs(butterfly f, cvec first)
{
    const size_t half = f.radix / 2;
    for (size_t k = 0; k < half; k += SW_ROOT_BLOCK) {
        cvec sums[2 * SW_ROOT_BLOCK];
        sum_pairs(f.pairs, half, f.roots + 2 * k * half, SW_ROOT_BLOCK, first, sums);
        UNROLLED
        for (size_t b = 0; b < SW_ROOT_BLOCK; b++) {
            if (k + b < half) {
                f.x[k + b + 1] = less_i(sums[2 * b], sums[2 * b + 1]);
                f.x[f.radix - 1 - k - b] = plus_i(sums[2 * b], sums[2 * b + 1]);
            }
        }
    }
}

INLINE cvec twiddled_input(butterfly f, size_t j)
{
    const cvec x = f.fixed ? f.x[j] : load_input(f, j);
    return f.twiddled ? times(x, f.w[j - 1]) : x;
}

/* Inputs j and radix - j meet the same cosine and opposite sines, and so do the outputs, which
 * leaves a quarter of the products. */
INLINE void dft_odd(butterfly f)
{
    const cvec first = f.fixed ? f.x[0] : load_input(f, 0);
    cvec total = first;
    UNROLLED
    for (size_t j = 0; j < f.radix / 2; j++) {
        const cvec low = twiddled_input(f, j + 1), high = twiddled_input(f, f.radix - 1 - j);
        f.pairs[2 * j] = cadd(low, high);
        f.pairs[2 * j + 1] = csub(low, high);
        total = cadd(total, f.pairs[2 * j]);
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
        join_trees(f, 2, &f.x[0], &f.x[1], f.x);
    else if (f.fixed == 4)
        dft4(f, 0, 1, f.x);
    else if (f.fixed == 8)
        dft8(f);
    else
        dft_odd(f);
}

#endif
