/* What the loop nests of a level share: how a butterfly gets twiddles and stores outputs. */
#ifndef SW_LEVEL_H
#define SW_LEVEL_H

#include "kernels/butterfly.h"

#define LINE_VECTORS (SW_LINE / VECTOR)

typedef enum twiddling {
    NONE,
    HELD,   /* across lanes: one set per node, kept in registers */
    EACH,   /* across nodes, or flat: a set per vector */
    WEIGHTS /* a first level across lanes: a taper's real weights in their place */
} twiddling;

typedef enum storing {
    PLAIN,   /* whole vectors */
    MASKED,  /* only the slots that are asked for, at a cost for each new place in the row */
    CAREFUL, /* either of these, or past the cache, as the call turns out to need */
    MIRRORED /* across nodes, for real data */
} storing;

/* With EACH a tree is one row. These are its bytes that have butterflies. */
INLINE size_t row_bytes(const sw_step *step)
{
    return (step->mirrored ? step->nodes / 2 + 1 : step->nodes) * step->copies * COMPLEX;
}

INLINE bool keeps_all(const sw_step *step)
{
    return step->keep == step->radix * step->nodes;
}

/* Those of node `at`, or with EACH of the vector that starts at that byte of the row. */
INLINE void get_twiddles(butterfly f, const char *table, size_t at, twiddling twiddles)
{
    const size_t count = sw_twiddle_count(f.radix);
    table += at * count * (twiddles == EACH ? 1 : COMPLEX);
    UNROLLED
    for (size_t j = 0; j < count; j++) {
        if (twiddles == EACH) {
            load_parts(table + j * VECTOR, &f.re[j], &f.im[j]);
        } else {
            f.re[j] = splat(((const real *)table)[2 * j]);
            f.im[j] = splat(((const real *)table)[2 * j + 1]);
        }
    }
}

/* Where a vector's outputs go. In bytes. */
typedef struct target {
    size_t apart;     /* between the output rows */
    size_t at;        /* of the vector in its row */
    size_t room, end; /* what the vector may write of a row, and of all rows together */
    bool streaming;
} target;

/* For the vector from byte v on. The last one of a row overlaps the one before, if there is one. */
INLINE void aim(target *t, const sw_step *step, size_t v, size_t bytes, twiddling twiddles,
                storing stores)
{
    t->room = stores == PLAIN || stores == MIRRORED ? VECTOR : sw_min(bytes, VECTOR);
    t->at = sw_min(v, bytes - t->room);
    t->end = twiddles == EACH ? step->keep * step->copies * COMPLEX - t->at : SIZE_MAX;
}

/* Output row q, for q = 0, 1, ... in turn. Four rows share a base, which saves their additions. */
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

INLINE void put_plain(butterfly f, char *to, size_t apart)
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
        store_some(next_row(f, &to, t.apart, q), f.x[q], sw_min(t.room, left));
    }
}

INLINE void put_careful(butterfly f, char *to, target t)
{
    if (t.room < VECTOR || t.end < (f.radix - 1) * t.apart + VECTOR) {
        put_masked(f, to, t);
    } else if (t.streaming) {
        UNROLLED
        for (size_t q = 0; q < f.radix; q++)
            stream_line(f.lines + q * LINE_VECTORS, next_row(f, &to, t.apart, q), f.x[q]);
    } else {
        put_plain(f, to, t.apart);
    }
}

/* Real data: output m of N is the conjugate of output N - m, so butterflies 0 to nodes / 2 give
 * every output up to N / 2. */
INLINE void put_mirrored(butterfly f, char *to, target t)
{
    char *back = to - 2 * t.at - (VECTOR - COMPLEX);
    UNROLLED
    for (size_t q = 0; q < f.radix; q++) {
        if (2 * q < f.radix)
            store(to + q * t.apart, f.x[q]);
        else
            store(back + (f.radix - q) * t.apart, mirror(f.x[q]));
    }
}

INLINE void put_outputs(butterfly f, char *to, target t, storing stores)
{
    if (stores == PLAIN)
        put_plain(f, to, t.apart);
    else if (stores == MASKED)
        put_masked(f, to, t);
    else if (stores == CAREFUL)
        put_careful(f, to, t);
    else
        put_mirrored(f, to, t);
}

/* Asks for the lines of the vector that lies `ahead` of the one at `to`. Of two that it straddles,
 * the first has come with its neighbour. */
INLINE void claim_outputs(butterfly f, char *to, target t, size_t ahead, storing stores)
{
    const char *back = sw_displaced(to, -2 * (ptrdiff_t)t.at);
    UNROLLED
    for (size_t q = 0; q < f.radix; q++) {
        if (stores != MIRRORED || 2 * q < f.radix)
            claim(next_row(f, &to, t.apart, q), ahead + SW_LINE - 1);
        else
            claim(back, (f.radix - q) * t.apart - 2 * SW_LINE);
    }
}

/* A line needs claiming only once. */
INLINE bool starts_line(size_t v)
{
    return VECTOR == SW_LINE || v % SW_LINE == 0;
}

#endif
