#include "run/levels.h"

#include "transform/stages.h"

#define TREES_PER_WORKER 4 /* with fewer, workers take parts of trees */

static const sw_transform *transform_of(const sw_levels *whole)
{
    return &whole->program->transforms[SW_SPECTRA];
}

static const sw_pass *pass_of(const sw_levels *whole)
{
    return &transform_of(whole)->passes[whole->level.pass];
}

/* The first of the steps that run together at the end of a pass. */
static size_t tail_of(const sw_pass *pass)
{
    if (pass->method != SWDFT_METHOD_TREE)
        return 0;
    const size_t last = pass->step_count - 1;
    return last - (pass->steps[last].kind == SW_STEP_TAPS);
}

static sw_level describe(const sw_levels *whole, size_t p, size_t s)
{
    const sw_pass *passes = transform_of(whole)->passes, *pass = &passes[p];
    sw_level level = {p, s, s == tail_of(pass), .cells = whole->region};
    sw_box_to_samples(&level.cells, passes, p + 1, whole->program->pass_count);
    size_t lanes = pass->lanes, nodes = pass->bins, *trees = &level.cells.count[pass->axis];
    if (!level.ends_pass) {
        *trees = sw_add(sw_mul(*trees - 1, pass->steps[s].per), pass->steps[s].span);
        nodes = pass->steps[s].keep;
        lanes = sw_round_up(lanes, pass->shelves[s].unit);
    }
    level.pitch = sw_pass_row_bytes(pass, lanes);
    level.tree_bytes = sw_round_up(sw_mul(nodes, level.pitch), SW_LINE);
    return level;
}

static bool too_few(const sw_levels *whole, size_t trees)
{
    return whole->workers > 1 && trees < TREES_PER_WORKER * whole->workers;
}

bool sw_levels_next(sw_levels *whole)
{
    const sw_program *program = whole->program;
    const sw_level done = whole->level;
    const size_t p = whole->count ? done.pass + done.ends_pass : 0;
    if (p == program->pass_count)
        return false;
    sw_level level = describe(whole, p, whole->count && !done.ends_pass ? done.step + 1 : 0);
    const size_t cells = sw_box_volume(&level.cells, program->rank);
    const bool last = level.ends_pass && p + 1 == program->pass_count;
    if (last && !too_few(whole, cells))
        return false;
    whole->delivered = last && whole->sink && whole->sink->direct;
    if (whole->delivered) {
        level.base = whole->sink->out.base;
        level.cell = program->window_bytes;
        level.destination = whole->sink->destination;
    } else if (whole->buffers) {
        level.base = whole->buffers[whole->count % 2];
        level.cell = whole->bytes / cells / SW_LINE * SW_LINE;
    }
    whole->previous = done;
    whole->level = level;
    whole->count++;
    return true;
}

