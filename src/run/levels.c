#include "run/levels.h"

#include "pass/cursor.h"
#include "platform/progress.h"
#include "transform/stages.h"

#define TREES_PER_WORKER 4 /* with fewer, workers take parts of trees */

static const sw_transform *transform_of(const sw_levels *levels)
{
    return &levels->program->transforms[SW_SPECTRA];
}

static const sw_pass *pass_of(const sw_levels *levels)
{
    return &transform_of(levels)->passes[levels->level.pass];
}

/* The first of the steps that run together at the end of a pass. */
static size_t tail_of(const sw_pass *pass)
{
    if (pass->method != SWDFT_METHOD_TREE)
        return 0;
    const size_t last = pass->step_count - 1;
    return last - (pass->steps[last].kind == SW_STEP_TAPS);
}

static sw_level describe(const sw_levels *levels, size_t p, size_t s)
{
    const sw_pass *passes = transform_of(levels)->passes, *pass = &passes[p];
    sw_level level = {p, s, s == tail_of(pass), .slots = levels->region};
    sw_box_to_samples(&level.slots, passes, p + 1, levels->program->pass_count);
    size_t lanes = pass->lanes, nodes = pass->bins, *trees = &level.slots.count[pass->axis];
    if (!level.ends_pass) {
        *trees = sw_add(sw_mul(*trees - 1, pass->steps[s].per), pass->steps[s].span);
        nodes = pass->steps[s].keep;
        lanes = sw_round_up(lanes, pass->shelves[s].unit);
    }
    level.pitch = sw_pass_row_bytes(pass, lanes);
    level.tree_bytes = sw_round_up(sw_mul(nodes, level.pitch), SW_LINE);
    return level;
}

static bool too_few(const sw_levels *levels, size_t trees)
{
    return levels->workers > 1 && trees < TREES_PER_WORKER * levels->workers;
}

bool sw_levels_next(sw_levels *levels)
{
    const sw_program *program = levels->program;
    const sw_level done = levels->level;
    const size_t p = levels->count ? done.pass + done.ends_pass : 0;
    if (p == program->pass_count)
        return false;
    sw_level level = describe(levels, p, levels->count && !done.ends_pass ? done.step + 1 : 0);
    const size_t slots = sw_box_volume(&level.slots, program->rank);
    const bool last = level.ends_pass && p + 1 == program->pass_count;
    if (last && !too_few(levels, slots))
        return false;
    levels->delivered = last && levels->sink && levels->sink->direct;
    if (levels->delivered) {
        level.base = levels->sink->out.base;
        level.slot = program->window_bytes;
        level.destination = levels->sink->destination;
    } else if (levels->buffers) {
        level.base = levels->buffers[levels->count % 2];
        level.slot = levels->bytes / slots / SW_LINE * SW_LINE;
    }
    levels->previous = done;
    levels->level = level;
    levels->count++;
    return true;
}

sw_levels sw_levels_measure(const sw_program *program, const sw_box *region, size_t workers)
{
    sw_levels levels = {program, *region, .workers = workers};
    levels.lanes = sw_program_fold(program, &levels.region);
    sw_levels trial = levels;
    while (program->schedule == SWDFT_SCHEDULE_WHOLE && sw_levels_next(&trial)) {
        const size_t slots = sw_box_volume(&trial.level.slots, program->rank);
        levels.bytes = sw_max(levels.bytes, sw_mul(slots, trial.level.tree_bytes));
        levels.trees = sw_add(levels.trees, slots);
    }
    return levels;
}

/* A stored level's trees along an axis. The spectra of a finished pass are the next one's samples,
 * unless `finished` says that there is none. */
static sw_trees trees_of(const sw_level *level, const sw_grid *grid, size_t axis, bool finished)
{
    const size_t stride = grid->stride[axis];
    return sw_trees_linear(grid->base, stride,
                           level->ends_pass && !finished ? stride : level->pitch);
}

/* A unit is the trees that have to be made together: one, or all of a window's if it shares none.
 * Each moves the input on by `inputs` trees. */
typedef struct units {
    size_t trees, inputs;
    bool loose; /* they are trees, not windows */
} units;

static units units_of(const sw_levels *levels)
{
    const sw_step *step = &pass_of(levels)->steps[levels->level.step];
    if (sw_step_is_shared(step))
        return (units){1, 1, true};
    return (units){levels->level.ends_pass ? 1 : step->per, step->per_in, false};
}

/* The input of `count` units from `first` on, in the line of slots through `index`. */
static sw_trees input_of(const sw_levels *levels, const sw_worker *worker, sw_box index,
                         size_t first, size_t count)
{
    const sw_pass *pass = pass_of(levels);
    const sw_level *in = &levels->previous;
    const size_t rank = levels->program->rank, axis = pass->axis;
    const units unit = units_of(levels);
    if (in->base) {
        const sw_grid grid = sw_grid_dense(in->base, &in->slots, rank, in->slot);
        sw_trees trees = trees_of(in, &grid, axis, false);
        index.first[axis] = grid.first[axis] + first * unit.inputs;
        trees.base = sw_grid_at(&grid, rank, index.first);
        return trees;
    }
    const size_t reach = pass->window - (unit.loose ? pass->steps[0].span - 1 : 0);
    index.first[axis] = levels->region.first[axis] * pass->hop + first * unit.inputs;
    const sw_request request = sw_request_for(worker, transform_of(levels), index.first,
                                              (count - 1) * unit.inputs + reach);
    return sw_source_samples(&request, sw_worker_buffer(worker, transform_of(levels)->samples));
}

/* Narrows a call to one worker's part of each tree: some lanes, or else some nodes. Returns its
 * first lane. It has no lanes if the worker gets nothing. */
