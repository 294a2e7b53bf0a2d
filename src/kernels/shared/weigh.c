/* Copies each window times its weights, followed by zeros. */
#include "kernels/simd/build.h"

INLINE cvec conjugated(const sw_step *step, cvec x)
{
    return step->chirp.conjugate ? conjugate(x) : x;
}

STEP_KERNEL(weigh)
{
    const sw_step s = *step;
    const sw_call c = *call;
    const size_t bytes = c.lanes * COMPLEX;
    const char *in = c.in.base;
    char *out = c.out.base;
    for (size_t window = 0; window < c.windows; window++) {
        for (size_t j = 0; j < s.keep; j++) {
            char *to = out + j * c.out.pitch;
            const char *from = in + j * c.in.pitch;
            if (j >= s.inputs) {
                memset(to, 0, bytes);
            } else if (s.kind == SW_STEP_TAPER) {
                const vec weight = splat(((const real *)s.table)[j]);
                for (size_t v = 0; v < bytes; v += CVEC)
                    put(to + v, scaled(cload(from + v), weight), bytes - v, streams(&c));
            } else {
                const parts factor = factor_at((const char *)s.table + j * COMPLEX);
                for (size_t v = 0; v < bytes; v += CVEC)
                    put(to + v, times(conjugated(&s, cload(from + v)), factor), bytes - v,
                        streams(&c));
            }
        }
        in += s.per_in * c.in.stride;
        out += s.per * c.out.stride;
    }
}

#if !SW_POSITIONS
typedef enum weighing { TAPER, CHIRP, CONJUGATE_CHIRP } weighing;

INLINE vec weighed(weighing how, vec x, const char *weights)
{
    return how == TAPER ? x * load(weights)
                        : times(how == CHIRP ? x : conjugate(x), factors_at(weights));
}

/* Reads no further than the window, since the samples may be the caller's own. */
INLINE void weigh_windows(const sw_step *step, const sw_call *call, weighing how)
{
    const sw_step s = *step;
    const sw_call c = *call;
    const size_t sample = s.real ? sizeof(real) : COMPLEX;
    const size_t filled = s.inputs * sample, bytes = s.keep * sample;
    const char *in = c.in.base, *weights = s.table;
    char *out = c.out.base;
    const char *next = c.fetch;
    for (size_t window = 0; window < c.windows; window++) {
        fetch(&next, s.per * c.fetch_step);
        size_t v = 0;
        for (const size_t plain = streams(&c) ? 0 : filled; v + VECTOR <= plain; v += VECTOR)
            store(out + v, weighed(how, load(in + v), weights + v));
        for (; v < filled; v += VECTOR)
            put(out + v, weighed(how, get(in + v, filled - v), weights + v), bytes - v,
                streams(&c));
        for (; v < bytes; v += VECTOR)
            put(out + v, ZERO, bytes - v, streams(&c));
        in += s.per_in * c.in.stride;
        out += s.per * c.out.stride;
    }
}

INLINE void chirp_real_windows(const sw_step *step, const sw_call *call)
{
    const sw_step s = *step;
    const sw_call c = *call;
    const size_t filled = s.inputs * COMPLEX, bytes = s.keep * COMPLEX;
    const char *in = c.in.base, *chirp = s.table, *next = c.fetch;
    char *out = c.out.base;
    for (size_t window = 0; window < c.windows; window++) {
        fetch(&next, s.per * c.fetch_step);
        size_t v = 0;
        for (; v < filled; v += VECTOR) {
            const vec x = get(in + v / 2, (filled - v) / 2);
            put(out + v, in_both_parts(x) * load(chirp + v), bytes - v, streams(&c));
        }
        for (; v < bytes; v += VECTOR)
            put(out + v, ZERO, bytes - v, streams(&c));
        in += s.per_in * c.in.stride;
        out += s.per * c.out.stride;
    }
}

STEP_KERNEL(weigh_nodes)
{
    if (step->kind == SW_STEP_TAPER)
        weigh_windows(step, call, TAPER);
    else if (step->real)
        chirp_real_windows(step, call);
    else if (step->chirp.conjugate)
        weigh_windows(step, call, CONJUGATE_CHIRP);
    else
        weigh_windows(step, call, CHIRP);
}
#endif
