/* One level of the tree:  out[k + q * nodes] = DFT over j of twiddle[k][j] * in_j[k].
 *
 * Nearly all the library's time is spent in the loop nest of `sweep`, and a butterfly is so short
 * that any test inside it shows. So each radix has a copy of the nest for each way of getting
 * twiddles and of storing, in a function of its own where the compiler has every register. */
#include "kernels/butterfly.h"
#include "kernels/runs.h"

typedef enum twiddling {
    NONE,
    HELD,   /* across lanes: one set per node, kept in registers */
    EACH,   /* across nodes: a set per vector */
    WEIGHTS /* a first level across lanes: a taper's real weights in their place */
} twiddling;

typedef enum storing {
    PLAIN,   /* whole vectors */
    CAREFUL, /* only what is asked for, and past the cache if that is asked for */
    MIRRORED /* across nodes, for real data */
} storing;

/* One run of trees, in bytes. */
typedef struct course {
    size_t trees;
    size_t in_at, out_at;       /* of the first tree, from the bases */
    size_t in_step, out_step;   /* from tree to tree */
    size_t in_pitch, out_pitch; /* from node to node */
    size_t apart;               /* between a butterfly's outputs */
    size_t bytes;               /* of a node; across nodes the whole tree counts as node 0 */
} course;

/* Nodes low to high - 1. */
typedef void (*sweep_fn)(const sw_step *step, const sw_call *call, const course *c, size_t low,
                         size_t high);

#define LINE_VECTORS (SW_LINE / VECTOR)

/* A cache line's non-temporal stores combine only if they follow each other, so narrow vectors wait
 * in `line` for its last one. */
INLINE void stream_line(vec *line, char *to, vec x)
{
    const size_t part = (uintptr_t)to % SW_LINE / VECTOR;
    if (part + 1 < LINE_VECTORS) {
        line[part] = x;
        return;
    }
    for (size_t i = 0; i + 1 < LINE_VECTORS; i++)
        store_streaming(to - (part - i) * VECTOR, line[i]);
    store_streaming(to, x);
}

/* Outputs are `apart`, and those at or past `end` are not wanted. */
INLINE void put_careful(butterfly f, char *to, size_t apart, size_t room, size_t end,
                        bool streaming)
{
    if (end < (f.radix - 1) * apart + room) {
        UNROLLED
        for (size_t q = 0; q < f.radix; q++)
            if (q * apart < end)
                put(to + q * apart, f.x[q], sw_min(room, end - q * apart), false);
    } else if (room < VECTOR) {
        UNROLLED
        for (size_t q = 0; q < f.radix; q++)
            store_part(to + q * apart, f.x[q], room);
    } else if (streaming) {
        UNROLLED
        for (size_t q = 0; q < f.radix; q++)
            stream_line(f.lines + q * LINE_VECTORS, to + q * apart, f.x[q]);
    } else {
        UNROLLED
        for (size_t q = 0; q < f.radix; q++)
            store(to + q * apart, f.x[q]);
    }
}

/* Real data: output m of N is the conjugate of output N - m, so butterflies 0 to nodes / 2 give
 * every output up to N / 2. */
INLINE void put_whole(butterfly f, char *to, size_t at, size_t apart, bool mirrored)
{
    UNROLLED
    for (size_t q = 0; q < f.radix; q++) {
        if (!mirrored || 2 * q < f.radix)
            store(to + q * apart + at, f.x[q]);
        else
            store(to + (f.radix - q) * apart - at - (VECTOR - COMPLEX), mirror(f.x[q]));
    }
}

INLINE void get_twiddles(butterfly f, const char *table, twiddling twiddles)
{
    UNROLLED
    for (size_t j = 1; j < f.radix; j++) {
        if (twiddles == EACH) {
            load_parts(table + (j - 1) * VECTOR, &f.re[j], &f.im[j]);
        } else {
            f.re[j] = splat(((const real *)table)[2 * j - 2]);
            f.im[j] = splat(((const real *)table)[2 * j - 1]);
        }
    }
}

