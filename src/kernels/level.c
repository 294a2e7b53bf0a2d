/* One level of the tree:  out[k + q * nodes] = DFT over j of twiddle[k][j] * in_j[k]. */
#include "kernels/butterfly.h"

/* Arrays of one butterfly, which the caller sizes so that fixed radices stay in registers. */
typedef struct arms {
    size_t fixed, radix;
    const char **from;
    vec *x, *scratch;
} arms;

INLINE void find_inputs(arms a, const walk *w, size_t apart)
{
    UNROLLED
    for (size_t j = 0; j < a.radix; j++)
        a.from[j] = w->in.base + wrapped(w->in.at + j * apart, w->in.wrap);
}

INLINE void butterfly(arms a, size_t offset, const char *twiddles, bool across_nodes,
                      const real *roots)
{
    UNROLLED
    for (size_t j = 0; j < a.radix; j++)
        a.x[j] = load(a.from[j] + offset);
    if (twiddles) {
        UNROLLED
        for (size_t j = 1; j < a.radix; j++)
            a.x[j] = across_nodes ? times_each(a.x[j], twiddles + (j - 1) * VECTOR)
                                  : times_one(a.x[j], twiddles + (j - 1) * COMPLEX);
    }
    dft(a.fixed, a.radix, a.x, a.scratch, roots);
}

INLINE void put_all(arms a, char *to, size_t apart, size_t room, bool streaming)
{
    if (room < VECTOR) {
        UNROLLED
        for (size_t q = 0; q < a.radix; q++)
            store_part(to + q * apart, a.x[q], room);
    } else if (streaming) {
        UNROLLED
        for (size_t q = 0; q < a.radix; q++)
            store_streaming(to + q * apart, a.x[q]);
    } else {
        UNROLLED
        for (size_t q = 0; q < a.radix; q++)
            store(to + q * apart, a.x[q]);
    }
}

INLINE void level_lanes(const sw_step *step, const sw_call *call, arms a)
{
    const size_t nodes = step->nodes, count = call->count, bytes = call->lanes * COMPLEX;
    const size_t in_apart = step->shift * call->in.stride, out_apart = nodes * call->out.pitch;
    const size_t first_twiddled = step->plain_first;
    const bool streaming = call->streaming;
    const char *table = step->table;
    const real *roots = step->roots;
    for (size_t low = 0; low < nodes; low += step->node_block) {
        const size_t high = sw_min(low + step->node_block, nodes);
        walk w = walk_start(step, call);
        for (size_t tree = 0; tree < count; tree++, walk_next(&w)) {
            find_inputs(a, &w, in_apart);
            for (size_t k = low; k < high; k++) {
                const char *twiddles =
                    k < first_twiddled ? NULL : table + k * (a.radix - 1) * COMPLEX;
                char *to = w.out.base + w.out.at + k * w.out.pitch;
                for (size_t v = 0; v < bytes; v += VECTOR) {
                    butterfly(a, k * w.in.pitch + v, twiddles, false, roots);
                    put_all(a, to + v, out_apart, bytes - v, streaming);
                }
            }
        }
    }
}

/* Real data: output m of N is the conjugate of output N - m, so butterflies 0 to nodes / 2 give
 * every output up to N / 2. */
INLINE void put_mirrored(arms a, char *to, size_t at, size_t apart)
{
    UNROLLED
    for (size_t q = 0; q < a.radix; q++) {
        if (2 * q < a.radix)
            store(to + q * apart + at, a.x[q]);
        else
            store(to + (a.radix - q) * apart - at - (VECTOR - COMPLEX), mirror(a.x[q]));
    }
}

INLINE void put_below(arms a, char *to, size_t at, size_t apart, size_t end)
{
    UNROLLED
    for (size_t q = 0; q < a.radix; q++)
        if (q * apart + at < end)
            put(to + q * apart + at, a.x[q], sw_min(apart - at, end - q * apart - at), false);
}

INLINE void level_nodes(const sw_step *step, const sw_call *call, arms a)
{
    const size_t count = call->count, in_apart = step->shift * call->in.stride;
    const size_t apart = step->nodes * COMPLEX, end = step->keep * COMPLEX;
    const bool mirrored = step->mirrored, whole = end == a.radix * apart;
    const size_t bytes = mirrored ? (step->nodes / 2 + 1) * COMPLEX : apart;
    const bool streaming = call->streaming;
    const char *table = step->table;
    const real *roots = step->roots;
    walk w = walk_start(step, call);
    for (size_t tree = 0; tree < count; tree++, walk_next(&w)) {
        find_inputs(a, &w, in_apart);
        char *to = w.out.base + w.out.at;
        for (size_t v = 0; v < bytes; v += VECTOR) {
            /* A mirrored level's last vector overlaps the one before, to end on nodes / 2. */
            size_t at = mirrored ? sw_min(v, bytes - VECTOR) : v;
            butterfly(a, at, table + v * (a.radix - 1), true, roots);
            if (whole)
                put_all(a, to + v, apart, bytes - v, streaming);
            else if (mirrored)
                put_mirrored(a, to, at, apart);
            else
                put_below(a, to, v, apart, end);
        }
    }
}

#define LEVEL(loop, name, fixed, most)                                                             \
    static void loop##_##name(const sw_step *step, const sw_call *call)                            \
    {                                                                                              \
        const char *from[most];                                                                    \
        vec x[most], scratch[most];                                                                \
        loop(step, call,                                                                           \
             (arms){fixed, (fixed) ? (fixed) : sw_max(step->radix, 9), from, x, scratch});         \
    }
#define RADIX(name, fixed, most)                                                                   \
    LEVEL(level_lanes, name, fixed, most) LEVEL(level_nodes, name, fixed, most)

RADIX(2, 2, 2)
RADIX(3, 3, 3)
RADIX(4, 4, 4)
RADIX(5, 5, 5)
RADIX(7, 7, 7)
RADIX(8, 8, 8)
RADIX(odd, 0, SW_MAX_RADIX)

sw_step_fn VARIANT(level)(size_t radix, bool across_nodes)
{
    static const sw_step_fn fixed[9][2] = {
        [2] = {level_lanes_2, level_nodes_2}, [3] = {level_lanes_3, level_nodes_3},
        [4] = {level_lanes_4, level_nodes_4}, [5] = {level_lanes_5, level_nodes_5},
        [7] = {level_lanes_7, level_nodes_7}, [8] = {level_lanes_8, level_nodes_8},
    };
    if (radix <= 8)
        return fixed[radix][across_nodes];
    return across_nodes ? level_nodes_odd : level_lanes_odd;
}
