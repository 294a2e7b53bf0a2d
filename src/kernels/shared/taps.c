/* Cosine-sum tapers as 3 to 9 taps across bins. */
#include "kernels/shared/search.h"

#define STRIP 4 /* vectors: a single line of each row would use too few sets of the cache */
#define ROUND 6

typedef struct taps {
    vec weight[SW_MAX_REACH + 1];
    size_t reach;
} taps;

INLINE taps taps_of(const sw_step *step, size_t reach)
{
    taps t = {.reach = reach};
    for (size_t d = 0; d <= reach; d++)
        t.weight[d] = splat(((const real *)step->table)[d]);
    return t;
}

/* For the middle one of x. */
INLINE cvec tap_sum(const taps *t, const cvec *x)
{
    cvec sum = SW_POSITIONS ? x[t->reach] : scaled(x[t->reach], t->weight[0]);
    UNROLLED
    for (size_t d = 1; d <= t->reach; d++)
        sum = cmadd(cadd(x[t->reach - d], x[t->reach + d]), t->weight[d], sum);
    return sum;
}

/* The node that stands for node k, which may lie beyond either end. */
INLINE ptrdiff_t node_for(const sw_step *step, ptrdiff_t k, bool *conjugated)
{
    const ptrdiff_t nodes = (ptrdiff_t)step->nodes;
    *conjugated = step->taps.edge == SW_EDGE_MIRRORED && (k < 0 || 2 * k > nodes);
    if (*conjugated)
        return k < 0 ? -k : nodes - k;
    while (step->taps.edge == SW_EDGE_CYCLIC && (k < 0 || k >= nodes))
        k += k < 0 ? nodes : -nodes;
    return k;
}

/* Nodes that are each other's neighbours, and a few vectors of their lanes. */
typedef struct strip {
    const char *in;
    char *out;
    size_t in_pitch, out_pitch, count;
    bool streaming, powers;
    leader *leader; /* if set, it gets the powers instead */
    const real_bits *indices;
} strip;

INLINE cvec edge_node(const sw_step *step, const strip *s, ptrdiff_t k, size_t at, size_t room)
{
    bool conjugated;
    const cvec x = get(s->in + node_for(step, k, &conjugated) * (ptrdiff_t)s->in_pitch + at, room);
    return conjugated ? conjugate(x) : x;
}

INLINE void put_and_shift(const taps *t, strip *s, cvec *x, cvec next, char *to, size_t room)
{
    x[2 * t->reach] = next;
#if SW_POSITIONS
    if (s->leader)
        consider(s->leader, power_of(tap_sum(t, x)), index_at(s->indices++, 0));
    else
#endif
        if (s->powers)
        put_power(to, tap_sum(t, x));
    else
        put(to, tap_sum(t, x), room, s->streaming);
    UNROLLED
    for (size_t i = 0; i < 2 * t->reach; i++)
        x[i] = x[i + 1];
}

/* Goes down the nodes with their neighbours in registers. Those beyond the end are read at the
 * start, before anything is overwritten. */
INLINE void taps_strip(const sw_step *step, const taps *t, strip s, size_t v, size_t vectors,
                       size_t room)
{
    const size_t reach = t->reach;
    cvec x[STRIP][2 * SW_MAX_REACH + 1], beyond[STRIP][SW_MAX_REACH];
    UNROLLED
    for (size_t i = 0; i < vectors; i++) {
        UNROLLED
        for (size_t d = 0; d < 2 * reach; d++)
            x[i][d] = edge_node(step, &s, (ptrdiff_t)(d - reach), v + i * CVEC, room);
        UNROLLED
        for (size_t d = 0; d < reach; d++)
            beyond[i][d] = edge_node(step, &s, (ptrdiff_t)(s.count + d), v + i * CVEC, room);
    }
    char *to = s.out + (v >> s.powers);
    size_t k = reach;
    /* After so many nodes their neighbours are back in their registers, so that none has to move.
     * Where whole values are stored, the stores set the pace instead. */
    for (; reach == 1 && (s.leader || s.powers) && k + ROUND <= s.count; k += ROUND) {
        UNROLLED
        for (size_t i = 0; i < ROUND; i++, to += s.out_pitch)
            put_and_shift(t, &s, x[0], get(s.in + (k + i) * s.in_pitch + v, room), to, room);
    }
    UNROLLED_A_LITTLE
    for (; k < s.count; k++, to += s.out_pitch) {
        UNROLLED
        for (size_t i = 0; i < vectors; i++)
            put_and_shift(t, &s, x[i], get(s.in + k * s.in_pitch + v + i * CVEC, room),
                          to + i * CVEC, room);
    }
    UNROLLED
    for (size_t d = 0; d < reach; d++) {
        if (s.count + d < reach)
            continue;
        UNROLLED
        for (size_t i = 0; i < vectors; i++)
            put_and_shift(t, &s, x[i], beyond[i][d], to + i * CVEC, room);
        to += s.out_pitch;
    }
}

INLINE size_t first_node(const sw_step *step)
{
    return step->taps.edge == SW_EDGE_HALO ? step->taps.reach * step->taps.apart : 0;
}

