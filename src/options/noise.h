/* The cells of an array that an estimate of noise reads. It looks at nothing else, so the same
 * cells side by side in a small array give the same estimate. */
#ifndef SW_OPTIONS_NOISE_H
#define SW_OPTIONS_NOISE_H

#include <swdft.h>

#define SW_NOISE_CELLS ((size_t)65536) /* at most, on all axes together */

/* Along one axis: `count` cells of `side` samples, which start `pitch` apart from sample 0 on. */
typedef struct sw_noise_cells {
    size_t side, count, pitch;
} sw_noise_cells;

/* For the estimate of one batch item, `shape` is 1 on the axes whose window is. */
static inline sw_noise_cells sw_noise_cells_of(size_t rank, const size_t *shape,
                                               const size_t *window, size_t axis)
{
    /* By the number of axes that share the cells. */
    static const size_t roots[SWDFT_MAX_RANK + 1] = {1, SW_NOISE_CELLS, 256, 40, 16, 9, 6, 4, 4};
    size_t long_axes = 0;
    for (size_t a = 0; a < rank; a++)
        long_axes += shape[a] > 1;
    const size_t side = window[axis] > 1 && shape[axis] > 1 ? 2 : 1, whole = shape[axis] / side;
    const size_t most = roots[long_axes];
    return whole > most ? (sw_noise_cells){side, most, whole / most * side}
                        : (sw_noise_cells){side, whole, side};
}

#endif
