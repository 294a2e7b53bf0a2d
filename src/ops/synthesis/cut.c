#include "ops/synthesis/cut.h"

#include "ops/synthesis/synthesis.h"

#include <math.h>

#define COLUMN_COST 400.0 /* of each of its rows: starting and finishing the last pass */
#define SUM_COST 1.0      /* of a sample of the patch: clearing and dividing it */

size_t sw_patch_windows(const sw_program *program, size_t a)
{
    const sw_axis *axis = &program->sources->axes[a];
    size_t windows = program->tile[a];
    if (a == program->lane_axis && !sw_has_stretches(program)) {
        windows = sw_mul(windows, program->width);
    } else if (a == program->lane_axis && windows < axis->positions) {
        const size_t period = program->lane_period,
                     own = (windows - sw_halo(axis)) / period * period;
        windows = sw_add(sw_mul(own, program->width), sw_halo(axis));
    }
    return sw_min(windows, axis->positions);
}

size_t sw_patch_samples(const sw_program *program, size_t a)
{
    const sw_axis *axis = &program->sources->axes[a];
    const size_t windows = sw_patch_windows(program, a);
    return windows >= axis->positions ? axis->length : windows * axis->hop - axis->window + 1;
}

/* The windows along an axis that a lane computes for so many samples. */
static double lane_windows(const sw_program *program, size_t a, size_t samples)
{
    const sw_axis *axis = &program->sources->axes[a];
    const size_t windows =
        sw_min(sw_ceil_div(samples + axis->window - 1, axis->hop), axis->positions);
    if (a != program->lane_axis)
        return (double)windows;
    if (!sw_has_stretches(program))
        return (double)sw_ceil_div(windows, program->width);
    const size_t own = windows - sw_min(sw_halo(axis), windows - 1);
    return (double)sw_min(sw_round_up(sw_ceil_div(own, program->width), program->lane_period) +
                              sw_halo(axis),
                          windows);
}

double sw_patch_work(const sw_program *program, const size_t *sides)
{
    const sw_synthesis *own = program->own;
    double bundles = 1, samples = 1, extent[SWDFT_MAX_RANK], work = 0, runs = 1;
    for (size_t a = 0; a < program->rank; a++) {
        bundles *= extent[a] = lane_windows(program, a, sides[a]);
        samples *= (double)sides[a];
    }
    for (size_t p = program->pass_count; p-- > 0;) {
        const sw_pass *pass = &own->adjoints->passes[p];
        const bool last = p + 1 == program->pass_count;
        const double start = pass->restart + COLUMN_COST * (double)program->rows.count;
        work += runs * (pass->steady + (last ? start / extent[pass->axis] : 0));
        runs *= (double)pass->hop + (double)(pass->window - pass->hop) / extent[pass->axis];
    }
    return bundles * work * (program->fed_count ? 3 : 2) + SUM_COST * samples;
}

/* Of a region in tasks with these sides, where those at its far edges are smaller. */
static double total_work(const sw_program *program, const sw_box *region, const size_t *sides)
{
    double work = 0;
    for (size_t edges = 0; edges < (size_t)1 << program->rank; edges++) {
        size_t own[SWDFT_MAX_RANK] = {0};
        double tasks = 1;
        for (size_t a = 0; a < program->rank && tasks > 0; a++) {
            own[a] = edges >> a & 1 ? region->count[a] % sides[a] : sides[a];
            const size_t count = edges >> a & 1 ? own[a] > 0 : region->count[a] / sides[a];
            tasks *= (double)count;
        }
        work += tasks > 0 ? tasks * sw_patch_work(program, own) : 0;
    }
    return work;
}

static void longest_sides(const sw_program *program, const sw_box *region, size_t *sides)
{
    for (size_t a = 0; a < program->rank; a++)
        sides[a] = sw_min(sw_patch_samples(program, a), region->count[a]);
}

double sw_synthesis_work(const sw_program *program, const sw_box *region)
{
    size_t sides[SWDFT_MAX_RANK];
    longest_sides(program, region, sides);
    return total_work(program, region, sides);
}

/* For about so many tasks along an axis. Where lanes are neighbours, all but the last fill them. */
static size_t side_for(const sw_program *program, size_t a, size_t count, size_t tasks)
{
    const sw_axis *axis = &program->sources->axes[a];
    size_t side = sw_ceil_div(count, tasks);
    if (a == program->lane_axis && !sw_has_stretches(program))
        side = sw_round_up(sw_ceil_div(side + axis->window - 1, axis->hop), program->width) *
                   axis->hop -
               axis->window + 1;
    return sw_min(sw_min(side, count), sw_patch_samples(program, a));
}

/* Until the last worker is done, if the largest tasks go first. */
static double time_for(const sw_execution *execution, const size_t *sides)
{
    const sw_program *program = execution->program;
    const size_t tasks = sw_box_pieces(&execution->region, program->rank, sides);
    const double mean = total_work(program, &execution->region, sides) / (double)tasks;
    return fmax((double)sw_ceil_div(tasks, execution->workers) * mean,
                sw_patch_work(program, sides));
}

/* From the fewest tasks that fit, it cuts again and again along the axis where that adds least
 * work, and keeps the fastest cut on the way. */
void sw_synthesis_cut(const sw_execution *execution, sw_cut *cut)
{
    const sw_program *program = execution->program;
    const sw_box *region = &execution->region;
    size_t sides[SWDFT_MAX_RANK];
    longest_sides(program, region, sides);
    for (size_t a = 0; a < program->rank; a++)
        cut->sides[a] = sides[a] =
            side_for(program, a, region->count[a], sw_ceil_div(region->count[a], sides[a]));
    cut->round = SIZE_MAX;
    double fastest = time_for(execution, sides);
    while (execution->workers > 1 &&
           sw_box_pieces(region, program->rank, sides) < 4 * execution->workers) {
        const double work = total_work(program, region, sides);
        const double before = (double)sw_box_pieces(region, program->rank, sides);
        size_t best = SIZE_MAX, best_tasks = 0;
        double least = INFINITY;
        for (size_t a = 0; a < program->rank; a++) {
            const size_t side = sides[a], count = region->count[a];
            size_t more = sw_ceil_div(count, side) + 1;
            while (more < count && more < 8 * execution->workers &&
                   sw_ceil_div(count, side_for(program, a, count, more)) <=
                       sw_ceil_div(count, side))
                more++;
            sides[a] = side_for(program, a, count, more);
            const double gain = (double)sw_box_pieces(region, program->rank, sides) / before;
            const double price =
                log(total_work(program, region, sides) / work) / log(fmax(gain, 1.001));
            if (gain > 1 && price < least) {
                least = price;
                best = a;
                best_tasks = more;
            }
            sides[a] = side;
        }
        if (best == SIZE_MAX)
            return;
        sides[best] = side_for(program, best, region->count[best], best_tasks);
        const double time = time_for(execution, sides);
        for (size_t a = 0; time < fastest && a < program->rank; a++)
            cut->sides[a] = sides[a];
        fastest = fmin(fastest, time);
    }
}
