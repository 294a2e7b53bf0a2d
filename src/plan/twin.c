/* Plans the double-precision twin of a program that detrends in single. */
#include "ops/redo/redo.h"

#include "plan/consumers.h"

bool sw_needs_twin(const swdft_plan *plan, const swdft_desc *desc)
{
    /* The offset of 8-bit samples is never large enough. */
    return desc->detrend != SWDFT_DETREND_NONE && sw_is_single(plan->program.kernels) &&
           sw_type_bytes(desc->type) > 1;
}

bool sw_plan_twin(swdft_plan *plan, const swdft_desc *desc, const sw_purpose *purpose)
{
    sw_program *program = &plan->program;
    swdft_plan *twin = sw_arena_take(&plan->arena, 1, sizeof *twin);
    if (!twin)
        return false;
    swdft_desc own = *desc;
    own.precision = SWDFT_PRECISION_DOUBLE;
    own.schedule = SWDFT_SCHEDULE_TILED;
    own.threads = 1;
    const sw_purpose forward = {.average = purpose->average, .kept = purpose->kept};
    sw_plan_measure(twin, &own, &forward, program->kernels->isa);
    twin->arena = plan->arena;
    const bool built = sw_plan_build(twin, &own, &forward, SW_STORES_CACHED);
    plan->arena = twin->arena;
    if (!built)
        return false;
    sw_box marked = {{0}, {0}};
    sw_twin_sides(program, marked.count);
    program->twin = &twin->program;
    program->buffers[SW_BUFFER_MASKS] =
        sw_reserve(&program->space_bytes,
                   sw_max(sw_box_volume(&marked, program->rank), sw_most_visited(program)));
    program->buffers[SW_BUFFER_TWIN] = sw_reserve(&program->space_bytes, twin->program.space_bytes);
    return true;
}
