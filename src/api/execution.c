/* Entry points that run a plan. */
#include "api/callbacks.h"
#include "api/check.h"
#include "api/error.h"
#include "api/planning.h"
#include "api/room.h"
#include "plan/geometry.h"
#include "run/place.h"
#include "run/run.h"

swdft_status sw_check_buffer(const void *buffer, swdft_type type, const char *name)
{
    const size_t scalar = sw_scalar_bytes(type);
    if (!buffer)
        return SW_NULL(name);
    if ((uintptr_t)buffer % scalar)
        return SW_REFUSE("%s (%p) is not aligned to its scalar's %zu bytes", name, buffer, scalar);
    return SWDFT_OK;
}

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

static swdft_status check_output(const swdft_plan *plan, const void *in, const void *out,
                                 const sw_box *region)
{
    swdft_status status = sw_check_buffer(out, plan->layout.type, "out");
    const size_t bytes = sw_output_bytes(&plan->program, region);
    const size_t in_bytes = (size_t)(plan->input_high - plan->input_low);
    const uintptr_t in_start = (uintptr_t)in + (uintptr_t)plan->input_low, start = (uintptr_t)out;
    if (!status && (start - in_start < in_bytes || in_start - start < bytes))
        return SW_FAIL(SWDFT_ERROR_OVERLAP,
                       "the input (%zu bytes around %p) and the output (%zu bytes at %p) overlap",
                       in_bytes, in, bytes, out);
    return status;
}

static swdft_status check_callbacks(const sw_program *program, const swdft_job *job)
{
    if (job->visit && !program->visits)
        return SW_REFUSE("%s has no windows to visit: set the job's out", program->op->name);
    if (job->counts && !program->counts)
        return SW_REFUSE("the job has counts, but the plan is not an average");
    if (job->out && job->visit)
        return SW_REFUSE("the job has both out and visit: set one");
    if (program->edits && !job->edit)
        return SW_FAIL(SWDFT_ERROR_NULL,
                       "the plan's rule is SWDFT_RULE_EDIT, but the job's edit is a null pointer");
    if (job->edit && !program->edits)
        return SW_REFUSE(
            "the job has an edit callback, but the plan's rule is not SWDFT_RULE_EDIT");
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
        status = check_callbacks(&plan->program, &own);
    if (!status && !own.visit)
        status = check_output(plan, in, own.out, &region);
    if (status)
        return status;
    sw_source source = *plan->program.sources;
    source.data = in;
    sw_callbacks callbacks;
    sw_callbacks_wrap(&callbacks, &own);
    sw_fp_enter(&callbacks.call, SW_FP_EXECUTION);
    status = sw_run(&plan->program, plan->pool, &source, &region, &own);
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
