/* Plans features: the reducers that they need, and from those the bins to compute. */
#include "ops/features/features.h"

#include "ops/features/bands.h"
#include "ops/features/terms.h"
#include "pass/tapers.h"
#include "plan/consumers.h"
#include "run/tiling.h"
#include "transform/moments.h"
#include "transform/passes.h"

#include <math.h>
#include <string.h>

#define FLAT_ULPS 32

typedef struct planner {
    swdft_plan *plan;
    const swdft_desc *desc;
    double scale;
    sw_features *own;
    sw_demand demand;
    sw_arena temporary;
} planner;

static const sw_formula formulas[] = {
    [SWDFT_FEATURE_PEAK_FREQUENCY] = SW_FORMULA_GIVEN,
    [SWDFT_FEATURE_PEAK_POWER] = SW_FORMULA_LARGEST,
    [SWDFT_FEATURE_PEAK_PHASE] = SW_FORMULA_GIVEN,
    [SWDFT_FEATURE_POWER] = SW_FORMULA_TOTAL,
    [SWDFT_FEATURE_BAND_POWER] = SW_FORMULA_TOTAL,
    [SWDFT_FEATURE_CENTROID] = SW_FORMULA_RATIO,
    [SWDFT_FEATURE_ENTROPY] = SW_FORMULA_ENTROPY,
    [SWDFT_FEATURE_ORIENTATION] = SW_FORMULA_ANGLE,
    [SWDFT_FEATURE_RINGS] = SW_FORMULA_PART,
};

static bool is_peak(const swdft_feature *feature)
{
    return feature->kind <= SWDFT_FEATURE_PEAK_PHASE;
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
    own->reducer_count = SW_FIRST_REDUCER;
    for (size_t i = 0; i < own->count; i++) {
        const swdft_feature *asked = &p->desc->features[i];
        size_t twin = 0;
        while (twin < i && !same_search(asked, &p->desc->features[twin]))
            twin++;
        const size_t reducer = twin < i ? own->list[twin].reducer : own->reducer_count++;
        own->list[i] = (sw_feature){asked->kind, formulas[asked->kind], reducer, own->values,
                                    sw_feature_values(asked, p->desc->rank)};
        own->values += own->list[i].values;
        own->reducers[reducer].feature = &own->list[i];
        sw_peak_query *query = &own->reducers[reducer].peak;
        query->refine = is_peak(asked) && asked->refine;
        query->power = query->power || asked->kind == SWDFT_FEATURE_PEAK_POWER;
        query->phase = query->phase || asked->kind == SWDFT_FEATURE_PEAK_PHASE;
        if (query->refine)
            own->list[i].formula = SW_FORMULA_GIVEN;
        if (query->refine || query->phase) {
            query->kernels = p->plan->program.kernels;
            query->axes = own->axes;
            query->rank = p->desc->rank;
        }
    }
}

/* A phase needs values, and so does the exact fit along an axis without a taper. */
static void choose_what_to_keep(planner *p)
{
    sw_features *own = p->own;
    bool plain = false;
    for (const sw_dft *s = p->demand.dfts; s < p->demand.dfts + p->desc->rank; s++)
        plain = plain || (sw_dft_is_plain(s) && s->grid > 2);
    for (size_t r = SW_FIRST_REDUCER; r < own->reducer_count; r++) {
        const sw_peak_query *query = &own->reducers[r].peak;
        own->keeps_values = own->keeps_values || query->phase || (query->refine && plain);
        own->keeps_powers = own->keeps_powers || query->refine;
    }
    own->keeps_powers = own->keeps_powers && !own->keeps_values;
    for (size_t r = SW_FIRST_REDUCER; r < own->reducer_count; r++)
        own->reducers[r].peak.has_values = own->keeps_values;
}

/* Returns the sum of the taper's weights, or NaN if memory runs out. */
static double describe_axis(planner *p, size_t a)
{
    const sw_dft *s = &p->demand.dfts[a];
    double *frequencies = sw_arena_take(&p->plan->arena, s->bins, sizeof *frequencies);
    if (!frequencies)
        return NAN;
    for (size_t k = 0; k < s->bins; k++)
        frequencies[k] = sw_dft_frequency(s, k);
    long double sum = 0, moment = 0;
    for (size_t j = 0; j < s->window; j++) {
        const long double weight = fabsl(sw_taper_weight(s, j));
        sum += weight;
        moment += weight * (long double)j;
    }
    p->own->axes[a] =
        (sw_peak_axis){s->bins,
                       s->grid,
                       frequencies,
                       s->spacing,
                       .plain = sw_dft_is_plain(s),
                       .origin = p->desc->phase_origin == SWDFT_PHASE_CENTER ? s->window / 2 : 0,
                       .centre = sum > 0 ? (double)(moment / sum) : 0};
    return (double)sum;
}

static bool find_bands(planner *p)
{
    for (size_t i = 0; i < p->own->count; i++) {
        sw_band *band = &p->demand.bands[p->own->list[i].reducer];
        const swdft_feature *asked = &p->desc->features[i];
        if (!band->members && !sw_band_of(band, p->desc, p->plan->asked, asked, &p->temporary))
            return false;
        if (!band->size) {
            p->plan->empty_feature = i;
            return false;
        }
    }
    return true;
}

