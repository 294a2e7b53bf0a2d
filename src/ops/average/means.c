#include "ops/average/means.h"

#include "run/op.h"
#include "run/split.h"
#include "run/tasks.h"

#include <math.h>
#include <string.h>

/* A task has enough work for adding its sums to cost next to nothing, as long as that is brief or
 * leaves enough tasks to share out. */
#define LEAST_TASK_WORK 5e5
#define WORK_PER_SUM 150
#define BRIEF_WORK 3e6
#define LEAST_TASKS 32
/* A worker's share of a round. The more tasks, the less it waits for the others at the end. */
#define MOST_TASKS 32
#define MOST_BYTES (512 * SW_KIB)
#define BINS_AHEAD 6
#define LINES_TOGETHER 8 /* whose sums share cache lines */

static size_t round_tasks(const sw_program *program, size_t workers)
{
    return workers * sw_min(sw_max(MOST_BYTES / sw_sums_bytes(program->own), 1), MOST_TASKS);
}

size_t sw_average_shared_bytes(const sw_program *program, size_t workers)
{
    return sw_mul(1 + round_tasks(program, workers), sw_sums_bytes(program->own));
}

void sw_average_begin(sw_execution *execution)
{
    swdft_losses *losses = execution->job->losses;
    if (losses)
        losses->windows = losses->omitted_windows =
            sw_box_volume(&execution->region, execution->program->rank);
}

/* The windows of one mean. */
static sw_box one_mean(const sw_execution *execution)
{
    sw_box box = execution->region;
    for (size_t a = 0; a < execution->program->output_rank; a++)
        box.count[a] = 1;
    return box;
}

void sw_average_cut(const sw_execution *execution, sw_cut *cut)
{
    const sw_program *program = execution->program;
    const sw_box one = one_mean(execution);
    const double affordable = fmax(sw_box_work(program, &one) / LEAST_TASKS, BRIEF_WORK);
    const double work = fmin(WORK_PER_SUM * (double)sw_sums_count(program->own), affordable);
    sw_task_sides(program, &one, program->width, fmax(work, LEAST_TASK_WORK), SIZE_MAX, cut->sides);
    for (size_t a = 0; a < program->output_rank; a++)
        cut->sides[a] = 1;
    cut->round = round_tasks(program, execution->workers);
}

/* A bin in which either input has no power gives 0. */
static double coherence(const double *means)
{
    if (means[SW_CROSS_XX] == 0 || means[SW_CROSS_YY] == 0)
        return 0;
    const double root = hypot(means[SW_CROSS_RE], means[SW_CROSS_IM]) / sqrt(means[SW_CROSS_XX]) /
                        sqrt(means[SW_CROSS_YY]);
    return root > 1 ? 1 : root * root;
}

static void store_bin(const sw_program *program, const double *means, void *out, size_t at)
{
    const sw_average *own = program->own;
    if (own->decibels) {
        sw_real_set(program->kernels, out, at, 10 * log10(*means));
    } else if (own->cross == SWDFT_CROSS_COHERENCE) {
        sw_real_set(program->kernels, out, at, coherence(means));
    } else if (own->cross == SWDFT_CROSS_CSD) {
        sw_real_set(program->kernels, out, 2 * at, means[SW_CROSS_RE]);
        sw_real_set(program->kernels, out, 2 * at + 1, means[SW_CROSS_IM]);
    } else {
        memcpy((double *)out + at * SW_CROSS_SUMS, means, SW_CROSS_SUMS * sizeof *means);
    }
}

static void store_neighbours(const sw_kernels *kernels, void *out, size_t at, const double *sums,
                             size_t count, double factor)
{
    if (sw_is_single(kernels))
        for (size_t k = 0; k < count; k++)
            ((float *)out)[at + k] = (float)(sums[k] * factor);
    else
        for (size_t k = 0; k < count; k++)
            ((double *)out)[at + k] = sums[k] * factor;
}

/* These store one run of `count` lines. */
static void store_powers(const sw_program *program, const double *sums, double share,
                         sw_line_run run, const sw_line *lines, size_t count, void *out)
{
    for (const sw_line *line = lines; run.step == 1 && line < lines + count; line++)
        store_neighbours(program->kernels, out, line->shown + run.first,
                         sums + sw_computed_bin(line, &run, 0), run.count, run.weight * share);
    for (size_t k = 0; run.step != 1 && k < run.count; k++) {
        __builtin_prefetch(
            &sums[sw_computed_bin(lines + count - 1, &run, sw_min(k + BINS_AHEAD, run.count - 1))]);
        for (const sw_line *line = lines; line < lines + count; line++)
            sw_real_set(program->kernels, out, line->shown + run.first + k,
                        sums[sw_computed_bin(line, &run, k)] * (run.weight * share));
    }
}

static void store_others(const sw_program *program, const double *sums, double share,
                         sw_line_run run, const sw_line *lines, size_t count, void *out)
{
    const sw_average *own = program->own;
    for (size_t k = 0; k < run.count; k++) {
        for (const sw_line *line = lines; line < lines + count; line++) {
            const double *bin = sums + sw_computed_bin(line, &run, k) * own->each;
            double means[SW_CROSS_SUMS] = {0};
            for (size_t i = 0; i < own->each; i++)
                means[i] = bin[i] * (run.weight * share);
            means[SW_CROSS_IM] *= run.mirrored ? -1 : 1;
            store_bin(program, means, out, line->shown + run.first + k);
        }
    }
}

void sw_mean_store(const sw_execution *execution, sw_sums *total, double share, size_t index)
{
    const sw_program *program = execution->program;
    const sw_average *own = program->own;
    char *out = (char *)execution->job->out + index * program->window_bytes;
    if (execution->job->counts)
        execution->job->counts[index] = total->windows;
    for (size_t i = 0; own->dc != SIZE_MAX && i < own->each; i++)
        total->values[own->dc * own->each + i] = 0;
    for (size_t low = 0; low < own->line_count; low += LINES_TOGETHER)
        for (size_t i = 0; i < own->run_count; i++)
            (sw_means_are_powers(own) ? store_powers : store_others)(
                program, total->values, share, own->runs[i], own->lines + low,
                sw_min(LINES_TOGETHER, own->line_count - low), out);
}

static void add_sums(const sw_average *own, sw_sums *total, const sw_sums *sums)
{
    total->windows += sums->windows;
    for (size_t k = 0, count = sw_sums_count(own); k < count; k++)
        total->values[k] += sums->values[k];
}

void sw_average_merge(sw_execution *execution, size_t first, size_t count)
{
    const sw_program *program = execution->program;
    const sw_average *own = program->own;
    const sw_box one = one_mean(execution);
    const size_t each = sw_box_pieces(&one, program->rank, execution->cut.sides);
    for (size_t slot = 0; slot < count; slot++) {
        sw_sums *sums = sw_sums_at(execution, 1 + slot);
        sw_sums *total = each == 1 ? sums : sw_sums_at(execution, 0);
        if ((first + slot) % each)
            add_sums(own, total, sums);
        else if (total != sums)
            memcpy(total, sums, sw_sums_bytes(own));
        if ((first + slot + 1) % each)
            continue;
        sw_mean_store(execution, total, sw_mean_share(total->windows), (first + slot) / each);
        if (execution->job->losses)
            execution->job->losses->omitted_windows -= total->windows;
    }
}
