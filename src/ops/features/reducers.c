#include "ops/features/reducers.h"

#include "ops/features/terms.h"
#include "ops/redo/redo.h"
#include "pass/tapers.h"
#include "run/bursts.h"
#include "run/tiling.h"
#include "transform/mirrors.h"
#include "transform/moments.h"
#include "transform/passes.h"
#include "transform/stages.h"

#include <math.h>
#include <string.h>

#define FLAT_ULPS 32

typedef struct planner {
    sw_program *program;
    sw_problem *problem;
    const swdft_desc *desc;
    sw_features *own;
    sw_demand demand;
    sw_arena temporary;
} planner;

static bool is_peak(const swdft_feature *feature)
{
    return sw_kinds[feature->kind].peak;
}

static bool same_search(const swdft_feature *a, const swdft_feature *b)
{
    return is_peak(a) && is_peak(b) && !a->refine == !b->refine &&
           a->min_frequency == b->min_frequency && a->max_frequency == b->max_frequency &&
           a->sector_angle == b->sector_angle && a->sector_width == b->sector_width;
}

/* Gives each feature its values and its reducer. Peaks of one search share theirs. */
static void assign_reducers(planner *p)
{
    sw_features *own = p->own;

    for (size_t i = 0; i < own->count; i++) {
        const swdft_feature *asked = &p->desc->features[i];
        const sw_kind *kind = &sw_kinds[asked->kind];
        size_t sharer = 0;
        while (sharer < i && !same_search(asked, &p->desc->features[sharer]))
            sharer++;
        const size_t reducer = sharer < i ? own->list[sharer].reducer : own->reducer_count++;
        own->list[i] =
            (sw_feature){kind,    kind->formula, sw_feature_rows[asked->kind].is_power,
                         reducer, own->values,   sw_feature_value_count(asked, p->desc->rank)};
        own->values += own->list[i].values;
        own->reducers[reducer].feature = &own->list[i];
        sw_reducer *shared = &own->reducers[reducer];
        shared->refines = kind->peak && asked->refine;
        shared->describes = shared->describes || shared->refines || kind->peak == SW_PEAK_PHASE;
        own->only_searches = own->only_searches && kind->peak;
        if (shared->refines)
            own->list[i].formula = SW_FORMULA_GIVEN;
    }
}

/* A phase needs values, and so does the exact fit along an axis without a taper. */
static void choose_what_to_keep(planner *p)
{
    sw_features *own = p->own;
    bool plain = false;
    for (const sw_dft *s = p->demand.dfts; s < p->demand.dfts + p->desc->rank; s++)
        plain = plain || (sw_dft_is_plain(s) && s->grid > 2);
    unsigned *kept = &p->program->rows.kept;
    for (const sw_feature *f = own->list; f < own->list + own->count; f++) {
        const bool refines = own->reducers[f->reducer].refines;
        if (f->kind->peak == SW_PEAK_PHASE || (refines && plain))
            *kept = SW_NEEDS_VALUES;
        else if (refines && !*kept)
            *kept = SW_NEEDS_POWERS;
    }
}

static double sum_of_weights(const sw_dft *dft)
{
    long double sum = 0;
    for (size_t j = 0; j < dft->window; j++)
        sum += fabsl(sw_taper_weight(dft, j));
    return (double)sum;
}

static bool find_bands(planner *p)
{
    for (size_t i = 0; i < p->own->count; i++) {
        sw_band *band = &p->demand.bands[p->own->list[i].reducer];
        const swdft_feature *asked = &p->desc->features[i];
        if (!band->members && !sw_band_of(band, p->desc, p->problem->asked, asked, &p->temporary))
            return false;
        if (!band->size) {
            p->problem->empty_feature = i;
            return false;
        }
    }
    return true;
}

/* Every bin depends on every sample, so without DC any other reveals a sample that is not finite.
 */
static void find_pedestal(sw_demand *demand, size_t dc)
{
    const bool *wanted = memchr(demand->wanted, true, demand->bins);
    demand->pedestal = dc != SIZE_MAX ? dc : wanted ? (size_t)(wanted - demand->wanted) : 0;
    demand->pedestal_is_dc = dc != SIZE_MAX;
    demand->wanted[demand->pedestal] = true;
}

/* A slope is as loud as the mean that has the same power in the window. */
static void weigh_pedestals(planner *p, double gain, bool of_mean)
{
    sw_trend *trend = &p->program->trend;
    trend->gains[0] = of_mean ? gain : 0;
    for (size_t t = 1; t < trend->count; t++) {
        const double n = (double)p->demand.dfts[trend->axes[t]].window;
        trend->gains[t] = gain * n * sqrt(12 / (n * n - 1));
    }
}

static bool add_spectra(sw_program *program, const sw_transform_request *request, sw_arena *arena)
{
    sw_transform_axes(program, request);
    return sw_transform_add(program, request, arena);
}

