/* Reductions of a window's power spectrum, which is never stored. */
#include "kernels/functions.h"

#define GROUP ((size_t)4 * REALS)  /* bins between two comparisons of the peak search */
#define CHUNK ((size_t)32 * REALS) /* bins summed in the working precision */

INLINE vec power_at(const void *spectrum, size_t bin)
{
    const char *at = (const char *)spectrum + bin * COMPLEX;
    return power_of(separate(load(at), load(at + VECTOR)));
}

INLINE vec weights_at(const void *weights, size_t bin)
{
    return load((const real *)weights + bin);
}

#define SLOT_XOR2(i) (((i) ^ 2) % REALS)
#define SLOT_XOR4(i) (((i) ^ 4) % REALS)
#define SLOT_XOR8(i) (((i) ^ 8) % REALS)

INLINE vec combine(vec a, vec b, bool largest)
{
    return largest ? maximum(a, b) : a + b;
}

/* The maximum or the sum of all slots, in every slot. */
INLINE vec across(vec v, bool largest)
{
    if (REALS > 8)
        v = combine(v, SHUFFLE(v, v, SLOT_XOR8), largest);
    if (REALS > 4)
        v = combine(v, SHUFFLE(v, v, SLOT_XOR4), largest);
    if (REALS > 2)
        v = combine(v, SHUFFLE(v, v, SLOT_XOR2), largest);
    return combine(v, swap(v), largest);
}

INLINE vec candidates_at(const void *spectrum, const void *mask, size_t bin)
{
    return power_at(spectrum, bin) * weights_at(mask, bin);
}

/* Each slot remembers only the group in which it last improved; the winning group is then searched
 * again. Groups are counted downwards, so that the first one is a maximum too. */
size_t VARIANT(peak)(const void *spectrum, const void *mask, size_t count, double *power)
{
    vec best = ZERO, best_group = ZERO, group = ZERO;
    for (size_t low = 0; low < count; low += GROUP, group -= 1) {
        vec largest = candidates_at(spectrum, mask, low);
        UNROLLED
        for (size_t bin = REALS; bin < GROUP; bin += REALS)
            if (low + bin < count)
                largest = maximum(candidates_at(spectrum, mask, low + bin), largest);
        best_group = blend(largest > best, group, best_group);
        best = maximum(largest, best);
    }
    const vec top = across(best, true);
    const vec winner = across(blend(best >= top, best_group, group), true);
    const size_t low = (size_t)(int64_t)-winner[0] * GROUP;
    uint64_t found = 0;
    UNROLLED
    for (size_t bin = 0; bin < GROUP; bin += REALS)
        if (low + bin < count)
            found |= (uint64_t)at_least(candidates_at(spectrum, mask, low + bin), top) << bin;
    *power = top[0];
    return found ? low + (size_t)__builtin_ctzll(found) : 0;
}

INLINE void sum_tables(const void *spectrum, const void *weights, size_t count, size_t tables,
                       double *sums)
{
    for (size_t t = 0; t < tables; t++)
        sums[t] = 0;
    for (size_t low = 0; low < count; low += CHUNK) {
        vec partial[SW_MAX_SUMS] = {0};
        for (size_t bin = low; bin < sw_min(low + CHUNK, count); bin += REALS) {
            vec power = power_at(spectrum, bin);
            for (size_t t = 0; t < tables; t++)
                partial[t] = madd(power, weights_at(weights, t * count + bin), partial[t]);
        }
        for (size_t t = 0; t < tables; t++)
            sums[t] += across(partial[t], false)[0];
    }
}

void VARIANT(sums)(const void *spectrum, const void *weights, size_t count, size_t tables,
                   double *sums)
{
    if (tables == 1)
        sum_tables(spectrum, weights, count, 1, sums);
    else if (tables == 2)
        sum_tables(spectrum, weights, count, 2, sums);
    else
        sum_tables(spectrum, weights, count, SW_MAX_SUMS, sums);
}

double VARIANT(entropy)(const void *spectrum, const void *weights, size_t count, double total)
{
    const vec scale = splat((real)(1 / total));
    double sum = 0;
    for (size_t low = 0; low < count; low += CHUNK) {
        vec partial = ZERO;
        for (size_t bin = low; bin < sw_min(low + CHUNK, count); bin += REALS) {
            vec weight = weights_at(weights, bin);
            vec p = blend(weight > 0, power_at(spectrum, bin), ZERO) * scale;
            partial = msub(p * weight, logarithm2(maximum(p, splat(REAL_MIN))), partial);
        }
        sum += across(partial, false)[0];
    }
    return sum;
}
