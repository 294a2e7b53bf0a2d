#include "plan/plan.h"

#include "engine/run.h"
#include "engine/split.h"
#include "engine/tile.h"
#include "plan/bands.h"
#include "plan/tables.h"
#include "plan/tiling.h"
#include "platform/stores.h"

#include <math.h>
#include <string.h>

#define MOST_WORKERS 4096

static double scale_of(const swdft_plan *plan, swdft_norm norm)
{
    long double length = 1;
    for (size_t a = 0; a < plan->program.rank; a++)
        length *= (long double)(plan->asked[a].grid ? plan->asked[a].grid : plan->asked[a].window);
    if (norm == SWDFT_NORM_BACKWARD)
        return 1;
    return (double)(1 / (norm == SWDFT_NORM_ORTHO ? sqrtl(length) : length));
}

/* A stream needs a pass along axis 0, and every program needs one somewhere. */
static bool build_passes(sw_program *program, const sw_spectrum *spectra, bool for_stream,
                         sw_arena *arena)
{
    size_t lanes = 1;
    for (size_t a = program->rank; a-- > 0;) {
        if (sw_spectrum_is_batch(&spectra[a]) && (a || (program->pass_count && !for_stream)))
            continue;
        const bool first = !program->pass_count;
        sw_pass *pass = &program->passes[program->pass_count++];
        *pass = (sw_pass){.kernels = program->kernels,
                          .axis = a,
                          .lanes = lanes,
                          .across_nodes = first,
                          .real = first && !sw_type_is_complex(program->source.type)};
        if (!sw_pass_build(pass, &spectra[a], arena))
            return false;
        lanes = sw_mul(lanes, spectra[a].bins);
    }
    program->bins = lanes;
    program->spectrum_bytes = sw_mul(lanes, sw_complex_bytes(program));
    return true;
}

static size_t find_dc(const sw_spectrum *spectra, size_t rank)
{
    size_t index = 0;
    for (size_t a = 0; a < rank; a++) {
        size_t bin = spectra[a].rotation;
        while (bin < spectra[a].bins && sw_spectrum_frequency(&spectra[a], bin) != 0)
            bin++;
        if (bin == spectra[a].bins)
            return SIZE_MAX;
        index = index * spectra[a].bins + bin;
    }
    return index;
}

/* The means are the same windows' transform at frequency 0, untapered and divided by their size. */
static bool build_mean(sw_program *program, const sw_spectrum *spectra, bool for_stream,
                       sw_arena *arena)
{
    static const double zero = 0;
    sw_program *mean = sw_arena_take(arena, 1, sizeof *mean);
    if (!mean)
        return false;
    *mean =
        (sw_program){.kernels = program->kernels, .rank = program->rank, .source = program->source};
    sw_spectrum sums[SWDFT_MAX_RANK];
    double size = 1;
    for (size_t a = 0; a < program->rank; a++) {
        sums[a] = (sw_spectrum){spectra[a].window, spectra[a].hop, 0, &zero, .bins = 1};
        size *= (double)spectra[a].window;
    }
    mean->source.scale = 1 / size;
    if (!build_passes(mean, sums, for_stream, arena))
        return false;
    sw_tiling_choose(mean, for_stream);
    program->mean = mean;
    return true;
}

/* The spectrum of a constant 1, from the program itself. */
static bool build_response(sw_program *program, sw_arena *arena)
{
    static const double one = 1;
    sw_source source = program->source;
    source.data = (const char *)&one;
    source.type = SWDFT_FLOAT64;
    sw_box box = {{0}, {0}};
    for (size_t a = 0; a < program->rank; a++) {
        const size_t window = source.axes[a].window;
        source.axes[a] = (sw_axis){window, window, 1, .positions = 1};
        box.count[a] = 1;
    }
    char *response = sw_arena_take(arena, 1, program->spectrum_bytes);
    char *space = response ? sw_alloc(program->space.bytes, SW_HEAP) : NULL;
    if (!space) {
        arena->failed_bytes = response ? program->space.bytes : arena->failed_bytes;
        return false;
    }
    const sw_sink sink = {.out = {.base = response}, .direct = true};
    sw_control control = {.total = 1};
    sw_worker worker = {program, &source, &sink, &control, program->pass_count, .space = space};
    sw_tiles_run(&worker, &box, NULL, NULL);
    sw_free(space);
    program->response = response;
    return true;
}

static bool build_program(swdft_plan *plan, const swdft_desc *desc, bool for_stream)
{
    sw_program *program = &plan->program;
    sw_arena *arena = &plan->arena;
    sw_spectrum spectra[SWDFT_MAX_RANK];
    memcpy(spectra, plan->asked, sizeof spectra);
    if (desc->feature_count)
        sw_feature_spectra(desc, plan->asked, spectra);
    program->source.scale = scale_of(plan, desc->norm);
    program->schedule = desc->schedule;
    program->output = desc->output;
    program->far_home = sw_stores_choose() == SW_STORES_CACHED ? SW_HOME_MEMORY : SW_HOME_STREAMED;
    program->detrend = desc->detrend == SWDFT_DETREND_MEAN;
    program->window_bytes = plan->layout.window_bytes;
    if (!build_passes(program, spectra, for_stream, arena))
        return false;
    program->dc = find_dc(spectra, program->rank);
    if (desc->feature_count) {
        program->features = sw_features_build(desc, plan->asked, program->kernels,
                                              program->source.scale, arena, &plan->empty_feature);
        if (!program->features)
            return false;
        program->spectrum_bytes = sw_mul(program->features->padded, sw_complex_bytes(program));
    }
    bool plain = true;
    for (size_t a = 0; a < program->rank; a++)
        plain = plain && sw_spectrum_is_plain(&spectra[a]);
    if (program->detrend && !plain && !build_mean(program, spectra, for_stream, arena))
        return false;
    sw_tiling_choose(program, for_stream);
    return !program->mean || build_response(program, arena);
}

/* Makes plan->asked independent of the caller's memory. */
static bool keep_frequencies(swdft_plan *plan)
{
    for (size_t a = 0; a < plan->program.rank; a++) {
        sw_spectrum *asked = &plan->asked[a];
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

bool sw_plan_build(swdft_plan *plan, const swdft_desc *desc, bool for_stream)
{
    sw_program *program = &plan->program;
    plan->empty_feature = SIZE_MAX;
    plan->pool = sw_arena_take(&plan->arena, 1, sizeof *plan->pool);
    if (!plan->pool || !build_program(plan, desc, for_stream) || !keep_frequencies(plan))
        return false;
    const sw_box all = sw_box_all(program);
    const size_t threads = for_stream ? 1 : desc->threads ? desc->threads : sw_team_default();
    program->workers = sw_workers_for(program, &all, sw_min(threads, MOST_WORKERS));
    plan->layout.workers = program->workers;
    plan->layout.workspace_bytes = sw_run_bytes(program, &all);
    for (size_t p = 0; p < program->pass_count; p++)
        if (!sw_spectrum_is_batch(&plan->asked[program->passes[p].axis]))
            plan->layout.method[program->passes[p].axis] = program->passes[p].method;
    return sw_plan_describe(plan);
}
