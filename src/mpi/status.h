/* Failures, and how ranks come to agree on them. */
#ifndef SWDFT_MPI_STATUS_H
#define SWDFT_MPI_STATUS_H

#include <swdft_mpi.h>

void swdft_mpi_set_cause(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Each of these three records a cause for swdft_mpi_last_error, if there is one. */
#define swdft_mpi_fail(status, ...) (swdft_mpi_set_cause(__VA_ARGS__), (status))
swdft_status swdft_mpi_from_core(swdft_status status);
swdft_status swdft_mpi_from_mpi(int code, const char *function);

#define SWDFT_MPI_CALL(function, ...) swdft_mpi_from_mpi(function(__VA_ARGS__), #function)

/* Collective. Gives every rank the status and cause of the lowest rank with an error or, failing
 * that, with a stop. Never SWDFT_OK unless `status` is. */
swdft_status swdft_mpi_agree(MPI_Comm comm, swdft_status status);

#endif
