#include "ops/synthesis/cut.h"

#include "ops/synthesis/synthesis.h"

#include <math.h>

#define COLUMN_COST 400.0 /* of each of its rows: starting and finishing the last pass */
#define SUM_COST 1.0      /* of a sample of the patch: clearing and dividing it */
#define STRIDED_COST 8.0  /* the same with loading it, one by one */
#define LEAST_TASK_WORK 2e5

/* What a lane takes at a time along an axis: a window, or a block as if it were one. */
typedef struct unit {
    size_t windows, samples, hop;
} unit;

static unit unit_of(const sw_program *program, size_t a)
{
    const sw_axis *axis = &program->sources->axes[a];
    const size_t windows = sw_lane_windows(program, a);
    return (unit){windows, (windows - 1) * axis->hop + axis->window, windows * axis->hop};
}

/* The most that touch so many samples, and the most samples that so many serve. */
static size_t units_for(unit u, size_t samples)
{
    return sw_ceil_div(samples + u.samples - 1, u.hop);
}

static size_t samples_in(unit u, size_t units)
{
    return units * u.hop - u.samples + 1;
}

size_t sw_patch_windows(const sw_program *program, size_t a)
{
    return sw_mul(program->tile[a], a == program->lane_axis ? program->width : 1);
}

size_t sw_patch_samples(const sw_program *program, size_t a)
{
    const sw_axis *axis = &program->sources->axes[a];
    const size_t windows = sw_patch_windows(program, a);
    const unit u = unit_of(program, a);
    return windows >= axis->positions ? axis->length : samples_in(u, windows / u.windows);
}

/* That lane 0 computes along an axis for so many samples. */
static double bundles_for(const sw_program *program, size_t a, size_t samples)
{
    const unit u = unit_of(program, a);
    const size_t positions = program->sources->axes[a].positions;
    return (double)sw_bundles_along(program, a,
                                    sw_min(units_for(u, samples) * u.windows, positions));
}

/* Of a sample. Vectors serve where its neighbours along the lanes' or the first pass's axis are
 * those in memory. */
static double sum_cost(const sw_program *program)
{
    size_t last = program->rank - 1;
    while (last && program->extent.count[last] == 1)
        last--;
    return last == program->pass_axes[0] || last == program->lane_axis ? SUM_COST : STRIDED_COST;
}

double sw_patch_work(const sw_program *program, const size_t *sides)
{
    const sw_synthesis *own = program->own;
    double bundles = 1, samples = 1, extent[SWDFT_MAX_RANK], work = 0, runs = 1;
    for (size_t a = 0; a < program->rank; a++) {
        bundles *= extent[a] = bundles_for(program, a, sides[a]);
        samples *= (double)sides[a];
    }
    if (program->pass_count == 1)
        extent[program->pass_axes[0]] = fmin(extent[program->pass_axes[0]], (double)own->block);
    for (size_t p = program->pass_count; p-- > 0;) {
        const sw_pass *pass = &own->adjoints->passes[p];
        const bool last = p + 1 == program->pass_count;
        const double start = pass->restart + COLUMN_COST * (double)program->rows.count;
        work += runs * (pass->steady + (last ? start / extent[program->column_axis] : 0));
        runs *= (double)pass->hop + (double)(pass->window - pass->hop) / extent[pass->axis];
    }
    return bundles * work * (program->fed_count ? 3 : 2) + sum_cost(program) * samples;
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

/* For about so many tasks along an axis. All but the last fill their lanes. */
static size_t side_for(const sw_program *program, size_t a, size_t count, size_t tasks)
{
    const unit u = unit_of(program, a);
    size_t side = sw_ceil_div(count, tasks);
    if (a == program->lane_axis)
        side = samples_in(u, sw_round_up(units_for(u, side), program->width));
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
static void cut_patches(const sw_execution *execution, sw_cut *cut)
{
    const sw_program *program = execution->program;
    const sw_box *region = &execution->region;
    size_t sides[SWDFT_MAX_RANK] = {0};
    longest_sides(program, region, sides);
    for (size_t a = 0; a < program->rank; a++)
        cut->sides[a] = sides[a] =
            side_for(program, a, region->count[a], sw_ceil_div(region->count[a], sides[a]));
    cut->round = SIZE_MAX;
    double fastest = execution->workers > 1 ? time_for(execution, sides) : 0;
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

/* A task takes several patches, if they are of small items. */
void sw_synthesis_cut(const sw_execution *execution, sw_cut *cut)
{
    const sw_program *program = execution->program;
    cut_patches(execution, cut);
    const size_t patches = sw_box_pieces(&execution->region, program->rank, cut->sides);
    size_t together = sw_min((size_t)(LEAST_TASK_WORK / sw_patch_work(program, cut->sides)),
                             patches / (4 * execution->workers));
    for (size_t a = program->rank; together > 1 && a-- > 0;) {
        if (sw_has_pass(program, a))
            continue;
        const size_t own = sw_min(together, sw_ceil_div(execution->region.count[a], cut->sides[a]));
        cut->sides[a] *= own;
        together /= own;
    }
}
