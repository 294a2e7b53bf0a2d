#include "ops/synthesis/plan.h"

#include "ops/synthesis/amounts.h"
#include "ops/synthesis/choices.h"
#include "ops/synthesis/quotients.h"
#include "ops/synthesis/rules.h"
#include "ops/synthesis/space.h"
#include "pass/adjoint.h"
#include "pass/recipe.h"
#include "pass/scan.h"
#include "pass/tapers.h"
#include "transform/mirrors.h"
#include "transform/moments.h"
#include "transform/passes.h"
#include "transform/sweep.h"
#include "transform/turns.h"

#include <math.h>
#include <string.h>

/* A filter that needs whole spectra holds many bundles of them. Where one is larger, it takes
 * narrower vectors. */
#define MOST_WHOLE_BYTES (320 * SW_KIB)
/* A block does so many times the work of starting it. */
#define BLOCK_RESTARTS 10

typedef struct planner {
    sw_program *program;
    const sw_problem *problem;
    const swdft_desc *desc;
    sw_synthesis *own;
    sw_dft analysis[SWDFT_MAX_RANK], synthesis[SWDFT_MAX_RANK];
    size_t bins;        /* computed */
    bool shows_spectra; /* the caller gives or edits them */
} planner;

swdft_desc sw_synthesis_desc(const swdft_desc *desc, const swdft_synthesis *synthesis)
{
    swdft_desc changed = *desc;
    if (synthesis) {
        memcpy(changed.taper, synthesis->taper, sizeof changed.taper);
        memcpy(changed.sigma, synthesis->sigma, sizeof changed.sigma);
        memcpy(changed.weights, synthesis->weights, sizeof changed.weights);
        memcpy(changed.taper_parameter, synthesis->taper_parameter, sizeof changed.taper_parameter);
    }
    return changed;
}

double sw_dft_step(const sw_dft *s)
{
    return s->grid ? 1 / (double)s->grid
                   : (sw_dft_cycles(s, s->bins - 1) - sw_dft_cycles(s, 0)) / (double)(s->bins - 1);
}

/* True if no weight is negative, and those of the middle half are large. */
static bool is_hill(const sw_dft *s)
{
    return s->taper == SWDFT_TAPER_NONE ||
           (sw_taper_reach(s->taper) && s->taper != SWDFT_TAPER_FLATTOP);
}

size_t sw_find_gap(const sw_dft *w, const sw_dft *v, double epsilon)
{
    if ((w->taper == SWDFT_TAPER_NONE && v->taper == SWDFT_TAPER_NONE) ||
        (is_hill(w) && is_hill(v) && w->hop <= w->window / 2))
        return w->hop;
    double least = INFINITY, most = 0;
    size_t gap = 0;
    for (size_t phase = 0; phase < w->hop; phase++) {
        double sum = 0, size = 0;
        for (size_t j = phase; j < w->window; j += w->hop) {
            const double product = (double)(sw_taper_weight(w, j) * sw_taper_weight(v, j));
            sum += product;
            size += fabs(product);
        }
        /* Weights of both signs may cancel. */
        sum = fabs(sum) > 4 * DBL_EPSILON * size ? fabs(sum) : 0;
        gap = sum < least ? phase : gap;
        least = fmin(least, sum);
        most = fmax(most, sum);
    }
    return least > epsilon * epsilon * most ? w->hop : gap;
}

static bool build_coverage(planner *p, size_t a)
{
    const size_t n = p->analysis[a].window, hop = p->analysis[a].hop;
    double *products = sw_arena_take_table(p->problem->arena, n, 3 * sizeof *products), most = 0;
    if (!products)
        return p->problem->arena->sketches;
    double *heads = products + n, *tails = heads + n;
    sw_taper_weights(&p->analysis[a], 0, n, products);
    sw_taper_weights(&p->synthesis[a], 0, n, heads);
    for (size_t j = 0; j < n; j++) {
        products[j] *= heads[j];
        heads[j] = products[j] + (j < hop ? 0 : heads[j - hop]);
        most = j + hop < n ? most : fmax(most, fabs(heads[j]));
    }
    for (size_t j = n; j-- > 0;)
        tails[j] = products[j] + (j + hop < n ? tails[j + hop] : 0);
    p->own->coverage[a] = (sw_coverage){products, heads, tails};
    p->own->least_weight *= most;
    return true;
}

