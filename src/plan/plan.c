#include "plan/plan.h"

#include "ops/average/average.h"
#include "ops/synthesis/synthesis.h"
#include "pass/tapers.h"
#include "plan/consumers.h"
#include "run/run.h"
#include "run/split.h"

#include <math.h>
#include <string.h>

double sw_plan_scale(const swdft_plan *plan, const swdft_desc *desc)
{
    long double divisor = 1; /* of powers */
    for (const sw_dft *s = plan->asked; s < plan->asked + desc->rank; s++) {
        const long double length = (long double)(s->grid ? s->grid : s->window);
        if (desc->scaling == SWDFT_SCALING_DENSITY)
            divisor *= sw_taper_sum(s, true) / s->spacing;
        else if (desc->scaling == SWDFT_SCALING_SPECTRUM)
            divisor *= powl(sw_taper_sum(s, false), 2);
        else if (desc->norm != SWDFT_NORM_BACKWARD)
            divisor *= desc->norm == SWDFT_NORM_ORTHO ? length : length * length;
    }
    return (double)(1 / sqrtl(divisor));
}

/* Makes plan->asked independent of the caller's memory. */
static bool keep_frequencies(swdft_plan *plan)
{
    for (size_t a = 0; a < plan->program.rank; a++) {
        sw_dft *asked = &plan->asked[a];
        asked->weights = NULL;
        if (asked->grid)
            continue;
        double *copy = sw_arena_take(&plan->arena, asked->bins, sizeof *copy);
        if (!copy)
            return false;
        asked->frequencies = memcpy(copy, asked->frequencies, asked->bins * sizeof *copy);
    }
    return true;
}

/* A stream uses threads only when asked, and shares out one slice at a time. */
static size_t stream_workers(const sw_program *program, size_t threads)
{
    const sw_box box = sw_box_all(program);
    sw_box slice = box;
    slice.count[0] = 1;
    const size_t bundles = sw_ceil_div(sw_box_volume(&slice, program->rank), program->width);
    return sw_workers_worth(sw_box_work(program, &box) / (double)box.count[0],
                            sw_min(threads, bundles));
}

static void choose_workers(swdft_plan *plan, size_t threads, bool for_stream)
{
    sw_program *program = &plan->program;
    const sw_box all = sw_plan_extent(plan);
    program->follows_openmp = !threads && !for_stream;
    threads = program->follows_openmp ? sw_team_ceiling() : sw_min(threads, sw_team_cap());
    program->workers = for_stream           ? stream_workers(program, threads)
                       : program->synthesis ? sw_back_workers(program, &all, threads)
                                            : sw_workers_for(program, &all, threads);
    plan->layout.workers = program->workers;
    plan->layout.workspace_bytes = sw_plan_workspace(plan, &all);
}

sw_box sw_plan_extent(const swdft_plan *plan)
{
    sw_box all = sw_box_all(&plan->program);
    for (size_t a = 0; plan->program.synthesis && a < plan->program.rank; a++)
        all.count[a] = plan->program.source.axes[a].length;
    return all;
}

size_t sw_plan_output_bytes(const swdft_plan *plan, const sw_box *region)
{
    const sw_program *program = &plan->program;
    return sw_box_volume(region, program->average ? program->average->kept : program->rank) *
           (program->synthesis ? sw_type_bytes(plan->layout.type) : plan->layout.window_bytes);
}

size_t sw_plan_workspace(const swdft_plan *plan, const sw_box *region)
{
    const sw_program *program = &plan->program;
    if (program->average)
        return sw_average_bytes(program, region);
    return (program->synthesis ? sw_back_bytes : sw_run_bytes)(program, region);
}

static bool build_program(swdft_plan *plan, const swdft_desc *desc, const sw_purpose *purpose)
{
    const double scale = sw_plan_scale(plan, desc);
    if (purpose->backwards)
        return sw_plan_synthesis(plan, desc, scale, purpose);
    const bool twin = sw_needs_twin(plan, desc);
    /* Whole levels leave no way to choose a program for each window, or to bound the memory. */
    plan->program.schedule = twin || purpose->average ? SWDFT_SCHEDULE_TILED : desc->schedule;
    const bool built = purpose->average      ? sw_plan_average(plan, desc, scale, purpose->kept)
                       : desc->feature_count ? sw_plan_features(plan, desc, scale, purpose->stream)
                                             : sw_plan_spectra(plan, desc, scale, purpose->stream);
    return built && (!twin || sw_plan_twin(plan, desc, purpose));
}

bool sw_plan_build(swdft_plan *plan, const swdft_desc *desc, const sw_purpose *purpose,
                   sw_stores stores)
{
    sw_program *program = &plan->program;
    program->far_destination = stores == SW_STORES_CACHED ? SW_TO_MEMORY : SW_TO_STREAMED;
    program->window_bytes = plan->layout.window_bytes;
    plan->empty_feature = SIZE_MAX;
    plan->pool = sw_arena_take(&plan->arena, 1, sizeof *plan->pool);
    if (!plan->pool || !build_program(plan, desc, purpose) || !keep_frequencies(plan))
        return false;
    choose_workers(plan, desc->threads, purpose->stream);
    for (size_t a = 0; a < program->rank; a++)
        if (!sw_dft_is_batch(&plan->asked[a]))
            plan->layout.method[a] = SWDFT_METHOD_DIRECT;
    const sw_transform *transform =
        program->transform_count ? program->transforms : program->synthesis->backs;
    for (const sw_pass *pass = transform->passes; pass < transform->passes + program->pass_count;
         pass++)
        if (plan->layout.method[pass->axis])
            plan->layout.method[pass->axis] = pass->method;
    return sw_plan_describe(plan);
}
