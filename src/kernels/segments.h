/* Cuts the trees of a call into segments within which every pointer just advances, so that inner
 * loops know nothing of rings or of where one window's trees end. */
#ifndef SW_SEGMENTS_H
#define SW_SEGMENTS_H

#include "kernels/variant.h"

#define MOST_SEGMENTS 12

typedef struct segments {
    size_t count;
    size_t in_step, out_step; /* bytes from one tree of a segment to the next */
    char *to[MOST_SEGMENTS];
    size_t trees[MOST_SEGMENTS];
    const char **from;   /* the caller's room for MOST_SEGMENTS rows of `arms` pointers */
    size_t window, tree; /* where the next segment starts */
} segments;

INLINE size_t slot_of(const sw_trees *trees, size_t index)
{
    index += trees->first;
    return index >= trees->slots ? index - trees->slots : index;
}

INLINE void segments_start(segments *s, const char **from)
{
    s->from = from;
    s->window = s->tree = 0;
}

/* At most `trees` from the given ones on; fewer if a ring wraps. */
INLINE size_t add_segment(segments *s, const sw_step *step, const sw_call *call, size_t arms,
                          size_t in, size_t out, size_t trees)
{
    out = slot_of(&call->out, out);
    trees = sw_min(trees, call->out.slots - out);
    UNROLLED
    for (size_t j = 0; j < arms; j++) {
        const size_t slot = slot_of(&call->in, in + j * step->shift);
        trees = sw_min(trees, call->in.slots - slot);
        s->from[s->count * arms + j] = call->in.base + slot * call->in.stride;
    }
    s->to[s->count] = call->out.base + out * call->out.stride;
    return s->trees[s->count++] = trees;
}

/* The next few segments, each with pointers to its first `arms` inputs. False when none is left. */
INLINE bool segments_next(segments *s, const sw_step *step, const sw_call *call, size_t arms)
{
    size_t windows = call->windows, trees = step->per;
    if (step->per == step->per_in) {
        trees = windows * trees + call->lead;
        windows = 1;
    }
    s->count = 0;
    s->in_step = call->in.stride;
    s->out_step = call->out.stride;
    if (windows > trees && call->in.slots == SIZE_MAX) {
        /* Longer segments come from taking the same tree of every window. */
        s->in_step *= step->per_in;
        s->out_step *= step->per;
        for (; s->tree < trees && s->count < MOST_SEGMENTS; s->tree++)
            add_segment(s, step, call, arms, s->tree, s->tree, windows);
        return s->count;
    }
    while (s->window < windows && s->count < MOST_SEGMENTS) {
        s->tree += add_segment(s, step, call, arms, s->window * step->per_in + s->tree,
                               s->window * step->per + s->tree, trees - s->tree);
        if (s->tree == trees) {
            s->tree = 0;
            s->window++;
        }
    }
    return s->count;
}

#endif
