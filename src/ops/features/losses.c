#include "ops/features/losses.h"

#include "ops/redo/ladder.h"

void sw_features_begin(sw_execution *execution)
{
    if (execution->job->losses)
        execution->job->losses->windows =
            sw_box_volume(&execution->region, execution->program->rank);
}

void sw_features_count_losses(const sw_sweep *s)
{
    const swdft_job *job = s->worker->execution->job;
    if (!job || !job->losses)
        return;
    const sw_program *program = s->worker->program;
    const sw_synthesis_kernels *kernels = &program->kernels->positions->synthesis;
    /* Without a spectrum no bin gives a pedestal, but the sum of squares tells as much. */
    const bool summed = !program->rows.pedestal_bin.count;
    size_t omitted = 0;
    for (size_t b = 0; b < s->count; b++) {
        const unsigned finite = kernels->finite_lanes(sw_sweep_pedestals(s, b)) &
                                (summed ? kernels->finite_lanes(sw_totals_at(s, 0, b)) : ~0U);
        unsigned lost = ~finite & ((1U << (s->lanes - (b >= s->last_count))) - 1);
        for (size_t position[SWDFT_MAX_RANK]; lost; lost &= lost - 1) {
            sw_window_position(s, b, (size_t)__builtin_ctz(lost), position);
            omitted += sw_ladder_is_due(s->worker, position);
        }
    }
    if (omitted)
        __atomic_fetch_add(&job->losses->omitted_windows, omitted, __ATOMIC_RELAXED);
}
