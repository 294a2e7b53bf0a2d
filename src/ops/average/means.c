/* One execution of an average: deals out its cells in rounds, and adds up each round in order. */
#include "ops/average/average.h"
#include "ops/redo/redo.h"
#include "run/run.h"
#include "run/split.h"

#include <math.h>
#include <string.h>

#define LEAST_CELL_WORK 5e5 /* so that adding a cell's sums costs next to nothing */
/* A worker's share of a round. The more cells, the less it waits for the others at the end. */
#define MOST_CELLS 32
#define MOST_BYTES (512 * SW_KIB)

typedef struct execution {
    sw_worker model;
    sw_workspace *workspace;
    const sw_box *region;
    size_t sides[SWDFT_MAX_RANK];
    size_t first, count; /* the cells of this round */
    atomic_size_t taken;
} execution;

static size_t sums_bytes(const sw_program *program)
{
    return sw_round_up(sw_add(sizeof(sw_sums), sw_mul(program->average->bins, sizeof(double))),
                       SW_LINE);
}

static size_t round_cells(const sw_program *program, size_t workers)
{
    return workers * sw_min(sw_max(MOST_BYTES / sums_bytes(program), 1), MOST_CELLS);
}

static size_t round_bytes(const sw_program *program, size_t workers)
{
    return sw_mul(round_cells(program, workers), sums_bytes(program));
}

size_t sw_average_bytes(const sw_program *program, const sw_box *region)
{
    const size_t workers = sw_workers_for(program, region, program->workers);
    return sw_workspace_bytes(program, workers, round_bytes(program, workers));
}

static sw_sums *sums_of(const execution *run, size_t cell)
{
    return (sw_sums *)(run->workspace->levels[0] + cell * sums_bytes(run->model.program));
}

static void sum_cells(void *context, const sw_member *member)
{
    execution *run = context;
    const sw_program *program = run->model.program;
    sw_worker worker = sw_worker_enter(&run->model, run->workspace, member);
    sw_sink sink = {0};
    worker.sink = &sink;
    for (size_t cell = member->worker; cell < run->count && !sw_stopped(&worker.reporter);
         cell = atomic_fetch_add(&run->taken, 1)) {
        const sw_box box = sw_box_piece(run->region, program->rank, run->sides, run->first + cell);
        sink.user = memset(sums_of(run, cell), 0, sums_bytes(program));
        sw_run_box(&worker, &box);
    }
    sw_report(&worker.reporter);
    sw_reporter_end(&worker.reporter);
}

/* Stores mean number `index`, and clears its sums. */
static void store_mean(const sw_program *program, sw_sums *total, const swdft_job *job,
                       size_t index)
{
    const sw_average *own = program->average;
    if (own->dc != SIZE_MAX)
        total->powers[own->dc] = 0;
    for (size_t k = 0; k < own->values; k++) {
        const double sum = total->powers[own->result[k].bin] * own->result[k].weight;
        const double mean = total->windows ? sum / (double)total->windows : NAN;
        sw_real_set(program->kernels, job->out, index * own->values + k,
                    own->decibels ? 10 * log10(mean) : mean);
    }
    if (job->counts)
        job->counts[index] = total->windows;
    memset(total, 0, sums_bytes(program));
}

swdft_status sw_run_average(const sw_program *program, sw_pool *pool, const sw_source *source,
                            const sw_box *region, const swdft_job *job)
{
    const sw_average *own = program->average;
    const size_t workers = sw_workers_for(program, region, sw_workers_allowed(program));
    sw_progress progress = {.total = sw_box_volume(region, program->rank),
                            .callback = job->progress,
                            .user = job->user};
    execution run = {
        {program, source, .reporter = sw_reporter_for(&progress, sw_box_work(program, region))},
        sw_workspace_take(pool, program, workers, round_bytes(program, workers)),
        .region = region};
    if (!run.workspace)
        return SWDFT_ERROR_MEMORY;
    sw_box one = *region;
    for (size_t a = 0; a < own->kept; a++)
        one.count[a] = 1;
    const size_t each = sw_task_sides(program, &one, program->width, LEAST_CELL_WORK, run.sides);
    for (size_t a = 0; a < own->kept; a++)
        run.sides[a] = 1;
    const size_t cells = each * sw_box_volume(region, own->kept);
    sw_sums *total = memset(run.workspace->levels[1], 0, sums_bytes(program));
    for (; run.first < cells && !atomic_load(&progress.stopped); run.first += run.count) {
        run.count = sw_min(round_cells(program, workers), cells - run.first);
        atomic_store(&run.taken, sw_min(workers, run.count));
        sw_team_run(sw_min(workers, run.count), sum_cells, &run);
        for (size_t cell = 0; cell < run.count && !atomic_load(&progress.stopped); cell++) {
            const sw_sums *sums = sums_of(&run, cell);
            total->windows += sums->windows;
            for (size_t k = 0; k < own->bins; k++)
                total->powers[k] += sums->powers[k];
            if ((run.first + cell + 1) % each == 0)
                store_mean(program, total, job, (run.first + cell) / each);
        }
    }
    sw_workspace_return(pool, run.workspace);
    return sw_progress_end(&progress);
}