INLINE void one_node(const sw_step *step, const sw_call *call, butterfly f, const char *in,
                     const size_t *arms, char *out, size_t bytes, size_t apart, twiddling twiddles,
                     storing stores)
{
    const char *table = twiddles == EACH ? step->table : NULL;
    size_t v = 0;
    do {
        /* A mirrored level's last vector overlaps the one before, to end on nodes / 2. */
        const size_t at = stores == MIRRORED ? sw_min(v, bytes - VECTOR) : v;
        const char *from = in + at;
        char *to = out + (stores == MIRRORED ? 0 : at);
        OPAQUE(from);
        OPAQUE(to);
        UNROLLED
        for (size_t j = 0; j < f.radix; j++)
            f.x[j] = twiddles == WEIGHTS ? load(from + arms[j]) * f.re[j] : load(from + arms[j]);
        if (twiddles == EACH)
            get_twiddles(f, table + v * (f.radix - 1), EACH);
        dft(f);
        if (stores == CAREFUL)
            put_careful(f, to, apart, bytes - v,
                        twiddles == EACH ? step->keep * COMPLEX - v : SIZE_MAX, call->streaming);
        else
            put_whole(f, to, stores == MIRRORED ? at : 0, apart, stores == MIRRORED);
    } while ((v += VECTOR) < bytes);
}

INLINE void sweep(const sw_step *step, const sw_call *call, const course *c, size_t low,
                  size_t high, butterfly f, size_t *arms, twiddling twiddles, storing stores)
{
    const size_t apart = c->apart, bytes = c->bytes;
    const size_t in_apart = step->shift * call->in.stride;
    const bool ring = (call->in.wrap & call->out.wrap) != SIZE_MAX;
    for (size_t k = low; k < high; k++) {
        if (twiddles == HELD)
            get_twiddles(f, (const char *)step->table + k * (f.radix - 1) * COMPLEX, HELD);
        if (twiddles == WEIGHTS) {
            UNROLLED
            for (size_t j = 0; j < f.radix; j++)
                f.re[j] = splat(((const real *)step->weights)[k + j * step->shift]);
        }
        const char *in = call->in.base + k * c->in_pitch;
        char *out = call->out.base + k * c->out_pitch + c->out_at;
        size_t out_at = c->out_at;
        UNROLLED
        for (size_t j = 0; j < f.radix; j++)
            arms[j] = wrapped(c->in_at + j * in_apart, call->in.wrap);
        for (size_t left = c->trees;;) {
            one_node(step, call, f, in, arms, out, bytes, apart, twiddles, stores);
            if (!--left)
                break;
            out += c->out_step;
            if (!ring) {
                in += c->in_step;
                continue;
            }
            UNROLLED
            for (size_t j = 0; j < f.radix; j++)
                arms[j] = wrapped(arms[j] + c->in_step, call->in.wrap);
            if ((out_at += c->out_step) == call->out.wrap) {
                out -= out_at;
                out_at = 0;
            }
        }
    }
}

typedef struct sweeps {
    sweep_fn none[2], held[2], each[3]; /* by way of storing */
    sweep_fn weights;
} sweeps;

INLINE void sweep_lanes(const sw_step *step, const sw_call *call, course *c, const sweeps *by)
{
    const size_t bytes = c->bytes = call->lanes * COMPLEX, nodes = step->nodes;
    /* A last vector may spill into the next node, which is still to be written. */
    size_t plain = call->streaming ? 0 : nodes;
    if (plain && bytes % VECTOR)
        plain = 2 * bytes >= VECTOR ? nodes - 1 : 0;
    const size_t low = step->plain_first;
    if (low)
        by->none[plain ? PLAIN : CAREFUL](step, call, c, 0, 1);
    if (low < plain)
        by->held[PLAIN](step, call, c, low, plain);
    if (sw_max(low, plain) < nodes)
        by->held[CAREFUL](step, call, c, sw_max(low, plain), nodes);
}

