#include "run/tiling.h"

#include "platform/topology.h"
#include "run/bursts.h"
#include "run/op.h"
#include "run/space.h"
#include "run/split.h"
#include "transform/passes.h"
#include "transform/stacks.h"
#include "transform/stages.h"

#include <math.h>
#include <string.h>

#define SPILLED_LINE 12.0        /* in vector operations */
#define SPILLED_ORDERED_LINE 3.0 /* of which most are read only once, and in order */
#define WORTHWHILE 0.004         /* share of the work that doubling a tile has to save */
#define WORK_FOR_BUDGET 1.15
#define SPARE_BYTES (128 * SW_KIB) /* for what a plan adds to the space of its programs */
#define MOST_TILE 4096
#define USUAL_STAGE_BYTES (3 * SW_MIB)
#define MOST_STAGE_BYTES (24 * SW_MIB)
/* Position lanes stay on the first pass's axis, where they load best, unless another saves this. */
#define OTHER_LANE_AXIS 0.9

void sw_tiles_limit(const sw_program *program, size_t *least, size_t *most)
{
    const sw_pass *passes = program->transforms->passes, *last = sw_last_pass(program);
    sw_box folded = sw_box_all(program);
    sw_program_fold(program, &folded);
    for (size_t a = 0; a < program->rank; a++) {
        least[a] = 1;
        most[a] = sw_min(MOST_TILE, folded.count[a]);
    }
    /* The smallest tile is one delivery. */
    least[passes->axis] = program->abreast;
    least[last->axis] = last->burst;
    /* Position lanes load best as neighbours, and their calls can take several rows instead. */
    if (sw_first_pass_takes_rows(program) &&
        sw_pass_samples(passes + 1, program->tile[passes[1].axis]) >= passes->burst / 2)
        most[passes->axis] = 1;
    for (size_t a = 0; sw_is_stacked(program) && a < program->rank; a++)
        least[a] = most[a] = a == program->column_axis ? sw_stack_height(program) : 1;
    if (sw_sweeps_across(program)) {
        least[0] = most[0] = 1;
        const size_t a = program->column_axis;
        const bool whole = !program->bundled && program->pass_count <= 2;
        least[a] = most[a] = whole ? most[a] : last->burst;
    }
}

/* A tile only a little higher than its windows would spend its time on the rows that they share. */
static size_t most_stage_bytes(const sw_program *program)
{
    size_t window = 0;
    for (size_t t = 0; t < program->fed_count; t++) {
        const sw_pass *last = sw_last_pass_of(program, t);
        window = sw_add(window, sw_mul(last->window, sw_pass_sample_bytes(last)));
    }
    const size_t most = program->width == 1 ? SIZE_MAX : MOST_STAGE_BYTES;
    return sw_max(sw_window_is_large(program) ? sw_min(sw_mul(window, 3), most) : 0,
                  USUAL_STAGE_BYTES);
}

/* It includes the time for a tile that outgrows its share of the level-2 cache to go to the next
 * level and back. */
double sw_tiles_work(const sw_program *program)
{
    const size_t bytes = program->space.tile_bytes;
    /* The work is that of one source. */
    double extent[SWDFT_MAX_RANK],
        lines = (double)bytes / (double)(SW_LINE * program->source_count);
    for (size_t a = 0; a < program->rank; a++)
        lines /= extent[a] = (double)program->tile[a];
    const double spilled =
        fmin(1, fmax(0, (double)bytes / (double)sw_topology_get()->l2_bytes - 0.4));
    const bool in_order =
        program->rows.bounds.planned ||
        (program->width > 1 && sw_last_pass(program)->method == SWDFT_METHOD_DIRECT);
    return bytes > most_stage_bytes(program)
               ? INFINITY
               : sw_window_work(program, extent) +
                     spilled * lines * (in_order ? SPILLED_ORDERED_LINE : SPILLED_LINE);
}

static double tile_work(sw_program *program)
{
    sw_space_map(program);
    return program->op->tile_work(program);
}

/* Few bins of a long window make a long burst of many samples, so that may have to shrink. */
static void start_tile(sw_program *program)
{
    sw_pass *last = &program->transforms->passes[program->pass_count - 1];
    size_t most[SWDFT_MAX_RANK], least[SWDFT_MAX_RANK];
    for (;;) {
        program->op->limit_tile(program, least, most);
        for (size_t a = 0; a < program->rank; a++)
            program->tile[a] = least[a];
        if (isfinite(tile_work(program)) || program->op->task_has_halo ||
            last->burst * program->abreast == 1)
            return;
        if (program->abreast > 1)
            program->abreast /= 2;
        else
            sw_burst_set(last, last->burst / 2, last->burst_lanes, true);
    }
}

