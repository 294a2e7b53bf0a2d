#include "ops/average/items.h"

#include "ops/average/gains.h"
#include "ops/average/means.h"
#include "ops/average/sums.h"
#include "ops/redo/ladder.h"
#include "run/space.h"
#include "run/tasks.h"
#include "run/tiles.h"

#include <string.h>

#define FEW_WINDOWS 4    /* of an item, at any size */
#define MOST_WINDOWS 128 /* if they have no more than this many samples in all: */
#define MOST_SAMPLES 8192
#define TASK_STACKS 8

static size_t windows_of_item(const sw_program *program, const sw_box *box)
{
    size_t windows = 1;
    for (size_t a = program->output_rank; a < program->rank; a++)
        windows = sw_mul(windows, box->count[a]);
    return windows;
}

bool sw_items_suit(const sw_program *program, size_t axis)
{
    const size_t windows = windows_of_item(program, &program->extent);
    return program->width > 1 && axis < program->output_rank &&
           program->column_axis >= program->output_rank &&
           (windows <= FEW_WINDOWS ||
            (windows <= MOST_WINDOWS && sw_mul(windows, program->holes.samples) <= MOST_SAMPLES));
}

static size_t bundle_bytes(const sw_program *program)
{
    return sw_mul(sw_sums_count(program->own), program->kernels->vector_bytes);
}

static size_t stack_items(const sw_program *program)
{
    return program->tile[program->column_axis] * program->width;
}

void sw_items_reserve(sw_program *program)
{
    sw_average *own = program->own;
    sw_space_sweeps(program, program->tile);
    own->lanes =
        sw_space_take(program, sw_mul(program->tile[program->column_axis], bundle_bytes(program)));
    own->column = sw_space_take(program, sw_sums_bytes(own));
    own->planes = sw_space_take(
        program, sw_mul(sw_mul(own->shown, stack_items(program)), program->kernels->real_bytes));
    own->solid = sw_space_take(program, stack_items(program));
    own->lost = sw_space_take(program, stack_items(program));
}

/* Each window of a task may need a mark. */
void sw_items_cut(const sw_execution *execution, sw_cut *cut)
{
    const sw_program *program = execution->program;
    const size_t windows = windows_of_item(program, &execution->region);
    for (size_t a = 0; a < program->rank; a++)
        cut->sides[a] = a < program->output_rank ? 1 : execution->region.count[a];
    cut->sides[program->column_axis] =
        sw_min(stack_items(program) * sw_ceil_div(TASK_STACKS, windows),
               sw_task_windows(program) / windows);
    cut->round = SIZE_MAX;
}

static bool add_rows(void *context, const sw_sweep *s, const sw_burst *burst)
{
    const size_t bytes = bundle_bytes(s->worker->program);
    for (size_t b = 0; b < burst->powers->count; b++)
        sw_average_add((char *)context + (burst->first + b) * bytes, s, burst, b, 1);
    return true;
}

bool sw_items_columns(sw_worker *worker, const sw_columns *columns)
{
    const sw_program *program = worker->program;
    const sw_average *own = program->own;
    unsigned char *lost = (unsigned char *)sw_worker_buffer(worker, own->lost);
    unsigned char *solid = (unsigned char *)sw_worker_buffer(worker, own->solid);
    const unsigned all = (1U << program->source_count) - 1;
    sw_sweep s;
    sw_sweep_open(&s, worker, columns->feeds, columns->corner, columns->count);
    sw_sweep_next(&s, columns->count);
    if (!sw_sweep_drive(&s,
                        &(sw_client){add_rows, .context = sw_worker_buffer(worker, own->lanes)}))
        return false;
    for (size_t b = 0; b < s.count; b++, lost += program->width, solid += program->width) {
        const unsigned finite =
            program->kernels->positions->synthesis.finite_lanes(sw_sweep_pedestals(&s, b));
        for (unsigned left = ~finite & ((1U << program->width) - 1); left; left &= left - 1)
            lost[__builtin_ctz(left)]++;
        for (size_t lane = 0; program->trend.count && lane < s.lanes; lane++)
            if (solid[lane] != all)
                solid[lane] |= (unsigned char)sw_solid_sources(&s, b, lane);
    }
    return sw_advance(worker->reporter, sw_sweep_windows(&s));
}

static void take_lane(const sw_program *program, const char *bundle, size_t lane, double *sums)
{
    const size_t count = sw_sums_count(program->own), width = program->width;
    if (sw_is_single(program->kernels))
        for (size_t k = 0; k < count; k++)
            sums[k] = ((const float *)bundle)[k * width + lane];
    else
        for (size_t k = 0; k < count; k++)
            sums[k] = ((const double *)bundle)[k * width + lane];
}

/* Where the means of a stack's first item go, and how far those of the next are, in means. */
static size_t find_mean(const sw_execution *execution, const sw_box *stack, size_t *apart)
{
    const sw_program *program = execution->program;
    const sw_grid means = sw_grid_dense(NULL, &execution->region, program->output_rank, 1);
    size_t index = 0;
    for (size_t a = 0; a < program->output_rank; a++)
        index += (stack->first[a] - means.first[a]) * means.stride[a];
    *apart = means.stride[program->column_axis];
    return index;
}

/* In the working precision, so that both ways to store a mean give the same bits. */
static double share_of(const sw_program *program, size_t windows)
{
    return sw_is_single(program->kernels) ? (float)sw_mean_share(windows) : sw_mean_share(windows);
}

