#include "run/run.h"

#include "platform/topology.h"
#include "run/fill.h"
#include "run/levels.h"
#include "run/op.h"
#include "run/split.h"

#include <fenv.h>

/* What the workers of one parallel region are to do. */
typedef struct duty {
    sw_execution *execution;
    void (*share)(sw_worker *worker, void *context); /* or null, to take tasks */
    void *context;
    const sw_tasks *tasks;
} duty;

/* What is known before a task has loaded anything. Only a loader that makes zeros looks for holes.
 */
static size_t first_densest(const sw_execution *execution)
{
    const sw_source *source = execution->sources;
    const bool none = execution->has_no_holes || source->type > SWDFT_FLOAT32;
    return none || (source->zeroes && !execution->given.count) ? 0 : SIZE_MAX;
}

static void take_tasks(sw_worker *worker, const sw_tasks *tasks, const sw_member *member)
{
    const sw_op *op = worker->program->op;
    const bool screens = worker->program->rescales || worker->program->twin;
    sw_taker taker;
    sw_task task;
    worker->task = &task;
    sw_taker_begin(&taker);
    while (!sw_stopped(worker->reporter) && sw_tasks_take(tasks, member, &taker, &task)) {
        *worker->densest = first_densest(worker->execution);
        if (!screens || op->screen(worker))
            op->task(worker);
        else
            atomic_store(&worker->execution->given.bypassed, true);
        if (worker->marks->pending)
            op->redo(worker);
        if (screens && worker->marks->guess == SW_RUNG_PLAIN)
            atomic_store_explicit(&worker->execution->ordinary, true, memory_order_relaxed);
    }
    worker->task = NULL;
}

static void share_ahead(sw_worker *worker, const duty *s)
{
    const int watched = worker->program->rescales ? FE_UNDERFLOW | FE_OVERFLOW : 0;
    if (watched && fetestexcept(watched))
        feclearexcept(watched);
    worker->gains[0] = sw_rung_gain(worker->program, s->execution->given.rung);
    s->share(worker, s->context);
    if (watched && fetestexcept(watched))
        atomic_fetch_or(&s->execution->given.raised, fetestexcept(watched));
}

static void do_duty(void *context, const sw_member *member)
{
    const duty *s = context;
    sw_execution *execution = s->execution;
    const sw_program *program = execution->program;
    sw_reporter reporter = {&execution->progress, execution->report_every,
                            .is_caller = member->is_caller};
    sw_marks marks;
    sw_marks_clear(&marks, SW_RUNG_PLAIN);
    marks.guess = execution->guess;
    sw_worker worker = {program,
                        execution->sources,
                        sw_workspace_enter(execution->workspace, program, member),
                        member->worker,
                        execution->given.lanes,
                        .gains = {1, 1},
                        .inputs = execution->inputs ? execution->inputs : execution->sources,
                        &(size_t){SIZE_MAX},
                        .unbounded = 0,
                        .execution = execution,
                        .task = NULL,
                        .sink = &execution->sink,
                        &reporter,
                        &marks};
    sw_reporter_begin(&reporter);
    if (s->share)
        share_ahead(&worker, s);
    else
        take_tasks(&worker, s->tasks, member);
    if (execution->sink.destination == SW_TO_STREAMED)
        program->kernels->fence();
    sw_reporter_end(&reporter);
}

/* A lone worker of a stream need not find its node at every push. */
static void run_duty(size_t workers, duty *s)
{
    if (workers == 1 && s->execution->stands)
        do_duty(s, &(sw_member){0, 1, SW_NO_NODE, true});
    else
        sw_team_run(workers, do_duty, s);
}

void sw_run_ahead(sw_execution *execution, void (*share)(sw_worker *worker, void *context),
                  void *context)
{
    run_duty(execution->workers, &(duty){execution, share, .context = context});
}

void sw_run_tasks(sw_execution *execution)
{
    const sw_op *op = execution->program->op;
    sw_tasks tasks = {execution, execution->workspace->queues, .count = 0};
    size_t total = 0;
    if (op->cut) {
        op->cut(execution, &execution->cut);
        total = sw_box_pieces(&execution->region, execution->program->rank, execution->cut.sides);
    }
    do {
        tasks.count = total ? sw_min(execution->cut.round, total - tasks.first) : 0;
        const size_t workers = total ? sw_min(execution->workers, tasks.count) : execution->workers;
        sw_tasks_reset(&tasks, workers);
        run_duty(workers, &(duty){execution, .tasks = &tasks});
        if (atomic_load(&execution->progress.stopped))
            return;
        if (op->merge)
            op->merge(execution, tasks.first, tasks.count);
    } while ((tasks.first += tasks.count) < total);
}

static sw_needs needs_of(const sw_program *program, const sw_levels *levels)
{
    const sw_op *op = program->op;
    return (sw_needs){levels->workers, levels->bytes,
                      op->shared_bytes ? op->shared_bytes(program, levels->workers) : 0};
}

size_t sw_run_bytes(const sw_program *program, const sw_box *region)
{
    const sw_levels levels =
        sw_levels_measure(program, region, sw_workers_for(program, region, program->workers));
    return sw_add(sw_workspace_bytes(program, needs_of(program, &levels)),
                  sw_fill_bytes(program, region, levels.workers));
}

static void run_schedule(sw_execution *execution, sw_levels *levels)
{
    /* The levels-outer loop. The end of each parallel region is the barrier between two levels. */
    levels->buffers = execution->workspace->levels;
    levels->sink = &execution->sink;
    while (levels->bytes && !atomic_load(&execution->progress.stopped) && sw_levels_next(levels))
        sw_run_ahead(execution, sw_levels_run, levels);
    if (levels->count) {
        execution->given.feeds[execution->given.count++] = sw_levels_feed(levels);
        execution->region = levels->region;
    }
    if (!levels->delivered)
        sw_run_tasks(execution);
}

swdft_status sw_run(const sw_program *program, sw_pool *pool, const sw_source *sources,
                    const sw_box *region, const swdft_job *job)
{
    const size_t workers = sw_workers_for(program, region, sw_workers_allowed(program));
    sw_levels levels = sw_levels_measure(program, region, workers);
    sw_execution execution = {
        program,
        sources,
        job,
        *region,
        sw_sink_for_job(program, region, job),
        workers,
        sw_workspace_take(pool, program, needs_of(program, &levels)),
        .given = {.lanes = levels.lanes},
        .inputs = sources,
        .progress = {.total = sw_box_volume(region, program->rank) + levels.trees,
                     .callback = job->progress,
                     .user = job->user}};
    if (!execution.workspace)
        return SWDFT_ERROR_MEMORY;
    execution.shared = execution.workspace->shared;
    execution.report_every =
        sw_progress_pace(&execution.progress, program->op->work(program, region));
    if (program->op->begin)
        program->op->begin(&execution);

    sw_filled filled;
    const bool ready = sw_fill(&filled, &execution, sw_run_ahead);
    if (ready)
        run_schedule(&execution, &levels);
    sw_filled_release(&filled);
    sw_workspace_return(pool, execution.workspace);
    return ready ? sw_progress_end(&execution.progress) : SWDFT_ERROR_MEMORY;
}
