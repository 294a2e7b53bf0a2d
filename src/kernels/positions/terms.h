/* How reductions walk the terms on position lanes. A few bundles go together, to share each term
 * and hide each other's latency. */
#ifndef SW_KERNELS_POSITIONS_TERMS_H
#define SW_KERNELS_POSITIONS_TERMS_H

#include "kernels/simd/build.h"

#define MOST_TOGETHER 8

typedef vec bundle_totals[SW_TOTALS];

/* Runs `reduce` on every bundle of the block: `most` at a time, then half as many, then singly. */
#define SOME_BUNDLES(together, reduce, argument)                                                   \
    for (; b.count >= (together);                                                                  \
         b.count -= (together), b.values += (together)*VECTOR, t += (together))                    \
    reduce(b, list, t, together, argument)
#define EACH_BUNDLE(most, reduce, argument)                                                        \
    const sw_terms list = *terms;                                                                  \
    sw_block b = *block;                                                                           \
    bundle_totals *t = totals;                                                                     \
    SOME_BUNDLES(most, reduce, argument);                                                          \
    SOME_BUNDLES((most) / 2, reduce, argument);                                                    \
    SOME_BUNDLES(1, reduce, argument)

INLINE char *term_at(sw_block block, sw_terms terms, size_t i)
{
    char *at = block.values + terms.bins[i] * block.pitch;
    OPAQUE(at);
    return at;
}

INLINE vec number_at(sw_terms terms, size_t i)
{
    return splat(((const real *)terms.numbers)[i]);
}

#endif
