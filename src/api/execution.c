/* Entry points that run a plan. */
#include "api/callbacks.h"
#include "api/check.h"
#include "api/check_inverse.h"
#include "api/check_job.h"
#include "api/error.h"
#include "api/room.h"
#include "run/place.h"
#include "run/run.h"

static swdft_status find_region(const swdft_plan *plan, const swdft_job *job, sw_box *region)
{
    const sw_box all = plan->program.extent;
    for (size_t a = 0; a < plan->layout.rank; a++) {
        const size_t positions = all.count[a], first = job->first[a];
        if (first >= positions || job->count[a] > positions - first)
            return SW_REFUSE("axis %zu: the region (first %zu, count %zu) leaves the %zu %s", a,
                             first, job->count[a], positions, plan->program.op->region_unit);
        region->first[a] = first;
        region->count[a] = job->count[a] ? job->count[a] : positions - first;
    }
    return SWDFT_OK;
}

swdft_status swdft_run(const swdft_plan *plan, const void *in, const swdft_job *job)
{
    if (!plan)
        return SW_NULL("plan");
    swdft_job own;
    sw_box region = {{0}, {0}};
    swdft_status status = sw_read_struct(&own, sizeof own, SW_FIRST_JOB, job, "job");
    if (!status)
        status = sw_check_buffer(in, plan->program.input_type, "in");
    if (!status)
        status = find_region(plan, &own, &region);
    if (!status)
        status = sw_check_job(plan, &own);
    if (!status)
        status = sw_check_amounts(plan, &own, &region);
    if (!status && !own.visit)
        status = sw_check_output(plan, in, &own, &region);
    if (status)
        return status;
    sw_losses_clear(own.losses);
    sw_source sources[SW_MOST_SOURCES];
    for (size_t s = 0; s < plan->program.source_count; s++) {
        sources[s] = plan->program.sources[s];
        sources[s].data = s ? own.second : in;
    }
    sw_callbacks callbacks;
    sw_callbacks_wrap(&callbacks, &own);
    sw_fp_enter(&callbacks.call, SW_FP_EXECUTION);
    status = sw_run(&plan->program, plan->pool, sources, &region, &own);
    if (status == SWDFT_ERROR_MEMORY)
        status = sw_lacks_workspace(plan, sw_run_bytes(&plan->program, &region));
    else if (status)
        status = SW_FAIL(status, "a callback stopped the run");
    sw_fp_leave(&callbacks.call);
    return status;
}

swdft_status swdft_execute(const swdft_plan *plan, const void *in, void *out)
{
    const swdft_job job = {.size = sizeof job, .out = out};
    return swdft_run(plan, in, &job);
}

swdft_status swdft_alloc_output(const swdft_plan *plan, void **out)
{
    if (!out)
        return SW_NULL("out");
    *out = NULL;
    if (!plan)
        return SW_NULL("plan");
    sw_fp_call call;
    sw_fp_enter(&call, SW_FP_EXECUTION);
    const size_t bytes = plan->layout.output_bytes;
    *out = sw_place_output(&plan->program);
    const swdft_status status = *out ? SWDFT_OK : sw_out_of_memory(bytes, "the output");
    sw_fp_leave(&call);
    return status;
}

void swdft_free(void *out)
{
    sw_free(out);
}
