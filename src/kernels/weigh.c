/* Copies each window times its weights, followed by zeros. Across nodes a taper's table has a
 * weight for every real. */
#include "kernels/variant.h"

INLINE vec conjugated(const sw_step *step, vec x)
{
    return step->conjugate ? x * PLUS_MINUS : x;
}

void VARIANT(weigh_lanes)(const sw_step *step, const sw_call *call)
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
            if (j >= s.radix) {
                memset(to, 0, bytes);
            } else if (s.kind == SW_STEP_TAPER) {
                const vec weight = splat(((const real *)s.table)[j]);
                for (size_t v = 0; v < bytes; v += VECTOR)
                    put(to + v, load(from + v) * weight, bytes - v, streams(&c));
            } else {
                const char *factor = (const char *)s.table + j * COMPLEX;
                for (size_t v = 0; v < bytes; v += VECTOR)
                    put(to + v, times_one(conjugated(&s, load(from + v)), factor), bytes - v,
                        streams(&c));
            }
        }
        in += s.per_in * c.in.stride;
        out += s.per * c.out.stride;
    }
}

/* Reads no further than the window, since the samples may be the caller's own. */
void VARIANT(weigh_nodes)(const sw_step *step, const sw_call *call)
{
    const sw_step s = *step;
    const sw_call c = *call;
    const size_t sample = s.real ? sizeof(real) : COMPLEX;
    const size_t filled = s.radix * sample, bytes = s.keep * sample;
    const char *in = c.in.base;
    char *out = c.out.base;
    const char *next = c.fetch;
    for (size_t window = 0; window < c.windows; window++) {
        fetch(&next, s.per * c.fetch_step);
        size_t v = 0;
        for (; v < filled; v += VECTOR) {
            const char *weights = (const char *)s.table + v;

            vec x = get(in + v, filled - v);
            x = s.kind == SW_STEP_TAPER ? x * load(weights)
                                        : times_each(conjugated(&s, x), weights);
            put(out + v, x, bytes - v, streams(&c));
        }
        for (; v < bytes; v += VECTOR)
            put(out + v, ZERO, bytes - v, streams(&c));
        in += s.per_in * c.in.stride;
        out += s.per * c.out.stride;
    }
}
