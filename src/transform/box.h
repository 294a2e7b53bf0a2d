/* Boxes of indices, and arrays over them. */
#ifndef SW_TRANSFORM_BOX_H
#define SW_TRANSFORM_BOX_H

#include "platform/sizes.h"

#include <swdft.h>

/* Of positions, unless its user says otherwise. */
typedef struct sw_box {
    size_t first[SWDFT_MAX_RANK], count[SWDFT_MAX_RANK];
} sw_box;

static inline size_t sw_box_volume(const sw_box *box, size_t rank)
{
    size_t volume = 1;
    for (size_t a = 0; a < rank; a++)
        volume = sw_mul(volume, box->count[a]);
    return volume;
}

/* How much of the box is left along an axis, from `index` on. */
static inline size_t sw_box_left(const sw_box *box, size_t axis, const size_t *index)
{
    return box->first[axis] + box->count[axis] - index[axis];
}

/* Moves `index` through a box in row-major order, by step[a] (or 1 if null) on each axis. False
 * after the last one. */
static inline bool sw_box_next(const sw_box *box, size_t rank, const size_t *step, size_t *index)
{
    for (size_t a = rank; a-- > 0;) {
        index[a] += step ? step[a] : 1;
        if (index[a] - box->first[a] < box->count[a])
            return true;
        index[a] = box->first[a];
    }
    return false;
}

/* How many steps sw_box_next takes through a box, and one. */
static inline size_t sw_box_pieces(const sw_box *box, size_t rank, const size_t *step)
{
    size_t pieces = 1;
    for (size_t a = 0; a < rank; a++)
        pieces = sw_mul(pieces, sw_ceil_div(box->count[a], step[a]));
    return pieces;
}

/* The piece of a box that sw_box_next reaches after `n` steps. */
static inline sw_box sw_box_piece(const sw_box *box, size_t rank, const size_t *step, size_t n)
{
    sw_box piece = *box;
    for (size_t a = rank; a-- > 0;) {
        const size_t size = step ? step[a] : 1, pieces = sw_ceil_div(box->count[a], size);
        piece.first[a] += n % pieces * size;
        piece.count[a] = sw_min(size, sw_box_left(box, a, piece.first));
        n /= pieces;
    }
    return piece;
}

#define SW_UNIT_STEPS                                                                              \
    {                                                                                              \
        1, 1, 1, 1, 1, 1, 1, 1                                                                     \
    }

/* Something stored per index. */
typedef struct sw_grid {
    char *base; /* the item of index `first` */
    size_t first[SWDFT_MAX_RANK], stride[SWDFT_MAX_RANK];
} sw_grid;

static inline sw_grid sw_grid_dense(void *base, const sw_box *box, size_t rank, size_t item_bytes)
{
    sw_grid grid = {.base = base};
    for (size_t a = rank; a-- > 0; item_bytes *= box->count[a]) {
        grid.first[a] = box->first[a];
        grid.stride[a] = item_bytes;
    }
    return grid;
}

static inline char *sw_grid_at(const sw_grid *grid, size_t rank, const size_t *index)
{
    size_t offset = 0;
    for (size_t a = 0; a < rank; a++)
        offset += (index[a] - grid->first[a]) * grid->stride[a];
    return grid->base + offset;
}

#endif
