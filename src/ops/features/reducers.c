#include "ops/features/reducers.h"

#include "ops/features/terms.h"
#include "ops/redo/redo.h"
#include "pass/tapers.h"
#include "run/bursts.h"
#include "run/tiling.h"
#include "transform/mirrors.h"
#include "transform/moments.h"
#include "transform/passes.h"
#include "transform/stacks.h"
#include "transform/stages.h"

#include <math.h>
#include <string.h>

#define FLAT_ULPS 32
#define HELD_IF_KEPT 16 /* every row then has a state of its own */
#define HELD_BY_KEPT_SCANS 18
#define FLAT_BINS 8 /* the widest noise bandwidth for which those also serve a sum */

typedef struct planner {
    sw_program *program;
    sw_problem *problem;
    const swdft_desc *desc;
    sw_features *own;
    sw_demand demand;
    sw_arena temporary;
} planner;

static bool same_band(const swdft_feature *a, const swdft_feature *b, size_t rank)
{
    for (size_t axis = 0; axis < rank; axis++)
        if (a->near[axis] != b->near[axis])
            return false;
    return a->min_frequency == b->min_frequency && a->max_frequency == b->max_frequency &&
           a->sector_angle == b->sector_angle && a->sector_width == b->sector_width &&
           a->radius == b->radius && !a->include_dc == !b->include_dc;
}

/* The peaks of one search have the same totals, and so have the features of directions. */
static bool same_totals(const swdft_feature *a, const swdft_feature *b, size_t rank)
{
    const sw_kind *first = &sw_kinds[a->kind], *second = &sw_kinds[b->kind];
    const bool alike =
        first->peak ? second->peak && !a->refine == !b->refine
                    : first->reduction == SW_REDUCE_THREE_SUMS && first->weigh == second->weigh;
    return alike && same_band(a, b, rank);
}

static void assign_reducer(planner *p, size_t i)
{
    sw_features *own = p->own;
    sw_feature *f = &own->list[i];
    const swdft_feature *asked = &p->desc->features[i];
    size_t sharer = 0;
    while (sharer < i && !same_totals(asked, &p->desc->features[sharer], p->desc->rank))
        sharer++;
    f->reducer = sharer < i ? own->list[sharer].reducer : own->reducer_count++;
    sw_reducer *shared = &own->reducers[f->reducer];
    shared->feature = &own->list[sharer];
    shared->refines = f->kind->peak && asked->refine;
    shared->describes = shared->describes || shared->refines || f->kind->peak == SW_PEAK_PHASE;
    own->only_searches = (own->only_searches || (!f->reducer && sharer == i)) && f->kind->peak;
    if (shared->refines)
        f->formula = SW_FORMULA_GIVEN;
}