static size_t take_part(const sw_levels *levels, size_t worker, sw_call *call)
{
    const sw_pass *pass = pass_of(levels);
    const sw_step *first = &pass->steps[levels->level.step];
    const size_t steps = levels->level.ends_pass ? pass->step_count - levels->level.step : 1;
    const size_t unit = sw_max(SW_LINE / sw_pass_row_bytes(pass, 1), sw_pass_width(pass));
    size_t pieces = sw_max(call->lanes / unit, 1);
    for (size_t i = 0; i < steps; i++)
        pieces = first[i].kind == SW_STEP_JOINED_LEVEL ? 1 : pieces;
    if (pieces < levels->workers && steps == 1 &&
        (first->kind == SW_STEP_LEVEL || first->kind == SW_STEP_JOINED_LEVEL)) {
        call->part = worker;
        call->parts = levels->workers;
        return 0;
    }
    const size_t low = sw_share(pieces, worker, levels->workers);
    const size_t high = sw_share(pieces, worker + 1, levels->workers);
    call->lanes = (high == pieces ? call->lanes : high * unit) - low * unit;
    return low * unit;
}

/* Runs the current level's steps on the lanes of a call, which start at `lane`. */
static void run_level(const sw_levels *levels, const sw_worker *worker, sw_call call, size_t lane,
                      size_t position)
{
    const sw_level *level = &levels->level;
    const sw_pass *pass = pass_of(levels);
    const sw_step *step = &pass->steps[level->step];
    const size_t most = level->ends_pass ? pass->burst_lanes : call.lanes;
    for (const size_t end = lane + call.lanes; lane < end; lane += most) {
        sw_call part = call;
        part.lanes = sw_min(most, end - lane);
        part.in.base += sw_pass_row_bytes(pass, lane);
        part.out.base += sw_pass_row_bytes(pass, lane);
        sw_cursor cursor = sw_worker_cursor(worker, transform_of(levels), level->pass, position);
        cursor.from = level->step;
        cursor.in = part.in;
        if (level->ends_pass)
            sw_cursor_run(&cursor, part);
        else
            sw_kernel_for(pass->kernels, pass->layout, step->kind)(step, &part);
    }
}

void sw_levels_run(sw_worker *worker, void *context)
{
    const sw_levels *levels = context;
    const sw_program *program = levels->program;
    const sw_level *level = &levels->level;
    const size_t rank = program->rank, axis = pass_of(levels)->axis;
    const units unit = units_of(levels);
    const size_t slots = sw_box_volume(&level->slots, rank);
    const size_t in_line = level->slots.count[axis] / unit.trees;
    const size_t most = level->pass ? program->tile[axis] : transform_of(levels)->loadable;
    const sw_grid grid = sw_grid_dense(level->base, &level->slots, rank, level->slot);
    const size_t unit_bytes = unit.trees * grid.stride[axis];
    const bool parts = too_few(levels, slots / unit.trees);
    /* The worker's share: the units that start in these bytes of the buffer. */
    const size_t bytes = parts ? slots * level->slot : levels->bytes;
    const size_t start = parts ? 0 : sw_share(bytes, worker->index, levels->workers);
    const size_t end = parts ? bytes : sw_share(bytes, worker->index + 1, levels->workers);
    sw_call call = {.out = trees_of(level, &grid, axis, true),
                    .lanes = level->pitch / sw_pass_row_bytes(pass_of(levels), 1),
                    .destination = level->destination};
    const size_t lane = parts ? take_part(levels, worker->index, &call) : 0;
    worker->reporter->every = sw_ceil_div(4 * SW_MIB, level->tree_bytes);

    sw_box lines = level->slots;
    lines.count[axis] = 1;
    const size_t first_line = start / (in_line * unit_bytes) * (grid.stride[axis] / level->slot);
    if (!call.lanes || first_line >= sw_box_volume(&lines, rank))
        return;
    sw_box line = sw_box_piece(&lines, rank, NULL, first_line);
    do {
        char *base = sw_grid_at(&grid, rank, line.first);
        const size_t offset = (size_t)(base - level->base);
        if (offset >= end)
            return;
        const size_t high = sw_min(sw_ceil_div(end - offset, unit_bytes), in_line);
        for (size_t u = sw_ceil_div(start - sw_min(offset, start), unit_bytes); u < high;
             u += most) {
            const size_t count = sw_min(most, high - u);
            call.in = input_of(levels, worker, line, u, count);
            call.out.base = base + u * unit_bytes;
            *(unit.loose ? &call.lead : &call.windows) = count;
            run_level(levels, worker, call, lane, levels->region.first[axis] + u);
            const bool counts = !parts || worker->index + 1 == levels->workers;
            if (!sw_advance(worker->reporter, counts ? count * unit.trees : 0))
                return;
        }
    } while (sw_box_next(&lines, rank, NULL, line.first));
}

sw_feed sw_levels_feed(const sw_levels *levels)
{
    const sw_program *program = levels->program;
    const sw_level *level = &levels->level;
    const sw_pass *last = sw_last_pass(program);
    const bool finished = level->ends_pass && level->pass + 1 == program->pass_count;
    sw_feed feed = {.windows =
                        sw_grid_dense(level->base, &level->slots, program->rank, level->slot),
                    .from = finished ? last->step_count : tail_of(last)};
    const sw_trees trees = trees_of(level, &feed.windows, last->axis, finished);
    feed.stride = trees.stride;
    feed.pitch = trees.pitch;
    feed.windows.first[last->axis] = levels->region.first[last->axis];
    feed.windows.stride[last->axis] *= sw_pass_per_in(last, feed.from);
    return feed;
}
