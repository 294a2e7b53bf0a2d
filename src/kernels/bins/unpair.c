/* From the transform Z of n pairs of real samples, each taken as one complex number, to bins 0 to n
 * of the samples themselves. Z[k] and the conjugate of Z[n - k] have the even samples' transform as
 * their mean, and the odd ones' in their difference. The way back is the same, on the bins in
 * reverse order. */
#include "kernels/simd/build.h"

/* Bins 1 to n / 2, and their partners. The last vector overlaps the one before. */
INLINE void mix_partners(const char *table, size_t n, const char *in, char *out, bool backwards)
{
    const size_t bytes = n / 2 * COMPLEX, top = n * COMPLEX - VECTOR;
    const vec half = splat((real)0.5), half_conjugate = half * PLUS_MINUS;
    for (size_t v = 0; v < bytes; v += VECTOR) {
        const size_t at = sw_min(v, bytes - VECTOR);
        const vec early = load(in + COMPLEX + at), late = reversed(load(in + top - at));
        const vec low = backwards ? late : early, high = backwards ? early : late;
        const vec sum = madd(high, PLUS_MINUS, low);
        const vec odd = times(msub(high, PLUS_MINUS, low), factors_at(table + at));
        store(out + COMPLEX + at, madd(sum, half, odd));
        store(out + top - at, reversed(msub(odd, PLUS_MINUS, sum * half_conjugate)));
    }
}

STEP_KERNEL(unpair)
{
    const size_t n = step->nodes;
    for (size_t window = 0; window < call->windows; window++) {
        const char *in = call->in.base + window * call->in.stride;
        char *out = call->out.base + window * call->out.stride;
        mix_partners(step->table, n, in, out, false);
        const real *dc = (const real *)in;
        const real ends[4] = {dc[0] + dc[1], 0, dc[0] - dc[1], 0};
        memcpy(out, ends, COMPLEX);
        memcpy(out + n * COMPLEX, ends + 2, COMPLEX);
    }
}

STEP_KERNEL(pair)
{
    const size_t n = step->nodes;
    for (size_t window = 0; window < call->windows; window++) {
        const char *in = call->in.base + window * call->in.stride;
        char *out = call->out.base + window * call->out.stride;
        mix_partners(step->table, n, in, out, true);
        const real dc = *(const real *)in / 2, nyquist = ((const real *)in)[2 * n] / 2;
        memcpy(out, (real[]){dc + nyquist, dc - nyquist}, COMPLEX);
    }
}
