/* One level of the tree of moments. Its factors are real, so a row is just a run of reals. */
#include "kernels/simd/build.h"

/* Rows of bins have one lane, or a few. Wide loads of those would mostly cross cache lines. */
#if SW_POSITIONS
typedef vec piece;
#else
typedef real piece __attribute__((vector_size(16)));
#endif

INLINE piece piece_at(const char *from)
{
    piece x;
    memcpy(&x, from, sizeof x);
    return x;
}

/* Adds pairs `low` up to `high` of the trees at `in` and on, which are `apart` bytes from each
 * other.
 */
INLINE void add_pairs(const real *offsets, const char *in, size_t apart, size_t radix, size_t pitch,
                      bool first, size_t low, size_t high, piece out[2])
{
    const char *early = in + low * apart, *late = in + (radix - 1 - low) * apart;
    for (size_t j = low; j < high; j++, early += apart, late -= apart) {
        const piece a = piece_at(early), b = piece_at(late), shifted = (b - a) * offsets[j];
        out[0] += a + b;
        out[1] += first ? shifted : shifted + (piece_at(early + pitch) + piece_at(late + pitch));
    }
}

/* A long prime goes in chunks, whose sums are added as Kahan does. */
INLINE void join_moments(const real *offsets, const char *in, size_t apart, size_t radix,
                         size_t pitch, bool first, piece out[2])
{
    const char *middle = in + radix / 2 * apart;
    piece excess[2] = {{0}, {0}};
    out[0] = radix % 2 ? piece_at(middle) : (piece){0};
    out[1] = radix % 2 && !first ? piece_at(middle + pitch) : (piece){0};
    add_pairs(offsets, in, apart, radix, pitch, first, 0, sw_min(radix / 2, SW_PAIR_CHUNK), out);
    for (size_t low = SW_PAIR_CHUNK; low < radix / 2; low += SW_PAIR_CHUNK) {
        piece chunk[2] = {-excess[0], -excess[1]};
        add_pairs(offsets, in, apart, radix, pitch, first, low,
                  sw_min(radix / 2, low + SW_PAIR_CHUNK), chunk);
        for (size_t k = 0; k < 2; k++) {
            const piece sum = out[k] + chunk[k];
            excess[k] = (sum - out[k]) - chunk[k];
            out[k] = sum;
        }
    }
}

INLINE void each_tree_of_moments(const sw_step *restrict step, const sw_call *restrict call,
                                 size_t radix, bool first)
{
    const bool one_run = step->per == step->per_in;
    const size_t trees = one_run ? call->windows * step->per + call->lead : step->per;
    const size_t bytes = call->lanes * COMPLEX, apart = step->shift * call->in.stride;
    const real *offsets = step->table;
    const sw_trees in = call->in, out = call->out;
    for (size_t w = 0; w < (one_run ? 1 : call->windows); w++) {
        for (size_t v = 0; v < bytes; v += sizeof(piece)) {
            const char *from = in.base + w * step->per_in * in.stride + v;
            char *to = out.base + w * step->per * out.stride + v;
            for (size_t left = trees; left; left--, from += in.stride, to += out.stride) {
                piece both[2];
                join_moments(offsets, from, apart, radix, in.pitch, first, both);
                for (size_t k = 0; k < 2; k++) {
                    if (bytes - v < sizeof(piece))
                        memcpy(to + k * out.pitch, &both[k], COMPLEX);
                    else
                        memcpy(to + k * out.pitch, &both[k], sizeof(piece));
                }
            }
        }
    }
}

STEP_KERNEL(moments)
{
    if (step->nodes == 1)
        each_tree_of_moments(step, call, step->inputs, true);
    else if (step->inputs == 4 && take(call->probe, SW_SHORTCUT_FIXED_RADIX))
        each_tree_of_moments(step, call, 4, false);
    else
        each_tree_of_moments(step, call, step->inputs, false);
}
