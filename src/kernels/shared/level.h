/* What the loop nests of a level share: how a butterfly gets inputs and twiddles, and stores its
 * outputs. */
#ifndef SW_KERNELS_SHARED_LEVEL_H
#define SW_KERNELS_SHARED_LEVEL_H

#include "kernels/shared/butterfly.h"

#define LINE_VECTORS (SW_LINE / VECTOR)
/* Lines of the output on their way at a time. */
#define L2_PREFETCHES 16
#define MEMORY_PREFETCHES 32

/* Declares a butterfly f and its arrays. Radix 0 is any odd one. */
#define SIZE_OF(fixed) ((fixed) ? (fixed) : SW_MAX_RADIX)
#define BUTTERFLY(f, fixed, step, twiddled)                                                        \
    cvec x[SIZE_OF(fixed)], pairs[SIZE_OF(fixed)];                                                 \
    parts w[SIZE_OF(fixed)];                                                                       \
    butterfly f = {fixed,                                                                          \
                   (fixed) ? (fixed) : sw_max((step)->inputs, 3),                                  \
                   twiddled,                                                                       \
                   x,                                                                              \
                   w,                                                                              \
                   pairs,                                                                          \
                   .roots = (step)->roots}

/* True if an odd radix has to take the code for any. Even ones all have their own. */
INLINE bool takes_any_radix(const sw_step *step, const sw_call *call, size_t longest_fixed)
{
    return step->inputs % 2 &&
           (step->inputs > longest_fixed || !take(call->probe, SW_SHORTCUT_FIXED_RADIX));
}

INLINE bool wraps(const sw_call *call)
{
    return (call->in.wrap & call->out.wrap) != SIZE_MAX;
}

/* Where the call's part of `count` butterflies starts, or with `next` where it ends. */
INLINE size_t part_edge(const sw_call *call, size_t count, bool next)
{
    return call->parts ? sw_share(count, call->part + next, call->parts) : next * count;
}

INLINE void get_twiddles(butterfly f, const char *table, size_t node)
{
    const size_t count = sw_twiddle_count(f.radix);
    UNROLLED
    for (size_t j = 0; j < count; j++)
        f.w[j] = factor_at(table + (node * count + j) * COMPLEX);
}

INLINE void get_inputs(butterfly *f, const char *from)
{
    OPAQUE(from);
    f->from = from;
    UNROLLED
    for (size_t j = 0; j < f->fixed; j++)
        f->x[j] = load_input(*f, j);
}

/* Row q, for q = 0, 1, ... in turn. Four rows share a base, which saves their additions. */
INLINE char *next_row(butterfly f, char **base, size_t apart, size_t q)
{
    if (!f.fixed)
        return *base + q * apart;
    if (q && q % 4 == 0) {
        *base += 4 * apart;
        OPAQUE(*base);
    }
    return *base + q % 4 * apart;
}

#if SW_POSITIONS

/* Where a butterfly's outputs go. */
typedef struct target {
    size_t apart;
    ptrdiff_t *offsets; /* from output 0 */
    bool regular;       /* they are all kept, `apart` from each other */
    bool mirrored, powers;
} target;

#define TARGET(t, fixed, step, call)                                                               \
    ptrdiff_t offsets[SIZE_OF(fixed)] = {0};                                                       \
    target t = {(step)->nodes * (call)->out.pitch, offsets,                                        \
                !(step)->level.mirrored && (step)->keep == (step)->nodes * (step)->inputs,         \
                (step)->level.mirrored, (call)->powers}

/* An output that is not kept goes to the place of output 0, which then overwrites it. */
INLINE void aim_at_node(butterfly f, target t, const sw_step *step, size_t k, size_t pitch)
{
    UNROLLED
    for (size_t q = 0; q < f.radix; q++) {
        if (t.regular)
            return;
        if (t.mirrored && 2 * q >= f.radix)
            t.offsets[q] = (ptrdiff_t)((f.radix - q) * t.apart - 2 * k * pitch);
        else
            t.offsets[q] = k + q * step->nodes < step->keep ? (ptrdiff_t)(q * t.apart) : 0;
    }
}

/* Output 0 comes last. The two of a radix-2 butterfly leave together, which frees its registers. */
INLINE void put_outputs(butterfly f, char *to, target t)
{
    char *upper = to + f.radix / 2 * t.apart;
    OPAQUE(upper);
    UNROLLED
    for (size_t i = f.radix; i-- > 0;) {
        const size_t half = f.radix / 2, q = !f.fixed || f.radix % 2 ? i : i / 2 + i % 2 * half;
        char *row = !t.regular ? to + t.offsets[q]
                    : q < half ? to + q * t.apart
                               : upper + (q - half) * t.apart;
        if (t.powers)
            put_power(row, f.x[q]);
        else
            cstore(row, t.mirrored && 2 * q >= f.radix ? conjugate(f.x[q]) : f.x[q]);
    }
}