sw_levels sw_levels_measure(const sw_program *program, const sw_box *folded, size_t workers)
{
    sw_levels whole = {program, *folded, .workers = workers}, trial = whole;
    while (program->schedule == SWDFT_SCHEDULE_WHOLE && sw_levels_next(&trial)) {
        const size_t cells = sw_box_volume(&trial.level.cells, program->rank);
        whole.bytes = sw_max(whole.bytes, sw_mul(cells, trial.level.tree_bytes));
        whole.cells = sw_add(whole.cells, cells);
    }
    return whole;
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

static units units_of(const sw_levels *whole)
{
    const sw_step *step = &pass_of(whole)->steps[whole->level.step];
    if (sw_step_is_shared(step))
        return (units){1, 1, true};
    return (units){whole->level.ends_pass ? 1 : step->per, step->per_in, false};
}

/* The input of `count` units from `first` on, in the line of cells through `index`. */
static sw_trees input_of(const sw_levels *whole, const sw_worker *worker, sw_box index,
                         size_t first, size_t count)
{
    const sw_pass *pass = pass_of(whole);
    const sw_level *in = &whole->previous;
    const size_t rank = whole->program->rank, axis = pass->axis;
    const units unit = units_of(whole);
    if (in->base) {
        const sw_grid grid = sw_grid_dense(in->base, &in->cells, rank, in->cell);
        sw_trees trees = trees_of(in, &grid, axis, false);
        index.first[axis] = grid.first[axis] + first * unit.inputs;
        trees.base = sw_grid_at(&grid, rank, index.first);
        return trees;
    }
    const size_t reach = pass->window - (unit.loose ? pass->steps[0].span - 1 : 0);
    index.first[axis] = whole->region.first[axis] * pass->hop + first * unit.inputs;
    const sw_request request =
        sw_request_for(worker, transform_of(whole), index.first, (count - 1) * unit.inputs + reach);
    return sw_source_samples(&request, worker->space + transform_of(whole)->samples.offset);
}

/* Narrows a call to one worker's part of each tree: some lanes, or else some nodes. Returns its
 * first lane. It has no lanes if the worker gets nothing. */
static size_t take_part(const sw_levels *whole, size_t worker, sw_call *call)
{
    const sw_pass *pass = pass_of(whole);
    const sw_step *first = &pass->steps[whole->level.step];
    const size_t steps = whole->level.ends_pass ? pass->step_count - whole->level.step : 1;
    const size_t unit = sw_max(SW_LINE / sw_pass_row_bytes(pass, 1), sw_pass_width(pass));
    size_t pieces = sw_max(call->lanes / unit, 1);
    for (size_t i = 0; i < steps; i++)
        pieces = first[i].kind == SW_STEP_JOINED_LEVEL ? 1 : pieces;
    if (pieces < whole->workers && steps == 1 &&
        (first->kind == SW_STEP_LEVEL || first->kind == SW_STEP_JOINED_LEVEL)) {
        call->part = worker;
        call->parts = whole->workers;
        return 0;
    }
    const size_t low = sw_share(pieces, worker, whole->workers);
    const size_t high = sw_share(pieces, worker + 1, whole->workers);
    call->lanes = (high == pieces ? call->lanes : high * unit) - low * unit;
    return low * unit;
}

/* Runs the current level's steps on the lanes of a call, which start at `lane`. */
static void run_level(const sw_levels *whole, const sw_worker *worker, sw_call call, size_t lane,
                      size_t position)
{
    const sw_level *level = &whole->level;
    const sw_pass *pass = pass_of(whole);
    const sw_step *step = &pass->steps[level->step];
    const size_t most = level->ends_pass ? pass->burst_lanes : call.lanes;
    for (const size_t end = lane + call.lanes; lane < end; lane += most) {
        sw_call part = call;
        part.lanes = sw_min(most, end - lane);
        part.in.base += sw_pass_row_bytes(pass, lane);
        part.out.base += sw_pass_row_bytes(pass, lane);
        sw_cursor cursor = sw_worker_cursor(worker, transform_of(whole), level->pass, position);
        cursor.from = level->step;
        cursor.in = part.in;
        if (level->ends_pass)
            sw_cursor_run(&cursor, part);
        else
            sw_kernel_for(pass->kernels, pass->layout, step->kind)(step, &part);
    }
}

void sw_levels_run(const sw_levels *whole, sw_worker *worker)
{
    const sw_program *program = whole->program;
    const sw_level *level = &whole->level;
    const size_t rank = program->rank, axis = pass_of(whole)->axis;
    const units unit = units_of(whole);
    const size_t cells = sw_box_volume(&level->cells, rank);
    const size_t in_line = level->cells.count[axis] / unit.trees;
    const size_t most =
        level->pass ? program->tile[axis] : sw_loadable_windows(program, transform_of(whole));
    const sw_grid grid = sw_grid_dense(level->base, &level->cells, rank, level->cell);
    const size_t unit_bytes = unit.trees * grid.stride[axis];
    const bool parts = too_few(whole, cells / unit.trees);
    /* The worker's share: the units that start in these bytes of the buffer. */
    const size_t bytes = parts ? cells * level->cell : whole->bytes;
    const size_t start = parts ? 0 : sw_share(bytes, worker->index, whole->workers);
    const size_t end = parts ? bytes : sw_share(bytes, worker->index + 1, whole->workers);
    sw_call call = {.out = trees_of(level, &grid, axis, true),
                    .lanes = level->pitch / sw_pass_row_bytes(pass_of(whole), 1),
                    .destination = level->destination};
    const size_t lane = parts ? take_part(whole, worker->index, &call) : 0;
    worker->reporter.every = sw_ceil_div(4 * SW_MIB, level->tree_bytes);

    sw_box lines = level->cells;
    lines.count[axis] = 1;
    const size_t first_line = start / (in_line * unit_bytes) * (grid.stride[axis] / level->cell);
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
            call.in = input_of(whole, worker, line, u, count);
            call.out.base = base + u * unit_bytes;
            *(unit.loose ? &call.lead : &call.windows) = count;
            run_level(whole, worker, call, lane, whole->region.first[axis] + u);
            const bool counts = !parts || worker->index + 1 == whole->workers;
            if (!sw_advance(&worker->reporter, counts ? count * unit.trees : 0))
                return;
        }
    } while (sw_box_next(&lines, rank, NULL, line.first));
}

sw_feed sw_levels_feed(const sw_levels *whole)
{
    const sw_program *program = whole->program;
    const sw_level *level = &whole->level;
    const sw_pass *last = sw_last_pass(program, SW_SPECTRA);
    const bool finished = level->ends_pass && level->pass + 1 == program->pass_count;
    sw_feed feed = {.windows =
                        sw_grid_dense(level->base, &level->cells, program->rank, level->cell),
                    .from = finished ? last->step_count : tail_of(last)};
    const sw_trees trees = trees_of(level, &feed.windows, last->axis, finished);
    feed.stride = trees.stride;
    feed.pitch = trees.pitch;
    feed.windows.first[last->axis] = whole->region.first[last->axis];
    feed.windows.stride[last->axis] *= sw_pass_per_in(last, feed.from);
    return feed;
}
