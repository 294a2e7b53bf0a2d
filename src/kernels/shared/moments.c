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
    const char *early = in + low * apart, *late = in + (radix - low) * apart;
    for (size_t j = low; j < high; j++, early += apart) {
        late -= apart;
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

#if !SW_POSITIONS
#define VECTORS_IN_CHUNK 8

/* The same for a whole window of samples without gaps, with neighbouring pairs in the lanes. */
INLINE void window_moments(const real *offsets, const char *in, size_t length, piece out[2])
{
    const size_t whole = length / 2 / WIDTH * WIDTH;
    vec sums[2] = {0}, excess[2] = {0};
    for (size_t j = 0; j < whole;) {
        vec chunk[2] = {0};
        for (const size_t end = sw_min(j + VECTORS_IN_CHUNK * WIDTH, whole); j < end; j += WIDTH) {
            const cvec a = load(in + j * COMPLEX),
                       b = reversed(load(in + (length - WIDTH - j) * COMPLEX));
            chunk[0] += a + b;
            chunk[1] = madd(b - a, in_both_parts(load(offsets + j)), chunk[1]);
        }
        for (size_t k = 0; k < 2; k++) {
            const vec term = chunk[k] - excess[k], sum = sums[k] + term;
            excess[k] = (sum - sums[k]) - term;
            sums[k] = sum;
        }
    }
    join_moments(offsets + whole, in + whole * COMPLEX, COMPLEX, length - 2 * whole, 0, true, out);
    for (size_t k = 0; k < 2; k++)
        for (size_t i = 0; i < REALS; i++)
            out[k][i % 2] += sums[k][i];
}

static void each_window_of_moments(const sw_step *restrict step, const sw_call *restrict call)
{
    for (size_t w = 0; w < call->windows + call->lead; w++) {
        piece both[2] = {{0}, {0}};
        window_moments(step->table, call->in.base + w * step->per_in * COMPLEX, step->inputs, both);
        for (size_t k = 0; k < 2; k++)
            memcpy(call->out.base + w * call->out.stride + k * call->out.pitch, &both[k], COMPLEX);
    }
}
#endif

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
#if !SW_POSITIONS
    if (step->layout == SW_LAYOUT_NODES && step->nodes == 1 && step->shift == 1 && step->per == 1 &&
        step->inputs >= 8 * WIDTH && call->in.stride == COMPLEX) {
        each_window_of_moments(step, call);
        return;
    }
#endif
    if (step->nodes == 1)
        each_tree_of_moments(step, call, step->inputs, true);
    else if (step->inputs == 4 && take(call->probe, SW_SHORTCUT_FIXED_RADIX))
        each_tree_of_moments(step, call, 4, false);
    else
        each_tree_of_moments(step, call, step->inputs, false);
}
