/* The last level at a hop of 1, of radix 4 or 8. Its butterflies
 * are radix-2 levels, and all but the newest of those were needed by the trees just before. So one
 * vector goes down the run of trees and keeps them in registers: 28 operations and 2 loads for 8
 * outputs, where a butterfly on its own takes 48 and 8. The operations that remain are the same,
 * and so are the bits. */
#include "kernels/bins/joined.h"

#define MOST_RADIX 8
#define SET_PERIOD (4 * SW_KIB) /* lines this far apart share a set of the level-1 cache */

typedef enum storing { WHOLE, MASKED, MIRRORED } storing;

/* One vector on its way down the trees. */
typedef struct slider {
    const char *in;
    const size_t *next; /* the byte of each input tree, from the next to start */
    char *to;
    size_t at;    /* of the vector in its row */
    size_t step;  /* from tree to tree of the output */
    size_t ahead; /* of the outputs to prefetch, or 0 */
    target target;
    storing stores;
} slider;

INLINE void first_radix2(butterfly f, slider *s, cvec *tree)
{
    // NOLINTNEXTLINE(clang-analyzer-core.Undefined*): `next` is filled for this same radix
    cvec early = cload(s->in + s->next[0]), late = cload(s->in + s->next[f.radix / 2]);
    CHOLD(early);
    CHOLD(late);
    join_trees(f, 2, &early, &late, tree);
    s->next++;
}

INLINE void last_radix2(butterfly f, slider *s, const cvec *early, const cvec *late)
{
    join_trees(f, f.radix, early, late, f.x);
    OPAQUE(s->to);
    if (s->ahead && s->stores != MIRRORED)
        prefetch_outputs(f, s->to, s->target.apart, s->ahead);
    if (s->stores == WHOLE)
        put_whole(f, s->to, s->target.apart);
    else if (s->stores == MASKED)
        put_masked(f, s->to, s->target);
    else
        put_mirrored(f, s->to - s->at, s->at, s->target.apart, s->ahead, s->ahead);
    if (s->target.drain)
        drain(s->target.drain, f.radix * VECTOR);
    s->to += s->step;
}

/* Finishes a tree, and replaces `early` and `older` by the newest of their kind. The first
 * levels work a tree ahead of the last, so that it never waits for them. */
INLINE void advance(butterfly f, slider *s, cvec *early, const cvec *late, cvec *older)
{
    cvec pair[2];
    first_radix2(f, s, pair);
    last_radix2(f, s, early, late);
    if (f.radix == 8)
        join_trees(f, 4, older, pair, early);
    (f.radix == 8 ? older : early)[0] = pair[0];
    (f.radix == 8 ? older : early)[1] = pair[1];
}

INLINE void slide_vector(butterfly f, slider s, size_t trees)
{
    cvec pairs[4][2], even[4], odd[4];
    OPAQUE(s.in);
    if (f.radix == 8) {
        UNROLLED
        for (size_t i = 0; i < 4; i++)
            first_radix2(f, &s, pairs[i]);
        join_trees(f, 4, pairs[0], pairs[2], even);
        join_trees(f, 4, pairs[1], pairs[3], odd);
    } else {
        first_radix2(f, &s, even);
        first_radix2(f, &s, odd);
    }
    for (; trees > 2; trees -= 2) {
        advance(f, &s, even, odd, pairs[2]);
        advance(f, &s, odd, even, pairs[3]);
    }
    if (trees == 2) {
        advance(f, &s, even, odd, pairs[2]);
        last_radix2(f, &s, odd, even);
    } else {
        last_radix2(f, &s, even, odd);
    }
}

INLINE void slide_nodes(butterfly f, target t, const sw_step *step, const sw_call *call,
                        const size_t *trees, size_t low, size_t high)
{
    const size_t bytes = call->lanes * COMPLEX;
    slider s = {.next = trees, .step = call->out.stride, .target = t, .stores = WHOLE};
    for (size_t k = low; k < high; k++) {
        if (f.twiddled)
            get_twiddles(f, step->table, k);
        for (size_t v = 0; v < bytes; v += CVEC) {
            s.at = sw_min(v, bytes - CVEC);
            s.ahead = prefetches_output(call) && starts_line(v) ? SW_LINE : 0;
            s.in = call->in.base + k * call->in.pitch + s.at;
            s.to = call->out.base + k * call->out.pitch + s.at;
            slide_vector(f, s, call->windows);
        }
    }
}

