/* Any frequencies of a window, as a matrix. Measured from the window's middle, two samples at the
 * same distance meet the same cosine and opposite sines, and so do f and -f. That leaves a quarter
 * of the products. */
#include "kernels/shared/butterfly.h"

/* One vector of lanes of one window. */
typedef struct pairing {
    const char *in;
    char *out;
    size_t in_stride, out_pitch, room;
    bool powers;
} pairing;

INLINE cvec weighted_sample(const sw_step *step, const pairing *w, size_t j)
{
    return scaled(cload(w->in + j * w->in_stride), splat(((const real *)step->weights)[j]));
}

INLINE void put_bin(const sw_step *step, const pairing *w, size_t bin, cvec sum, bool adding)
{
    if (bin == SIZE_MAX)
        return;
    char *to = w->out + bin * w->out_pitch;
    const parts phase = factor_at((const char *)step->table + bin * COMPLEX);
    const cvec x = adding ? times_plus(sum, phase, get(to, w->room)) : times(sum, phase);
    if (w->powers)
        put_power(to, x);
    else
        put(to, x, w->room, false);
}

/* The share of `count` pairs from `low` on in `block` frequencies from f on. */
INLINE void put_frequencies(const sw_step *step, const pairing *w, const cvec *pairs, cvec middle,
                            size_t low, size_t count, size_t f, size_t block)
{
    const size_t row = f / SW_ROOT_BLOCK * (step->inputs / 2) + low;
    const real *roots = (const real *)step->roots + 2 * (row * SW_ROOT_BLOCK + f % SW_ROOT_BLOCK);
    const size_t *bins = step->symmetric.bins + 2 * f;
    cvec sums[2 * SW_ROOT_BLOCK];
    sum_pairs(pairs, count, roots, block, middle, sums);
    UNROLLED
    for (size_t i = 0; i < 2 * block; i += 2) {
        put_bin(step, w, bins[i], less_i(sums[i], sums[i + 1]), low);
        put_bin(step, w, bins[i + 1], plus_i(sums[i], sums[i + 1]), low);
    }
}

INLINE void sum_window(const sw_step *step, const pairing *w)
{
    const size_t n = step->inputs, total = step->symmetric.frequencies;
    for (size_t low = 0; !low || low < n / 2; low += SW_PAIR_CHUNK) {
        cvec pairs[2 * SW_PAIR_CHUNK];
        const size_t count = sw_min(SW_PAIR_CHUNK, n / 2 - low);
        const cvec middle = n % 2 && !low ? weighted_sample(step, w, n / 2) : CZERO;
        for (size_t j = 0; j < count; j++) {
            const cvec early = weighted_sample(step, w, low + j);
            const cvec late = weighted_sample(step, w, n - 1 - low - j);
            pairs[2 * j] = cadd(early, late);
            pairs[2 * j + 1] = csub(early, late);
        }
        size_t f = 0;
        for (; f + SW_ROOT_BLOCK <= total; f += SW_ROOT_BLOCK)
            put_frequencies(step, w, pairs, middle, low, count, f, SW_ROOT_BLOCK);
        for (; f < total; f++)
            put_frequencies(step, w, pairs, middle, low, count, f, 1);
    }
}

STEP_KERNEL(symmetric_matrix)
{
    const size_t bytes = call->lanes * COMPLEX;
    pairing w = {
        .in_stride = call->in.stride, .out_pitch = call->out.pitch, .powers = gives_powers(call)};
    for (size_t window = 0; window < call->windows; window++) {
        for (size_t v = 0; v < bytes; v += CVEC) {
            w.in = call->in.base + window * step->per_in * w.in_stride + v;
            w.out = call->out.base + window * call->out.stride + (v >> w.powers);
            w.room = bytes - v;
            sum_window(step, &w);
        }
    }
}
