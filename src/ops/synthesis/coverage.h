/* The denominator of the inverse along one axis: the sum of v w over the windows that hold a
 * sample. */
#ifndef SW_SYNTHESIS_COVERAGE_H
#define SW_SYNTHESIS_COVERAGE_H

#include "transform/source.h"

typedef struct sw_coverage {
    /* By sample j of a window: v w, and its sums over j, j - hop, ... and over j, j + hop, ... */
    const double *products, *heads, *tails;
} sw_coverage;

#define SW_DIVIDED_TOGETHER ((size_t)256)

/* The reciprocals of an axis's coverage, each once for every part of a sample, or 0 where it has
 * none. Between `low` and `high` they repeat with the hop. */
typedef struct sw_reciprocals {
    size_t low, high;
    /* Of the samples before `low`; of a hop and SW_DIVIDED_TOGETHER from there on; and from `high`
     * on.
     */
    char *tables[3];
    size_t light[2]; /* samples at the start, and at the end, that may have next to no coverage */
    double least;    /* the smallest magnitude of any other's */
} sw_reciprocals;

/* The first window that holds a sample of the padded axis; it may not exist. */
static inline size_t sw_first_window(const sw_axis *axis, size_t padded)
{
    // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): a hop is at least 1
    return padded < axis->window ? 0 : (padded - axis->window) / axis->hop + 1;
}

/* The last window that starts at or before it. */
static inline size_t sw_last_window(const sw_axis *axis, size_t padded)
{
    // NOLINTNEXTLINE(clang-analyzer-core.DivideZero)
    return sw_min(padded / axis->hop, axis->positions - 1);
}

/* Sets the samples between which the coverage repeats with the hop. */
static inline void sw_coverage_repeats(const sw_axis *axis, size_t *low, size_t *high)
{
    const size_t end = sw_mul(axis->positions, axis->hop);
    *low = sw_min(axis->window - axis->before, axis->length);
    *high = sw_max(sw_min(end - sw_min(end, axis->before), axis->length), *low);
}

static inline double sw_coverage_at(const sw_coverage *coverage, const sw_axis *axis, size_t sample)
{
    const size_t padded = sample + axis->before, end = axis->positions * axis->hop;
    /* The two ends, without a division. */
    if (padded < axis->window && padded < end)
        return coverage->heads[padded];
    if (padded >= end && padded + axis->hop >= axis->window)
        return padded - end + axis->hop < axis->window ? coverage->tails[padded - end + axis->hop]
                                                       : 0;
    const size_t first = sw_first_window(axis, padded), last = sw_last_window(axis, padded);
    if (first > last)
        return 0;
    const size_t low = padded - last * axis->hop, high = padded - first * axis->hop;
    if (low < axis->hop)
        return coverage->heads[high];
    if (high + axis->hop >= axis->window)
        return coverage->tails[low];
    double sum = 0;
    for (size_t j = low; j <= high; j += axis->hop)
        sum += coverage->products[j];
    return sum;
}

#endif
