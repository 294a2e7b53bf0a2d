/* The exchange that fills a rank's gathered pieces of one array, planned once. */
#ifndef SWDFT_MPI_HALO_H
#define SWDFT_MPI_HALO_H

#include <swdft_mpi.h>

#include "shares.h"
#include "view.h"

struct transfer;

struct halo {
    struct view view; /* of the rank's own rows */
    swdft_pad pad;
    /* The padded rows of each gathered piece in turn, then rows that are packed for sending. */
    char *buffer;
    size_t bytes;
    size_t piece_offset[MAX_PIECES];
    struct transfer *transfers;
    size_t transfer_count;
    MPI_Request *requests;
    size_t request_count;
};

/* Starts from a zeroed halo, which is to be freed after a failure too. Of desc, it uses the type,
 * the shape, the strides and the padding of axis 0. */
swdft_status swdft_mpi_halo_init(struct halo *halo, const struct slabs *slabs,
                                 const swdft_desc *desc, int rank);
void swdft_mpi_halo_free(struct halo *halo);

/* Collective. */
swdft_status swdft_mpi_halo_exchange(struct halo *halo, const char *in, MPI_Comm comm);

#endif
