/* Reductions of a lone window's spectrum, but for those of shared/sums.c. */
#include "kernels/lone/terms.h"

#define SEARCH_CHUNK ((size_t)8 * REALS) /* terms that are searched if one of them leads */
#define CHAINS 4                         /* of maxima, which hide each other's latency */

/* Of `count` vectors that lie `step` bytes apart, lane by lane. It is never NaN. */
INLINE vec largest_vector(const char *first, size_t count, size_t step)
{
    vec most[CHAINS] = {0};
    size_t i = 0;
    for (; i + CHAINS <= count; i += CHAINS) {
        UNROLLED
        for (size_t c = 0; c < CHAINS; c++)
            most[c] = maximum(load(first + (i + c) * step), most[c]);
    }
    for (; i < count; i++)
        most[0] = maximum(load(first + i * step), most[0]);
    return maximum(maximum(most[0], most[1]), maximum(most[2], most[3]));
}

INLINE vec largest_of_chunk(sw_block block, sw_terms terms, size_t low)
{
    const size_t end = sw_min(low + SEARCH_CHUNK, terms.count);
    if (block.pitch == sizeof(real) && end - low == SEARCH_CHUNK &&
        are_neighbours(terms, low, SEARCH_CHUNK))
        return largest_vector((const char *)bin_at(block, terms, low), SEARCH_CHUNK / REALS,
                              VECTOR);
    vec most = ZERO;
    for (size_t i = low; i < end; i += REALS)
        most = maximum(powers_from(block, terms, i, sw_min(end - i, REALS)), most);
    return most;
}

/* Finds the largest power, and then the first term that has it. */
INLINE void search_window(sw_block block, sw_terms terms, real *totals)
{
    vec best = ZERO;
    size_t term = 0;
    for (size_t low = 0; low < terms.count; low += SEARCH_CHUNK) {
        const vec most = largest_of_chunk(block, terms, low);
        if (any(most > best)) {
            best = largest_lane(most);
            term = low;
        }
    }
    if (best[0] == 0 || best[0] < totals[0])
        return;
    while (*bin_at(block, terms, term) != best[0])
        term++;
    const real_bits index = ((const real_bits *)terms.numbers)[term];
    real_bits leading;
    memcpy(&leading, &totals[1], sizeof leading);
    if (best[0] > totals[0] || index < leading) {
        totals[0] = best[0];
        memcpy(&totals[1], &index, sizeof index);
    }
}

REDUCE_KERNEL(peak)
{
    for (size_t b = 0; b < block->count; b++)
        search_window(window_of(block, b, sizeof(real)), *terms, (real *)totals + b * SW_TOTALS);
}

unsigned KERNEL(rivals)(const sw_block *powers, size_t bins, const void *totals)
{
    return at_least(largest_vector(powers->values, bins, powers->pitch),
                    splat(*(const real *)totals));
}

INLINE size_t ring_of(sw_terms terms, size_t i)
{
    return (size_t)((const real_bits *)terms.numbers)[2 * i + 1];
}

INLINE real weight_of(sw_terms terms, size_t i)
{
    return ((const real *)terms.numbers)[2 * i];
}

/* True if `count` more terms, from term i on, go into the partial sum that began with `first`. */
INLINE bool go_with(sw_terms terms, size_t first, size_t i, size_t count)
{
    return i + count <= sw_min(first + LONE_CHUNK, terms.count) &&
           ring_of(terms, i + count - 1) == ring_of(terms, first);
}

INLINE void add_window_to_rings(sw_block block, sw_terms terms, real *totals, sw_block planes)
{
    real all = 0;
    for (size_t i = 0; i < terms.count;) {
        const size_t first = i;
        vec lanes = ZERO;
        for (; go_with(terms, first, i, REALS); i += REALS)
            lanes = madd(powers_from(block, terms, i, REALS), numbers_from(terms, i, REALS, 2, 0),
                         lanes);
        real sum = i > first ? sum_of_lanes(lanes)[0] : 0;
        for (; go_with(terms, first, i, 1); i++)
            sum += *bin_at(block, terms, i) * weight_of(terms, i);
        *(real *)(planes.values + ring_of(terms, first) * planes.pitch) += sum;
        all += sum;
    }
    totals[0] += all;
}

void KERNEL(rings)(const sw_block *block, const sw_terms *terms, void *totals,
                   const sw_block *planes)
{
    for (size_t b = 0; b < block->count; b++)
        add_window_to_rings(window_of(block, b, sizeof(real)), *terms,
                            (real *)totals + b * SW_TOTALS, window_of(planes, b, sizeof(real)));
}

INLINE cvec values_from(sw_block block, sw_terms terms, size_t i)
{
#define PART_OF_TERM(slot) bin_at(block, terms, i + (slot) / 2)[(slot) % 2]
    return block.pitch == COMPLEX && are_neighbours(terms, i, WIDTH) ? load(bin_at(block, terms, i))
                                                                     : (vec){EACH(PART_OF_TERM)};
}

INLINE void correlate_window(sw_block x, sw_block y, sw_terms terms, real *totals, sw_block rings)
{
    for (size_t i = 0; i < terms.count;) {
        const size_t first = i;
        bundle_totals lanes = {0};
        for (; go_with(terms, first, i, WIDTH); i += WIDTH) {
            const vec numbers = load((const real *)terms.numbers + 2 * i);
            const vec weights = SHUFFLE(numbers, numbers, SLOT_RE);
            const cvec u = values_from(x, terms, i), v = values_from(y, terms, i);
            lanes[0] = madd(u * u, weights, lanes[0]);
            lanes[1] = madd(v * v, weights, lanes[1]);
            lanes[2] = madd(u * v, weights, lanes[2]);
        }
        real sums[SW_TOTALS] = {0};
        for (size_t n = 0; i > first && n < SW_TOTALS; n++)
            sums[n] = sum_of_lanes(lanes[n])[0];
        for (; go_with(terms, first, i, 1); i++) {
            const real *u = bin_at(x, terms, i), *v = bin_at(y, terms, i);
            sums[0] += (u[0] * u[0] + u[1] * u[1]) * weight_of(terms, i);
            sums[1] += (v[0] * v[0] + v[1] * v[1]) * weight_of(terms, i);
            sums[2] += (u[0] * v[0] + u[1] * v[1]) * weight_of(terms, i);
        }
        real *own = (real *)(rings.values + ring_of(terms, first) * rings.pitch);
        for (size_t n = 0; n < SW_TOTALS; n++) {
            own[n] += sums[n];
            totals[n] += sums[n];
        }
    }
}

void KERNEL(correlate)(const sw_block *x, const sw_block *y, const sw_terms *terms, void *totals,
                       const sw_block *rings)
{
    for (size_t b = 0; b < x->count; b++)
        correlate_window(window_of(x, b, COMPLEX), window_of(y, b, COMPLEX), *terms,
                         (real *)totals + b * SW_TOTALS,
                         window_of(rings, b, SW_TOTALS * sizeof(real)));
}