INLINE void taps_lanes(const sw_step *restrict step, const sw_call *restrict call, size_t reach,
                       bool powers)
{
    const size_t bytes = call->lanes * COMPLEX, apart = step->taps.apart;
    const size_t vectors = SW_POSITIONS || reach > 2 ? 1 : sw_max(STRIP / reach, SW_LINE / VECTOR);
    const taps t = taps_of(step, reach);
    strip s = {.in_pitch = apart * call->in.pitch, .out_pitch = apart * call->out.pitch};
    /* Streamed stores have to fill a line before they go on to the next. */
    const bool streaming = streams(call) && vectors * CVEC >= SW_LINE;
    s.streaming = streaming;
    s.powers = powers;
    for (size_t k = 0; k < sw_min(apart, step->keep); k++) {
        s.count = apart == 1 ? step->keep : sw_ceil_div(step->keep - k, apart);
        for (size_t tree = 0; tree < call->windows; tree++) {
            s.in = call->in.base + tree * call->in.stride + (first_node(step) + k) * call->in.pitch;
            s.out = call->out.base + tree * call->out.stride + k * call->out.pitch;
            size_t v = 0;
            for (; v + vectors * CVEC <= bytes; v += vectors * CVEC)
                taps_strip(step, &t, s, v, vectors, CVEC);
            s.streaming = s.streaming && VECTOR == SW_LINE;
            for (; vectors > 1 && v + CVEC <= bytes; v += CVEC)
                taps_strip(step, &t, s, v, 1, CVEC);
            if (!SW_POSITIONS && v < bytes)
                taps_strip(step, &t, s, v, 1, bytes % CVEC);
            s.streaming = streaming;
        }
    }
}

INLINE void taps_search(const sw_step *restrict step, const sw_call *restrict call, size_t reach)
{
    const taps t = taps_of(step, reach);
    const sw_trees in = call->in;
    for (size_t tree = 0; tree < call->windows; tree++) {
        leader best = {0};
        const strip s = {in.base + tree * in.stride + first_node(step) * in.pitch,
                         .out = in.base,
                         .in_pitch = in.pitch,
                         .count = step->keep,
                         .leader = &best,
                         call->search->indices};
        taps_strip(step, &t, s, 0, 1, CVEC);
        add_leader((vec *)call->search->totals + tree * SW_TOTALS, best);
    }
}

STEP_KERNEL(taps)
{
    if (gives_powers(call) && call->search) {
        if (step->taps.reach == 1)
            taps_search(step, call, 1);
        else if (step->taps.reach == 2)
            taps_search(step, call, 2);
        else if (step->taps.reach == 3)
            taps_search(step, call, 3);
        else
            taps_search(step, call, SW_MAX_REACH);
        return;
    }
    if (step->taps.reach == 1 && gives_powers(call))
        taps_lanes(step, call, 1, true);
    else if (step->taps.reach == 1)
        taps_lanes(step, call, 1, false);
    else if (step->taps.reach == 2)
        taps_lanes(step, call, 2, gives_powers(call));
    else if (step->taps.reach == 3)
        taps_lanes(step, call, 3, gives_powers(call));
    else
        taps_lanes(step, call, SW_MAX_REACH, gives_powers(call));
}

#if !SW_POSITIONS
INLINE void fill_margin(const sw_step *step, real *tree, ptrdiff_t k)
{
    bool conjugated;
    const real *from = tree + 2 * node_for(step, k, &conjugated);
    tree[2 * k] = from[0];
    tree[2 * k + 1] = conjugated ? -from[1] : from[1];
}

INLINE void taps_across(const sw_step *restrict step, const sw_call *restrict call, size_t reach)
{
    const size_t apart = step->taps.apart * COMPLEX, bytes = step->keep * COMPLEX;
    const size_t nodes = step->taps.edge == SW_EDGE_CYCLIC ? step->nodes : step->keep;
    /* All trees first: a vector load right after these small stores would wait for them. */
    for (size_t tree = 0; step->taps.edge != SW_EDGE_HALO && tree < call->windows; tree++) {
        for (size_t d = 0; d < reach; d++) {
            real *in = (real *)(call->in.base + tree * call->in.stride);
            fill_margin(step, in, -1 - (ptrdiff_t)d);
            fill_margin(step, in, (ptrdiff_t)(nodes + d));
        }
    }
    const taps t = taps_of(step, reach);
    const bool streaming = streams(call);
    for (size_t tree = 0; tree < call->windows; tree++) {
        const char *in = call->in.base + tree * call->in.stride + first_node(step) * COMPLEX;
        char *out = call->out.base + tree * call->out.stride;
        for (size_t v = 0; v < bytes; v += VECTOR) {
            vec x[2 * SW_MAX_REACH + 1];
            UNROLLED
            for (size_t d = 0; d <= 2 * reach; d++)
                x[d] = load(in - reach * apart + d * apart + v);
            put(out + v, tap_sum(&t, x), bytes - v, streaming);
        }
    }
}

STEP_KERNEL(taps_nodes)
{
    if (step->taps.reach == 1)
        taps_across(step, call, 1);
    else if (step->taps.reach == 2)
        taps_across(step, call, 2);
    else if (step->taps.reach == 3)
        taps_across(step, call, 3);
    else
        taps_across(step, call, SW_MAX_REACH);
}
#endif
