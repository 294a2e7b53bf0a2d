#include "gather.h"

#include <stdlib.h>

#include "../messages.h"
#include "cli/compute.h"
#include "share.h"
#include "slabs.h"
#include "together.h"

struct gathering {
    const cli_problem *problem;
    swdft_mpi_plan *plan;
    const swdft_mpi_slab *share;
    size_t window_bytes;
};

/* What this rank has to send. Every rank gets a mean that keeps no axis, so it has nothing. */
static size_t part_bytes(const struct gathering *all, const swdft_job *job)
{
    const cli_problem *problem = all->problem;
    const size_t rank = problem->options->average ? problem->batch_rank : problem->desc.rank;
    const size_t own_end = all->share->first_position + all->share->positions;
    const size_t first =
        job->first[0] > all->share->first_position ? job->first[0] : all->share->first_position;
    const size_t end =
        job->first[0] + job->count[0] < own_end ? job->first[0] + job->count[0] : own_end;
    size_t bytes = rank && first < end ? (end - first) * all->window_bytes : 0;
    for (size_t axis = 1; axis < rank; axis++)
        bytes *= job->count[axis];
    return bytes;
}

static void transfer(char *data, size_t bytes, int peer)
{
    for (size_t done = 0; done < bytes; done += SWDFT_MPI_MESSAGE_BYTES) {
        const int part =
            (int)(bytes - done < SWDFT_MPI_MESSAGE_BYTES ? bytes - done : SWDFT_MPI_MESSAGE_BYTES);
        if (peer)
            MPI_Recv(data + done, part, MPI_BYTE, peer, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        else
            MPI_Send(data + done, part, MPI_BYTE, peer, 0, MPI_COMM_WORLD);
    }
}

/* Collective. The ranks' parts of a region follow each other, so the first rank appends them. */
static int run_region(const struct gathering *all, const swdft_job *job, cli_error *error)
{
    const int code = run_share(all->problem, all->plan, all->share, *job, error);
    if (code)
        return code;
    unsigned long bytes = part_bytes(all, job);
    if (!is_first_rank()) {
        MPI_Send(&bytes, 1, MPI_UNSIGNED_LONG, 0, 0, MPI_COMM_WORLD);
        transfer(job->out, bytes, 0);
        return CLI_OK;
    }
    int ranks;
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    char *to = job->out;
    for (int peer = 1; peer < ranks; peer++) {
        to += bytes;
        MPI_Recv(&bytes, 1, MPI_UNSIGNED_LONG, peer, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        transfer(to, bytes, peer);
    }
    return CLI_OK;
}

/* Collective. Gives all ranks the first one's region, and returns whether its job has a size. */
static bool share_region(swdft_job *job)
{
    MPI_Bcast(&job->size, 1, MPI_UNSIGNED_LONG, 0, MPI_COMM_WORLD);
    MPI_Bcast(job->first, SWDFT_MAX_RANK, MPI_UNSIGNED_LONG, 0, MPI_COMM_WORLD);
    MPI_Bcast(job->count, SWDFT_MAX_RANK, MPI_UNSIGNED_LONG, 0, MPI_COMM_WORLD);
    return job->size != 0;
}

static int lead(void *user, const swdft_job *job, cli_error *error)
{
    swdft_job own = *job;
    share_region(&own);
    return run_region(user, &own, error);
}

int gather_result(cli_problem *problem, swdft_mpi_plan *plan, const swdft_mpi_slab *share,
                  cli_error *error)
{
    const swdft_plan *whole = swdft_mpi_plan_whole(plan);
    swdft_layout layout;
    swdft_job job = {0};
    int code = cli_result_layout(&layout, problem, whole, error);
    /* Ranks may have different memory, so the first one's slabs decide. */
    cli_slabs slabs = code ? (cli_slabs){0} : cli_slabs_of(problem, &layout);
    MPI_Bcast(&slabs.bytes, 1, MPI_UNSIGNED_LONG, 0, MPI_COMM_WORLD);
    if (!code && !is_first_rank())
        code = cli_slab_allocate(&job.out, &slabs, error);
    code = together(code, error);
    struct gathering all = {problem, plan, share, layout.window_bytes};
    if (!code && is_first_rank()) {
        code = cli_compute_through(lead, &all, problem, whole, error);
        share_region(&job);
    } else if (!code) {
        /* A failure is the same on the first rank, which then asks for nothing more. */
        while (share_region(&job))
            code = run_region(&all, &job, error);
    }
    free(job.out);
    return together(code, error);
}
