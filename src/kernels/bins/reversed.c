/* What turns a forward DFT into a lone window's way back: see sw_reversal and `hartley`. */
#include "kernels/simd/build.h"

INLINE void add_row(char *sums, const char *row, parts weight, size_t bytes)
{
    for (size_t v = 0; v < bytes; v += VECTOR)
        put(sums + v, times_plus(get(row + v, bytes - v), weight, get(sums + v, bytes - v)),
            bytes - v, false);
}

/* Rows of one lane go a vector of them at a time. Returns the first that is left. */
INLINE size_t add_nodes(sw_reversal r)
{
    real copies[REALS];
    for (size_t i = 0; i < REALS; i++)
        copies[i] = ((const real *)r.spectrum)[i % 2];
    size_t j = 1;
    for (; j + WIDTH <= r.count; j += WIDTH) {
        const cvec x = r.points == 1
                           ? load(copies)
                           : reversed(load(r.spectrum + (r.points - j + 1 - WIDTH) * COMPLEX));
        char *to = r.sums + j * COMPLEX;
        store(to, times_plus(x, factors_at((const char *)r.weights + j * COMPLEX), load(to)));
    }
    return j;
}

void KERNEL(add_reversed)(const sw_reversal *reversal)
{
    const sw_reversal r = *reversal;
    const size_t bytes = r.lanes * COMPLEX;
    const bool dense = r.lanes == 1 && r.sum_pitch == COMPLEX;
    add_row(r.sums, r.spectrum, factor_at(r.weights), bytes);
    for (size_t j = dense ? add_nodes(r) : 1; j < r.count; j++)
        add_row(r.sums + j * r.sum_pitch, r.spectrum + (r.points == 1 ? 0 : r.points - j) * r.pitch,
                factor_at((const char *)r.weights + j * COMPLEX), bytes);
}

#define SLOT_EVEN(i) (2 * (i))
#define SLOT_ODD(i) (2 * (i) + 1)
#define SLOT_BACKWARDS(i) (REALS - 1 - (i))

void KERNEL(hartley)(void *out, const void *half, size_t n)
{
    const real *in = half;
    real *to = out;
    to[0] = in[0];
    if (n % 2 == 0)
        to[n / 2] = in[n];
    size_t k = 1;
    for (; 2 * (k + REALS - 1) < n; k += REALS) {
        const vec a = load(in + 2 * k), b = load(in + 2 * k + REALS);
        const vec re = SHUFFLE(a, b, SLOT_EVEN), im = SHUFFLE(a, b, SLOT_ODD), sum = re + im;
        store(to + k, re - im);
        store(to + n - k - (REALS - 1), SHUFFLE(sum, sum, SLOT_BACKWARDS));
    }
    for (; 2 * k < n; k++) {
        to[k] = in[2 * k] - in[2 * k + 1];
        to[n - k] = in[2 * k] + in[2 * k + 1];
    }
}

#define SLOT_LOW_REAL(i) ((i) % 2 ? REALS : (i) / 2)
#define SLOT_HIGH_REAL(i) ((i) % 2 ? REALS : ((i) + REALS) / 2)

void KERNEL(add_reals)(void *sums, const void *values, const void *weights, size_t count)
{
    const real *x = values, *w = weights;
    real *to = sums;
    size_t j = 0;
    for (; j + REALS <= count; j += REALS, to += 2 * (size_t)REALS) {
        const vec products = load(x + j) * load(w + j);
        store(to, load(to) + SHUFFLE(products, ZERO, SLOT_LOW_REAL));
        store(to + REALS, load(to + REALS) + SHUFFLE(products, ZERO, SLOT_HIGH_REAL));
    }
    for (; j < count; j++, to += 2)
        *to += x[j] * w[j];
}
