/* An average that keeps no axis, from the means of all ranks' pieces and their numbers of windows.
 *
 * The pieces have the output that the caller asked for: dB hold powers that the result's type
 * cannot, and powers hold more digits than dB. Either way they are added as powers, in double.
 * With two inputs, the pieces give the four means that each result is made of. */
#ifndef SWDFT_MPI_MEAN_H
#define SWDFT_MPI_MEAN_H

#include <stdbool.h>
#include <swdft_mpi.h>

#include "request.h"

struct mean {
    size_t values;         /* of a piece */
    bool single, decibels; /* the result */
    bool crosses;
    swdft_cross cross;
    void *part; /* room for the values as doubles: a piece's mean, or another rank's sums */
    size_t part_windows;
    double *sums;
    size_t windows;
    size_t bytes;
};

/* Starts from a zeroed struct, which is to be freed after a failure too. */
swdft_status swdft_mpi_mean_init(struct mean *mean, const struct problem *problem,
                                 const swdft_layout *layout);
void swdft_mpi_mean_free(struct mean *mean);

void swdft_mpi_mean_clear(struct mean *mean);

/* Adds what a piece has left in part and part_windows. */
void swdft_mpi_mean_add(struct mean *mean);

/* Collective, and fails only if MPI does. Every rank gets the same bits. count may be null. */
swdft_status swdft_mpi_mean_finish(struct mean *mean, MPI_Comm comm, void *out, size_t *count);

#endif
