/* slide.c for position lanes. A bundle takes two registers, which leaves room for radix 4 alone:
 * three radix-2 butterflies for each window, where it would need four on its own. */
#include "kernels/shared/level.h"

/* Outputs 0 and 1 of a node, and outputs 2 and 3, which a mirrored level stores backwards. */
typedef struct places {
    char *near, *far;
    ptrdiff_t near_apart, far_apart;
} places;

typedef struct sliding {
    const char *in;
    size_t in_stride, out_stride;
    places out;
    bool powers, conjugates;
} sliding;

INLINE void first_radix2(butterfly f, sliding *s, cvec *pair)
{
    OPAQUE(s->in);
    const cvec early = cload(s->in), late = cload(s->in + 2 * s->in_stride);
    join_trees(f, 2, &early, &late, pair);
    s->in += s->in_stride;
}

/* Finishes the window whose first level is `early`. */
INLINE void next_window(butterfly f, sliding *s, const cvec *early, cvec *late)
{
    first_radix2(f, s, late);
    OPAQUE(s->out.near);
    OPAQUE(s->out.far);
    /* A mirrored node may write a place twice, so the order is that of put_outputs. */
    UNROLLED
    for (size_t q = 2; q-- > 0;) {
        char *near = s->out.near + (q ? s->out.near_apart : 0);
        char *far = s->out.far + (q ? s->out.far_apart : 0);
        cvec plus, minus;
        radix2(f, 4, q, early[q], late[q], &plus, &minus);
        if (s->powers) {
            put_power(far, minus);
            put_power(near, plus);
        } else {
            cstore(far, s->conjugates ? conjugate(minus) : minus);
            cstore(near, plus);
        }
    }
    s->out.near += s->out_stride;
    s->out.far += s->out_stride;
}

INLINE void slide_node(butterfly f, sliding s, size_t windows)
{
    cvec even[2], odd[2];
    first_radix2(f, &s, even);
    for (; windows > 1; windows -= 2) {
        next_window(f, &s, even, odd);
        next_window(f, &s, odd, even);
    }
    if (windows)
        next_window(f, &s, even, odd);
}

INLINE void slide_nodes(const sw_step *restrict step, const sw_call *restrict call, bool powers,
                        bool conjugates)
{
    const bool mirrored = step->level.mirrored;
    const ptrdiff_t pitch = (ptrdiff_t)call->out.pitch, apart = (ptrdiff_t)step->nodes * pitch;
    const size_t nodes = sw_butterflies(step), windows = call->windows;
    const bool unit = step->level.unit_first && take(call->probe, SW_SHORTCUT_UNIT_TWIDDLE);
    sliding s = {call->in.base,
                 call->in.stride,
                 call->out.stride,
                 {call->out.base, call->out.base + 2 * apart, apart, mirrored ? -apart : apart},
                 powers,
                 conjugates};
    parts w[2];
    butterfly f = {4, 4, .w = w};
    if (unit)
        slide_node(f, s, windows);
    f.twiddled = true;
    for (size_t k = 0; k < nodes; k++) {
        get_twiddles(f, step->table, k);
        if (k >= unit)
            slide_node(f, s, windows);
        s.in += call->in.pitch;
        s.out.near += pitch;
        s.out.far += mirrored ? -pitch : pitch;
    }
}

bool KERNEL(slide)(const sw_step *restrict step, const sw_call *restrict call)
{
    if (call->windows < 2 || call->lanes > WIDTH || wraps(call) || call->parts ||
        !take(call->probe, SW_SHORTCUT_SLIDE))
        return false;
    if (call->powers)
        slide_nodes(step, call, true, false);
    else if (step->level.mirrored)
        slide_nodes(step, call, false, true);
    else
        slide_nodes(step, call, false, false);
    return true;
}
