/* Plans the mean power spectrum: all rows of the features' consumer, and no feature. */
#include "ops/average/average.h"

#include "ops/features/bands.h"
#include "ops/features/terms.h"
#include "plan/consumers.h"
#include "run/tiling.h"
#include "transform/moments.h"
#include "transform/passes.h"

/* Any bin tells whether a window is finite, and the first row has to know. */
static bool plan_rows(const sw_program *program, sw_features *features, sw_arena *arena)
{
    static const uint32_t first_bin = 0;
    sw_terms *levels = sw_arena_take(arena, features->rows, sizeof *levels);
    sw_need *needs = sw_arena_take(arena, features->rows, sizeof *needs);
    void *weight = sw_arena_take(arena, 1, program->kernels->real_bytes);
    features->reducers = sw_arena_take(arena, 1, sizeof *features->reducers);
    if (!levels || !needs || !weight || !features->reducers)
        return false;
    sw_real_set(program->kernels, weight, 0, 1);
    levels[0] = (sw_terms){1, &first_bin, weight};
    features->reducers[SW_PEDESTAL_REDUCER] = (sw_reducer){SW_REDUCE_SUM, .rows = levels};
    for (size_t row = 0; row < features->rows; row++)
        needs[row] = sw_row_need(program, row);
    features->needs = needs;
    return true;
}

/* From the row-major order of the computed bins to that of their sums. */
static size_t sum_of(const sw_program *program, size_t index)
{
    const size_t rows = program->features->rows;
    return index % rows * (program->average->bins / rows) + index / rows;
}

static bool list_values(swdft_plan *plan, const swdft_desc *desc, const sw_dft *computed,
                        sw_average *own)
{
    const size_t last = sw_halved_axis(desc);
    own->values = plan->layout.window_values;
    own->result = sw_arena_take(&plan->arena, own->values, sizeof *own->result);
    for (size_t index = 0; own->result && index < own->values; index++) {
        size_t points[SWDFT_MAX_RANK] = {0};
        for (size_t a = desc->rank, rest = index; a-- > 0; rest /= plan->asked[a].bins)
            points[a] = sw_dft_point(&plan->asked[a], rest % plan->asked[a].bins);
        own->result[index].bin = sum_of(&plan->program, sw_index_in(computed, desc->rank, points));
        own->result[index].weight =
            desc->scaling && sw_dft_is_doubled(&plan->asked[last], points[last]) ? 2 : 1;
    }
    return own->result;
}

bool sw_plan_average(swdft_plan *plan, const swdft_desc *desc, double scale, size_t kept)
{
    sw_program *program = &plan->program;
    sw_arena *arena = &plan->arena;
    sw_dft computed[SWDFT_MAX_RANK];
    sw_halve_dfts(desc, plan->asked, computed);
    sw_trend_request trend = sw_trend_request_for(desc, computed, scale);
    trend.by_rows = true;
    sw_average *own = sw_arena_take(arena, 1, sizeof *own);
    sw_features *features = sw_arena_take(arena, 1, sizeof *features);
    if (!own || !features ||
        !sw_transform_build(program, &(sw_transform_request){computed, true, .scale = scale},
                            arena) ||
        !sw_plan_trend(program, &trend, arena))
        return false;
    const sw_pass *last = sw_last_pass(program, SW_SPECTRA);
    *features = (sw_features){.reducer_count = SW_FIRST_REDUCER,
                              .rows = last->lanes / program->width,
                              .may_leave_range = true};
    *own = (sw_average){kept, sw_mul(features->rows, last->bins),
                        .dc = sw_clears_dc(desc, &trend) ? 0 : SIZE_MAX,
                        .decibels = desc->output == SWDFT_OUTPUT_DB};
    program->features = features;
    program->average = own;
    return plan_rows(program, features, arena) && list_values(plan, desc, computed, own) &&
           sw_tiling_choose(program, false, arena);
}
