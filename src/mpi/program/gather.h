/* For results that have no run of the file for each rank: means, and samples whose first axis is
 * not the one that is shared out. The first rank collects each slab and writes it. */
#ifndef SWDFT_MPI_PROGRAM_GATHER_H
#define SWDFT_MPI_PROGRAM_GATHER_H

#include "problem.h"

#include <swdft_mpi.h>

/* Collective. */
int gather_result(cli_problem *problem, swdft_mpi_plan *plan, const swdft_mpi_slab *share,
                  cli_error *error);

#endif