/* Gives each feature its values and its totals. */
static void list_features(planner *p)
{
    sw_features *own = p->own;
    const double unit = sw_frequency_unit(p->problem->asked, p->desc->rank);
    for (size_t i = 0; i < own->count; i++) {
        const swdft_feature *asked = &p->desc->features[i];
        const sw_feature_row *row = &sw_feature_rows[asked->kind];
        const sw_kind *kind = &sw_kinds[asked->kind];
        own->list[i] = (sw_feature){kind,
                                    kind->formula,
                                    row->is_power,
                                    .unit = row->is_frequency ? unit : 1,
                                    .reducer = SIZE_MAX,
                                    .value = own->values,
                                    .values = sw_feature_value_count(asked, p->desc->rank)};
        own->values += own->list[i].values;
        if (!kind->counts_holes)
            assign_reducer(p, i);
    }
    own->total_count = own->reducer_count;
    for (sw_reducer *r = own->reducers; r < own->reducers + own->reducer_count; r++) {
        if (r->feature->kind->reduction == SW_REDUCE_CORRELATION) {
            r->rings = own->total_count;
            own->total_count += r->feature->values;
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
    unsigned *kept = &p->program->rows.kept;
    for (const sw_feature *f = own->list; f < own->list + own->count; f++) {
        const bool refines = f->kind->peak && own->reducers[f->reducer].refines;
        if (f->kind->peak == SW_PEAK_PHASE || (refines && plain))
            *kept = SW_NEEDS_VALUES;
        else if (refines && !*kept)
            *kept = SW_NEEDS_POWERS;
    }
}

static double sum_of_weights(const sw_dft *dft)
{
    if (dft->taper != SWDFT_TAPER_WEIGHTS && dft->taper != SWDFT_TAPER_FLATTOP)
        return (double)sw_taper_sum(dft, false);
    long double sum = 0;
    for (size_t j = 0; j < dft->window; j++)
        sum += fabsl(sw_taper_weight(dft, j));
    return (double)sum;
}

static bool find_bands(planner *p)
{
    for (size_t r = 0; r < p->own->reducer_count; r++) {
        sw_band *band = &p->demand.bands[r];
        const size_t i = (size_t)(p->own->reducers[r].feature - p->own->list);
        if (!sw_band_of(band, p->desc, p->problem->asked, &p->desc->features[i], &p->temporary))
            return false;
        if (!band->size) {
            p->problem->empty_feature = i;
            return false;
        }
    }
    return true;
}

/* Where detrending leaves it no power. A geometric mean that had it is then 0. */
static void clear_dc(planner *p, size_t dc)
{
    for (sw_feature *f = p->own->list; f < p->own->list + p->own->count; f++)
        if (f->formula == SW_FORMULA_FLATNESS && p->demand.bands[f->reducer].members[dc])
            f->unit = 0;
    for (size_t r = 0; r < p->own->reducer_count; r++)
        p->demand.bands[r].members[dc] = false;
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

/* Rounding errors are white. So their sum over the bins exceeds their share of the pedestal by the
 * taper's noise bandwidth, which is large for a narrow taper. */
static void set_flat_levels(planner *p, double sum)
{
    long double bandwidth = sum > 0 ? 1 / ((long double)sum * sum) : 0;
    for (const sw_dft *s = p->problem->asked; s < p->problem->asked + p->desc->rank; s++)
        bandwidth *= (long double)(s->grid ? s->grid : s->bins) * sw_taper_sum(s, true);
    const double level = pow(FLAT_ULPS * sw_epsilon(p->program->kernels), 2);
    for (sw_feature *f = p->own->list; f < p->own->list + p->own->count; f++)
        f->flat = level * (f->kind->peak ? 1 : fmax(1, (double)bandwidth / FLAT_BINS));
}

static bool add_spectra(sw_program *program, const sw_transform_request *request, sw_arena *arena)
{
    sw_transform_axes(program, request);
    return sw_transform_add(program, request, arena);
}

static size_t held_by_source(const planner *p)
{
    bool scans = false;
    for (size_t a = 0; a < p->desc->rank; a++)
        scans = scans || !sw_has_levels(p->demand.dfts[a].window);
    return !p->program->rows.kept ? SW_HELD_BY_SWEEP : scans ? HELD_BY_KEPT_SCANS : HELD_IF_KEPT;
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
    double sum = 1;
    for (size_t a = 0; a < rank; a++)
        sum *= sum_of_weights(&demand->dfts[a]);
    set_flat_levels(p, sum);
    if (!find_bands(p))
        return false;
    if (sw_clears_dc(p->desc, &trend))
        clear_dc(p, dc);
    if (!sw_demand_find_wanted(demand, p->own, &p->temporary))
        return false;
    find_pedestal(demand, dc);
    bool *by_axis[SWDFT_MAX_RANK];
    const sw_transform_request request = {demand->computed,
                                          .position_lanes = true,
                                          .scale = p->problem->scale,
                                          .wanted = by_axis,
                                          .held = held_by_source(p) * program->source_count,
                                          .reduces = true,
                                          .detrends = p->desc->detrend};
    if (!sw_demand_project(demand, by_axis, &p->temporary) ||
        !add_spectra(program, &request, p->problem->arena) ||
        !sw_plan_trend(program, &trend, p->problem->arena))
        return false;
    weigh_pedestals(p, sum * p->problem->scale, trend.needs_mean);
    return true;
}

static bool needs_no_spectrum(const swdft_desc *desc)
{
    for (size_t i = 0; i < desc->feature_count; i++)
        if (SW_BAND_FEATURES & SW_KIND(desc->features[i].kind))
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
    sw_transform_request request = {demand->computed, .position_lanes = true,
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
                squares[j] = pow((double)sw_taper_weight(&s, j), 2);
            sums.taper = SWDFT_TAPER_WEIGHTS;
            sums.weights = squares;
        }
        demand->dfts[a] = demand->computed[a] = sums;
    }
    demand->bins = 1;
    /* Coverage alone has no total that would tell which windows are finite. */
    if (!p->own->reducer_count)
        demand->pedestal = 0;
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
    if (p->desc->scaling && p->desc->onesided)
        own->doubled_grid = p->problem->asked[sw_halved_axis(p->desc)].grid;
    sw_halve_dfts(p->desc, p->problem->asked, demand->dfts);
    list_features(p);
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
    program->rows.only_values = own->reducer_count && !parseval;
    for (size_t r = 0; r < own->reducer_count; r++)
        program->rows.only_values &= demand->bands[r].reduction == SW_REDUCE_CORRELATION;
    if (!p->problem->purpose->stream)
        sw_stacks_choose(program, sw_stack_axis(program, 0, program->rank));
    program->rows.bounds.planned = own->only_searches && program->width > 1 &&
                                   sw_first_pass_takes_rows(program) && !program->live &&
                                   !sw_is_stacked(program);
    sw_bursts_choose(program);
    sw_tiling_choose(program);
    return sw_demand_to_terms(demand, program, arena) &&
           (!program->rows.bounds.planned ||
            sw_bounds_fill(program, &demand->computed[sw_last_pass(program)->axis], arena));
}

/* For each computed bin, of the reducer that a feature is the first to need. */
static size_t bytes_listed(const swdft_desc *desc, size_t i, size_t real_bytes)
{
    const swdft_feature *asked = &desc->features[i];
    const sw_kind *kind = &sw_kinds[asked->kind];
    for (size_t earlier = 0; earlier < i; earlier++)
        if (same_totals(asked, &desc->features[earlier], desc->rank))
            return 0;
    const bool whole =
        !kind->counts_holes && sw_band_is_whole(asked) && !sw_reduction_has_rings(kind->reduction);
    const size_t numbers = whole ? sw_reduction_numbers(kind->reduction) * real_bytes : 0;
    if (kind->peak && (asked->refine || kind->peak == SW_PEAK_PHASE))
        return numbers + desc->rank * sizeof(sw_neighbours) + sizeof(uint32_t);
    return numbers + (kind->peak == SW_PEAK_FREQUENCY ? desc->rank * real_bytes : 0);
}

size_t sw_features_list_bytes(const swdft_desc *desc, const sw_dft *asked, size_t real_bytes)
{
    sw_dft computed[SWDFT_MAX_RANK];
    size_t bytes = 0;
    sw_halve_dfts(desc, asked, computed);
    for (size_t i = 0; i < desc->feature_count; i++)
        bytes += bytes_listed(desc, i, real_bytes);
    for (size_t a = 0; a < desc->rank; a++)
        bytes = sw_mul(bytes, computed[a].bins);
    return bytes;
}

bool sw_features_plan(sw_program *program, sw_problem *problem)
{
    planner p = {
        program, problem, problem->desc,
        .demand = {.rank = program->rank, .bins = 1, .pedestal = SIZE_MAX, .desc = problem->desc}};
    const bool planned = plan_all(&p);
    return sw_arena_close(&p.temporary, problem->arena) && planned;
}
