#include "compute.h"

#include <stdlib.h>
#include <string.h>
#include <swdft_mpi.h>

#include "formats/write/npy_header.h"
#include "gather.h"
#include "load.h"
#include "losses.h"
#include "picture/picture.h"
#include "share.h"
#include "shared_file.h"
#include "slabs.h"
#include "together.h"

/* A rank's share of the result is itself computed and written a piece at a time: those are the
 * program's slabs (--slab). */
struct run {
    cli_problem problem;
    cli_result result;
    swdft_mpi_plan *plan;
    swdft_mpi_slab share;
    swdft_layout layout; /* of this rank's share */
    cli_slabs slabs;
    void *buffer;
    swdft_losses losses;
};

static int load(struct run *run, const cli_options *options, cli_error *error)
{
    if (options->live)
        return cli_fail(error, CLI_USAGE, "--live is for one process: use swdft, with --threads");
    if (options->format != CLI_FORMAT_NPY && !options->average)
        return cli_fail(error, CLI_USAGE, "%s: only .npy can be written by several ranks",
                        options->out);
    if (!strcmp(options->input, "-") || (options->second && !strcmp(options->second, "-")))
        return cli_fail(error, CLI_USAGE, "standard input reaches only one rank; name a file");
    int code = cli_problem_load(&run->problem, options, error);
    if (is_first_rank())
        cli_problem_warn(&run->problem, !code);
    if (!code && cli_makes_picture(options))
        code = cli_picture_adapt(&run->problem, error);
    return code || !cli_rule_lacks_sigma(&options->rule)
               ? code
               : cli_problem_estimate_sigma(&run->problem, 0, error);
}

/* Collective. */
static swdft_status plan(struct run *run, const cli_options *options)
{
    const cli_problem *problem = &run->problem;
    if (cli_makes_cross(options))
        return swdft_mpi_plan_cross(&run->plan, &problem->desc,
                                    options->command == CLI_COMMAND_CSD ? SWDFT_CROSS_CSD
                                                                        : SWDFT_CROSS_COHERENCE,
                                    problem->batch_rank, SWDFT_MPI_EVEN, MPI_COMM_WORLD);
    if (options->average)
        return swdft_mpi_plan_average(&run->plan, &problem->desc, problem->batch_rank,
                                      SWDFT_MPI_EVEN, MPI_COMM_WORLD);
    if (!options->rule.given)
        return swdft_mpi_plan_create(&run->plan, &problem->desc, SWDFT_MPI_EVEN, MPI_COMM_WORLD);
    return swdft_mpi_plan_filter(&run->plan, &problem->desc, &problem->rule,
                                 cli_problem_synthesis(problem), SWDFT_MPI_EVEN, MPI_COMM_WORLD);
}

static int find_share(struct run *run, cli_error *error)
{
    run->share.size = sizeof run->share;
    return check_collective(swdft_mpi_plan_slab(run->plan, &run->share), error);
}

static int prepare(struct run *run, cli_error *error)
{
    const int code =
        cli_result_layout(&run->layout, &run->problem, swdft_mpi_plan_whole(run->plan), error);
    if (code)
        return code;
    run->result = cli_result_of(&run->problem, &run->layout);
    run->layout.positions[0] = run->share.positions;
    run->layout.output_bytes = run->share.output_bytes;
    if (!run->share.positions)
        return CLI_OK;

    run->slabs = cli_slabs_of(&run->problem, &run->layout);
    if (cli_check_memory((double)run->slabs.bytes + (double)run->share.workspace_bytes, error))
        return cli_fail(error, CLI_FAILURE, "a slab of the result with its workspace is %s",
                        error->message);
    return cli_slab_allocate(&run->buffer, &run->slabs, error);
}

/* Collective. Returns through `windows` how many this rank got. */
static int compute_slab(struct run *run, size_t index, size_t *windows, cli_error *error)
{
    swdft_losses losses = {.size = sizeof losses};
    swdft_job job = {.size = sizeof job, .out = run->buffer, .losses = &losses};
    if (index < run->slabs.count) {
        *windows = cli_slab_job(&run->slabs, &run->problem, &run->layout, index, run->buffer, &job);
        job.first[0] += run->share.first_position;
    } else {
        /* Nothing is left here, but others need this rank's rows: ask for a position of theirs. */
        *windows = 0;
        job.first[0] = is_first_rank() ? run->share.positions : 0;
        job.count[0] = 1;
    }
    const int code = run_share(&run->problem, run->plan, &run->share, job, error);
    cli_losses_add(&run->losses, &losses);
    if (!code && *windows)
        cli_slab_finish(&run->problem, &run->result, &job, *windows, run->buffer);
    return code;
}

static int write_result(struct run *run, const char *path, cli_error *error)
{
    char header[CLI_NPY_HEADER_MAX];
    const size_t header_bytes = cli_npy_header(header, &run->result);
    shared_file file;
    int code = shared_file_open(&file, path, header_bytes + run->result.bytes, error);
    if (code)
        return code;
    code = together(
        is_first_rank() ? shared_file_write(&file, 0, header, header_bytes, error) : CLI_OK, error);

    unsigned long rounds = run->slabs.count;
    MPI_Allreduce(MPI_IN_PLACE, &rounds, 1, MPI_UNSIGNED_LONG, MPI_MAX, MPI_COMM_WORLD);
    size_t offset = header_bytes +
                    run->share.output_offset / run->layout.window_bytes * run->result.window_bytes;
    for (size_t index = 0; index < rounds && !code; index++) {
        size_t windows;
        code = compute_slab(run, index, &windows, error);
        if (!code && windows) {
            const size_t bytes = windows * run->result.window_bytes;
            code = shared_file_write(&file, offset, run->buffer, bytes, error);
            offset += bytes;
        }
        code = together(code, error);
    }
    code = shared_file_close(&file, code, error);
    if (!code && is_first_rank())
        cli_losses_tell(&run->losses, &run->problem);
    return code;
}

int compute_together(const cli_options *options, cli_error *error)
{
    struct run run = {0};
    int code = together(load(&run, options, error), error);
    if (!code)
        code = check_collective(plan(&run, options), error);
    if (!code)
        code = together(find_share(&run, error), error);
    if (!code && (options->average || (options->rule.given && run.problem.order.own[0] != 0)))
        code = gather_result(&run.problem, run.plan, &run.share, error);
    else if (!code && !(code = together(prepare(&run, error), error)))
        code = write_result(&run, options->out, error);
    free(run.buffer);
    swdft_mpi_plan_destroy(run.plan);
    cli_problem_free(&run.problem);
    return code;
}