#else

/* Where a vector's outputs go. In bytes. */
typedef struct target {
    size_t apart;     /* between the output rows */
    size_t room, end; /* what the vector may write of a row, and of all rows together */
    bool streaming;
    vec *lines; /* for each output, a cache line on its way to memory */
    sw_drain *drain;
} target;

#define TARGET(t, fixed, step, call)                                                               \
    vec lines[SIZE_OF(fixed) * LINE_VECTORS];                                                      \
    target t = {(step)->nodes * (call)->out.pitch,                                                 \
                sw_min((call)->lanes * COMPLEX, VECTOR),                                           \
                SIZE_MAX,                                                                          \
                streams(call),                                                                     \
                lines,                                                                             \
                (call)->drain}

INLINE void aim_at_node(butterfly f, target t, const sw_step *step, size_t k, size_t pitch)
{
    (void)f, (void)t, (void)step, (void)k, (void)pitch;
}

/* The same target, for a caller that knows that it needs no care. */
INLINE target whole_vectors(target t)
{
    return (target){t.apart, VECTOR, .end = SIZE_MAX};
}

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

/* Streams out so many bytes of earlier results, which are whole lines. */
INLINE void drain(sw_drain *pending, size_t bytes)
{
    sw_drain_run *at = pending->next;
    const sw_drain_run run = *at;
    if (run.bytes < bytes) {
        pending->next += at != pending->last;
        return;
    }
    *at = (sw_drain_run){run.to + bytes, run.from + bytes, run.bytes - bytes};
    UNROLLED
    for (size_t v = 0; v < bytes; v += VECTOR)
        store_streaming(run.to + v, load(run.from + v));
}

INLINE void put_whole(butterfly f, char *to, size_t apart)
{
    UNROLLED
    for (size_t q = 0; q < f.radix; q++)
        store(next_row(f, &to, apart, q), f.x[q]);
}

INLINE void put_masked(butterfly f, char *to, target t)
{
    UNROLLED
    for (size_t q = 0; q < f.radix; q++) {
        const size_t left = t.end == SIZE_MAX ? t.room : t.end - sw_min(q * t.apart, t.end);
        char *row = next_row(f, &to, t.apart, q);
        /* A mask register makes the tests needless. */
        if (VECTOR == 64)
            store_part(row, f.x[q], sw_min(t.room, left));
        else if (left)
            put(row, f.x[q], sw_min(t.room, left), false);
    }
}

INLINE void put_outputs(butterfly f, char *to, target t)
{
    const bool masked = t.room < VECTOR || t.end < (f.radix - 1) * t.apart + VECTOR;
    if (__builtin_expect(!(masked | t.streaming), true)) {
        put_whole(f, to, t.apart);
    } else if (masked) {
        put_masked(f, to, t);
    } else {
        UNROLLED
        for (size_t q = 0; q < f.radix; q++)
            stream_line(t.lines + q * LINE_VECTORS, next_row(f, &to, t.apart, q), f.x[q]);
    }
}

#endif

/* How far on the outputs to prefetch lie: by[0] before byte `turn` of a row, and by[1] from there
 * on, where they are in a further tree. A turn of 0 means that none are prefetched. */
typedef struct lookahead {
    size_t by[2], turn;
} lookahead;

INLINE lookahead lookahead_for(const sw_step *step, const sw_call *call, size_t bytes,
                               size_t out_step)
{
    if (!prefetches_output(call))
        return (lookahead){{0, 0}, 0};
    const unsigned lines = call->destination == SW_TO_L2 ? L2_PREFETCHES : MEMORY_PREFETCHES;
    const size_t row = (bytes + VECTOR - 1) / VECTOR * VECTOR;
    size_t along = (1 + (lines - 1) / (unsigned)step->inputs) * SW_LINE, trees = 0;
    for (; along >= row; along -= row)
        trees += out_step;
    return (lookahead){{trees + along, trees + out_step - (row - along)}, row - along};
}

/* Asks for the lines of the vector that lies `ahead` of the one at `to`. Of two that it straddles,
 * the first has come with its neighbour. */
INLINE void prefetch_outputs(butterfly f, char *to, size_t apart, size_t ahead)
{
    UNROLLED
    for (size_t q = 0; q < f.radix; q++)
        prefetch_for_store(next_row(f, &to, apart, q), ahead + SW_LINE - 1);
}

/* A line needs prefetching only once. */
INLINE bool starts_line(size_t v)
{
    return CVEC >= SW_LINE || v % SW_LINE == 0;
}

#endif
