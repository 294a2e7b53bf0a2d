#include "share.h"

#include "together.h"

int run_share(const cli_problem *problem, swdft_mpi_plan *plan, const swdft_mpi_slab *share,
              swdft_job job, cli_error *error)
{
    const swdft_job whole = cli_problem_job(problem);
    const ptrdiff_t offset = (ptrdiff_t)share->first_row * problem->strides[0];
    size_t samples_before = share->first_row;
    for (size_t axis = 1; axis < problem->desc.rank; axis++)
        samples_before *= problem->desc.shape[axis];
    job.second = whole.second ? (const char *)whole.second + offset : NULL;
    job.alphas = whole.alphas ? whole.alphas + samples_before : NULL;
    job.sigmas = whole.sigmas;
    return check_collective(swdft_mpi_run(plan, (const char *)problem->input.data + offset, &job),
                            error);
}
