/* Weighted sums of samples across nodes: chosen frequencies, short transforms, and a first
 * level, whose trees are too small to fill a vector any other way. */
#include "kernels/shared/runs.h"

#define MATRIX_BLOCK 4 /* trees whose sums are in registers together */
#define MATRIX_SUMS 8  /* sums that hide each other's latency */

/* Sums over j of (a vector of the table's row j) * (sample j), for a block of trees and a few
 * neighbouring vectors at once. */
typedef struct product {
    const char *vectors;
    const char *scalars[MATRIX_BLOCK];
    size_t vector_step, scalar_step;
} product;

typedef struct matrix_block {
    size_t trees, vectors;
    bool is_real;
} matrix_block;

INLINE void partial_sums(const product *p, size_t low, size_t high, matrix_block b, vec *sums)
{
    vec re[MATRIX_SUMS] = {0}, im[MATRIX_SUMS] = {0};
    for (size_t j = low; j < high; j++) {
        UNROLLED
        for (size_t i = 0; i < b.trees * b.vectors; i++) {
            const vec v = load(p->vectors + j * p->vector_step + i % b.vectors * VECTOR);
            const real *scalar = (const real *)(p->scalars[i / b.vectors] + j * p->scalar_step);
            re[i] = madd(v, splat(scalar[0]), re[i]);
            if (!b.is_real)
                im[i] = madd(v, splat(scalar[1]), im[i]);
        }
    }
    UNROLLED
    for (size_t i = 0; i < b.trees * b.vectors; i++)
        sums[i] = b.is_real ? re[i] : plus_i(re[i], im[i]);
}

INLINE void multiply(const product *p, size_t terms, size_t chunk, matrix_block b, vec *sums)
{
    partial_sums(p, 0, chunk, b, sums);
    for (size_t low = chunk; low < terms; low += chunk) {
        vec more[MATRIX_SUMS];
        partial_sums(p, low, sw_min(low + chunk, terms), b, more);
        UNROLLED
        for (size_t i = 0; i < b.trees * b.vectors; i++)
            sums[i] += more[i];
    }
}

INLINE size_t row_bytes(const sw_step *step)
{
    return (step->keep * COMPLEX + VECTOR - 1) / VECTOR * VECTOR;
}

typedef struct run {
    const char *from;
    char *to;
    size_t trees, in_step, out_step, sample_step;
    const char *fetch;
    size_t fetch_step;
    bool streaming;
} run;

/* From byte v of the trees on, as far as whole blocks go. Returns where that is. */
INLINE size_t put_blocks(const sw_step *step, const run *r, product p, matrix_block b, size_t v)
{
    const size_t bytes = step->keep * COMPLEX;
    for (; v + (b.vectors - 1) * VECTOR < bytes; v += b.vectors * VECTOR) {
        vec sums[MATRIX_SUMS];
        p.vectors = (const char *)step->table + v;
        multiply(&p, step->inputs, step->matrix.chunk, b, sums);
        UNROLLED
        for (size_t i = 0; i < b.trees * b.vectors; i++) {
            const size_t at = v + i % b.vectors * VECTOR;
            put(r->to + i / b.vectors * r->out_step + at, sums[i], bytes - at, r->streaming);
        }
    }
    return v;
}

/* Takes trees off the run, so many at a time. */
INLINE void blocks_nodes(const sw_step *step, run *r, size_t trees, bool is_real)
{
    const size_t vectors = sw_min(MATRIX_SUMS / trees / (is_real ? 1 : 2), MATRIX_BLOCK);
    product p = {.vector_step = row_bytes(step), .scalar_step = r->sample_step};
    for (; r->trees >= trees; r->trees -= trees) {
        UNROLLED
        for (size_t t = 0; t < trees; t++)
            p.scalars[t] = r->from + t * r->in_step;
        fetch(&r->fetch, trees * r->fetch_step);
        size_t v = put_blocks(step, r, p, (matrix_block){trees, vectors, is_real}, 0);
        if (vectors > 2)
            v = put_blocks(step, r, p, (matrix_block){trees, 2, is_real}, v);
        if (vectors > 1)
            put_blocks(step, r, p, (matrix_block){trees, 1, is_real}, v);
        r->from += trees * r->in_step;
        r->to += trees * r->out_step;
    }
}

/* So many trees whose samples follow each other. Each has two sums: of its even and odd samples if
 * they are real, and of their two parts if not. */
INLINE void short_block(const vec *column, size_t terms, size_t trees, bool is_real, const run *r,
                        const char *from, char *to, size_t room)
{
    const size_t reals = is_real ? 1 : 2;
    vec sums[MATRIX_BLOCK][2];
    UNROLLED
    for (size_t j = 0; j < terms; j++, from += r->sample_step) {
        OPAQUE(from);
        UNROLLED
        for (size_t i = 0; i < trees * reals; i++) {
            const vec sample = splat(((const real *)from)[i]);
            vec *sum = is_real ? &sums[i][j % 2] : &sums[i / 2][i % 2];
            *sum = j < 2 / reals ? column[j] * sample : madd(column[j], sample, *sum);
        }
    }
    UNROLLED
    for (size_t b = 0; b < trees; b++)
        put(to + b * r->out_step,
            is_real ? sums[b][0] + sums[b][1] : plus_i(sums[b][0], sums[b][1]), room, r->streaming);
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
            column[j] = load((const char *)step->table + j * row_bytes(step) + v);
        size_t t = 0;
        for (; adjacent && t + MATRIX_BLOCK <= r.trees; t += MATRIX_BLOCK) {
            fetch(&r.fetch, v ? 0 : MATRIX_BLOCK * r.fetch_step);
            short_block(column, terms, MATRIX_BLOCK, is_real, &r, r.from + t * r.in_step,
                        r.to + t * r.out_step + v, bytes - v);
        }
        for (; t < r.trees; t++) {
            fetch(&r.fetch, v ? 0 : r.fetch_step);
            short_block(column, terms, 1, is_real, &r, r.from + t * r.in_step,
                        r.to + t * r.out_step + v, bytes - v);
        }
    }
}

INLINE void run_nodes(const sw_step *step, run r, bool few, bool is_real)
{
#define SHORT(terms)                                                                               \
    case terms:                                                                                    \
        short_nodes(step, r, terms, is_real);                                                      \
        break
    switch (few ? step->inputs : 0) {
        SHORT(2);
        SHORT(3);
        SHORT(4);
        SHORT(5);
        SHORT(6);
        SHORT(7);
        SHORT(SW_SHORT_MATRIX);
    default:
        blocks_nodes(step, &r, MATRIX_BLOCK, is_real);
        blocks_nodes(step, &r, 1, is_real);
    }
}

STEP_KERNEL(matrix)
{
    /* Complex samples need twice the sums, for which 16 registers have less room. */
    const size_t most = step->real || VECTOR == 64 ? SW_SHORT_MATRIX : 6;
    const bool few = step->inputs <= most && take(call->probe, SW_SHORTCUT_SHORT_MATRIX);
    const runs all = runs_of(step, call, few && step->per % MATRIX_BLOCK == 0);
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
            run_nodes(step, r, few, true);
        else
            run_nodes(step, r, few, false);
    }
}