/* Every bin depends on every sample, so without DC any other reveals a sample that is not finite.
 */
static void find_level(planner *p, size_t dc)
{
    sw_band *level = &p->demand.bands[SW_PEDESTAL_REDUCER];
    const bool *wanted = memchr(p->demand.wanted, true, p->demand.bins);
    const size_t bin = dc != SIZE_MAX ? dc : wanted ? (size_t)(wanted - p->demand.wanted) : 0;
    level->members[bin] = p->demand.wanted[bin] = true;
    level->numbers[bin] = dc != SIZE_MAX;
}

/* A slope is as loud as the mean that has the same power in the window. */
static void weigh_levels(planner *p, double gain, bool of_mean)
{
    sw_trend *trend = &p->plan->program.trend;
    trend->gains[0] = of_mean ? gain : 0;
    for (size_t t = 1; t < trend->count; t++) {
        const double n = (double)p->demand.dfts[trend->axes[t]].window;
        trend->gains[t] = gain * n * sqrt(12 / (n * n - 1));
    }
}

static bool plan_reductions(planner *p)
{
    const size_t rank = p->desc->rank;
    sw_demand *demand = &p->demand;
    sw_program *program = &p->plan->program;
    const size_t dc = sw_find_dc(demand->dfts, rank);
    sw_trend_request trend = sw_trend_request_for(p->desc, demand->computed, p->scale);
    trend.by_rows = true;
    for (const sw_feature *f = p->own->list; f < p->own->list + p->own->count; f++)
        trend.needs_mean |=
            dc == SIZE_MAX && f->formula != SW_FORMULA_TOTAL && f->formula != SW_FORMULA_PART;
    double gain = p->scale;
    for (size_t a = 0; a < rank && !isnan(gain); a++)
        gain *= describe_axis(p, a);
    if (p->plan->arena.failed_bytes || !find_bands(p) ||
        !sw_band_open(&demand->bands[SW_PEDESTAL_REDUCER], SW_REDUCE_SUM, demand->bins,
                      &p->temporary))
        return false;
    for (size_t r = SW_FIRST_REDUCER; sw_clears_dc(p->desc, &trend) && r < p->own->reducer_count;
         r++)
        demand->bands[r].members[dc] = false;
    if (!sw_demand_find_wanted(demand, p->own, &p->temporary))
        return false;
    find_level(p, dc);
    bool *by_axis[SWDFT_MAX_RANK];
    const sw_transform_request request = {demand->computed, true, .scale = p->scale,
                                          .wanted = by_axis};
    if (!sw_demand_project(demand, by_axis, &p->temporary) ||
        !sw_transform_build(program, &request, &p->plan->arena) ||
        !sw_plan_trend(program, &trend, &p->plan->arena))
        return false;
    weigh_levels(p, gain, trend.needs_mean);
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
    sw_transform_request request = {demand->computed, true, .scale = p->scale};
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
    for (size_t r = SW_FIRST_REDUCER; r < p->own->reducer_count; r++) {
        if (!sw_band_open(&demand->bands[r], SW_REDUCE_REAL_PART, 1, &p->temporary))
            return false;
        demand->bands[r].members[0] = true;
        demand->bands[r].numbers[0] = 1;
    }
    if (!sw_demand_find_wanted(demand, p->own, &p->temporary) ||
        !sw_transform_build(&p->plan->program, &request, &p->plan->arena))
        return false;
    p->plan->program.transforms[SW_SPECTRA].passes[0].squares = true;
    return true;
}

static bool plan_all(planner *p, bool for_stream)
{
    sw_arena *arena = &p->plan->arena;
    sw_program *program = &p->plan->program;
    sw_demand *demand = &p->demand;
    const size_t count = p->desc->feature_count, most = sw_add(count, SW_FIRST_REDUCER);
    sw_features *own = p->own = sw_arena_take(arena, 1, sizeof *own);
    if (!own || !(own->list = sw_arena_take(arena, count, sizeof *own->list)) ||
        !(own->reducers = sw_arena_take(arena, most, sizeof *own->reducers)) ||
        !(demand->bands = sw_arena_take(&p->temporary, most, sizeof *demand->bands)))
        return false;
    own->count = count;
    own->flat = pow(FLAT_ULPS * sw_epsilon(program->kernels), 2);
    own->unit = sw_frequency_unit(p->plan->asked, demand->rank);
    if (p->desc->scaling && p->desc->onesided)
        own->doubled_grid = p->plan->asked[sw_halved_axis(p->desc)].grid;
    sw_halve_dfts(p->desc, p->plan->asked, demand->dfts);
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
    own->may_leave_range = !parseval;
    program->features = own;
    return sw_tiling_choose(program, for_stream, arena) &&
           sw_demand_to_terms(demand, program, own, arena);
}

bool sw_plan_features(swdft_plan *plan, const swdft_desc *desc, double scale, bool for_stream)
{
    planner p = {plan, desc, scale, .demand = {.rank = desc->rank, .bins = 1}};
    const bool planned = plan_all(&p, for_stream);
    return sw_arena_close(&p.temporary, &plan->arena) && planned;
}