/* The adjoint that spreads a number per window by v w times a term's shape, in the units of the
 * sums.
 */
static bool build_spreading(planner *p, size_t slope_axis, sw_arena *temporary)
{
    sw_program *program = p->program;
    sw_dft dfts[SWDFT_MAX_RANK];
    for (size_t i = 0; i < program->pass_count; i++) {
        const size_t a = program->pass_axes[i], n = p->analysis[a].window;
        double *weights = sw_arena_take_table(temporary, n, sizeof *weights);
        if (!weights && !temporary->sketches)
            return false;
        for (size_t j = 0; weights && j < n; j++)
            weights[j] = p->own->coverage[a].products[j] *
                         (double)sw_trend_shape(a == slope_axis, n, j) / (i ? 1 : p->own->factor);
        dfts[a] = sw_dft_of_sums(&p->analysis[a], false);
        dfts[a].taper = SWDFT_TAPER_WEIGHTS;
        dfts[a].weights = weights;
    }
    const sw_transform_request request = {dfts, .position_lanes = true, .adjoint = true};
    p->own->adjoint_count++;
    return sw_transform_add(program, &request, p->problem->arena);
}

static bool add_forward(planner *p, const sw_rule_type *type)
{
    const sw_transform_request request = {p->analysis, .position_lanes = true,
                                          .scale = p->problem->scale};
    const sw_trend_request trend = {
        p->analysis, p->problem->scale, .slopes = p->desc->detrend == SWDFT_DETREND_LINEAR,
        .subtracts_mean = p->desc->detrend != SWDFT_DETREND_NONE || type->removes_mean};
    return sw_transform_add(p->program, &request, p->problem->arena) &&
           sw_plan_trend(p->program, &trend, p->problem->arena) &&
           (!type->takes_alphas ||
            sw_amounts_plan_alphas(p->program, p->analysis, p->problem->arena));
}

static bool finish_filter(planner *p, const swdft_rule *rule)
{
    const sw_trend *trend = &p->program->trend;
    const sw_rule_type *type = &sw_rule_types[rule->kind];
    sw_arena temporary = {.sketches = p->problem->arena->sketches};
    bool built = build_spreading(p, SIZE_MAX, &temporary);
    for (size_t t = 1; built && t < trend->count; t++)
        built = build_spreading(p, trend->axes[t], &temporary);
    p->own->rule = (sw_rule){rule->kind, .unit = 1};
    return sw_arena_close(&temporary, p->problem->arena) && built &&
           (!type->prepare || temporary.sketches ||
            type->prepare(&(sw_rule_setting){p->program, p->problem, p->analysis}, rule, p->own));
}

/* Sets the DFTs of both directions, and the axes that have passes. */
static void choose_dfts(planner *p, const sw_purpose *purpose)
{
    const swdft_desc tapers = sw_synthesis_desc(p->desc, purpose->synthesis);
    sw_dft either[SWDFT_MAX_RANK];
    for (size_t a = 0; a < p->desc->rank; a++) {
        const sw_dft v = sw_dft_of(&tapers, a);
        either[a] = sw_dft_is_batch(&v) ? p->problem->asked[a] : v;
    }
    /* Nobody sees the spectra of a built-in rule, so real data needs only half, in any order. */
    memcpy(p->analysis, p->problem->asked, p->desc->rank * sizeof *p->analysis);
    if (!p->shows_spectra)
        sw_halve_dfts(p->desc, either, either);
    for (size_t a = 0; a < p->desc->rank; a++) {
        sw_dft *w = &p->analysis[a], *v = &p->synthesis[a];
        *v = sw_dft_of(&tapers, a);
        w->bins = v->bins = either[a].bins;
        w->half = v->half = either[a].half;
        w->rotation = v->rotation = either[a].rotation;
        v->method = sw_method_obstacle(v, v->method) ? SWDFT_METHOD_AUTO : v->method;
        p->bins *= w->bins;
    }
    const size_t held = sw_synthesis_held(p->program, p->synthesis, purpose->rule);
    sw_transform_axes(p->program, &(sw_transform_request){either, .position_lanes = true,
                                                          .held = held, .separate = true});
    for (size_t i = 0; i < p->program->pass_count; i++)
        p->own->has_pass[p->program->pass_axes[i]] = true;
}

