#include "pass/roots.h"

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>

#define SECTORS 1024

static sw_split_root sectors[SECTORS + 1];
static atomic_bool has_sectors;

size_t sw_mulmod(size_t a, size_t b, size_t n)
{
    size_t product;
    if (!__builtin_mul_overflow(a, b, &product))
        return product < n ? product : product % n;
    product = 0;
    for (a %= n; b; b >>= 1, a = 2 * a % n)
        if (b & 1)
            product = (product + a) % n;
    return product;
}

/* exp(-i pi/2 (quarters + rest)), for a rest of at most about a half. Whole quarter turns are
 * exact. Taylor's series is several times faster than cosl and sinl, and its tail is so small that
 * double precision leaves 64 good bits. */
static inline sw_exact turn(size_t quarters, long double rest)
{
    static const double tails[][2] = {{1 / 2432902008176640000.0, 1 / 51090942171709440000.0},
                                      {1 / 6402373705728000.0, 1 / 121645100408832000.0},
                                      {1 / 20922789888000.0, 1 / 355687428096000.0},
                                      {1 / 87178291200.0, 1 / 1307674368000.0},
                                      {1 / 479001600.0, 1 / 6227020800.0},
                                      {1 / 3628800.0, 1 / 39916800.0},
                                      {1 / 40320.0, 1 / 362880.0},
                                      {1 / 720.0, 1 / 5040.0}};
    const long double x = rest * (SW_PI / 2), y = -x * x;
    double even = 0, odd = 0;
    for (size_t i = 0; i < sizeof tails / sizeof *tails; i++) {
        even = even * (double)y + tails[i][0];
        odd = odd * (double)y + tails[i][1];
    }
    const long double c = 1 + y * (0.5L + y * (1 / 24.0L + y * even));
    const long double s = x + x * y * (1 / 6.0L + y * (1 / 120.0L + y * odd));
    switch (quarters % 4) {
    case 0:
        return (sw_exact){c, -s};
    case 1:
        return (sw_exact){-s, -c};
    case 2:
        return (sw_exact){-c, s};
    default:
        return (sw_exact){s, c};
    }
}

sw_exact sw_root(size_t j, size_t k, size_t n)
{
    const int64_t fourfold = 4 * (int64_t)sw_mulmod(j, k, n), whole = (int64_t)n;
    const int64_t quarters = (int64_t)((double)fourfold / (double)whole + 0.5);
    return turn((size_t)quarters, (long double)(fourfold - quarters * whole) / (long double)whole);
}

static void fill_sectors(void)
{
    for (size_t i = 0; i <= SECTORS; i++) {
        const sw_exact w = sw_root(1, i, SECTORS);
        const double re = (double)w.re, im = (double)w.im;
        sectors[i] = (sw_split_root){{re, (double)(w.re - re)}, {im, (double)(w.im - im)}};
    }
    atomic_store(&has_sectors, true);
}

static void need_sectors(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (!atomic_load_explicit(&has_sectors, memory_order_acquire))
        pthread_once(&once, fill_sectors);
}

/* The nearest sector's root times 1 + c - i s, where c and s are so small that their rounding
 * errors do not count. `unit` is 1 / n. */
static inline sw_split_root root_at(size_t point, size_t n, double unit)
{
    const size_t sector = (size_t)(int)((double)(int64_t)point * unit * SECTORS + 0.5);
    /* The products may wrap around, but not their difference. */
    const int64_t rest = (int64_t)(point * SECTORS - sector * n);
    const double x = (double)rest * unit * (double)(2 * SW_PI / SECTORS), y = -x * x;
    const double c = y * (0.5 + y * (1 / 24.0 + y * (1 / 720.0)));
    const double s = x + x * y * (1 / 6.0 + y * (1 / 120.0));
    const sw_split_root w = sectors[sector];
    return (sw_split_root){{w.re[0], w.re[1] + (w.re[0] * c + w.im[0] * s)},
                           {w.im[0], w.im[1] + (w.im[0] * c - w.re[0] * s)}};
}

sw_split_root sw_root_in_doubles(size_t j, size_t k, size_t n)
{
    need_sectors();
    return root_at(sw_mulmod(j, k, n), n, 1 / (double)(int64_t)n);
}

static size_t sum_modulo(size_t a, size_t b, size_t n)
{
    return a + b < n ? a + b : a + b - n;
}

sw_roots sw_roots_open(size_t n, size_t point, size_t step, size_t growth)
{
    need_sectors();
    return (sw_roots){n, point % n, step % n, growth % n, 1 / (double)(int64_t)n};
}

sw_rounded sw_next_root(sw_roots *r)
{
    const sw_split_root w = root_at(r->point, r->n, r->unit);
    r->point = sum_modulo(r->point, r->step, r->n);
    r->step = sum_modulo(r->step, r->growth, r->n);
    return (sw_rounded){w.re[0] + w.re[1], w.im[0] + w.im[1]};
}

sw_exact sw_tone(double f, size_t j)
{
    f = fabs(f) > 0.5 ? f - round(f) : f;
    /* f j is exactly product + error, and whole turns drop out of the product exactly. */
    const double product = f * (double)j, error = fma(f, (double)j, -product);
    const double fourfold = 4 * (product - (double)(long long)product);
    const int quarters = (int)(fourfold + 4.5);
    return turn((size_t)quarters,
                (long double)(fourfold - (quarters - 4)) + 4 * (long double)error);
}
