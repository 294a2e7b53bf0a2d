/* Entry points for the inverse, filters and the estimate of noise. */
#include "api/check.h"
#include "api/check_inverse.h"
#include "api/error.h"
#include "api/planning.h"
#include "ops/synthesis/noise.h"
#include "ops/synthesis/op.h"
#include "options/noise.h"
#include "plan/geometry.h"
#include "platform/fp_env.h"

#include <string.h>

static swdft_status plan_synthesis(swdft_plan **plan, const swdft_desc *desc,
                                   const swdft_rule *rule, bool filter,
                                   const swdft_synthesis *synthesis)
{
    if (!plan)
        return SW_NULL("plan");
    *plan = NULL;
    swdft_desc own;
    swdft_rule own_rule;
    swdft_synthesis own_synthesis;
    swdft_status status = sw_read_struct(&own, sizeof own, SW_FIRST_DESC, desc, "desc");
    if (!status && filter)
        status = sw_read_struct(&own_rule, sizeof own_rule, SW_FIRST_RULE, rule, "rule");
    if (!status && synthesis)
        status = sw_read_struct(&own_synthesis, sizeof own_synthesis, SW_FIRST_SYNTHESIS, synthesis,
                                "synthesis");
    if (!status)
        status = sw_check_invertible(&own, filter);
    const sw_purpose purpose = {&sw_synthesis_op, .rule = filter ? &own_rule : NULL,
                                .synthesis = synthesis ? &own_synthesis : NULL};
    return status ? status : sw_plan_create(plan, &own, &purpose);
}

swdft_status swdft_plan_inverse(swdft_plan **plan, const swdft_desc *desc,
                                const swdft_synthesis *synthesis)
{
    return plan_synthesis(plan, desc, NULL, false, synthesis);
}

swdft_status swdft_plan_filter(swdft_plan **plan, const swdft_desc *desc, const swdft_rule *rule,
                               const swdft_synthesis *synthesis)
{
    return plan_synthesis(plan, desc, rule, true, synthesis);
}

static swdft_status estimate_noise(const swdft_desc *desc, const void *in, double *sigma)
{
    swdft_desc given;
    swdft_status status = sigma ? sw_read_struct(&given, sizeof given, SW_FIRST_DESC, desc, "desc")
                                : SW_NULL("sigma");
    if (status)
        return status;
    /* Padding lets a window be longer than the array. */
    swdft_desc own = {.rank = given.rank, .strides = given.strides, .type = given.type};
    memcpy(own.shape, given.shape, sizeof own.shape);
    memcpy(own.window, given.window, sizeof own.window);
    for (size_t a = 0; a < SWDFT_MAX_RANK; a++)
        own.pad[a] = SWDFT_PAD_ZERO;
    if ((status = sw_check_desc(&own, NULL)) || (status = sw_check_buffer(in, own.type, "in")))
        return status;
    const size_t bytes = sizeof(swdft_plan) + 2 * SW_NOISE_CELLS * sizeof(double);
    swdft_plan *plan = sw_alloc(bytes, SW_HEAP);
    if (!plan)
        return sw_out_of_memory(bytes, "the estimate");
    sw_plan_measure(plan, &own, &(sw_purpose){.op = sw_forward_op(&own)}, SW_ISA_BASELINE);
    plan->program.sources->data = in;
    if (plan->input_high == PTRDIFF_MAX)
        status = sw_out_of_memory(SIZE_MAX, "the input");
    else
        *sigma = sw_estimate_noise(plan->program.sources, (double *)(plan + 1));
    sw_free(plan);
    return status;
}

swdft_status swdft_estimate_noise(const swdft_desc *desc, const void *in, double *sigma)
{
    sw_fp_call call;
    sw_fp_enter(&call, SW_FP_EXECUTION);
    const swdft_status status = estimate_noise(desc, in, sigma);
    sw_fp_leave(&call);
    return status;
}