/* The FFT of a lone first pass weighs them anyway. */
static bool weigh_samples(sw_dft *v, bool by_fft, sw_arena *arena)
{
    if (!sw_inverse_shuns_taps(v))
        return true;
    if (by_fft) {
        v->method = SWDFT_METHOD_DIRECT;
        return true;
    }
    double *weights = sw_arena_take_table(arena, v->window, sizeof *weights);
    if (weights)
        sw_taper_weights(v, 0, v->window, weights);
    v->taper = SWDFT_TAPER_WEIGHTS;
    v->weights = weights;
    v->method = sw_method_obstacle(v, v->method) ? SWDFT_METHOD_AUTO : v->method;
    return weights || arena->sketches;
}

static bool add_adjoint(planner *p)
{
    sw_synthesis *own = p->own;
    const sw_transform_request request = {p->synthesis, .position_lanes = true, .adjoint = true,
                                          .scale = 1 / p->problem->scale};
    if (!(own->adjoints = sw_transform_add(p->program, &request, p->problem->arena)))
        return false;
    own->adjoint_count = 1;
    own->factor = own->adjoints->passes[0].scale;
    for (size_t i = 0; i < p->program->pass_count; i++)
        own->factor *= sw_adjoint_halves(&own->adjoints->passes[i]) ? 2 : 1;
    own->least_weight = pow(sw_epsilon(p->program->kernels), 2);
    for (size_t a = 0; a < p->desc->rank; a++) {
        own->factor *= fabs(sw_dft_step(&p->analysis[a]));
        if (!build_coverage(p, a))
            return false;
    }
    return sw_quotients_plan(p->program, p->problem->arena);
}

/* A scan starts afresh in each of its own blocks anyway. */
static double restart_of(const sw_pass *pass)
{
    return pass->method == SWDFT_METHOD_SCAN && pass->inner ? 0 : pass->restart;
}

/* Long enough that starting it costs little, and no longer, since few windows should fill the
 * lanes. It settles the order of the sums, and so may not depend on the array or the caches. */
static void choose_block(sw_program *program)
{
    sw_synthesis *own = program->own;
    const sw_pass *there = program->transforms->passes, *back = own->adjoints->passes;
    const double steady = there->steady + back->steady,
                 restart = restart_of(there) + restart_of(back);
    /* A sample's terms are much alike, and their roundings too. Those add up least if a block has
     * as many of them as there are blocks. */
    const double balanced = sqrt((double)sw_halo(&program->sources->axes[back->axis]));
    const double windows =
        fmin(fmax(BLOCK_RESTARTS * restart / steady, balanced), SW_LONGEST_BLOCK - 1);
    /* An odd number keeps the lanes' samples out of each other's cache sets. */
    own->block = sw_round_up((size_t)windows | 1,
                             sw_max(sw_lane_period(program, back->axis), sw_scan_period(back)));
}

/* A level that slides writes the same few nodes of each window in turn. If they share their cache
 * sets, that is slower than a window at a time. The bits are the same. */
static void uncrowd(const sw_pass *pass)
{
    for (sw_step *step = pass->steps; step < pass->steps + pass->step_count; step++)
        if (step->kind == SW_STEP_JOINED_LEVEL &&
            sw_pass_row_bytes(pass, step->nodes) % SW_KIB == 0)
            step->level.slides = false;
}

