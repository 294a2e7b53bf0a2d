#include "together.h"

#include "../status.h"

bool is_first_rank(void)
{
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return rank == 0;
}

int check_collective(swdft_status status, cli_error *error)
{
    const int code = cli_check(status, error);
    return code ? cli_fail(error, code, "%s", swdft_mpi_last_error()) : CLI_OK;
}

int together(int code, cli_error *error)
{
    swdft_status status = SWDFT_OK;
    if (code)
        status = swdft_mpi_fail(code == CLI_USAGE ? SWDFT_ERROR_ARGUMENT : SWDFT_ERROR_MPI, "%s",
                                error->message);
    return check_collective(swdft_mpi_agree(MPI_COMM_WORLD, status), error);
}
