/* From the kept powers of a bundle to those of each of its windows. */
#include "kernels/simd/build.h"

/* The last square overlaps the one before. */
void KERNEL(unbundle)(char *out, size_t lane_stride, const char *bundle, const uint32_t *places,
                      size_t count)
{
    for (size_t low = 0; count >= REALS && low < count; low += REALS) {
        const size_t at = sw_min(low, count - REALS);
        size_t offsets[REALS];
        vec x[REALS];
        UNROLLED
        for (size_t i = 0; i < REALS; i++)
            offsets[i] = places[at + i] * VECTOR;
        load_transposed(x, bundle, offsets);
        char *to = out + at * sizeof(real);
        UNROLLED
        for (size_t l = 0; l < REALS; l++, to += lane_stride) {
            OPAQUE(to);
            store(to, x[l]);
        }
    }
    for (size_t k = 0; count < REALS && k < count; k++)
        for (size_t l = 0; l < REALS; l++)
            ((real *)(out + l * lane_stride))[k] = ((const real *)(bundle + places[k] * VECTOR))[l];
}
