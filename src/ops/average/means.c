#include "ops/average/means.h"

#include "run/op.h"
#include "run/tasks.h"

#include <math.h>
#include <string.h>

#define LEAST_TASK_WORK 5e5 /* so that adding a task's sums costs next to nothing */
/* A worker's share of a round. The more tasks, the less it waits for the others at the end. */
#define MOST_TASKS 32
#define MOST_BYTES (512 * SW_KIB)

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
    if (execution->program->op->merge)
        memset(sw_sums_at(execution, 0), 0, sw_sums_bytes(execution->program->own));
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
    sw_task_sides(program, &one, program->width, LEAST_TASK_WORK, SIZE_MAX, cut->sides);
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

void sw_mean_store(const sw_execution *execution, sw_sums *total, double share, size_t index)
{
    const sw_program *program = execution->program;
    const sw_average *own = program->own;
    char *out = (char *)execution->job->out + index * program->window_bytes;
    if (execution->job->counts)
        execution->job->counts[index] = total->windows;
    for (size_t i = 0; own->dc != SIZE_MAX && i < own->each; i++)
        total->values[own->dc * own->each + i] = 0;
    if (sw_means_are_powers(own)) {
        const struct sw_shown_bin *shown = own->result;
        for (size_t k = 0; k < own->shown; k++)
            sw_real_set(program->kernels, out, k,
                        total->values[shown[k].bin] * (shown[k].weight * share));
        return;
    }
    for (size_t k = 0; k < own->shown; k++) {
        const struct sw_shown_bin shown = own->result[k];
        double means[SW_CROSS_SUMS] = {0};
        for (size_t i = 0; i < own->each; i++)
            means[i] = total->values[shown.bin * own->each + i] * (shown.weight * share);
        means[SW_CROSS_IM] *= shown.mirrored ? -1 : 1;
        store_bin(program, means, out, k);
    }
}

void sw_average_merge(sw_execution *execution, size_t first, size_t count)
{
    const sw_program *program = execution->program;
    const sw_average *own = program->own;
    const sw_box one = one_mean(execution);
    const size_t each = sw_box_pieces(&one, program->rank, execution->cut.sides);
    sw_sums *total = sw_sums_at(execution, 0);
    for (size_t slot = 0; slot < count; slot++) {
        const sw_sums *sums = sw_sums_at(execution, 1 + slot);
        total->windows += sums->windows;
        for (size_t k = 0; k < sw_sums_count(own); k++)
            total->values[k] += sums->values[k];
        if ((first + slot + 1) % each)
            continue;
        sw_mean_store(execution, total, sw_mean_share(total->windows), (first + slot) / each);
        if (execution->job->losses)
            execution->job->losses->omitted_windows -= total->windows;
        memset(total, 0, sw_sums_bytes(own));
    }
}