static bool is_one_short_fft(const sw_pass *pass)
{
    const sw_step *step = pass->steps;
    return pass->step_count == 1 && step->kind == SW_STEP_SHORT_FFT && !step->level.mirrored;
}

/* Goldstein's rule is slower that way. */
static bool makes_round_trips(const sw_program *program, const swdft_rule *rule)
{
    const sw_synthesis *own = program->own;
    const sw_pass *back = &own->adjoints->passes[program->pass_count - 1];
    return !program->rows.by_window && rule->kind != SWDFT_RULE_GOLDSTEIN &&
           is_one_short_fft(sw_last_pass(program)) && is_one_short_fft(back);
}

static bool items_are_windows(const sw_program *program)
{
    for (size_t p = 0; p < program->pass_count; p++) {
        const sw_axis *axis = &program->sources->axes[program->pass_axes[p]];
        if (axis->length != axis->window || axis->before)
            return false;
    }
    return true;
}

bool sw_synthesis_plan(sw_program *program, sw_problem *problem)
{
    const swdft_desc *desc = problem->desc;
    const swdft_rule *rule = problem->purpose->rule;
    sw_arena *arena = problem->arena;
    sw_synthesis *own = program->own = sw_arena_take(arena, 1, sizeof *own);
    planner p = {program, problem, desc, own, .bins = 1};
    if (!own)
        return false;
    program->edits = rule && sw_rule_types[rule->kind].calls_back;
    p.shows_spectra = !rule || program->edits;
    program->rows.by_window = p.shows_spectra || sw_rule_smooths(rule);
    own->complex_result = program->item_bytes > program->kernels->real_bytes;
    choose_dfts(&p, problem->purpose);
    for (size_t a = 0; a < desc->rank; a++)
        if (!sw_taper_keep(&p.synthesis[a], &p.analysis[a], arena))
            return false;
    /* A lone signal has a single row, and this way can take several windows at a time. */
    program->rows.by_window |= program->width == 1 && program->pass_count == 1;
    if (rule && program->rows.by_window && program->kernels->isa == SW_ISA_AVX512 &&
        program->width > 1 && sw_mul(program->window_bytes, program->width) > MOST_WHOLE_BYTES) {
        program->kernels = sw_kernels_get(SW_ISA_AVX2, sw_is_single(program->kernels));
        program->width = sw_width(program->kernels, SW_LAYOUT_POSITIONS);
    }
    own->kernels = &sw_kernels_get(program->kernels->isa, sw_is_single(program->kernels))
                        ->positions->synthesis;
    for (size_t i = 0; !rule && i < program->pass_count; i++)
        if (!weigh_samples(&p.synthesis[program->pass_axes[i]], !i && program->width == 1, arena))
            return false;
    if (p.bins > UINT32_MAX) {
        arena->failed_bytes = sw_mul(p.bins, 2 * program->kernels->vector_bytes);
        return false;
    }
    sw_synthesis_limit_scans(program, p.analysis, p.synthesis);
    if ((rule && !add_forward(&p, &sw_rule_types[rule->kind])) || !add_adjoint(&p) ||
        !sw_rows_need_all(program, SW_NEEDS_VALUES, arena) || (rule && !finish_filter(&p, rule)))
        return false;
    /* No built-in rule looks at a phase. */
    const bool turns = p.shows_spectra && desc->phase_origin == SWDFT_PHASE_CENTER;
    for (size_t i = 0; turns && i < 2; i++)
        if (!(own->turns[i] = sw_turns_table(p.analysis, desc->rank, i, program->kernels, arena)) &&
            !arena->sketches)
            return false;
    own->round_trips = rule && makes_round_trips(program, rule);
    if (rule)
        uncrowd(sw_last_pass(program));
    choose_block(program);
    if (items_are_windows(program))
        sw_stacks_choose(program, sw_stack_axis(program, 0, program->rank));
    sw_synthesis_fit(program);
    return true;
}
