#include "pass/roots.h"

#include <math.h>

size_t sw_mulmod(size_t a, size_t b, size_t n)
{
    size_t product;
    if (!__builtin_mul_overflow(a, b, &product))
        return product % n;
    product = 0;
    for (a %= n; b; b >>= 1, a = 2 * a % n)
        if (b & 1)
            product = (product + a) % n;
    return product;
}

/* exp(-i pi/2 (quarters + rest)). Whole quarter turns are exact. */
static sw_exact turn(size_t quarters, long double rest)
{
    const long double c = cosl(rest * (SW_PI / 2)), s = sinl(rest * (SW_PI / 2));
    const sw_exact turned[4] = {{c, -s}, {-s, -c}, {-c, s}, {s, c}};
    return turned[quarters % 4];
}

sw_exact sw_root(size_t j, size_t k, size_t n)
{
    const long double fourfold = 4 * (long double)sw_mulmod(j, k, n), whole = (long double)n;
    const size_t quarters = (size_t)((double)fourfold / (double)n + 0.5);
    return turn(quarters, (fourfold - (long double)quarters * whole) / whole);
}

sw_exact sw_tone(double f, size_t j)
{
    f -= round(f);
    /* f j is exactly product + error, and whole turns drop out of the product exactly. */
    const double product = f * (double)j, error = fma(f, (double)j, -product);
    const double fourfold = 4 * (product - round(product)), quarters = round(fourfold);
    return turn((size_t)(quarters + 4),
                (long double)(fourfold - quarters) + 4 * (long double)error);
}

void sw_exact_fft(sw_exact *out, const sw_exact *in, size_t n, size_t stride)
{
    if (n == 1) {
        *out = *in;
        return;
    }
    const size_t radix = n % 2 == 0 ? 2 : n % 3 == 0 ? 3 : 5, nodes = n / radix;
    for (size_t j = 0; j < radix; j++)
        sw_exact_fft(out + j * nodes, in + j * stride, nodes, stride * radix);
    for (size_t k = 0; k < nodes; k++) {
        sw_exact x[5];
        for (size_t j = 0; j < radix; j++)
            x[j] = out[k + j * nodes];
        for (size_t m = k; m < n; m += nodes) {
            out[m] = x[0];
            for (size_t j = 1; j < radix; j++) {
                sw_exact term = sw_exact_times(x[j], sw_root(j, m, n));
                out[m].re += term.re;
                out[m].im += term.im;
            }
        }
    }
}

void sw_store_real(const sw_kernels *kernels, void *table, size_t index, long double value)
{
    sw_real_set(kernels, table, index, (double)value);
}

void sw_store_complex(const sw_kernels *kernels, void *table, size_t index, sw_exact value)
{
    sw_store_real(kernels, table, 2 * index, value.re);
    sw_store_real(kernels, table, 2 * index + 1, value.im);
}
