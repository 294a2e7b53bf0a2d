#include "status.h"

#include <stdarg.h>
#include <stdio.h>

enum { CAUSE_BYTES = 1024 };

static _Thread_local char cause[CAUSE_BYTES];

const char *swdft_mpi_last_error(void)
{
    return cause;
}

void swdft_mpi_set_cause(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): misreported from the second file on */
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
}

swdft_status swdft_mpi_from_core(swdft_status status)
{
    return status ? swdft_mpi_fail(status, "%s", swdft_last_error()) : SWDFT_OK;
}

swdft_status swdft_mpi_from_mpi(int code, const char *function)
{
    if (code == MPI_SUCCESS)
        return SWDFT_OK;
    char text[MPI_MAX_ERROR_STRING] = "";
    int length;
    MPI_Error_string(code, text, &length);
    return swdft_mpi_fail(SWDFT_ERROR_MPI, "%s failed: %s", function, text);
}

swdft_status swdft_mpi_agree(MPI_Comm comm, swdft_status status)
{
    int rank, ranks;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &ranks);

    enum { FIRST_ERROR, FIRST_STOP, FIRST_FINE, KINDS };
    int first[KINDS] = {ranks, ranks, ranks};
    first[status == SWDFT_OK        ? FIRST_FINE
          : status == SWDFT_STOPPED ? FIRST_STOP
                                    : FIRST_ERROR] = rank;
    if (SWDFT_MPI_CALL(MPI_Allreduce, MPI_IN_PLACE, first, KINDS, MPI_INT, MPI_MIN, comm))
        return SWDFT_ERROR_MPI;
    const int root = first[FIRST_ERROR] < ranks ? first[FIRST_ERROR] : first[FIRST_STOP];
    if (root == ranks)
        return SWDFT_OK;

    struct {
        swdft_status status;
        char cause[CAUSE_BYTES];
    } report = {status, ""};
    snprintf(report.cause, sizeof report.cause, "%s", cause);
    if (SWDFT_MPI_CALL(MPI_Bcast, &report, (int)sizeof report, MPI_BYTE, root, comm))
        return SWDFT_ERROR_MPI;
    if (first[FIRST_FINE] == ranks)
        return swdft_mpi_fail(report.status, "%s", report.cause);
    return swdft_mpi_fail(report.status, "rank %d: %s", root, report.cause);
}
