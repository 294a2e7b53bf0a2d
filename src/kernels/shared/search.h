/* The search for a peak among rising indices, as SW_REDUCE_PEAK defines it. */
#ifndef SW_KERNELS_SHARED_SEARCH_H
#define SW_KERNELS_SHARED_SEARCH_H

#include "kernels/simd/build.h"

/* The largest power so far, and the first index that had it. Starts zeroed. */
typedef struct leader {
    vec power, index;
} leader;

INLINE vec index_at(const void *indices, size_t i)
{
    return (vec)((bits){0} + ((const real_bits *)indices)[i]);
}

INLINE void consider(leader *l, vec power, vec index)
{
    l->index = where_greater(power, l->power, index, l->index);
    l->power = maximum(power, l->power);
}

/* Rows may come in any order. */
INLINE void add_leader(vec *totals, leader l)
{
    const bits wins =
        (l.power > totals[0]) | ((l.power == totals[0]) & ((bits)l.index < (bits)totals[1]));
    totals[0] = blend(wins, l.power, totals[0]);
    totals[1] = blend(wins, l.index, totals[1]);
}

#endif
