/* Cosine-sum tapers as 3 or 5 taps across bins.  */
#include "kernels/variant.h"

#define MAX_REACH 2
#define STRIP 4 /* a single line of each row would use too few sets of the cache */

typedef struct taps {
    vec weight[MAX_REACH + 1];
    size_t reach;
    const char *centre, *below[MAX_REACH], *above[MAX_REACH];
} taps;

INLINE taps taps_start(const sw_step *step, size_t reach)
{
    taps t = {.reach = reach};
    for (size_t d = 0; d <= reach; d++)
        t.weight[d] = splat(((const real *)step->table)[d]);
    return t;
}

INLINE vec taps_at(const taps *t, size_t v)
{
    vec sum = load(t->centre + v) * t->weight[0];
    for (size_t d = 0; d < t->reach; d++)
        sum = madd(load(t->below[d] + v) + load(t->above[d] + v), t->weight[d + 1], sum);
    return sum;
}

/* The same sum for the middle one of x, which then moves on by a node. */
INLINE vec taps_shift(const taps *t, vec *x)
{
    vec sum = x[t->reach] * t->weight[0];
    for (size_t d = 1; d <= t->reach; d++)
        sum = madd(x[t->reach - d] + x[t->reach + d], t->weight[d], sum);
    for (size_t i = 0; i < 2 * t->reach; i++)
        x[i] = x[i + 1];
    return sum;
}

INLINE void taps_row(const taps *t, char *to, size_t bytes, bool streaming)
{
    size_t v = 0;
    for (; !streaming && v + VECTOR <= bytes; v += VECTOR)
        store(to + v, taps_at(t, v));
    for (; v < bytes; v += VECTOR)
        put(to + v, taps_at(t, v), bytes - v, streaming);
}

INLINE size_t first_node(const sw_step *step)
{
    return step->edge == SW_EDGE_HALO ? step->radix * step->shift : 0;
}

INLINE void apply_lanes(const sw_step *step, const sw_call *call, size_t reach)
{
    const sw_call c = *call;
    const size_t bytes = step->nodes * c.in.pitch, apart = step->shift * c.in.pitch;
    const size_t first = first_node(step), keep = step->keep;
    const bool packed = c.in.pitch == c.lanes * COMPLEX && c.out.pitch == c.in.pitch;
    taps t = taps_start(step, reach);
    for (size_t tree = 0; tree < c.windows; tree++) {
        const char *in = c.in.base + tree * c.in.stride;
        char *out = c.out.base + tree * c.out.stride;
        for (size_t k = 0, rows; k < keep; k += rows) {
            const size_t at = (first + k) * c.in.pitch;
            /* Rows without gaps between them, and with no neighbour at the other end, are one. */
            const bool inner = at >= reach * apart && first + k + reach * step->shift < step->nodes;
            rows = packed && inner ? sw_min(keep - k, step->nodes - reach * step->shift - first - k)
                                   : 1;
            t.centre = in + at;
            for (size_t d = 0; d < reach; d++) {
                t.below[d] = in + sw_wrapped(at + bytes - (d + 1) * apart, bytes);
                t.above[d] = in + sw_wrapped(at + (d + 1) * apart, bytes);
            }
            taps_row(&t, out + k * c.out.pitch, rows * c.lanes * COMPLEX, streams(&c));
        }
    }
}

/* A few vectors go down the nodes with their neighbours in registers. Those that come round again
 * at the end are kept from the start. It reads only its own lanes: they may be the caller's. */
