/* Ranks that were given different problems would wait for messages that never come. */
#ifndef SWDFT_MPI_DIGEST_H
#define SWDFT_MPI_DIGEST_H

#include <swdft_mpi.h>

/* Collective. Fails on every rank, naming the field, unless all describe the same result. The
 * planner has accepted desc and made `layout` of it. */
swdft_status swdft_mpi_check_same(MPI_Comm comm, const swdft_desc *desc,
                                  const swdft_layout *layout);

#endif