INLINE void level(const sw_step *step, const sw_call *call, const sweeps *by)
{
    const sw_trees *in = &call->in, *out = &call->out;
    if (step->weights) {
        /* Each of a window's trees has weights of its own, so these take the place of nodes. */
        const course c = {
            call->windows,           0,          0,           step->per_in * in->stride,
            step->per * out->stride, in->stride, out->stride, out->pitch,
            call->lanes * COMPLEX};
        by->weights(step, call, &c, 0, step->per);
        return;
    }
    const runs all = runs_of(step, call, false);
    course c = {all.trees,
                in->at,
                out->at,
                all.in_step,
                all.out_step,
                in->pitch,
                out->pitch,
                step->nodes * out->pitch,
                0};
    for (size_t left = all.count;;) {
        if (step->across_nodes) {
            const bool whole = step->nodes % WIDTH == 0 && step->keep == step->radix * step->nodes;
            c.bytes = (step->mirrored ? step->nodes / 2 + 1 : step->nodes) * COMPLEX;
            by->each[step->mirrored              ? MIRRORED
                     : whole && !call->streaming ? PLAIN
                                                 : CAREFUL](step, call, &c, 0, 1);
        } else {
            sweep_lanes(step, call, &c, by);
        }
        if (!--left)
            return;
        c.in_at = wrapped(c.in_at + all.in_next * in->stride, in->wrap);
        c.out_at += all.out_next * out->stride;
    }
}

#define SIZE_OF(fixed) ((fixed) ? (fixed) : SW_MAX_RADIX)
#define NAME(fixed, twiddles, stores) sweep_##fixed##_##twiddles##_##stores

#define SWEEP(fixed, twiddles, stores)                                                             \
    __attribute__((noinline)) static void NAME(fixed, twiddles, stores)(                           \
        const sw_step *restrict step, const sw_call *restrict call, const course *restrict c,      \
        size_t low, size_t high)                                                                   \
    {                                                                                              \
        size_t arms[SIZE_OF(fixed)];                                                               \
        vec lines[SIZE_OF(fixed) * LINE_VECTORS];                                                  \
        vec x[SIZE_OF(fixed)], re[SIZE_OF(fixed)], im[SIZE_OF(fixed)], pairs[SIZE_OF(fixed)];      \
        const butterfly f = {fixed,                                                                \
                             (fixed) ? (fixed) : sw_max(step->radix, 3),                           \
                             (twiddles) == HELD || (twiddles) == EACH,                             \
                             x,                                                                    \
                             re,                                                                   \
                             im,                                                                   \
                             pairs,                                                                \
                             lines,                                                                \
                             step->roots};                                                         \
        sweep(step, call, c, low, high, f, arms, twiddles, stores);                                \
    }
#define LANES(fixed)                                                                               \
    SWEEP(fixed, NONE, CAREFUL) SWEEP(fixed, HELD, CAREFUL) SWEEP(fixed, WEIGHTS, CAREFUL)
#define NODES(fixed) SWEEP(fixed, EACH, CAREFUL) SWEEP(fixed, EACH, MIRRORED)
#define PLAINLY(fixed) SWEEP(fixed, NONE, PLAIN) SWEEP(fixed, HELD, PLAIN) SWEEP(fixed, EACH, PLAIN)

/* Radix 0 is any odd one. Long butterflies hide the tests of careful stores. Across nodes the
 * longest factor goes to the first level, which is a matrix. */
// clang-format off
LANES(2) NODES(2) PLAINLY(2)
LANES(3) NODES(3) PLAINLY(3)
LANES(4) NODES(4) PLAINLY(4)
LANES(5) NODES(5)
LANES(7) NODES(7)
LANES(8) NODES(8) PLAINLY(8)
LANES(11)
LANES(13)
LANES(0) NODES(0)

#define SWEEPS(lanes, nodes, plain)                                                                \
    [lanes] = {{NAME(lanes, NONE, plain), NAME(lanes, NONE, CAREFUL)},                             \
               {NAME(lanes, HELD, plain), NAME(lanes, HELD, CAREFUL)},                             \
               {NAME(nodes, EACH, plain), NAME(nodes, EACH, CAREFUL), NAME(nodes, EACH, MIRRORED)},\
               NAME(lanes, WEIGHTS, CAREFUL)}

static const sweeps by_radix[SW_MAX_FIXED_RADIX + 1] = {
    SWEEPS(2, 2, PLAIN),    SWEEPS(3, 3, PLAIN),    SWEEPS(4, 4, PLAIN),
    SWEEPS(5, 5, CAREFUL),  SWEEPS(7, 7, CAREFUL),  SWEEPS(8, 8, PLAIN),
    SWEEPS(11, 0, CAREFUL), SWEEPS(13, 0, CAREFUL), SWEEPS(0, 0, CAREFUL),
};
// clang-format on

void VARIANT(level)(const sw_step *step, const sw_call *call)
{
    level(step, call, &by_radix[step->radix <= SW_MAX_FIXED_RADIX ? step->radix : 0]);
}
