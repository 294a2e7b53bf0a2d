#include "api/check_job.h"

#include "api/check.h"
#include "api/error.h"
#include "plan/geometry.h"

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

/* The product of the input's lengths, along its batch axes alone or along all. */
static size_t input_volume(const sw_program *program, bool of_batch)
{
    size_t volume = 1;
    for (const sw_axis *a = program->sources->axes; a < program->sources->axes + program->rank; a++)
        volume = sw_mul(volume, !of_batch || a->window == 1 ? a->length : 1);
    return volume;
}

static swdft_status check_second(const sw_program *program, const void *second)
{
    if (program->source_count < 2)
        return second ? SW_REFUSE("the job has a second input, but the plan is neither a "
                                  "cross-spectrum nor a correlation")
                      : SWDFT_OK;
    if (!second)
        return SW_FAIL(SWDFT_ERROR_NULL,
                       "the plan takes two inputs, but the job's second is a null pointer");
    return sw_check_buffer(second, program->input_type, "job.second");
}

static swdft_status check_rule_values(const swdft_plan *plan, const swdft_job *job)
{
    if (job->alphas && !plan->takes_alphas)
        return SW_REFUSE("the job has alphas, but the plan's rule is not SWDFT_RULE_GOLDSTEIN");
    if (job->sigmas && !plan->takes_sigmas)
        return SW_REFUSE("the job has sigmas, but the plan's rule is not SWDFT_RULE_DENOISE");
    if ((job->alphas && sw_check_buffer(job->alphas, SWDFT_FLOAT64, "job.alphas")) ||
        (job->sigmas && sw_check_buffer(job->sigmas, SWDFT_FLOAT64, "job.sigmas")))
        return SWDFT_ERROR_ARGUMENT;
    return SWDFT_OK;
}

swdft_status sw_check_job(const swdft_plan *plan, const swdft_job *job)
{
    swdft_status status = check_callbacks(&plan->program, job);
    if (!status)
        status = check_second(&plan->program, job->second);
    if (!status)
        status = check_rule_values(plan, job);
    if (!status && job->losses)
        status = sw_check_size(job->losses->size, SW_FIRST_LOSSES, "job.losses");
    return status;
}

swdft_status sw_check_output(const swdft_plan *plan, const void *in, const swdft_job *job,
                             const sw_box *region)
{
    const sw_program *program = &plan->program;
    const swdft_status status = sw_check_buffer(job->out, plan->layout.type, "out");
    const size_t bytes = sw_output_bytes(program, region);
    const size_t in_bytes = (size_t)(plan->input_high - plan->input_low);
    const struct {
        const char *name;
        const void *pointer;
        ptrdiff_t low;
        size_t bytes;
    } inputs[] = {{"the input", in, plan->input_low, in_bytes},
                  {"the second input", job->second, plan->input_low, in_bytes},
                  {"alphas", job->alphas, 0, sw_mul(input_volume(program, false), sizeof(double))},
                  {"sigmas", job->sigmas, 0, sw_mul(input_volume(program, true), sizeof(double))}};
    for (size_t i = 0; !status && i < SW_ROW_COUNT(inputs); i++) {
        const uintptr_t own = (uintptr_t)inputs[i].pointer + (uintptr_t)inputs[i].low;
        const uintptr_t out = (uintptr_t)job->out;
        if (inputs[i].pointer && (out - own < inputs[i].bytes || own - out < bytes))
            return SW_FAIL(SWDFT_ERROR_OVERLAP,
                           "%s (%zu bytes around %p) and the output (%zu bytes at %p) overlap",
                           inputs[i].name, inputs[i].bytes, inputs[i].pointer, bytes, job->out);
    }
    return status;
}

void sw_losses_clear(swdft_losses *losses)
{
    if (losses)
        memset((char *)losses + sizeof losses->size, 0, losses->size - sizeof losses->size);
}
