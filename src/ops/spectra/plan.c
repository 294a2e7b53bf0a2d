/* Plans whole spectra, and the edits that the options ask for. */
#include "ops/spectra/spectra.h"

#include "plan/consumers.h"
#include "run/tiling.h"
#include "transform/moments.h"
#include "transform/passes.h"
#include "transform/turns.h"

#include <math.h>

static bool plan_edits(swdft_plan *plan, const swdft_desc *desc, double scale, sw_spectra *own)
{
    sw_program *program = &plan->program;
    const sw_trend_request trend = sw_trend_request_for(desc, plan->asked, scale);
    if (!sw_plan_trend(program, &trend, &plan->arena))
        return false;
    if (program->trend.response)
        own->edits[own->edit_count++] = sw_subtract_trend;
    if (sw_clears_dc(desc, &trend)) {
        own->dc = sw_find_dc(plan->asked, program->rank);
        own->edits[own->edit_count++] = sw_clear_dc;
    }
    own->output = desc->output;
    if (desc->phase_origin == SWDFT_PHASE_CENTER &&
        (own->output == SWDFT_OUTPUT_COMPLEX || own->output == SWDFT_OUTPUT_PHASE)) {
        own->turns =
            sw_turns_table(plan->asked, program->rank, false, program->kernels, &plan->arena);
        own->edits[own->edit_count++] = sw_turn;
        if (!own->turns)
            return false;
    }
    if (own->output != SWDFT_OUTPUT_COMPLEX)
        own->edits[own->edit_count++] = sw_convert;
    if (own->doubled_grid)
        own->edits[own->edit_count++] = sw_halve_ends;
    return true;
}

bool sw_plan_spectra(swdft_plan *plan, const swdft_desc *desc, double scale, bool for_stream)
{
    sw_program *program = &plan->program;
    const sw_dft *last = &plan->asked[sw_halved_axis(desc)];
    /* It costs least to double all bins by way of the samples, and then halve the few others. */
    const bool doubles = desc->scaling && sw_dft_is_doubled(last, 1);
    scale *= doubles ? M_SQRT2 : 1;
    /* Spectra leave a stream in order only by way of a pass along axis 0. */
    const sw_transform_request request = {plan->asked, .time_pass = for_stream, .scale = scale};
    sw_spectra *own = sw_arena_take(&plan->arena, 1, sizeof *own);
    if (!own || !sw_transform_build(program, &request, &plan->arena))
        return false;
    own->bins = plan->layout.window_values;
    own->bytes = sw_mul(own->bins, 2 * program->kernels->real_bytes);
    own->doubled_grid = doubles ? last->grid : 0;
    program->spectra = own;
    return plan_edits(plan, desc, scale, own) &&
           sw_tiling_choose(program, for_stream, &plan->arena);
}
