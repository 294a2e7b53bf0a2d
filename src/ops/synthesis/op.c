#include "ops/synthesis/op.h"

#include "ops/synthesis/amounts.h"
#include "ops/synthesis/cut.h"
#include "ops/synthesis/patch.h"
#include "ops/synthesis/plan.h"
#include "ops/synthesis/space.h"
#include "ops/synthesis/weak.h"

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

static size_t shared_bytes(const sw_program *program, size_t workers)
{
    (void)workers;
    return sw_amounts_shared_bytes(program);
}

static void begin(sw_execution *execution)
{
    swdft_losses *losses = execution->job->losses;
    sw_amounts_forget(execution);
    if (losses && execution->program->reads_spectra)
        losses->weak_samples = sw_weak_samples(execution->program, &execution->region);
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