static bool plan_reductions(planner *p)
{
    const size_t rank = p->desc->rank;
    sw_demand *demand = &p->demand;
    sw_program *program = p->program;
    const size_t dc = sw_find_dc(demand->dfts, rank);
    sw_trend_request trend = sw_trend_request_for(p->desc, demand->computed, p->problem->scale);

    for (const sw_feature *f = p->own->list; f < p->own->list + p->own->count; f++)
        trend.needs_mean |= dc == SIZE_MAX && !sw_kind_is_sum(f->kind);
    double gain = p->problem->scale;
    for (size_t a = 0; a < rank; a++)
        gain *= sum_of_weights(&demand->dfts[a]);
    if (!find_bands(p))
        return false;
    for (size_t r = 0; sw_clears_dc(p->desc, &trend) && r < p->own->reducer_count; r++)
        demand->bands[r].members[dc] = false;
    if (!sw_demand_find_wanted(demand, p->own, &p->temporary))
        return false;
    find_pedestal(demand, dc);
    bool *by_axis[SWDFT_MAX_RANK];
    const sw_transform_request request = {demand->computed, .position_lanes = true,
                                          .scale = p->problem->scale, .wanted = by_axis};
    if (!sw_demand_project(demand, by_axis, &p->temporary) ||
        !add_spectra(program, &request, p->problem->arena) ||
        !sw_plan_trend(program, &trend, p->problem->arena))
        return false;
    weigh_pedestals(p, gain, trend.needs_mean);
    return true;
}

static bool needs_no_spectrum(const swdft_desc *desc)
{
    for (size_t i = 0; i < desc->feature_count; i++)
        if (desc->features[i].kind != SWDFT_FEATURE_POWER)
            return false;
    for (size_t a = 0; a < desc->rank; a++)
        if (desc->frequencies[a] || desc->method[a])
            return false;
    /* Taking the mean out of a sum of squares would cancel. */
    return desc->detrend == SWDFT_DETREND_NONE;
}

/* By Parseval, the power on a full grid is the grid's size times that of the tapered samples. */
static bool plan_parseval(planner *p)
{
    sw_demand *demand = &p->demand;
    sw_transform_request request = {demand->computed, .position_lanes = true, .wide = true,
                                    .scale = p->problem->scale};
    for (size_t a = 0; a < demand->rank; a++) {
        const sw_dft s = demand->dfts[a];
        sw_dft sums = sw_dft_of_sums(&s, true);
        request.scale *= sqrt((double)s.grid);
        if (s.taper != SWDFT_TAPER_NONE) {
            double *squares = sw_arena_take(&p->temporary, s.window, sizeof *squares);
            if (!squares)
                return false;
            for (size_t j = 0; j < s.window; j++)
                squares[j] = (double)powl(sw_taper_weight(&s, j), 2);
            sums.taper = SWDFT_TAPER_WEIGHTS;
            sums.weights = squares;
        }
        demand->dfts[a] = demand->computed[a] = sums;
    }
    demand->bins = 1;
    for (size_t r = 0; r < p->own->reducer_count; r++) {
        if (!sw_band_open(&demand->bands[r], SW_REDUCE_REAL_PART, 1, &p->temporary))
            return false;
        demand->bands[r].members[0] = true;
        demand->bands[r].numbers[0] = 1;
    }
    if (!sw_demand_find_wanted(demand, p->own, &p->temporary) ||
        !add_spectra(p->program, &request, p->problem->arena))
        return false;
    p->program->transforms[SW_SPECTRA].passes[0].squares = true;
    return true;
}

static bool plan_all(planner *p)
{
    sw_arena *arena = p->problem->arena;
    sw_program *program = p->program;
    sw_demand *demand = &p->demand;
    const size_t count = p->desc->feature_count;
    sw_features *own = p->own = program->own = sw_arena_take(arena, 1, sizeof *own);
    if (!own || !(own->list = sw_arena_take(arena, count, sizeof *own->list)) ||
        !(own->reducers = sw_arena_take(arena, count, sizeof *own->reducers)) ||
        !(demand->bands = sw_arena_take(&p->temporary, count, sizeof *demand->bands)))
        return false;
    own->count = count;
    own->only_searches = true;
    demand->from_centre = p->desc->phase_origin == SWDFT_PHASE_CENTER;
    own->flat = pow(FLAT_ULPS * sw_epsilon(program->kernels), 2);
    own->unit = sw_frequency_unit(p->problem->asked, demand->rank);
    if (p->desc->scaling && p->desc->onesided)
        own->doubled_grid = p->problem->asked[sw_halved_axis(p->desc)].grid;
    sw_halve_dfts(p->desc, p->problem->asked, demand->dfts);
    assign_reducers(p);
    choose_what_to_keep(p);
    memcpy(demand->computed, demand->dfts, sizeof demand->computed);
    for (size_t a = 0; a < demand->rank; a++)
        demand->bins *= demand->dfts[a].bins;
    const bool parseval = needs_no_spectrum(p->desc);
    /* A peak's index has to fit a lane. Such a spectrum would take over a hundred gigabytes. */
    if (!parseval && demand->bins > INT32_MAX) {
        arena->failed_bytes = sw_mul(demand->bins, 2 * program->kernels->vector_bytes);
        return false;
    }
    if (parseval ? !plan_parseval(p) : !plan_reductions(p))
        return false;
    if (!parseval)
        sw_redo_plan_gains(program);
    program->rows.has_pedestals = true;
    program->rows.bounds.planned =
        own->only_searches && sw_first_pass_takes_rows(program) && !program->live;
    sw_bursts_choose(program);
    sw_tiling_choose(program);
    return sw_demand_to_terms(demand, program, arena) &&
           (!program->rows.bounds.planned ||
            sw_bounds_fill(program, &demand->computed[sw_last_pass(program)->axis], arena));
}

bool sw_features_plan(sw_program *program, sw_problem *problem)
{
    planner p = {program, problem, problem->desc,
                 .demand = {.rank = program->rank, .bins = 1, .pedestal = SIZE_MAX}};
    const bool planned = plan_all(&p);
    return sw_arena_close(&p.temporary, problem->arena) && planned;
}
