#include "engine/whole.h"

/* The first of the levels that run together at the end of a pass. */
static size_t tail_of(const sw_pass *pass)
{
    if (pass->method != SWDFT_METHOD_TREE)
        return 0;
    size_t last = pass->level_count - 1;
    return last - (pass->levels[last].step.kind == SW_STEP_TAPS);
}

/* Lines run over the batch axes and then over the samples of later passes. Lists those axes,
 * fastest first, and gives their extents in packed samples. */
static size_t line_axes(const sw_whole *whole, size_t p, size_t *axes, sw_box *samples)
{
    const sw_program *program = whole->program;
    bool has_pass[SWDFT_MAX_RANK] = {false};
    size_t count = 0;
    *samples = *whole->region;
    for (size_t q = 0; q < program->pass_count; q++) {
        const sw_pass *pass = &program->passes[q];
        has_pass[pass->axis] = true;
        samples->first[pass->axis] *= pass->hop;
        samples->count[pass->axis] = sw_pass_samples(pass, samples->count[pass->axis]);
        if (q > p)
            axes[count++] = pass->axis;
    }
    for (size_t a = program->rank; a-- > 0;)
        if (!has_pass[a])
            axes[count++] = a;
    return count;
}

static sw_whole_level describe(const sw_whole *whole, size_t p, size_t l)
{
    const sw_program *program = whole->program;
    const sw_pass *pass = &program->passes[p];
    const size_t positions = whole->region->count[pass->axis];
    sw_whole_level level = {
        .pass = p, .level = l, .ends_pass = l == tail_of(pass), .lines = 1, .columns = 1};
    size_t axes[SWDFT_MAX_RANK];
    sw_box samples;
    for (size_t i = line_axes(whole, p, axes, &samples); i-- > 0;)
        level.lines = sw_mul(level.lines, samples.count[axes[i]]);
    for (size_t q = 0; q < p; q++)
        level.columns = sw_mul(level.columns, whole->region->count[program->passes[q].axis]);
    size_t lanes = pass->lanes, nodes = pass->bins;
    level.trees = positions;
    if (!level.ends_pass) {
        const sw_level *own = &pass->levels[l];
        level.trees = sw_add(sw_mul(positions - 1, own->step.per), own->span);
        nodes = own->step.keep;
        lanes = own->lanes;
    }
    level.pitch = sw_mul(lanes, sw_complex_bytes(program));
    level.tree_bytes = sw_round_up(sw_mul(nodes, level.pitch), SW_LINE);
    return level;
}

static size_t cells_of(const sw_whole_level *level)
{
    return sw_mul(sw_mul(level->lines, level->trees), level->columns);
}

bool sw_whole_next(sw_whole *whole)
{
    const sw_whole_level done = whole->level;
    whole->previous = done;
    if (!whole->index)
        whole->level = describe(whole, 0, 0);
    else if (done.ends_pass)
        whole->level = describe(whole, done.pass + 1, 0);
    else
        whole->level = describe(whole, done.pass, done.level + 1);
    sw_whole_level *level = &whole->level;
    if (level->ends_pass && level->pass + 1 == whole->program->pass_count)
        return false;
    if (whole->buffers) {
        level->base = whole->buffers[whole->index % 2];
        level->cell = whole->bytes / cells_of(level) / SW_LINE * SW_LINE;
    }
    whole->index++;
    return true;
}

size_t sw_whole_bytes(const sw_program *program, const sw_box *region, size_t *cells)
{
    sw_whole whole = {.program = program, .region = region};
    size_t bytes = 0;
    *cells = 0;
    while (program->schedule == SWDFT_SCHEDULE_WHOLE && sw_whole_next(&whole)) {
        bytes = sw_max(bytes, sw_mul(cells_of(&whole.level), whole.level.tree_bytes));
        *cells = sw_add(*cells, cells_of(&whole.level));
    }
    return bytes;
}

/* The current level's input, from a tree of the previous level on. A finished pass's positions and
 * columns are the next one's columns, and its lines hold the next one's samples. */
static sw_trees stored_input(const sw_whole *whole, size_t line, size_t tree, size_t column)
{
    const sw_whole_level *in = &whole->previous, *level = &whole->level;
    const size_t stride = level->columns * in->cell;
    const size_t trees = in->ends_pass ? in->lines / level->lines : in->trees;
    return sw_trees_linear(in->base + (line * trees + tree) * stride + column * in->cell, stride,
                           in->ends_pass ? stride : in->pitch);
}

static sw_trees loaded_input(const sw_whole *whole, const sw_worker *worker, size_t line,
                             size_t first, size_t count)
{
    const sw_pass *pass = whole->program->passes;
    size_t axes[SWDFT_MAX_RANK];
    sw_box at;
    const size_t axis_count = line_axes(whole, 0, axes, &at);
    for (size_t i = 0; i < axis_count; line /= at.count[axes[i]], i++)
        at.first[axes[i]] += line % at.count[axes[i]];
    at.first[pass->axis] += first;
    return sw_source_samples(worker->source, pass, at.first, count,
                             worker->space + whole->program->space.row);
}