/* Grows the side that saves most of the work repeated at the edges, by 1 / `part` of itself. Sets
 * *cramped if some side was too large. */
static bool grow_tile(sw_program *program, size_t part, bool *cramped)
{
    size_t *tile = program->tile, best = 0, best_side = 0;
    size_t least[SWDFT_MAX_RANK], most[SWDFT_MAX_RANK];
    double lowest = tile_work(program) * (1 - WORTHWHILE / (double)part);
    program->op->limit_tile(program, least, most);
    for (size_t p = 0; p < program->pass_count; p++) {
        const size_t axis = program->pass_axes[p], side = tile[axis];
        if (side >= most[axis])
            continue;
        tile[axis] = sw_min(side + sw_ceil_div(side, part), most[axis]);
        const double work = tile_work(program);
        *cramped = *cramped || isinf(work);
        if (work < lowest) {
            lowest = work;
            best_side = tile[axis];
            best = axis;
        }
        tile[axis] = side;
    }
    if (best_side)
        tile[best] = best_side;
    return best_side;
}

/* Holes do not count: see sw_space_holes. */
static bool is_over_budget(sw_program *program)
{
    sw_space_map(program);
    const size_t holes = program->holes.counts.bytes + program->holes.flags.bytes;
    return sw_add(program->space.bytes - holes, SPARE_BYTES) > sw_space_budget(program);
}

/* By about an eighth. */
static size_t shorter(size_t side, size_t unit)
{
    return sw_max((side - sw_ceil_div(side, 8)) / unit, 1) * unit;
}

/* Shortens the side that then leaves the least work, unless that exceeds `most`. */
static bool shrink_tile(sw_program *program, double most)
{
    size_t *tile = program->tile, best = SIZE_MAX;
    size_t least[SWDFT_MAX_RANK], longest[SWDFT_MAX_RANK];
    program->op->limit_tile(program, least, longest);
    for (size_t p = 0; p < program->pass_count; p++) {
        const size_t axis = program->pass_axes[p], side = tile[axis];
        if (side <= least[axis])
            continue;
        tile[axis] = shorter(side, least[axis]);
        const double work = tile_work(program);
        best = work <= most ? axis : best;
        most = fmin(most, work);
        tile[axis] = side;
    }
    if (best != SIZE_MAX)
        tile[best] = shorter(tile[best], least[best]);
    return best != SIZE_MAX;
}

/* Gives up a little speed for the budget: by a smaller tile, and then by shorter bursts. A space
 * that still would not fit stays as it is. */
static void keep_to_budget(sw_program *program)
{
    sw_pass *last = &program->transforms->passes[program->pass_count - 1];
    const double most = tile_work(program) * WORK_FOR_BUDGET;
    const size_t burst = last->burst;
    size_t tile[SWDFT_MAX_RANK];
    memcpy(tile, program->tile, sizeof tile);
    while (is_over_budget(program)) {
        if (shrink_tile(program, most))
            continue;
        memcpy(program->tile, tile, sizeof tile);
        const bool fails = last->burst == 1;
        sw_burst_set(last, fails ? burst : last->burst / 2, last->burst_lanes, true);
        if (fails)
            return;
    }
}

/* Returns the work of the whole array. */
static double choose_tile(sw_program *program, size_t lane_axis)
{
    program->lane_axis = lane_axis;
    program->lane_period = sw_lane_period(program, lane_axis);
    start_tile(program);
    bool cramped = false;
    while (grow_tile(program, 1, &cramped))
        ;
    while (cramped && program->op->task_has_halo && grow_tile(program, 8, &cramped))
        ;
    if (!program->op->task_has_halo)
        keep_to_budget(program);
    sw_space_map(program);
    return program->op->work(program, &program->extent);
}

void sw_tiling_choose(sw_program *program)
{
    const sw_op *op = program->op;
    if (sw_is_stacked(program) && program->bundled) {
        choose_tile(program, program->column_axis);
        return;
    }
    size_t best = program->pass_axes[0], tried = best;
    double least = choose_tile(program, best) * OTHER_LANE_AXIS;
    for (size_t a = program->rank; program->width > 1 && a-- > 0;) {
        if (a == program->pass_axes[0] || (op->may_fold && !op->may_fold(program, a)))
            continue;
        const double work = choose_tile(program, tried = a);
        best = work < least ? a : best;
        least = fmin(least, work);
    }
    if (tried != best)
        choose_tile(program, best);
}
