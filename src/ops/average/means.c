#include "ops/average/means.h"

#include "ops/average/average.h"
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
    memset(sw_sums_at(execution, 0), 0, sw_sums_bytes(execution->program->own));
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

/* Stores mean number `index`, and clears its sums. */
static void store_mean(const sw_program *program, sw_sums *total, const swdft_job *job,
                       size_t index)
{
    const sw_average *own = program->own;
    if (own->dc != SIZE_MAX)
        total->powers[own->dc] = 0;
    for (size_t k = 0; k < own->values; k++) {
        const double sum = total->powers[own->result[k].bin] * own->result[k].weight;
        const double mean = total->windows ? sum / (double)total->windows : NAN;
        sw_real_set(program->kernels, job->out, index * own->values + k,
                    own->decibels ? 10 * log10(mean) : mean);
    }
    if (job->counts)
        job->counts[index] = total->windows;
    memset(total, 0, sw_sums_bytes(own));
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
        for (size_t k = 0; k < own->bins; k++)
            total->powers[k] += sums->powers[k];
        if ((first + slot + 1) % each == 0)
            store_mean(program, total, execution->job, (first + slot) / each);
    }
}
