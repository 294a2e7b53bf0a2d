/* Which lanes of a bundle count in synthesis. */
#include "kernels/positions/rules.h"

unsigned KERNEL(finite_lanes)(const char *bundle)
{
    return finite_lanes_of(cload(bundle));
}

#define SLOT_BIT(i) (1 << (i))

void KERNEL(keep_lanes)(char *bundles, size_t count, size_t stride, unsigned lanes, double re,
                        double im)
{
    const bits kept = ((bits){EACH(SLOT_BIT)} & (real_bits)lanes) != 0;
    for (; count; count--, bundles += stride) {
        const cvec x = cload(bundles);
        cstore(bundles, (cvec){(vec)((bits)(x.re * (real)re) & kept),
                               (vec)((bits)(x.im * (real)im) & kept)});
    }
}
