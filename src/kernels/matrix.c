/* Weighted sums of samples: chosen frequencies, short transforms, and the first level across
 * nodes, whose trees are too small to fill a vector any other way. */
#include "kernels/runs.h"

/* A sum over j of (vector j) * (complex scalar j), for a block of scalar series at once. Across
 * lanes the samples are the vectors; across nodes the table rows are. */
typedef struct product {
    const char *vectors;
    const char *scalars[SW_MATRIX_BLOCK];
    size_t vector_step, scalar_step;
} product;

INLINE void partial_sums(const product *p, size_t low, size_t high, size_t block, bool is_real,
                         vec *sums)
{
    vec re[SW_MATRIX_BLOCK] = {0}, im[SW_MATRIX_BLOCK] = {0};
    for (size_t j = low; j < high; j++) {
        vec v = load(p->vectors + j * p->vector_step);
        UNROLLED
        for (size_t b = 0; b < block; b++) {
            const real *scalar = (const real *)(p->scalars[b] + j * p->scalar_step);
            re[b] = madd(v, splat(scalar[0]), re[b]);
            if (!is_real)
                im[b] = madd(v, splat(scalar[1]), im[b]);
        }
    }
    UNROLLED
    for (size_t b = 0; b < block; b++)
        sums[b] = is_real ? re[b] : msub(swap(im[b]), PLUS_MINUS, re[b]);
}

INLINE void multiply(const product *p, size_t terms, size_t chunk, size_t block, bool is_real,
                     vec *sums)
{
    partial_sums(p, 0, chunk, block, is_real, sums);
    for (size_t low = chunk; low < terms; low += chunk) {
        vec more[SW_MATRIX_BLOCK];
        partial_sums(p, low, sw_min(low + chunk, terms), block, is_real, more);
        UNROLLED
        for (size_t b = 0; b < block; b++)
            sums[b] += more[b];
    }
}

INLINE void bins_lanes(const sw_step *step, const sw_call *call, size_t window, size_t k,
                       size_t block)
{
    const size_t bytes = call->lanes * COMPLEX, pitch = call->out.pitch;
    const char *in = call->in.base + window * step->per_in * call->in.stride;
    char *out = call->out.base + window * call->out.stride + k * pitch;
    product p = {.vector_step = call->in.stride, .scalar_step = step->row * COMPLEX};
    for (size_t b = 0; b < block; b++)
        p.scalars[b] = (const char *)step->table + (k + b) * COMPLEX;
    for (size_t v = 0; v < bytes; v += VECTOR) {
        vec sums[SW_MATRIX_BLOCK];
        p.vectors = in + v;
        multiply(&p, step->radix, step->chunk, block, false, sums);
        UNROLLED
        for (size_t b = 0; b < block; b++)
            put(out + b * pitch + v, sums[b], bytes - v, streams(call));
    }
}

/* Across lanes a matrix is always a whole pass. */
void VARIANT(matrix_lanes)(const sw_step *step, const sw_call *call)
{
    for (size_t window = 0; window < call->windows; window++) {
        size_t k = 0;
        for (; k + SW_MATRIX_BLOCK <= step->keep; k += SW_MATRIX_BLOCK)
            bins_lanes(step, call, window, k, SW_MATRIX_BLOCK);
        for (; k < step->keep; k++)
            bins_lanes(step, call, window, k, 1);
    }
}

typedef struct run {
    const char *from;
    char *to;
    size_t trees, in_step, out_step, sample_step;
    const char *fetch;
    size_t fetch_step;
    bool streaming;
} run;

/* Takes trees off the run, `block` at a time. */
INLINE void blocks_nodes(const sw_step *step, run *r, size_t block, bool is_real)
{
    const size_t bytes = step->keep * COMPLEX, terms = step->radix, chunk = step->chunk;
    const char *table = step->table;
    product p = {.vector_step = step->row * COMPLEX, .scalar_step = r->sample_step};
    for (; r->trees >= block; r->trees -= block) {
        UNROLLED
        for (size_t b = 0; b < block; b++)
            p.scalars[b] = r->from + b * r->in_step;
        fetch(&r->fetch, block * r->fetch_step);
        for (size_t v = 0; v < bytes; v += VECTOR) {
            vec sums[SW_MATRIX_BLOCK];
            p.vectors = table + v;
            multiply(&p, terms, chunk, block, is_real, sums);
            UNROLLED
            for (size_t b = 0; b < block; b++)
                put(r->to + b * r->out_step + v, sums[b], bytes - v, r->streaming);
        }
        r->from += block * r->in_step;
        r->to += block * r->out_step;
    }
}

