/* What the planner hands to the engine: constant tables and sizes, shared by all threads. */
#ifndef SW_PROGRAM_H
#define SW_PROGRAM_H

#include "engine/features.h"
#include "engine/pass.h"
#include "engine/source.h"

/* Byte offsets into one worker's workspace. */
typedef struct sw_space {
    size_t row;                         /* converted samples, for the first pass */
    size_t stage[SWDFT_MAX_RANK];       /* the result of each pass but the last, for one tile */
    size_t state, scratch;              /* of the running pass */
    size_t spectra, results, positions; /* of one batch on its way to the sink */
    size_t means, mean_space;
    size_t bytes;
} sw_space;

typedef struct sw_program {
    const sw_kernels *kernels;
    size_t rank;
    sw_source source; /* without data */

    /* In running order, from the last axis to the first. Batch axes have none. */
    sw_pass passes[SWDFT_MAX_RANK];
    size_t pass_count;
    size_t tile[SWDFT_MAX_RANK]; /* most positions in a tile, by pass */
    size_t group;                /* neighbouring columns that the last pass may deliver together */
    sw_space space;
    swdft_schedule schedule;
    size_t workers;
    sw_home far_home; /* of an output that is too large for the caches */

    size_t bins;           /* computed per window */
    size_t spectrum_bytes; /* between the spectra of a batch */
    size_t window_bytes;   /* of a window's result */

    /* Detrending subtracts mean * response. Where the response is DC alone, that bin is cleared
     * and there is no mean program. */
    bool detrend;
    size_t dc; /* index of the DC bin, or SIZE_MAX */
    const struct sw_program *mean;
    const void *response;

    swdft_output output;
    const sw_features *features; /* or null */
} sw_program;

/* A box of positions. */
typedef struct sw_box {
    size_t first[SWDFT_MAX_RANK], count[SWDFT_MAX_RANK];
} sw_box;

static inline sw_box sw_box_all(const sw_program *program)
{
    sw_box box = {{0}, {0}};
    for (size_t a = 0; a < program->rank; a++)
        box.count[a] = program->source.axes[a].positions;
    return box;
}

static inline size_t sw_box_volume(const sw_box *box, size_t rank)
{
    size_t volume = 1;
    for (size_t a = 0; a < rank; a++)
        volume = sw_mul(volume, box->count[a]);
    return volume;
}

/* Moves `position` through a box in row-major order, by step[a] (or 1 if null) on each axis. False
 * after the last one. */
static inline bool sw_box_next(const sw_box *box, size_t rank, const size_t *step, size_t *position)
{
    for (size_t a = rank; a-- > 0;) {
        position[a] += step ? step[a] : 1;
        if (position[a] - box->first[a] < box->count[a])
            return true;
        position[a] = box->first[a];
    }
    return false;
}

/* Something stored per position. */
typedef struct sw_grid {
    char *base; /* the item of position `first` */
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

static inline char *sw_grid_at(const sw_grid *grid, size_t rank, const size_t *position)
{
    size_t offset = 0;
    for (size_t a = 0; a < rank; a++)
        offset += (position[a] - grid->first[a]) * grid->stride[a];
    return grid->base + offset;
}

static inline size_t sw_complex_bytes(const sw_program *program)
{
    return 2 * program->kernels->real_bytes;
}

#endif
