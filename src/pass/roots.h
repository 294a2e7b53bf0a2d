/* Roots of unity and other constants of a plan, in long double until they are stored. */
#ifndef SW_PASS_ROOTS_H
#define SW_PASS_ROOTS_H

#include "kernels/kernels.h"

#define SW_PI 3.14159265358979323846264338327950288L

typedef struct sw_exact {
    long double re, im;
} sw_exact;

static inline sw_exact sw_exact_plus(sw_exact a, sw_exact b)
{
    return (sw_exact){a.re + b.re, a.im + b.im};
}

static inline sw_exact sw_exact_times(sw_exact a, sw_exact b)
{
    return (sw_exact){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

static inline sw_exact sw_exact_scaled(sw_exact a, long double factor)
{
    return (sw_exact){a.re * factor, a.im * factor};
}

static inline sw_exact sw_exact_conjugate(sw_exact a)
{
    return (sw_exact){a.re, -a.im};
}

/* a * b mod n, for n below 2^63. */
size_t sw_mulmod(size_t a, size_t b, size_t n);

/* exp(-2 pi i j k / n), for n below 2^61. The angle is reduced in integers, so the error does not
 * grow with j k. */
sw_exact sw_root(size_t j, size_t k, size_t n);

/* Each part is the sum of a high and a low number. */
typedef struct sw_split_root {
    double re[2], im[2];
} sw_split_root;

sw_split_root sw_root_in_doubles(size_t j, size_t k, size_t n);

/* A faster sw_root, for values that go straight into a table: it is within a
 * hundredth of double's epsilon, but a part near 0 has no more digits than a double. */
static inline sw_exact sw_quick_root(size_t j, size_t k, size_t n)
{
    const sw_split_root r = sw_root_in_doubles(j, k, n);
    return (sw_exact){(long double)r.re[0] + r.re[1], (long double)r.im[0] + r.im[1]};
}

typedef struct sw_rounded {
    double re, im;
} sw_rounded;

/* The roots exp(-2 pi i point / n) of a long table, in turn. The point goes on by a step, and that
 * by its growth. Each is a rounded sw_quick_root, in a fraction of the time. */
typedef struct sw_roots {
    size_t n, point, step, growth;
    double unit;
} sw_roots;

sw_roots sw_roots_open(size_t n, size_t point, size_t step, size_t growth);
sw_rounded sw_next_root(sw_roots *roots);

/* exp(-2 pi i f j), likewise reduced before any rounding. */
sw_exact sw_tone(double f, size_t j);

#define SW_FINE_TONES 32

/* sw_tone of one frequency, for many j that are near each other. Each is the product of two tones
 * that are kept, which takes a fraction of the time and stays far within double's epsilon. */
typedef struct sw_tones {
    double f;
    size_t known, block; /* fine tones so far; and j / SW_FINE_TONES of the coarse one */
    sw_exact coarse, fine[SW_FINE_TONES];
} sw_tones;

static inline void sw_tones_open(sw_tones *t, double f)
{
    t->f = f;
    t->known = t->block = 0;
    t->coarse = (sw_exact){1, 0};
}

static inline sw_exact sw_tones_at(sw_tones *t, size_t j)
{
    for (; t->known <= j % SW_FINE_TONES; t->known++)
        t->fine[t->known] = sw_tone(t->f, t->known);
    if (t->block != j / SW_FINE_TONES) {
        t->block = j / SW_FINE_TONES;
        t->coarse = sw_tone(t->f, t->block * SW_FINE_TONES);
    }
    return sw_exact_times(t->coarse, t->fine[j % SW_FINE_TONES]);
}

static inline void sw_store_real(const sw_kernels *kernels, void *table, size_t index,
                                 long double value)
{
    sw_real_set(kernels, table, index, (double)value);
}

static inline void sw_store_complex(const sw_kernels *kernels, void *table, size_t index,
                                    sw_exact value)
{
    sw_store_real(kernels, table, 2 * index, value.re);
    sw_store_real(kernels, table, 2 * index + 1, value.im);
}

static inline void sw_store_rounded(const sw_kernels *kernels, void *table, size_t index,
                                    sw_rounded value, double factor)
{
    sw_real_set(kernels, table, 2 * index, value.re * factor);
    sw_real_set(kernels, table, 2 * index + 1, value.im * factor);
}

#endif
