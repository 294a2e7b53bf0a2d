/* Weighted sums of samples: chosen frequencies, short transforms, and the first level across
 * nodes, whose trees are too small to fill a vector any other way. */
#include "kernels/variant.h"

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

INLINE void bins_lanes(const sw_step *step, const sw_call *call, const walk *w, size_t k,
                       size_t block)
{
    const size_t bytes = call->lanes * COMPLEX;
    product p = {.vector_step = step->shift * w->in.stride, .scalar_step = step->row * COMPLEX};
    for (size_t b = 0; b < block; b++)
        p.scalars[b] = (const char *)step->table + (k + b) * COMPLEX;
    for (size_t v = 0; v < bytes; v += VECTOR) {
        vec sums[SW_MATRIX_BLOCK];
        p.vectors = w->in.base + w->in.at + v;
        multiply(&p, step->radix, step->chunk, block, false, sums);
        UNROLLED
        for (size_t b = 0; b < block; b++)
            put(w->out.base + w->out.at + (k + b) * w->out.pitch + v, sums[b], bytes - v,
                call->streaming);
    }
}

void VARIANT(matrix_lanes)(const sw_step *step, const sw_call *call)
{
    walk w = walk_start(step, call);
    for (size_t tree = 0; tree < call->count; tree++, walk_next(&w)) {
        size_t k = 0;
        for (; k + SW_MATRIX_BLOCK <= step->keep; k += SW_MATRIX_BLOCK)
            bins_lanes(step, call, &w, k, SW_MATRIX_BLOCK);
        for (; k < step->keep; k++)
            bins_lanes(step, call, &w, k, 1);
    }
}

/* `count` trees, `block` at a time. */
INLINE void trees_nodes(const sw_step *step, walk *w, size_t count, size_t block, bool is_real,
                        bool streaming)
{
    const size_t bytes = step->keep * COMPLEX, terms = step->radix, chunk = step->chunk;
    const char *table = step->table;
    product p = {.vector_step = step->row * COMPLEX, .scalar_step = step->shift * w->in.stride};
    for (size_t tree = 0; tree < count; tree += block) {
        char *to[SW_MATRIX_BLOCK];
        UNROLLED
        for (size_t b = 0; b < block; b++, walk_next(w)) {
            p.scalars[b] = w->in.base + w->in.at;
            to[b] = w->out.base + w->out.at;
        }
        for (size_t v = 0; v < bytes; v += VECTOR) {
            vec sums[SW_MATRIX_BLOCK];
            p.vectors = table + v;
            multiply(&p, terms, chunk, block, is_real, sums);
            UNROLLED
            for (size_t b = 0; b < block; b++)
                put(to[b] + v, sums[b], bytes - v, streaming);
        }
    }
}

INLINE void all_nodes(const sw_step *step, const sw_call *call, bool is_real)
{
    size_t rest = call->count % SW_MATRIX_BLOCK;
    walk w = walk_start(step, call);
    trees_nodes(step, &w, call->count - rest, SW_MATRIX_BLOCK, is_real, call->streaming);
    trees_nodes(step, &w, rest, 1, is_real, call->streaming);
}

void VARIANT(matrix_nodes)(const sw_step *step, const sw_call *call)
{
    if (step->real)
        all_nodes(step, call, true);
    else
        all_nodes(step, call, false);
}
