/* Sums of powers over windows, where reduce.c has sums over bins. */
#include "kernels/simd/functions.h"

#define BINS_TOGETHER 4

INLINE void add_bins(vec *sums, sw_block block, const bits *counts, size_t together)
{
    vec partial[BINS_TOGETHER] = {0};
    for (size_t b = 0; b < block.count; b++) {
        UNROLLED
        for (size_t k = 0; k < together; k++)
            partial[k] +=
                (vec)((bits)load(block.values + k * block.pitch + b * VECTOR) & counts[b]);
    }
    UNROLLED
    for (size_t k = 0; k < together; k++)
        sums[k] += partial[k];
}

void KERNEL(add_powers)(void *sums, const sw_block *powers, size_t bins, const void *pedestals)
{
    bits counts[SW_MAX_BURST];
    sw_block block = *powers;
    for (size_t b = 0; b < block.count; b++)
        counts[b] = ((const vec *)pedestals)[b * SW_TOTALS] <= REAL_MAX;
    size_t k = 0;
    for (; k + BINS_TOGETHER <= bins; k += BINS_TOGETHER) {
        add_bins((vec *)sums + k, block, counts, BINS_TOGETHER);
        block.values += BINS_TOGETHER * block.pitch;
    }
    for (; k < bins; k++, block.values += block.pitch)
        add_bins((vec *)sums + k, block, counts, 1);
}

void KERNEL(add_lanes)(void *out, const void *sums, size_t count)
{
    for (size_t low = 0; low < count; low += REALS) {
        vec x[REALS];
        UNROLLED
        for (size_t i = 0; i < REALS; i++)
            x[i] = ((const vec *)sums)[sw_min(low + i, count - 1)];
        transpose(x, REALS, 1);
        UNROLLED
        for (size_t half = REALS / 2; half; half /= 2) {
            UNROLLED
            for (size_t i = 0; i < half; i++)
                x[i] += x[i + half];
        }
        store((real *)out + low, x[0]);
    }
}
