/* The last step of a lone window's way back: see sw_reversal. */
#include "kernels/simd/build.h"

INLINE void add_row(char *sums, const char *row, parts weight, size_t bytes)
{
    for (size_t v = 0; v < bytes; v += VECTOR)
        put(sums + v, times_plus(get(row + v, bytes - v), weight, get(sums + v, bytes - v)),
            bytes - v, false);
}

/* Rows of one lane go a vector of them at a time. Returns the first that is left. */
INLINE size_t add_nodes(sw_reversal r)
{
    real copies[REALS];
    for (size_t i = 0; i < REALS; i++)
        copies[i] = ((const real *)r.spectrum)[i % 2];
    size_t j = 1;
    for (; j + WIDTH <= r.count; j += WIDTH) {
        const cvec x = r.points == 1
                           ? load(copies)
                           : reversed(load(r.spectrum + (r.points - j + 1 - WIDTH) * COMPLEX));
        char *to = r.sums + j * COMPLEX;
        store(to, times_plus(x, factors_at((const char *)r.weights + j * COMPLEX), load(to)));
    }
    return j;
}

void KERNEL(add_reversed)(const sw_reversal *reversal)
{
    const sw_reversal r = *reversal;
    const size_t bytes = r.lanes * COMPLEX;
    const bool dense = r.lanes == 1 && r.sum_pitch == COMPLEX;
    add_row(r.sums, r.spectrum, factor_at(r.weights), bytes);
    for (size_t j = dense ? add_nodes(r) : 1; j < r.count; j++)
        add_row(r.sums + j * r.sum_pitch, r.spectrum + (r.points == 1 ? 0 : r.points - j) * r.pitch,
                factor_at((const char *)r.weights + j * COMPLEX), bytes);
}
