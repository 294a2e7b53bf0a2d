/* Bounds on the bins of a row, from the sizes of its samples. */
#include "kernels/simd/build.h"

#define USUAL_BLOCK 4

/* Each of the two gives its second operand for a NaN, so one of them keeps it. */
INLINE vec add_size(vec sum, cvec z)
{
    const vec re = absolute(z.re), im = absolute(z.im);
    return sum + madd(minimum(im, re), splat((real)SW_SIZE_SLOPE), maximum(re, im));
}

INLINE void size_block(char *out, const char *in, sw_sizes s, size_t samples, bool largest)
{
    for (size_t left = s.rows; left; left--, in += CVEC, out += s.pitch) {
        vec sum = -ZERO;
        UNROLLED
        for (size_t j = 0; j < samples; j++) {
            const cvec z = cload(in + j * s.stride);
            sum = largest ? maximum(add_size(-ZERO, z), sum) : add_size(sum, z);
        }
        store(out, sum);
    }
}

void KERNEL(sizes)(const sw_sizes *sizes)
{
    const sw_sizes s = *sizes;
    size_t blocks = 0;
    for (size_t j = 0; j < s.count; j += s.block, blocks++) {
        const size_t samples = sw_min(s.block, s.count - j);
        if (samples == USUAL_BLOCK && !s.largest)
            size_block(s.out + blocks * VECTOR, s.in + j * s.stride, s, USUAL_BLOCK, false);
        else
            size_block(s.out + blocks * VECTOR, s.in + j * s.stride, s, samples, s.largest);
    }
    for (size_t r = 0; s.totals && r < s.rows; r++) {
        vec total = ZERO;
        for (size_t b = 0; b < blocks; b++)
            total += load(s.out + r * s.pitch + b * VECTOR);
        store((vec *)s.totals + r, total);
    }
}

#define GROUPS_TOGETHER 4

/* The bits of so many groups from `first` on. Usual ones are whole, and one block long. */
INLINE uint64_t contend(const sw_contest *c, size_t first, size_t groups, bool usual)
{
    const size_t step = usual ? 1 : c->step, together = usual ? USUAL_BLOCK : c->together;
    const vec *sums = (const vec *)c->sums + first * step;
    vec bounds[GROUPS_TOGETHER] = {0};
    for (size_t b = 0; b < c->blocks; b++) {
        const vec weight = splat(((const real *)c->weights)[b]);
        UNROLLED
        for (size_t g = 0; g < groups; g++)
            bounds[g] = madd(sums[g * step + b], weight, bounds[g]);
    }
    for (size_t t = 0; t < c->terms; t++) {
        const vec reach = splat(((const real *)c->reaches)[t]);
        UNROLLED
        for (size_t g = 0; g < groups; g++)
            bounds[g] = madd(((const vec *)c->moments[t])[first + g], reach, bounds[g]);
    }
    uint64_t found = 0;
    for (size_t i = 0; i < c->searches; i++) {
        const vec *totals = (const vec *)((const char *)c->totals + i * c->search_bytes);
        UNROLLED
        for (size_t g = 0; g < groups; g++) {
            const size_t low = (first + g) * together,
                         count = usual ? together : sw_min(together, c->count - low);
            vec least = totals[low * SW_TOTALS];
            for (size_t b = 1; b < count; b++)
                least = minimum(least, totals[(low + b) * SW_TOTALS]);
            found |= (uint64_t)(at_least(least, bounds[g] * bounds[g]) != (1U << REALS) - 1) << g;
        }
    }
    return found << first;
}

uint64_t KERNEL(contenders)(const sw_contest *contest)
{
    const size_t count = contest->count, together = contest->together;
    uint64_t found = 0;
    size_t g = 0;
    if (together == USUAL_BLOCK && contest->step == 1)
        for (; (g + GROUPS_TOGETHER) * USUAL_BLOCK <= count; g += GROUPS_TOGETHER)
            found |= contend(contest, g, GROUPS_TOGETHER, true);
    for (; (g + GROUPS_TOGETHER - 1) * together < count; g += GROUPS_TOGETHER)
        found |= contend(contest, g, GROUPS_TOGETHER, false);
    for (; g * together < count; g++)
        found |= contend(contest, g, 1, false);
    return found;
}