/* True if no item of the stack needs anything but a factor. */
static bool is_ordinary(const sw_worker *worker, size_t bundles)
{
    const sw_average *own = worker->program->own;
    const char *lost = sw_worker_buffer(worker, own->lost);
    return sw_means_are_powers(own) && worker->marks->rung == SW_RUNG_PLAIN &&
           !worker->marks->by_window && !sw_ladder_exceptions(worker) && !*lost &&
           !memcmp(lost, lost + 1, bundles * worker->program->width - 1);
}

/* Returns the windows in its means. */
static size_t store_stack(const sw_worker *worker, const sw_box *stack)
{
    const sw_program *program = worker->program;
    const sw_average *own = program->own;
    const sw_kernels *kernels = program->kernels;
    const swdft_job *job = worker->execution->job;
    const size_t items = stack->count[program->column_axis], bundles = worker->lanes.spacing;
    const size_t windows = windows_of_item(program, stack), vector = kernels->vector_bytes;
    char *planes = sw_worker_buffer(worker, own->planes);
    sw_load load = {planes,
                    .count = program->width,
                    .rows = bundles,
                    .out_stride = vector,
                    .stride = (ptrdiff_t)kernels->real_bytes,
                    .row_stride = (ptrdiff_t)bundle_bytes(program),
                    .type = sw_is_single(kernels) ? SWDFT_FLOAT32 : SWDFT_FLOAT64};
    for (const sw_line *line = own->lines; line < own->lines + own->line_count; line++) {
        for (const sw_line_run *run = own->runs; run < own->runs + own->run_count; run++) {
            for (size_t k = 0; k < run->count; k++) {
                const size_t bin = sw_computed_bin(line, run, k);
                load.in = sw_worker_buffer(worker, own->lanes) + bin * vector;
                load.out = planes + (line->shown + run->first + k) * bundles * vector;
                load.scale = bin == own->dc ? 0 : run->weight * share_of(program, windows);
                kernels->load(&load);
            }
        }
    }
    size_t apart;
    const size_t index = find_mean(worker->execution, stack, &apart);
    const size_t stride = apart * program->window_bytes, lanes = sw_ceil_div(items, bundles);
    kernels->positions->scatter(&(sw_scatter){
        (char *)job->out + index * program->window_bytes, planes, own->shown, bundles, stride,
        lanes, bundles * stride, .last_count = items - (lanes - 1) * bundles});
    for (size_t i = 0; job->counts && i < items; i++)
        job->counts[index + i * apart] = windows;
    return items * windows;
}

/* Stores the means of a stack one by one, or passes them on to another rung. Returns the windows in
 * them. */
static size_t store_items(const sw_worker *worker, const sw_box *stack)
{
    const sw_program *program = worker->program;
    const sw_average *own = program->own;
    const sw_execution *execution = worker->execution;
    const size_t along = program->column_axis, windows = windows_of_item(program, stack);
    const unsigned char *lost = (const unsigned char *)sw_worker_buffer(worker, own->lost);
    const unsigned char *solid = (const unsigned char *)sw_worker_buffer(worker, own->solid);
    const char *lanes = sw_worker_buffer(worker, own->lanes);
    sw_sums *sums = (sw_sums *)sw_worker_buffer(worker, own->column);
    const int raised = sw_ladder_exceptions(worker);
    const size_t bytes = bundle_bytes(program);
    size_t apart, index = find_mean(execution, stack, &apart), used = 0, position[SWDFT_MAX_RANK];
    memcpy(position, stack->first, sizeof position);
    for (size_t lane = 0, left = stack->count[along]; left; lane++) {
        for (size_t b = 0; left && b < worker->lanes.spacing;
             b++, left--, position[along]++, index += apart) {
            if (!sw_ladder_is_due(worker, position))
                continue;
            sums->windows = windows - lost[b * program->width + lane];
            sums->solid = solid[b * program->width + lane];
            take_lane(program, lanes + b * bytes, lane, sums->values);
            const sw_rung rung =
                raised ? sw_sums_rung(worker, sums, windows, raised) : worker->marks->rung;
            if (rung != worker->marks->rung) {
                sw_ladder_mark(worker, position, rung);
                continue;
            }
            sw_sums_undo_gains(worker, sums);
            sw_mean_store(execution, sums, share_of(program, sums->windows), index);
            used += sums->windows;
        }
    }
    return used;
}

void sw_items_task(sw_worker *worker)
{
    const sw_program *program = worker->program;
    const sw_average *own = program->own;
    const sw_task *task = worker->task;
    const size_t along = program->column_axis;
    sw_task stack = *task;
    size_t used = 0;
    for (size_t left = task->box.count[along]; left; left -= stack.box.count[along]) {
        stack.box.first[along] = task->box.first[along] + task->box.count[along] - left;
        stack.box.count[along] = sw_min(left, stack_items(program));
        const size_t bundles = sw_ceil_div(stack.box.count[along], program->width);
        memset(sw_worker_buffer(worker, own->lanes), 0, bundles * bundle_bytes(program));
        memset(sw_worker_buffer(worker, own->lost), 0, bundles * program->width);
        memset(sw_worker_buffer(worker, own->solid), 0, bundles * program->width);
        worker->task = &stack;
        sw_tiles_run(worker);
        worker->task = task;
        if (sw_stopped(worker->reporter))
            return;
        used += is_ordinary(worker, bundles) ? store_stack(worker, &stack.box)
                                             : store_items(worker, &stack.box);
    }
    swdft_losses *losses = worker->execution->job->losses;
    if (losses)
        __atomic_fetch_sub(&losses->omitted_windows, used, __ATOMIC_RELAXED);
}
