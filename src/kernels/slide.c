/* The last level at a hop of 1. Its butterflies are radix-2 stages, and all but the newest of
 * those were needed by the trees just before. So one vector goes down the run of trees and keeps
 * them in registers: 28 operations and 2 loads for 8 outputs, where a butterfly on its own takes
 * 48 and 8. The operations that remain are the same, and so are the bits. */
#include "kernels/level.h"

#define MOST_RADIX 8
#define SET_PERIOD (4 * SW_KIB) /* lines this far apart share a set of the level-1 cache */

/* One vector on its way down the trees. */
typedef struct slider {
    const char *in;
    const size_t *at; /* of the next tree to start */
    char *to;
    size_t step;  /* from tree to tree of the output */
    size_t ahead; /* of the outputs to claim, or 0 */
    target target;
} slider;

INLINE void first_stage(butterfly f, slider *s, vec *tree)
{
    // NOLINTNEXTLINE(clang-analyzer-core.Undefined*): `at` is filled for this same radix
    vec early = load(s->in + s->at[0]), late = load(s->in + s->at[f.radix / 2]);
    HOLD(early);
    HOLD(late);
    stage(f, 2, &early, &late, tree);
    s->at++;
}

INLINE void last_stage(butterfly f, slider *s, const vec *early, const vec *late, storing stores)
{
    stage(f, f.radix, early, late, f.x);
    OPAQUE(s->to);
    if (s->ahead)
        claim_outputs(f, s->to, s->target, s->ahead, stores);
    put_outputs(f, s->to, s->target, stores);
    s->to += s->step;
}

/* Finishes a tree, and replaces `early` and `older` by the newest of their kind. The first stages
 * work a tree ahead of the last, so that it never waits for them. */
INLINE void advance(butterfly f, slider *s, vec *early, const vec *late, vec *older, storing stores)
{
    vec pair[2];
    first_stage(f, s, pair);
    last_stage(f, s, early, late, stores);
    if (f.radix == 8)
        stage(f, 4, older, pair, early);
    memcpy(f.radix == 8 ? older : early, pair, sizeof pair);
}

INLINE void slide_vector(butterfly f, slider s, size_t trees, storing stores)
{
    vec pairs[4][2], even[4], odd[4];
    OPAQUE(s.in);
    if (f.radix == 8) {
        UNROLLED
        for (size_t i = 0; i < 4; i++)
            first_stage(f, &s, pairs[i]);
        stage(f, 4, pairs[0], pairs[2], even);
        stage(f, 4, pairs[1], pairs[3], odd);
    } else {
        first_stage(f, &s, even);
        first_stage(f, &s, odd);
    }
    for (; trees > 2; trees -= 2) {
        advance(f, &s, even, odd, pairs[2], stores);
        advance(f, &s, odd, even, pairs[3], stores);
    }
    if (trees == 2) {
        advance(f, &s, even, odd, pairs[2], stores);
        last_stage(f, &s, odd, even, stores);
    } else {
        last_stage(f, &s, even, odd, stores);
    }
}

/* Nodes low to high - 1. `at` has the byte of each input tree. */
INLINE void slide_nodes(const sw_step *step, const sw_call *call, const size_t *at, size_t low,
                        size_t high, butterfly f, twiddling twiddles, storing stores)
{
    const size_t bytes = twiddles == EACH ? row_bytes(step) : call->lanes * COMPLEX;
    slider s = {.at = at, .step = call->out.stride, .target.apart = step->nodes * call->out.pitch};
    for (size_t k = low; k < high; k++) {
        const char *in = call->in.base + k * call->in.pitch;
        char *out = call->out.base + k * call->out.pitch;
        if (twiddles == HELD)
            get_twiddles(f, step->table, k, HELD);
        for (size_t v = 0; v < bytes; v += VECTOR) {
            if (twiddles == EACH)
                get_twiddles(f, step->table, v, EACH);
            aim(&s.target, step, v, bytes, twiddles, stores);
            s.ahead = claims(call) && starts_line(v) ? SW_LINE : 0;
            s.in = in + s.target.at;
            s.to = out + s.target.at;
            slide_vector(f, s, call->windows, stores);
        }
    }
}

#define SLIDE(radix, twiddles, stores)                                                             \
    __attribute__((noinline)) static void slide_##radix##_##twiddles##_##stores(                   \
        const sw_step *restrict step, const sw_call *restrict call, const size_t *restrict at,     \
        size_t low, size_t high)                                                                   \
    {                                                                                              \
        vec x[radix], re[radix], im[radix];                                                        \
        const butterfly f = {radix, radix, (twiddles) != NONE, x, re, .im = im};                   \
        slide_nodes(step, call, at, low, high, f, twiddles, stores);                               \
    }
#define SLIDES(twiddles, stores) SLIDE(4, twiddles, stores) SLIDE(8, twiddles, stores)
#define SLIDE_FOR(twiddles, stores)                                                                \
    (step->radix == 4 ? slide_4_##twiddles##_##stores : slide_8_##twiddles##_##stores)

SLIDES(NONE, PLAIN)
SLIDES(HELD, PLAIN)
SLIDES(EACH, PLAIN)
SLIDES(EACH, MASKED)
SLIDES(EACH, MIRRORED)

INLINE void slide_all(const sw_step *step, const sw_call *call, const size_t *at)
{
    if (step->mirrored) {
        SLIDE_FOR(EACH, MIRRORED)(step, call, at, 0, 1);
    } else if (step->copies && keeps_all(step) && row_bytes(step) >= VECTOR) {
        SLIDE_FOR(EACH, PLAIN)(step, call, at, 0, 1);
    } else if (step->copies) {
        SLIDE_FOR(EACH, MASKED)(step, call, at, 0, 1);
    } else {
        if (step->plain_first)
            SLIDE_FOR(NONE, PLAIN)(step, call, at, 0, 1);
        if (step->plain_first < step->nodes)
            SLIDE_FOR(HELD, PLAIN)(step, call, at, step->plain_first, step->nodes);
    }
}

/* True if one vector's outputs put more than four lines in some set of the level-1 cache. */
INLINE bool crowds(const sw_step *step, const sw_call *call)
{
    const size_t apart = step->nodes * call->out.pitch;
    const bool even = call->out.stride == step->radix * apart;
    const size_t lines = call->windows * (even ? step->radix : 1);
    const size_t spacing = even ? apart : call->out.stride, near = SW_LINE / 4;
    for (size_t period = 1; period <= sw_max(lines / 5, 1); period++)
        if ((period * spacing + near - 1) % SET_PERIOD < 2 * near - 1)
            return true;
    return false;
}

void VARIANT(slide)(const sw_step *restrict step, const sw_call *restrict call)
{
    /* Lines from beyond the level-1 cache must come in order if they are far, or would crowd it. */
    const bool in_order =
        call->home > SW_HOME_L2 || (call->home == SW_HOME_L2 && crowds(step, call));
    if (in_order || call->windows == 1 || (!step->copies && call->lanes < WIDTH)) {
        VARIANT(level)(step, call);
        return;
    }
    const size_t stride = call->in.stride, wrap = call->in.wrap;
    size_t at[SW_MAX_BATCH + MOST_RADIX];
    const size_t count = call->windows + step->radix - 1;
    for (size_t t = 0, next = call->in.at; t < count; t++, next = sw_wrapped(next + stride, wrap))
        at[t] = next;
    slide_all(step, call, at);
}
