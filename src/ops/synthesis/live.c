#include "ops/synthesis/live.h"

#include "ops/synthesis/noise.h"
#include "ops/synthesis/quotients.h"
#include "run/op.h"
#include "run/run.h"
#include "run/split.h"

#include <string.h>

#define ENDLESS ((size_t)PTRDIFF_MAX)
#define MOST_SHOWN ((size_t)4096) /* slices in a batch */
/* Each round computes its halo again, so it is many windows long unless slices are large. */
#define ROUND_WINDOWS 16
#define LEAST_ROUND_SAMPLES (256 * SW_KIB)
#define MOST_ROUND_SAMPLES (4 * SW_MIB)

/* Beyond a round: enough for the least tile of any program. */
static size_t spare_slices(size_t window, size_t hop)
{
    return sw_add(sw_mul(window, 4), sw_mul(sw_max(hop, 1), 2 * SW_LONGEST_BLOCK));
}

size_t sw_live_length(const swdft_desc *desc)
{
    const size_t window = desc->window[0];
    size_t slice = 1;
    for (size_t a = 1; a < sw_min(desc->rank, SWDFT_MAX_RANK); a++)
        slice = sw_mul(slice, sw_max(desc->shape[a], 1));
    const size_t rows = sw_min(sw_mul(window, ROUND_WINDOWS), MOST_ROUND_SAMPLES / slice);
    return sw_add(sw_max(sw_max(rows, window), LEAST_ROUND_SAMPLES / slice),
                  spare_slices(window, desc->hop[0]));
}

static void set_length(sw_live *live, size_t length)
{
    sw_axis *time = live->program.sources->axes;
    time->length = length;
    time->positions = sw_pad_positions(time->pad, length, time->window, time->hop, true);
    if (live->program.pass_axes[0] == 0)
        sw_quotients_fill(&live->program);
}

static bool keep_sigmas(sw_live *live, sw_arena *arena)
{
    if (!live->job.sigmas)
        return true;
    const size_t items = sw_item_count(live->program.sources);
    double *copy = sw_arena_take(arena, items, sizeof *copy);
    return copy && (live->job.sigmas = memcpy(copy, live->job.sigmas, items * sizeof *copy));
}

bool sw_live_open(sw_live *live, const sw_program *program, sw_pool *pool, sw_arena *arena,
                  const swdft_job *job)
{
    const sw_axis *time = program->sources->axes;
    const size_t reach = time->window + (sw_lane_windows(program, 0) - 1) * time->hop;
    live->program = *program;
    live->own = *(const sw_synthesis *)program->own;
    live->program.own = &live->own;
    live->visit = job->visit;
    live->job = *job;
    live->job.visit = NULL;
    live->rows = time->length - spare_slices(time->window, time->hop);
    live->slice_bytes =
        sw_box_volume(&program->extent, program->rank) / time->length * program->item_bytes;
    if (!sw_recent_open(&live->recent, program->sources, live->rows + reach, arena) ||
        !(live->results = sw_arena_take(arena, live->rows, live->slice_bytes)) ||
        !(live->positions = sw_arena_take(arena, MOST_SHOWN, program->rank * sizeof(size_t))) ||
        !sw_quotients_plan(&live->program, arena) || !keep_sigmas(live, arena) ||
        !sw_stretches_open(&live->stretches, program, arena))
        return false;
    /* A window of slices may be unfinished, and their windows or blocks reach as far back. */
    live->recent.kept = time->window + reach;
    live->own.has_whole_blocks = true;
    const sw_needs needs = {program->workers, 0,
                            program->op->shared_bytes(program, program->workers)};
    sw_workspace *workspace = sw_workspace_take(pool, program, needs);
    live->bytes = sw_workspace_bytes(program, needs);
    if (!workspace) {
        arena->failed_bytes = live->bytes;
        return false;
    }
    live->job.out = live->results;
    live->execution = (sw_execution){
        &live->program,         &live->recent.source,        &live->job,    program->extent,
        .workspace = workspace, .shared = workspace->shared, .stands = true};
    live->bytes += live->stretches.bytes + live->rows * live->slice_bytes +
                   live->recent.capacity * live->recent.slice_bytes;
    for (size_t i = 0; i < MOST_SHOWN * program->rank; i++) {
        const sw_axis *axis = &program->sources->axes[i % program->rank];
        live->positions[i] = axis->origin * axis->hop;
    }
    sw_live_reset(live);
    return true;
}

void sw_live_close(sw_live *live, sw_pool *pool)
{
    sw_workspace_return(pool, live->execution.workspace);
}

void sw_live_reset(sw_live *live)
{
    live->finished = 0;
    live->stopped = false;
    sw_stretches_forget(&live->stretches);
    sw_recent_reset(&live->recent);
    if (live->program.sources->axes[0].length != ENDLESS)
        set_length(live, ENDLESS);
}

