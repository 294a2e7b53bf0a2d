#include "engine/run.h"

#include "engine/sink.h"
#include "engine/split.h"
#include "engine/whole.h"

/* About a millisecond. */
#define WORK_PER_REPORT 4e6

typedef struct execution {
    sw_worker model; /* what all workers have in common */
    sw_workspace *workspace;
    sw_whole whole;
} execution;

static sw_worker enter(const execution *run, const sw_member *member)
{
    sw_worker worker = run->model;
    worker.space = sw_workspace_enter(run->workspace, worker.program, member);
    worker.index = member->worker;
    worker.is_caller = member->is_caller;
    return worker;
}

static void store_level(void *context, const sw_member *member)
{
    const execution *run = context;
    sw_worker worker = enter(run, member);
    sw_whole_run(&run->whole, &worker,
                 sw_level_share(run->whole.bytes, member->worker, member->workers),
                 sw_level_share(run->whole.bytes, member->worker + 1, member->workers));
}

static void finish_box(void *context, const sw_member *member)
{
    const execution *run = context;
    sw_worker worker = enter(run, member);
    const sw_box box = sw_split(worker.program, run->whole.region, member->worker, member->workers);
    if (sw_box_volume(&box, worker.program->rank) && !sw_stopped(&worker))
        sw_tiles_run(&worker, &box, run->whole.bytes ? sw_whole_feed : NULL, &run->whole);
    worker.program->kernels->fence();
}

size_t sw_run_bytes(const sw_program *program, const sw_box *region)
{
    size_t cells;
    return sw_workspace_bytes(program, sw_workers_for(program, region, program->workers),
                              sw_whole_bytes(program, region, &cells));
}

swdft_status sw_run(const sw_program *program, sw_pool *pool, const sw_source *source,
                    const sw_box *region, const swdft_job *job)
{
    const size_t workers = sw_workers_for(program, region, program->workers);
    const size_t windows = sw_box_volume(region, program->rank);
    const sw_sink sink = sw_sink_for_job(program, region, job);
    size_t cells;
    const size_t level_bytes = sw_whole_bytes(program, region, &cells);
    sw_workspace *workspace = sw_workspace_take(pool, program, workers, level_bytes);
    if (!workspace)
        return SWDFT_ERROR_MEMORY;
    sw_control control = {.total = windows + cells, .progress = job->progress, .user = job->user};
    const double window_work = sw_box_work(program, region) / (double)windows;
    execution run = {
        .model = {program, source, &sink, &control, program->pass_count,
                  .report_every = 1 + (size_t)(WORK_PER_REPORT / window_work)},
        .workspace = workspace,
        .whole = {program, region, workspace->levels, .bytes = level_bytes},
    };
    /* The end of each parallel region is the barrier between two levels. */
    while (level_bytes && !atomic_load(&control.stopped) && sw_whole_next(&run.whole))
        sw_team_run(workers, store_level, &run);
    sw_team_run(workers, finish_box, &run);
    sw_workspace_return(pool, workspace);
    if (atomic_load(&control.stopped) || (job->progress && job->progress(job->user, 1)))
        return SWDFT_STOPPED;
    return SWDFT_OK;
}
