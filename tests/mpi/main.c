#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "problems.h"

int world_rank, world_size;

/* Null without LeakSanitizer. */
void __lsan_disable(void) __attribute__((weak));
void __lsan_enable(void) __attribute__((weak));
void __lsan_do_leak_check(void) __attribute__((weak));

void give_up(const char *file, int line, const char *condition)
{
    fprintf(stderr, "%s:%d: rank %d of %d: %s\nlast error: %s\n", file, line, world_rank,
            world_size, condition, swdft_mpi_last_error());
    print_current_problem();
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    abort();
}

int main(int argc, char **argv)
{
    const swdft_desc desc = {.size = sizeof desc, .rank = 1, .shape = {8}, .window = {2}};
    swdft_mpi_plan *plan;
    const swdft_status early = swdft_mpi_plan_create(&plan, &desc, SWDFT_MPI_EVEN, MPI_COMM_WORLD);

    int provided;
    if (__lsan_disable)
        __lsan_disable();
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    if (__lsan_enable)
        __lsan_enable();
    MPI_Comm_rank(MPI_COMM_WORLD, &world_rank);
    MPI_Comm_size(MPI_COMM_WORLD, &world_size);
    CHECK(early == SWDFT_ERROR_MPI && !plan && strstr(swdft_mpi_last_error(), "MPI_Init"));

    test_same_bits();
    test_averages();
    test_released_sizes();
    test_failures();
    test_broken_sends();

    /* MPI_Finalize unloads the modules by whose names MPI's own leaks are told from ours. */
    if (__lsan_do_leak_check)
        __lsan_do_leak_check();
    CHECK(!swdft_mpi_plan_create(&plan, &desc, SWDFT_MPI_EVEN, MPI_COMM_WORLD));
    MPI_Finalize();
    swdft_mpi_plan_destroy(plan);
    return 0;
}
