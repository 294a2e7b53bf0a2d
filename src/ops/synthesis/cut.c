/* One execution of an inverse or a filter: cuts its region into tiles, and deals them out. */
#include "ops/synthesis/noise.h"
#include "ops/synthesis/synthesis.h"
#include "run/run.h"
#include "run/split.h"

#include <math.h>

#define TILES_PER_WORKER 4 /* from here on it matters little whether they come out even */

typedef struct execution {
    sw_worker model;
    sw_workspace *workspace;
    sw_patch patch; /* what all have in common */
    const sw_box *region;
    size_t sides[SWDFT_MAX_RANK], tiles;
    atomic_size_t taken;
} execution;

static bool estimates_noise(const sw_synthesis *own)
{
    return !own->whole && own->rule.kind == SWDFT_RULE_DENOISE && own->rule.a == 0;
}

static double region_work(const sw_program *program, const sw_box *region)
{
    double work = program->synthesis->window_work;
    for (size_t a = 0; a < program->rank; a++)
        work *= (double)region->count[a] / (double)program->source.axes[a].hop;
    return work;
}

size_t sw_back_workers(const sw_program *program, const sw_box *region, size_t most)
{
    return sw_workers_worth(region_work(program, region),
                            sw_min(most, sw_box_volume(region, program->rank)));
}

size_t sw_back_bytes(const sw_program *program, const sw_box *region)
{
    return sw_workspace_bytes(program, sw_back_workers(program, region, program->workers),
                              estimates_noise(program->synthesis) ? SW_NOISE_BYTES : 0);
}

/* The most samples along an axis whose windows fit a tile, wherever they start. */
static size_t longest_side(const sw_program *program, size_t a)
{
    const sw_axis *axis = &program->source.axes[a];
    const size_t windows = program->synthesis->most[a];
    return windows >= axis->positions ? axis->length : windows * axis->hop - axis->window + 1;
}

/* Halos are computed twice, so it takes the fewest tiles that keep all workers equally busy. */
static void cut_region(execution *run, size_t workers)
{
    const sw_program *program = run->model.program;
    const size_t *count = run->region->count;
    size_t cuts[SWDFT_MAX_RANK];
    for (size_t a = 0; a < program->rank; a++)
        cuts[a] = sw_ceil_div(count[a], longest_side(program, a));
    for (;;) {
        size_t best = SIZE_MAX;
        double widest = 1;
        run->tiles = 1;
        for (size_t a = 0; a < program->rank; a++) {
            const sw_axis *axis = &program->source.axes[a];
            run->sides[a] = sw_ceil_div(count[a], cuts[a]);
            run->tiles *= sw_ceil_div(count[a], run->sides[a]);
            /* A cut costs a window's length, and may leave some lanes empty. */
            const size_t lost =
                axis->window + (a == program->lane_axis ? program->width * axis->hop : 0);
            if ((double)run->sides[a] / (double)lost > widest) {
                widest = (double)run->sides[a] / (double)lost;
                best = a;
            }
        }
        if (best == SIZE_MAX || run->tiles % workers == 0 ||
            run->tiles >= TILES_PER_WORKER * workers)
            return;
        cuts[best]++;
    }
}

/* Where tiles are narrow, empty lanes cost much. This widens all but the last to whole bundles. */
static void fill_lanes(execution *run)
{
    const sw_program *program = run->model.program;
    const size_t a = program->lane_axis, count = run->region->count[a];
    const sw_axis *axis = &program->source.axes[a];
    const size_t windows =
        sw_round_up(sw_ceil_div(run->sides[a] + axis->window - 1, axis->hop), program->width);
    run->tiles /= sw_ceil_div(count, run->sides[a]);
    run->sides[a] = sw_min(windows * axis->hop - axis->window + 1, longest_side(program, a));
    run->tiles *= sw_ceil_div(count, run->sides[a]);
}

static void run_tiles(void *context, const sw_member *member)
{
    execution *run = context;
    sw_worker worker = sw_worker_enter(&run->model, run->workspace, member);
    sw_patch patch = run->patch;
    patch.worker = &worker;
    for (size_t tile = member->worker; tile < run->tiles; tile = atomic_fetch_add(&run->taken, 1)) {
        patch.samples = sw_box_piece(run->region, worker.program->rank, run->sides, tile);
        if (sw_stopped(&worker.reporter) || !sw_patch_run(&patch))
            break;
    }
    sw_reporter_end(&worker.reporter);
}

swdft_status sw_run_back(const sw_program *program, sw_pool *pool, const sw_source *source,
                         const sw_box *region, const swdft_job *job)
{
    const sw_synthesis *own = program->synthesis;
    const size_t workers = sw_back_workers(program, region, sw_workers_allowed(program));
    const size_t samples = sw_box_volume(region, program->rank);
    const sw_sink sink = {.out =
                              sw_grid_dense(job->out, region, program->rank,
                                            program->kernels->real_bytes << own->complex_result)};
    sw_progress progress = {.total = samples, .callback = job->progress, .user = job->user};
    execution run = {
        {program, source, &sink,
         .reporter = sw_reporter_for(&progress, region_work(program, region))},
        sw_workspace_take(pool, program, workers, estimates_noise(own) ? SW_NOISE_BYTES : 0),
        {.own = own, .rule = own->rule, .job = job},
        .region = region};
    if (!run.workspace)
        return SWDFT_ERROR_MEMORY;
    if (!own->whole && own->rule.kind == SWDFT_RULE_DENOISE) {
        const double sigma = estimates_noise(own)
                                 ? sw_estimate_noise(source, (double *)run.workspace->levels[0])
                                 : own->rule.a;
        const double limit = sqrt(own->noise_power) * fmax(sigma, DBL_MIN);
        const double largest = sw_is_single(program->kernels) ? FLT_MAX : DBL_MAX;
        run.patch.rule.unit = sw_rule_unit(program->kernels, fmax(limit, DBL_MIN));
        run.patch.rule.a = fmin(pow(limit * run.patch.rule.unit, -2), largest);
    }
    cut_region(&run, workers);
    if (program->pass_count > 1 && (workers == 1 || run.tiles >= TILES_PER_WORKER * workers))
        fill_lanes(&run);
    atomic_init(&run.taken, sw_min(workers, run.tiles));
    sw_team_run(sw_min(workers, run.tiles), run_tiles, &run);
    sw_workspace_return(pool, run.workspace);
    return sw_progress_end(&progress);
}
