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
    return sizeof(sw_common) + sw_amounts_remembered(program) * sizeof(_Atomic double);
}

static void begin(sw_execution *execution)
{
    sw_common *common = execution->shared;
    atomic_init(&common->unfiltered, 0);
    common->remembered = execution->job->sigmas ? 0 : sw_amounts_remembered(execution->program);
    for (size_t item = 0; item < common->remembered; item++)
        atomic_init(&common->sigmas[item], SW_UNKNOWN_SIGMA);
}

/* All tasks are of one round. */
static void merge(sw_execution *execution, size_t first, size_t count)
{
    (void)first, (void)count;
    sw_common *common = execution->shared;
    swdft_losses *losses = execution->job->losses;
    if (losses && execution->program->reads_spectra)
        losses->weak_samples += sw_weak_samples(execution->program, &execution->region);
    else if (losses)
        losses->unfiltered_samples += atomic_load(&common->unfiltered);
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
    .merge = merge,
};
