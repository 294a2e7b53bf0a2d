/* Adds up the middle of a scan from its pieces. */
#include "kernels/simd/build.h"

INLINE void add_pieces_at(const sw_pieces *p, const char *turns, size_t at, bool across_nodes)
{
    cvec sum = CZERO;
    for (size_t i = 0, slot = p->oldest; i < p->count;) {
        cvec partial = CZERO;
        for (const size_t end = sw_min(i + SW_SUM_CHUNK, p->count); i < end; i++) {
#if SW_POSITIONS
            const parts factor = factor_at(turns);
#else
            const parts factor = across_nodes ? factors_at(turns) : factor_at(turns);
#endif
            partial = cadd(partial, times(cload(p->totals + slot * p->bytes + at), factor));
            turns += across_nodes ? VECTOR : COMPLEX;
            slot = slot + 1 < p->count ? slot + 1 : 0;
        }
        sum = cadd(sum, partial);
    }
    cstore(p->out + at, sum);
}

void KERNEL(add_pieces)(const sw_pieces *pieces)
{
    const sw_pieces p = *pieces;
    const char *turns = p.factors;
    if (!SW_POSITIONS && p.across_nodes) {
        for (size_t k = 0; k < p.nodes; k += WIDTH)
            add_pieces_at(&p, turns + k * p.count * COMPLEX, k * COMPLEX, true);
        return;
    }
    for (size_t k = 0; k < p.nodes; k++)
        for (size_t v = 0; v < p.lanes * COMPLEX; v += CVEC)
            add_pieces_at(&p, turns + k * p.count * COMPLEX, k * p.pitch + v, false);
}