#define SLIDE(radix, twiddled)                                                                     \
    __attribute__((noinline)) static void slide_##radix##_##twiddled(                              \
        const sw_step *restrict step, const sw_call *restrict call, const size_t *restrict trees,  \
        size_t low, size_t high)                                                                   \
    {                                                                                              \
        BUTTERFLY(f, radix, step, twiddled);                                                       \
        TARGET(t, radix, step, call);                                                              \
        slide_nodes(f, t, step, call, trees, low, high);                                           \
    }

SLIDE(4, 0)
SLIDE(4, 1)
SLIDE(8, 0)
SLIDE(8, 1)
#define SLIDE_FOR(suffix) (step->inputs == 4 ? slide_4_##suffix : slide_8_##suffix)

#define SLIDE_JOINED(radix, storing)                                                               \
    __attribute__((noinline)) static void slide_##radix##_##storing(                               \
        const sw_step *restrict step, const sw_call *restrict call, const size_t *restrict trees)  \
    {                                                                                              \
        BUTTERFLY(f, radix, step, true);                                                           \
        TARGET(t, radix, step, call);                                                              \
        slide_joined(f, (slider){.next = trees, .target = t, .stores = (storing)}, step, call);    \
    }

INLINE void slide_joined(butterfly f, slider s, const sw_step *step, const sw_call *call)
{
    const size_t bytes = joined_bytes(step);
    s.step = call->out.stride;
    for (size_t v = 0; v < bytes; v += VECTOR) {
        get_joined_twiddles(f, step->table, v);
        s.at = aim_at_vector(&s.target, step, v, bytes);
        s.ahead = prefetches_output(call) && starts_line(v) ? SW_LINE : 0;
        s.in = call->in.base + s.at;
        s.to = call->out.base + s.at;
        slide_vector(f, s, call->windows);
    }
}

SLIDE_JOINED(4, WHOLE)
SLIDE_JOINED(8, WHOLE)
SLIDE_JOINED(4, MASKED)
SLIDE_JOINED(8, MASKED)
SLIDE_JOINED(4, MIRRORED)
SLIDE_JOINED(8, MIRRORED)

/* True if one vector's outputs put more than four lines in some set of the level-1 cache. */
INLINE bool crowds(const sw_step *step, const sw_call *call)
{
    const size_t apart = step->nodes * call->out.pitch;
    const bool even = call->out.stride == step->inputs * apart;
    const size_t lines = call->windows * (even ? step->inputs : 1);
    const size_t spacing = even ? apart : call->out.stride, near = SW_LINE / 4;
    for (size_t period = 1; period <= sw_max(lines / 5, 1); period++)
        if ((period * spacing + near - 1) % SET_PERIOD < 2 * near - 1)
            return true;
    return false;
}

bool KERNEL(slide)(const sw_step *restrict step, const sw_call *restrict call)
{
    /* Lines from beyond the level-1 cache must come in order if they are far, or would crowd it. */
    const bool in_order =
        call->destination > SW_TO_L2 || (prefetches_output(call) && crowds(step, call));
    if (in_order || call->windows < 2 || call->parts || !take(call->probe, SW_SHORTCUT_SLIDE))
        return false;
    size_t trees[SW_MAX_BURST + MOST_RADIX];
    const size_t count = call->windows + step->inputs - 1;
    for (size_t t = 0, next = call->in.at; t < count; t++) {
        trees[t] = next;
        next = sw_wrapped(next + call->in.stride, call->in.wrap);
    }
    if (step->kind == SW_STEP_JOINED_LEVEL) {
        const bool whole = fills_vectors(step);
        (step->level.mirrored ? SLIDE_FOR(MIRRORED)
         : whole              ? SLIDE_FOR(WHOLE)
                              : SLIDE_FOR(MASKED))(step, call, trees);
        return true;
    }
    const bool unit = step->level.unit_first && take(call->probe, SW_SHORTCUT_UNIT_TWIDDLE);
    if (unit)
        SLIDE_FOR(0)(step, call, trees, 0, 1);
    if (unit < sw_butterflies(step))
        SLIDE_FOR(1)(step, call, trees, unit, sw_butterflies(step));
    return true;
}
