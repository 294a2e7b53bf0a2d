/* Every rank has opened the whole problem, and gives the library its own rows of each array. */
#ifndef SWDFT_MPI_PROGRAM_SHARE_H
#define SWDFT_MPI_PROGRAM_SHARE_H

#include <swdft_mpi.h>

#include "problem.h"

/* Collective. Sets the job's inputs, and runs it. */
int run_share(const cli_problem *problem, swdft_mpi_plan *plan, const swdft_mpi_slab *share,
              swdft_job job, cli_error *error);

#endif