INLINE void taps_strip(const taps *t, char *at, size_t pitch, size_t nodes, size_t vectors,
                       size_t room)
{
    const size_t reach = t->reach;
    vec x[STRIP][2 * MAX_REACH + 1], first[STRIP][MAX_REACH];
    for (size_t i = 0; i < vectors; i++) {
        for (size_t d = 0; d < reach; d++) {
            x[i][d] = get(at + (nodes - reach + d) * pitch + i * VECTOR, room);
            x[i][reach + d] = first[i][d] = get(at + d * pitch + i * VECTOR, room);
        }
    }
    for (size_t left = nodes - reach; left; left--, at += pitch) {
        for (size_t i = 0; i < vectors; i++) {
            x[i][2 * reach] = get(at + reach * pitch + i * VECTOR, room);
            put(at + i * VECTOR, taps_shift(t, x[i]), room, false);
        }
    }
    for (size_t d = 0; d < reach; d++, at += pitch) {
        for (size_t i = 0; i < vectors; i++) {
            x[i][2 * reach] = first[i][d];
            put(at + i * VECTOR, taps_shift(t, x[i]), room, false);
        }
    }
}

INLINE void apply_in_place(const sw_step *step, const sw_call *call, size_t reach)
{
    const sw_call c = *call;
    const size_t bytes = c.lanes * COMPLEX, nodes = step->nodes, strip = STRIP / reach;
    const taps t = taps_start(step, reach);
    for (size_t tree = 0; tree < c.windows; tree++) {
        char *at = c.out.base + tree * c.out.stride;
        size_t v = 0;
        for (; v + strip * VECTOR <= bytes; v += strip * VECTOR)
            taps_strip(&t, at + v, c.out.pitch, nodes, strip, VECTOR);
        for (; v + VECTOR <= bytes; v += VECTOR)
            taps_strip(&t, at + v, c.out.pitch, nodes, 1, VECTOR);
        if (v < bytes)
            taps_strip(&t, at + v, c.out.pitch, nodes, 1, bytes % VECTOR);
    }
}

INLINE void copy_node(real *tree, ptrdiff_t to, ptrdiff_t from, real sign)
{
    tree[2 * to] = tree[2 * from];
    tree[2 * to + 1] = sign * tree[2 * from + 1];
}

/* Writes the missing neighbours into the gap that the input leaves around each tree. */
INLINE void extend(const sw_step *step, real *tree, ptrdiff_t reach)
{
    const ptrdiff_t nodes = (ptrdiff_t)step->nodes;
    for (ptrdiff_t d = 1; d <= reach; d++) {
        if (step->edge == SW_EDGE_CYCLIC) {
            copy_node(tree, -d, nodes - d, 1);
            copy_node(tree, nodes + d - 1, d - 1, 1);
        } else {
            copy_node(tree, -d, d, -1);
            copy_node(tree, nodes / 2 + d, nodes - nodes / 2 - d, -1);
        }
    }
}

INLINE void apply_nodes(const sw_step *step, const sw_call *call, size_t reach)
{
    const sw_call c = *call;
    const size_t apart = step->shift * COMPLEX, first = first_node(step) * COMPLEX;
    const size_t bytes = step->keep * COMPLEX;
    /* All trees first: a vector load right after these small stores would wait for them. */
    for (size_t tree = 0; step->edge != SW_EDGE_HALO && tree < c.windows; tree++)
        extend(step, (real *)(c.in.base + tree * c.in.stride), (ptrdiff_t)reach);
    taps t = taps_start(step, reach);
    for (size_t tree = 0; tree < c.windows; tree++) {
        t.centre = c.in.base + tree * c.in.stride + first;
        for (size_t d = 0; d < reach; d++) {
            t.below[d] = t.centre - (d + 1) * apart;
            t.above[d] = t.centre + (d + 1) * apart;
        }
        taps_row(&t, c.out.base + tree * c.out.stride, bytes, streams(&c));
    }
}

void VARIANT(taps_lanes)(const sw_step *step, const sw_call *call)
{
    const bool in_place = call->in.base == call->out.base;
    if (in_place && step->radix == 1)
        apply_in_place(step, call, 1);
    else if (in_place)
        apply_in_place(step, call, MAX_REACH);
    else if (step->radix == 1)
        apply_lanes(step, call, 1);
    else
        apply_lanes(step, call, MAX_REACH);
}

void VARIANT(taps_nodes)(const sw_step *step, const sw_call *call)
{
    if (step->radix == 1)
        apply_nodes(step, call, 1);
    else
        apply_nodes(step, call, MAX_REACH);
}
