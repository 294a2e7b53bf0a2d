/* The estimates of noise for batch items that no rank holds whole. An estimate looks at a grid of
 * cells, which options/noise.h defines. Put side by side they make a small array of which
 * swdft_estimate_noise looks at every cell, and so finds the same value. */
#ifndef SWDFT_MPI_NOISE_H
#define SWDFT_MPI_NOISE_H

#include <swdft_mpi.h>

#include "shares.h"
#include "view.h"

struct noise {
    swdft_desc desc;              /* of one item's small array; its window is a cell */
    size_t pitch[SWDFT_MAX_RANK]; /* samples from one chosen cell to the next, in the whole array */
    size_t batch[SWDFT_MAX_RANK]; /* the length of a batch axis, and 1 for the others */
    size_t items;
    const size_t *first_row; /* of each rank */
    char *cells, *own_cells;
    int *offsets, *counts; /* in bytes: each rank's part of the cells */
    double *sigmas;        /* of each item, and room up to a multiple of the number of ranks */
    size_t bytes;
};

/* Starts from a zeroed struct, which is to be freed after a failure too. */
swdft_status swdft_mpi_noise_init(struct noise *noise, const swdft_desc *whole,
                                  const struct slabs *slabs, size_t sample_bytes);
void swdft_mpi_noise_free(struct noise *noise);

/* Collective, but the ranks do not agree on the status. Fills in the sigmas on every rank. */
swdft_status swdft_mpi_noise_estimate(struct noise *noise, const struct view *view, const char *in,
                                      MPI_Comm comm);

#endif