/* How the current level's trees are dealt out: in units that must start together, each of which
 * moves the input on by `stride` trees and needs `reach` of them. */
typedef struct units {
    size_t trees, stride, reach;
    size_t most; /* per call, for which the row buffer has room */
} units;

static units units_of(const sw_whole *whole)
{
    const sw_pass *pass = &whole->program->passes[whole->level.pass];
    const sw_level *own = &pass->levels[whole->level.level];
    const size_t tile = whole->program->tile[whole->level.pass];
    if (whole->level.ends_pass)
        return (units){1, own->step.per_in, pass->window, tile};
    if (sw_level_shared(own))
        return (units){1, 1, pass->window - own->span + 1, tile};
    return (units){own->step.per, own->step.per_in, pass->window, tile};
}

static void run_units(const sw_whole *whole, const sw_worker *worker, units unit, size_t line,
                      size_t column, size_t first, size_t count)
{
    const sw_program *program = whole->program;
    const sw_whole_level *level = &whole->level;
    const sw_pass *pass = &program->passes[level->pass];
    const size_t cell = (line * level->trees + first * unit.trees) * level->columns + column;
    const bool loose = sw_level_shared(&pass->levels[level->level]); /* trees, not windows */
    sw_call call = {.windows = loose ? 0 : count,
                    .lead = loose ? count : 0,
                    .lanes = level->pitch / sw_complex_bytes(program)};
    call.in = whole->previous.base ? stored_input(whole, line, first * unit.stride, column)
                                   : loaded_input(whole, worker, line, first * unit.stride,
                                                  (count - 1) * unit.stride + unit.reach);
    call.out = sw_trees_linear(level->base + cell * level->cell, level->columns * level->cell,
                               level->pitch);
    if (level->ends_pass)
        sw_pass_run(
            pass, level->level,
            worker->source->axes[pass->axis].origin + whole->region->first[pass->axis] + first,
            worker->space + program->space.state, worker->space + program->space.scratch, call);
    else
        pass->levels[level->level].run(&pass->levels[level->level].step, &call);
}

/* The first unit of a line's column that starts at or after a cell. */
static size_t unit_from(const sw_whole_level *level, units unit, size_t line, size_t column,
                        size_t cell)
{
    const size_t first = line * level->trees * level->columns + column;
    const size_t index = cell > first ? sw_ceil_div(cell - first, unit.trees * level->columns) : 0;
    return sw_min(index, level->trees / unit.trees);
}

void sw_whole_run(const sw_whole *whole, sw_worker *worker, size_t start, size_t end)
{
    const sw_whole_level *level = &whole->level;
    const units unit = units_of(whole);
    const size_t low = sw_ceil_div(start, level->cell), high = sw_ceil_div(end, level->cell);
    const size_t line_cells = level->trees * level->columns;
    worker->report_every = sw_ceil_div(4 * SW_MIB, level->tree_bytes);
    for (size_t line = low / line_cells; line < level->lines && line * line_cells < high; line++) {
        for (size_t column = 0; column < level->columns; column++) {
            const size_t last = unit_from(level, unit, line, column, high);
            for (size_t u = unit_from(level, unit, line, column, low); u < last; u += unit.most) {
                const size_t count = sw_min(unit.most, last - u);
                run_units(whole, worker, unit, line, column, u, count);
                if (!sw_advance(worker, count * unit.trees))
                    return;
            }
        }
    }
}

sw_feed sw_whole_feed(const void *context, const sw_worker *worker, const sw_box *tile)
{
    const sw_whole *whole = context;
    const sw_program *program = worker->program;
    const sw_box *region = whole->region;
    const sw_pass *last = &program->passes[whole->level.pass];
    sw_feed feed = {.from = whole->level.level};
    size_t axes[SWDFT_MAX_RANK], line = 0, column = 0, columns = 1;
    sw_box samples;
    for (size_t i = line_axes(whole, whole->level.pass, axes, &samples); i-- > 0;)
        line = line * region->count[axes[i]] + tile->first[axes[i]] - region->first[axes[i]];
    for (size_t p = 0; p < whole->level.pass; p++) {
        const size_t axis = program->passes[p].axis;
        feed.column_stride[p] = columns * whole->previous.cell;
        column += (tile->first[axis] - region->first[axis]) * columns;
        columns *= region->count[axis];
    }
    const size_t window = tile->first[last->axis] - region->first[last->axis];
    feed.trees = stored_input(whole, line, window * last->levels[feed.from].step.per_in, column);
    return feed;
}
