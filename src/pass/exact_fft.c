#include "pass/exact_fft.h"

#define LARGEST_RADIX 5

/* What is no power of four is left for last, where it needs no twiddles. */
static size_t radix_of(size_t n)
{
    return n % 4 == 0 ? 4 : n % 2 == 0 ? 2 : n;
}

static void butterfly_2(sw_exact *x, size_t apart, sw_exact w)
{
    const sw_exact a = x[0], b = x[apart];
    x[0] = sw_exact_plus(a, b);
    x[apart] = sw_exact_times(sw_exact_minus(a, b), w);
}

static void butterfly_4(sw_exact *x, size_t apart, sw_exact w)
{
    const sw_exact a = x[0], b = x[apart], c = x[2 * apart], d = x[3 * apart];
    const sw_exact even = sw_exact_plus(a, c), odd = sw_exact_plus(b, d), w2 = sw_exact_times(w, w);
    x[0] = sw_exact_plus(even, odd);
    x[2 * apart] = sw_exact_times(sw_exact_minus(even, odd), w2);
    const sw_exact gap = sw_exact_minus(a, c), turned = {b.im - d.im, d.re - b.re};
    x[apart] = sw_exact_times(sw_exact_plus(gap, turned), w);
    x[3 * apart] = sw_exact_times(sw_exact_minus(gap, turned), sw_exact_times(w2, w));
}

static void butterfly_odd(sw_exact *x, size_t n, const sw_exact *roots)
{
    sw_exact sums[LARGEST_RADIX];
    for (size_t k = 0; k < n; k++) {
        sums[k] = x[0];
        for (size_t j = 1; j < n; j++)
            sums[k] = sw_exact_plus(sums[k], sw_exact_times(x[j], roots[j * k % n]));
    }
    for (size_t k = 0; k < n; k++)
        x[k] = sums[k];
}

/* `twiddles` has those of each level in turn, and last the roots of the odd factor. */
static void split(sw_exact *x, size_t n, const sw_exact *twiddles)
{
    if (n % 2) {
        butterfly_odd(x, n, twiddles);
        return;
    }
    const size_t radix = radix_of(n), part = n / radix;
    for (size_t j = 0; j < part; j++)
        (radix == 4 ? butterfly_4 : butterfly_2)(x + j, part, twiddles[j]);
    for (size_t i = 0; part > 1 && i < radix; i++)
        split(x + i * part, part, twiddles + part);
}

bool sw_exact_fft(sw_exact *values, size_t n, sw_arena *arena)
{
    sw_exact *twiddles = sw_arena_take(arena, n / 3 + 2 * (size_t)LARGEST_RADIX, sizeof *twiddles);
    if (!twiddles)
        return false;
    sw_exact *next = twiddles;
    for (size_t rest = n; rest > 1; rest /= radix_of(rest))
        for (size_t j = 0; j < (rest % 2 ? rest : rest / radix_of(rest)); j++)
            *next++ = sw_quick_root(1, j, rest);
    split(values, n, twiddles);
    return true;
}

size_t sw_exact_fft_place(size_t k, size_t n)
{
    size_t place = 0;
    for (; n % 4 == 0; n /= 4, k /= 4)
        place += k % 4 * (n / 4);
    return n % 2 ? place + k : place + k % 2 * (n / 2) + k / 2;
}
