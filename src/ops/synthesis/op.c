#include "ops/synthesis/op.h"

#include "ops/synthesis/cut.h"
#include "ops/synthesis/noise.h"
#include "ops/synthesis/patch.h"
#include "ops/synthesis/plan.h"
#include "ops/synthesis/rules.h"
#include "ops/synthesis/space.h"

/* The result is samples, and the input of an inverse is what would have been the result. */
static void measure(sw_program *program, const sw_problem *problem, swdft_layout *layout)
{
    const swdft_desc *desc = problem->desc;
    const bool filter = problem->purpose->rule;
    program->input_type = filter ? desc->type : layout->type;
    program->reads_spectra = !filter;
    if (filter ? !sw_type_is_complex(desc->type) : desc->onesided)
        layout->type = layout->type == SWDFT_COMPLEX64 ? SWDFT_FLOAT32 : SWDFT_FLOAT64;
    program->item_bytes = sw_type_bytes(layout->type);
    program->visits = false;
    for (size_t a = 0; a < desc->rank; a++)
        program->extent.count[a] = desc->shape[a];
}

static void describe(const sw_program *program, const swdft_layout *layout, sw_text *text)
{
    (void)layout;
    sw_say_shape(text, program->extent.count, program->rank);
    sw_say(text, " samples of");
}

/* The rule for this execution's noise, and after it room for the estimate. */
static size_t shared_bytes(const sw_program *program, size_t workers)
{
    (void)workers;
    const sw_synthesis *own = program->own;
    return own->estimates_noise ? sizeof(sw_rule) + SW_NOISE_BYTES : 0;
}

static void begin(sw_execution *execution)
{
    const sw_synthesis *own = execution->program->own;
    sw_rule *rule = execution->shared;
    if (!own->estimates_noise)
        return;
    *rule = own->rule;
    sw_rule_for_noise(rule, execution->program->kernels, own->noise_power,
                      sw_estimate_noise(execution->sources, (double *)(rule + 1)));
}

const sw_op sw_synthesis_op = {
    .name = "an inverse or a filter",
    .region_unit = "samples",
    .task_has_halo = true,
    .measure = measure,
    .plan = sw_synthesis_plan,
    .may_fold = sw_synthesis_may_fold,
    .limit_tile = sw_synthesis_limit_tile,
    .reserve = sw_synthesis_reserve,
    .tile_work = sw_synthesis_tile_work,
    .describe = describe,
    .work = sw_synthesis_work,
    .shared_bytes = shared_bytes,
    .begin = begin,
    .cut = sw_synthesis_cut,
    .task = sw_patch_run,
};
