/* A whole FFT of two levels across lanes, one vector of lanes at a time. What lies between the
 * levels is then a few lines of the stack, where separate levels would pass a whole spectrum
 * through the cache. */
#include "kernels/level.h"

#define MOST (SW_MAX_FUSED_RADIX * SW_MAX_FUSED_RADIX)

typedef struct fusing {
    const char *from;
    char *to;
    size_t in_pitch, out_pitch, ahead;
    target target;
} fusing;

INLINE void inner_level(const sw_step *step, const fusing *s, vec *trees, size_t radix)
{
    vec x[SW_MAX_FUSED_RADIX], pairs[SW_MAX_FUSED_RADIX];
    const butterfly f = {radix, radix, false, x, .pairs = pairs, .roots = step->inner_roots};
    const size_t count = step->radix, apart = count * s->in_pitch;
    const real *weights = step->weights;
    for (size_t t = 0; t < count; t++, trees += radix) {
        char *from = (char *)s->from + t * s->in_pitch;
        OPAQUE(from);
        UNROLLED
        for (size_t j = 0; j < radix; j++)
            x[j] = load(next_row(f, &from, apart, j));
        if (weights) {
            UNROLLED
            for (size_t j = 0; j < radix; j++)
                x[j] *= splat(weights[t * radix + j]);
        }
        dft(f);
        UNROLLED
        for (size_t k = 0; k < radix; k++)
            trees[k] = x[k];
    }
}

INLINE void outer_level(const sw_step *step, const fusing *s, const vec *trees, vec *lines,
                        size_t radix)
{
    vec x[SW_MAX_FUSED_RADIX], re[SW_MAX_FUSED_RADIX], im[SW_MAX_FUSED_RADIX],
        pairs[SW_MAX_FUSED_RADIX];
    butterfly f = {radix, radix, true, x, re, im, pairs, lines, .roots = step->roots};
    const size_t nodes = step->nodes;
    const target t = s->target;
    const bool plain = t.room == VECTOR && !t.streaming;
    for (size_t k = 0; k < nodes; k++, f.lines += radix * LINE_VECTORS) {
        char *to = s->to + k * s->out_pitch, *from = (char *)(trees + k);
        OPAQUE(to);
        OPAQUE(from);
        get_twiddles(f, step->table, k, HELD);
        UNROLLED
        for (size_t j = 0; j < radix; j++)
            x[j] = load(next_row(f, &from, nodes * VECTOR, j));
        if (s->ahead)
            claim_outputs(f, to, t, s->ahead, CAREFUL);
        dft(f);
        if (plain)
            put_plain(f, to, t.apart);
        else
            put_careful(f, to, t);
    }
}

#define BY_RADIX(radix, level, ...)                                                                \
    switch (radix) {                                                                               \
    case 2:                                                                                        \
        level(__VA_ARGS__, 2);                                                                     \
        break;                                                                                     \
    case 3:                                                                                        \
        level(__VA_ARGS__, 3);                                                                     \
        break;                                                                                     \
    case 4:                                                                                        \
        level(__VA_ARGS__, 4);                                                                     \
        break;                                                                                     \
    case 5:                                                                                        \
        level(__VA_ARGS__, 5);                                                                     \
        break;                                                                                     \
    case 7:                                                                                        \
        level(__VA_ARGS__, 7);                                                                     \
        break;                                                                                     \
    default:                                                                                       \
        level(__VA_ARGS__, 8);                                                                     \
    }

void VARIANT(fused)(const sw_step *restrict step, const sw_call *restrict call)
{
    vec trees[MOST], lines[MOST * LINE_VECTORS];
    const size_t bytes = call->lanes * COMPLEX;
    fusing s = {.in_pitch = call->in.stride,
                .out_pitch = call->out.pitch,
                .target = {.apart = step->nodes * call->out.pitch, .streaming = streams(call)}};
    for (size_t window = 0; window < call->windows; window++) {
        for (size_t v = 0; v < bytes; v += VECTOR) {
            aim(&s.target, step, v, bytes, HELD, CAREFUL);
            s.from = call->in.base + window * step->per_in * s.in_pitch + s.target.at;
            s.to = call->out.base + window * call->out.stride + s.target.at;
            s.ahead = !claims(call) || !starts_line(v) ? 0
                      : v + SW_LINE < bytes            ? SW_LINE
                                                       : call->out.stride - s.target.at;
            BY_RADIX(step->nodes, inner_level, step, &s, trees)
            BY_RADIX(step->radix, outer_level, step, &s, trees, lines)
        }
    }
}
