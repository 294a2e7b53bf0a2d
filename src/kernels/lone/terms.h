/* How reductions walk the terms of a lone window: a vector of them at a time. The lanes of a term
 * do not depend on where its bin lies in memory, and so neither do the bits. */
#ifndef SW_KERNELS_LONE_TERMS_H
#define SW_KERNELS_LONE_TERMS_H

#include "kernels/simd/build.h"
#include "kernels/simd/lanes.h"

#define MOST_TOGETHER 1
#define LONE_CHUNK ((size_t)16 * REALS) /* terms in a vector of partial sums */

typedef vec bundle_totals[SW_TOTALS];

/* Runs `reduce` on every window of the block, with its totals in all lanes. */
#define EACH_BUNDLE(most, reduce, argument)                                                        \
    for (size_t b = 0; b < block->count; b++) {                                                    \
        real *own = (real *)totals + b * SW_TOTALS;                                                \
        bundle_totals t = {splat(own[0]), splat(own[1]), splat(own[2])};                           \
        reduce(window_of(block, b, sizeof(real)), *terms, &t, 1, argument);                        \
        for (size_t n = 0; n < SW_TOTALS; n++)                                                     \
            own[n] = t[n][0];                                                                      \
    }

INLINE sw_block window_of(const sw_block *block, size_t b, size_t bytes)
{
    return (sw_block){block->values + b * bytes, 1, block->pitch};
}

INLINE const real *bin_at(sw_block block, sw_terms terms, size_t i)
{
    return (const real *)(block.values + terms.bins[i] * block.pitch);
}

INLINE bool are_neighbours(sw_terms terms, size_t i, size_t count)
{
    return terms.bins[i + count - 1] - terms.bins[i] == count - 1;
}

/* These two take `some` terms from term i on, and repeat the last in the other lanes. */
INLINE vec powers_from(sw_block block, sw_terms terms, size_t i, size_t some)
{
#define POWER_IN_STEP(slot) *(const real *)(first + (slot)*block.pitch)
#define POWER_OF_TERM(slot) *bin_at(block, terms, i + sw_min(slot, some - 1))
    const char *first = (const char *)bin_at(block, terms, i);
    if (some < REALS || !are_neighbours(terms, i, REALS))
        return (vec){EACH(POWER_OF_TERM)};
    return block.pitch == sizeof(real) ? load(first) : (vec){EACH(POWER_IN_STEP)};
}

/* Number n of the `count` that each term has. */
INLINE vec numbers_from(sw_terms terms, size_t i, size_t some, size_t count, size_t n)
{
#define NUMBER_OF_TERM(slot) first[sw_min(slot, some - 1) * count + n]
    const real *first = (const real *)terms.numbers + i * count;
    if (some < REALS || count > 2)
        return (vec){EACH(NUMBER_OF_TERM)};
    if (count == 1)
        return load(first);
    const parts both = separate(load(first), load(first + REALS));
    return in_order(n ? both.im : both.re);
}

#endif
