/* What turns a forward DFT into the way back of a lone window's first pass. */
#include "kernels/simd/build.h"

#define SLOT_EVEN(i) (2 * (i))
#define SLOT_ODD(i) (2 * (i) + 1)
#define SLOT_BACKWARDS(i) (REALS - 1 - (i))

/* The terms of a vector of sums from j on, which is not 0. */
INLINE cvec reversed_terms(sw_summands a, size_t j, cvec only)
{
    const cvec x =
        a.points == 1 ? only : reversed(load(a.values + (a.points - j + 1 - WIDTH) * COMPLEX));
    return times(x, factors_at((const char *)a.weights + j * COMPLEX));
}

INLINE void add_one(sw_summands a, size_t j)
{
    const size_t bytes = a.real_sums ? sizeof(real) : COMPLEX;
    const char *value = a.values + (j && a.points > 1 ? a.points - j : 0) * COMPLEX;
    const cvec term =
        times(load_part(value, COMPLEX), factor_at((const char *)a.weights + j * COMPLEX));
    store_part(a.sums + j * bytes, load_part(a.sums + j * bytes, bytes) + term, bytes);
}

void KERNEL(add_reversed)(const sw_summands *summands)
{
    for (sw_summands a = *summands; a.lines; a.lines--, a.sums += a.sum_stride) {
        const parts first = factor_at(a.values);
        const cvec only = blend(PLUS_MINUS > 0, first.re, first.im);
        size_t j = 1;
        add_one(a, 0);
        for (; a.real_sums && j + REALS <= a.count; j += REALS) {
            const cvec low = reversed_terms(a, j, only), high = reversed_terms(a, j + WIDTH, only);
            char *to = a.sums + j * sizeof(real);
            store(to, load(to) + SHUFFLE(low, high, SLOT_EVEN));
        }
        for (; !a.real_sums && j + WIDTH <= a.count; j += WIDTH)
            store(a.sums + j * COMPLEX, load(a.sums + j * COMPLEX) + reversed_terms(a, j, only));
        for (; j < a.count; j++)
            add_one(a, j);
        a.values += a.stride;
    }
}

INLINE void add_lines(sw_summands a, bool weighs)
{
    const size_t bytes = a.count * sizeof(real), whole = bytes / VECTOR * VECTOR;
    const size_t rest = bytes - whole;
    const char *weights = a.weights;
    for (; a.lines; a.lines--, a.sums += a.sum_stride, a.values += a.stride) {
        UNROLLED_A_LITTLE
        for (size_t at = 0; at < whole; at += VECTOR) {
            const vec x = load(a.values + at), sum = load(a.sums + at);
            store(a.sums + at, weighs ? madd(x, load(weights + at), sum) : x + sum);
        }
        if (!rest)
            continue;
        const vec x = load_part(a.values + whole, rest), sum = load_part(a.sums + whole, rest);
        store_part(a.sums + whole,
                   weighs ? madd(x, load_part(weights + whole, rest), sum) : x + sum, rest);
    }
}

void KERNEL(add_reals)(const sw_summands *summands)
{
    if (summands->weights)
        add_lines(*summands, true);
    else
        add_lines(*summands, false);
}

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