/* A signal has a loop of its own, which compilers give vectors. */
static void number_slices(size_t *positions, size_t rank, size_t first, size_t count)
{
    for (size_t i = 0; rank == 1 && i < count; i++)
        positions[i] = first + i;
    for (size_t i = 0; rank > 1 && i < count; i++)
        positions[i * rank] = first + i;
}

/* Shows the callback the next slices, which are in live->results. */
static void show(sw_live *live, size_t count)
{
    const size_t rank = live->program.rank;
    const sw_axis *time = live->program.sources->axes;
    swdft_batch batch = {.positions = live->positions};
    for (size_t done = 0; done < count && !live->stopped; done += batch.count) {
        batch.count = sw_min(count - done, MOST_SHOWN);
        batch.values = live->results + done * live->slice_bytes;
        number_slices(live->positions, rank, time->origin * time->hop + live->finished,
                      batch.count);
        live->finished += batch.count;
        live->stopped = live->visit(live->job.user, &batch);
    }
}

static void run_round(sw_live *live)
{
    sw_execution *execution = &live->execution;
    atomic_store_explicit(&execution->progress.stopped, false, memory_order_relaxed);
    live->program.op->begin(execution);
    sw_run_tasks(execution);
    live->stopped = atomic_load(&execution->progress.stopped);
}

/* False if blocks have to compute the execution's region. */
static bool run_stretches(sw_live *live)
{
    const sw_box *region = &live->execution.region;
    const sw_program *program = &live->program;
    const sw_axis *time = program->sources->axes;
    const size_t sample = region->first[0] + time->before;
    if (!sw_stretches_pay(&live->stretches, program, sample, sample + region->count[0]) ||
        live->execution.workers > 1)
        return false;
    sw_transform *const adjoints = live->own.adjoints;
    live->own.stretches = &live->stretches;
    live->own.adjoints = &live->stretches.adjoint;
    live->own.has_whole_blocks = live->stretches.gave_up = false;
    run_round(live);
    live->own.stretches = NULL;
    live->own.adjoints = adjoints;
    live->own.has_whole_blocks = true;
    if (live->stretches.gave_up)
        sw_stretches_forget(&live->stretches);
    return !live->stretches.gave_up;
}

/* Finishes the slices before `end`, in rounds of equal length. */
static void finish(sw_live *live, size_t end)
{
    const sw_program *program = &live->program;
    sw_execution *execution = &live->execution;
    sw_box *region = &execution->region;
    while (live->finished < end && !live->stopped) {
        const size_t left = end - live->finished;
        region->first[0] = live->finished;
        region->count[0] = sw_ceil_div(left, sw_ceil_div(left, live->rows));
        execution->workers = sw_workers_for(program, region, program->workers);
        execution->sink = sw_sink_for_job(program, region, &live->job);
        if (!run_stretches(live))
            run_round(live);
        show(live, region->count[0]);
    }
}

/* The slices that no further window will hold. Leading padding waits for what it copies. */
static size_t complete_slices(const sw_axis *time)
{
    const size_t padded = time->before + time->length;
    if (padded < time->window || (time->pad == SWDFT_PAD_REFLECT && time->length <= time->before))
        return 0;
    const size_t next = ((padded - time->window) / time->hop + 1) * time->hop;
    return next - sw_min(next, time->before);
}

bool sw_live_push(sw_live *live, const char *slices, size_t count)
{
    const sw_source *given = live->program.sources;
    for (size_t done = 0; done < count && !live->stopped;) {
        done += sw_recent_take(&live->recent, given,
                               slices + (ptrdiff_t)done * given->axes[0].stride, count - done);
        finish(live, complete_slices(live->recent.source.axes));
    }
    return !live->stopped;
}

/* Too few slices for a window have no weight, and so stay as they are. */
static void pass_through(sw_live *live)
{
    const sw_recent *recent = &live->recent;
    const size_t bytes = sw_type_bytes(recent->source.type), slices = sw_live_pushed(live);
    live->program.kernels->load(
        &(sw_load){live->results, recent->memory, slices * recent->slice_bytes / bytes, 1,
                   .stride = (ptrdiff_t)bytes, .type = recent->source.type, .scale = 1});
    show(live, slices);
}

bool sw_live_flush(sw_live *live)
{
    const sw_axis *time = live->recent.source.axes;
    if (!live->stopped && time->length >= sw_pad_shortest(time->pad, time->window)) {
        set_length(live, time->length);
        finish(live, time->length);
    } else if (!live->stopped && time->length) {
        pass_through(live);
    }
    if (live->stopped)
        return false;
    sw_live_reset(live);
    return true;
}
