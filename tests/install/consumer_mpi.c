/* A user's MPI program, in C and in C++. It needs both headers and all three libraries, but starts
 * no MPI job. */
#include <swdft_mpi.h>

int main(void)
{
    int started = 1;
    MPI_Initialized(&started);
    static swdft_mpi_slab slab;
    slab.size = sizeof slab;
    return started || !swdft_version()[0] || swdft_mpi_plan_slab(NULL, &slab) != SWDFT_ERROR_NULL;
}
