#include "run/run.h"

#include "ops/redo/redo.h"
#include "run/levels.h"
#include "run/sink.h"
#include "run/split.h"
#include "run/tiles.h"

typedef struct execution {
    sw_worker model; /* what all workers have in common */
    sw_workspace *workspace;
    sw_levels whole;
    sw_tasks tasks;
    const sw_feed *feed; /* from the whole-array schedule, whose region is folded as one */
} execution;

static void leave(sw_worker *worker)
{
    worker->program->kernels->fence();
    sw_reporter_end(&worker->reporter);
}

static void store_level(void *context, const sw_member *member)
{
    const execution *run = context;
    sw_worker worker = sw_worker_enter(&run->model, run->workspace, member);
    sw_levels_run(&run->whole, &worker);
    leave(&worker);
}

static void run_tasks(void *context, const sw_member *member)
{
    const execution *run = context;
    sw_worker worker = sw_worker_enter(&run->model, run->workspace, member);
    sw_taker taker = {0};
    sw_box task;
    while (!sw_stopped(&worker.reporter) && sw_tasks_take(&run->tasks, member, &taker, &task)) {
        if (run->feed)
            sw_tiles_run(&worker, &task, run->feed);
        else
            sw_run_box(&worker, &task);
    }
    leave(&worker);
}

static sw_levels measure(const sw_program *program, const sw_box *region, size_t most,
                         sw_lanes *lanes)
{
    sw_box folded = *region;
    *lanes = sw_program_fold(program, &folded);
    return sw_levels_measure(program, &folded, sw_workers_for(program, region, most));
}

size_t sw_run_bytes(const sw_program *program, const sw_box *region)
{
    sw_lanes lanes;
    const sw_levels whole = measure(program, region, program->workers, &lanes);
    return sw_workspace_bytes(program, whole.workers, whole.bytes);
}

swdft_status sw_run(const sw_program *program, sw_pool *pool, const sw_source *source,
                    const sw_box *region, const swdft_job *job)
{
    const sw_sink sink = sw_sink_for_job(program, region, job);
    execution run = {.model = {program, source, .sink = &sink}};
    sw_levels *whole = &run.whole;
    *whole = measure(program, region, sw_workers_allowed(program), &run.model.lanes);
    run.workspace = sw_workspace_take(pool, program, whole->workers, whole->bytes);
    if (!run.workspace)
        return SWDFT_ERROR_MEMORY;
    const size_t windows = sw_box_volume(region, program->rank);
    sw_progress progress = {
        .total = windows + whole->cells, .callback = job->progress, .user = job->user};
    run.model.reporter = sw_reporter_for(&progress, sw_box_work(program, region));

    /* The levels-outer loop. The end of each parallel region is the barrier between two levels. */
    whole->buffers = run.workspace->levels;
    whole->sink = &sink;
    while (whole->bytes && !atomic_load(&progress.stopped) && sw_levels_next(whole))
        sw_team_run(whole->workers, store_level, &run);

    sw_feed feed;
    run.tasks = (sw_tasks){program, region, program->width, sink.destination >= SW_TO_MEMORY,
                           run.workspace->queues};
    if (whole->count) {
        feed = sw_levels_feed(whole);
        run.feed = &feed;
        run.tasks = (sw_tasks){program, &whole->region, 1, true, run.workspace->queues};
    }
    sw_tasks_reset(&run.tasks, whole->workers);
    if (!whole->delivered)
        sw_team_run(whole->workers, run_tasks, &run);
    sw_workspace_return(pool, run.workspace);
    return sw_progress_end(&progress);
}
