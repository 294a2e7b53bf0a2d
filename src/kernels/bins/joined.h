/* What the loop nests of a joined level share. Its vectors are counted by their first byte, v. */
#ifndef SW_KERNELS_BINS_JOINED_H
#define SW_KERNELS_BINS_JOINED_H

#include "kernels/shared/level.h"

/* The bytes of a tree that have butterflies. */
INLINE size_t joined_bytes(const sw_step *step)
{
    return sw_butterflies(step) * step->level.lanes * COMPLEX;
}

INLINE bool fills_vectors(const sw_step *step)
{
    return step->keep == step->inputs * step->nodes && joined_bytes(step) >= VECTOR;
}

INLINE void get_joined_twiddles(butterfly f, const char *table, size_t v)
{
    const size_t count = sw_twiddle_count(f.radix);
    UNROLLED
    for (size_t j = 0; j < count; j++)
        f.w[j] = factors_at(table + v * count + j * VECTOR);
}

/* Returns where the vector really starts: the last one overlaps the one before, if there is one. */
INLINE size_t aim_at_vector(target *t, const sw_step *step, size_t v, size_t bytes)
{
    t->room = sw_min(bytes, VECTOR);
    const size_t at = sw_min(v, bytes - t->room);
    t->end = step->keep * step->level.lanes * COMPLEX - at;
    return at;
}

/* Real data: output m of N is the conjugate of output N - m, so butterflies 0 to nodes / 2 give
 * every output up to N / 2. They fill at least a vector. */
INLINE void put_mirrored(butterfly f, char *tree, size_t at, size_t apart, bool prefetching,
                         size_t ahead)
{
    UNROLLED
    for (size_t q = 0; q < f.radix; q++) {
        const bool forward = 2 * q < f.radix;
        char *to =
            tree + (forward ? q * apart + at : (f.radix - q) * apart - at - VECTOR + COMPLEX);
        if (prefetching)
            prefetch_for_store(to, forward ? ahead + SW_LINE - 1 : -SW_LINE);
        store(to, forward ? f.x[q] : conjugate(reversed(f.x[q])));
    }
}

#endif