/* `block` trees whose samples follow each other. Each has two sums: of its even and odd samples if
 * they are real, and of their two parts if not. */
INLINE void short_block(const vec *column, size_t terms, size_t block, bool is_real, const run *r,
                        const char *from, char *to, size_t room)
{
    const size_t parts = is_real ? 1 : 2;
    vec sums[SW_MATRIX_BLOCK][2];
    UNROLLED
    for (size_t j = 0; j < terms; j++, from += r->sample_step) {
        OPAQUE(from);
        UNROLLED
        for (size_t i = 0; i < block * parts; i++) {
            const vec sample = splat(((const real *)from)[i]);
            vec *sum = is_real ? &sums[i][j % 2] : &sums[i / 2][i % 2];
            *sum = j < 2 / parts ? column[j] * sample : madd(column[j], sample, *sum);
        }
    }
    UNROLLED
    for (size_t b = 0; b < block; b++)
        put(to + b * r->out_step,
            is_real ? sums[b][0] + sums[b][1] : msub(swap(sums[b][1]), PLUS_MINUS, sums[b][0]),
            room, r->streaming);
}

/* With few terms, a vector's column of the table stays in registers for the whole run. */
INLINE void short_nodes(const sw_step *step, run r, size_t terms, bool is_real)
{
    const size_t bytes = step->keep * COMPLEX;
    const bool adjacent = r.in_step == (is_real ? sizeof(real) : COMPLEX);
    for (size_t v = 0; v < bytes; v += VECTOR) {
        vec column[SW_SHORT_MATRIX];
        UNROLLED
        for (size_t j = 0; j < terms; j++)
            column[j] = load((const char *)step->table + j * step->row * COMPLEX + v);
        size_t t = 0;
        for (; adjacent && t + SW_MATRIX_BLOCK <= r.trees; t += SW_MATRIX_BLOCK) {
            fetch(&r.fetch, v ? 0 : SW_MATRIX_BLOCK * r.fetch_step);
            short_block(column, terms, SW_MATRIX_BLOCK, is_real, &r, r.from + t * r.in_step,
                        r.to + t * r.out_step + v, bytes - v);
        }
        for (; t < r.trees; t++) {
            fetch(&r.fetch, v ? 0 : r.fetch_step);
            short_block(column, terms, 1, is_real, &r, r.from + t * r.in_step,
                        r.to + t * r.out_step + v, bytes - v);
        }
    }
}

INLINE void run_nodes(const sw_step *step, run r, bool is_real)
{
#define SHORT(terms)                                                                               \
    case terms:                                                                                    \
        short_nodes(step, r, terms, is_real);                                                      \
        break
    switch (step->radix) {
        SHORT(2);
        SHORT(3);
        SHORT(4);
        SHORT(5);
        SHORT(6);
        SHORT(7);
        SHORT(SW_SHORT_MATRIX);
    default:
        blocks_nodes(step, &r, SW_MATRIX_BLOCK, is_real);
        blocks_nodes(step, &r, 1, is_real);
    }
}

void VARIANT(matrix_nodes)(const sw_step *step, const sw_call *call)
{
    const runs all =
        runs_of(step, call, step->radix <= SW_SHORT_MATRIX && step->per % SW_MATRIX_BLOCK == 0);
    for (size_t i = 0; i < all.count; i++) {
        const run r = {call->in.base + i * all.in_next * call->in.stride,
                       call->out.base + i * all.out_next * call->out.stride,
                       all.trees,
                       all.in_step,
                       all.out_step,
                       step->shift * call->in.stride,
                       sw_displaced(call->fetch, (ptrdiff_t)(i * all.trees * call->fetch_step)),
                       call->fetch_step,
                       streams(call)};
        if (step->real)
            run_nodes(step, r, true);
        else
            run_nodes(step, r, false);
    }
}
