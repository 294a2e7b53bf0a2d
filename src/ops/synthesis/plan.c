/* Plans an inverse or a filter: its transforms in both directions, its weights and its rule. */
#include "ops/synthesis/plan.h"

#include "ops/features/bands.h"
#include "pass/recipe.h"
#include "pass/tapers.h"
#include "plan/consumers.h"
#include "transform/moments.h"
#include "transform/passes.h"
#include "transform/turns.h"

#include <math.h>
#include <string.h>

/* Denoising halves a bin with this many times the noise's power. On photographs and textures with
 * deviations of 10 to 25 in 255, it came within 0.1 dB of the best limit. */
#define DENOISE_LIMIT 5.5

typedef struct planner {
    swdft_plan *plan;
    const swdft_desc *desc;
    sw_synthesis *own;
    double scale;
    sw_dft analysis[SWDFT_MAX_RANK], synthesis[SWDFT_MAX_RANK];
    size_t bins, rows; /* computed; a row is a bin of all passes but the last */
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

static double product_at(const sw_dft *w, const sw_dft *v, size_t j)
{
    return (double)(sw_taper_weight(w, j) * sw_taper_weight(v, j));
}

size_t sw_find_gap(const sw_dft *w, const sw_dft *v, double epsilon)
{
    if (w->taper == SWDFT_TAPER_NONE && v->taper == SWDFT_TAPER_NONE)
        return w->hop;
    double least = INFINITY, most = 0;
    size_t gap = 0;
    for (size_t phase = 0; phase < w->hop; phase++) {
        double sum = 0, size = 0;
        for (size_t j = phase; j < w->window; j += w->hop) {
            const double product = product_at(w, v, j);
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
    double *products = sw_arena_take(&p->plan->arena, n, 3 * sizeof *products), most = 0;
    if (!products)
        return false;
    double *heads = products + n, *tails = heads + n;
    for (size_t j = 0; j < n; j++) {
        products[j] = product_at(&p->analysis[a], &p->synthesis[a], j);
        heads[j] = products[j] + (j < hop ? 0 : heads[j - hop]);
        most = j + hop < n ? most : fmax(most, fabs(heads[j]));
    }
    for (size_t j = n; j-- > 0;)
        tails[j] = products[j] + (j + hop < n ? tails[j + hop] : 0);
    p->own->coverage[a] = (sw_coverage){products, heads, tails};
    p->own->least_weight *= most;
    return true;
}

/* The back that spreads a number per window by v w times a term's shape, in the units of the sums.
 */
static bool build_spreading(planner *p, size_t slope_axis, sw_arena *temporary)
{
    const sw_program *program = &p->plan->program;
    sw_dft spectra[SWDFT_MAX_RANK];
    for (size_t i = 0; i < program->pass_count; i++) {
        const size_t a = program->transforms[SW_SPECTRA].passes[i].axis, n = p->analysis[a].window;
        double *weights = sw_arena_take(temporary, n, sizeof *weights);
        if (!weights)
            return false;
        for (size_t j = 0; j < n; j++)
            weights[j] = p->own->coverage[a].products[j] *
                         (double)sw_trend_shape(a == slope_axis, n, j) / (i ? 1 : p->own->factor);
        spectra[a] = sw_dft_of_sums(&p->analysis[a], false);
        spectra[a].taper = SWDFT_TAPER_WEIGHTS;
        spectra[a].weights = weights;
    }
    const sw_transform_request request = {spectra, true, .adjoint = true};
    return sw_transform_passes(program, &p->own->backs[p->own->back_count++], &request,
                               &p->plan->arena);
}

/* The caller's gain for a computed bin, or for its mirror image. */
static sw_exact gain_at(const planner *p, const swdft_rule *rule, size_t index, bool mirrored)
{
    size_t place = 0, stride = 1;
    for (size_t a = p->desc->rank; a-- > 0; index /= p->analysis[a].bins) {
        const sw_dft *asked = &p->plan->asked[a];
        size_t bin = index % p->analysis[a].bins;
        if (asked->grid)
            bin = ((mirrored ? asked->grid - bin : bin) + asked->rotation) % asked->grid;
        place += bin * stride;
        stride *= asked->bins;
    }
    return rule->complex_gain ? (sw_exact){rule->gain[2 * place], rule->gain[2 * place + 1]}
                              : (sw_exact){rule->gain[place], 0};
}

static bool build_gains(planner *p, const swdft_rule *rule)
{
    const sw_kernels *kernels = p->plan->program.kernels;
    void *gains = sw_arena_take(&p->plan->arena, p->bins, 2 * kernels->real_bytes);
    bool halved = false;
    for (size_t a = 0; a < p->desc->rank; a++)
        halved = halved || p->analysis[a].bins < p->plan->asked[a].bins;
    for (size_t index = 0; gains && index < p->bins; index++) {
        sw_exact gain = gain_at(p, rule, index, false);
        /* Only the real part of the result is kept, and that sees the mean of both images. */
        if (halved) {
            const sw_exact image = gain_at(p, rule, index, true);
            gain = (sw_exact){(gain.re + image.re) / 2, (gain.im - image.im) / 2};
        }
        sw_store_complex(kernels, gains, index % p->rows * (p->bins / p->rows) + index / p->rows,
                         gain);
    }
    return (p->own->rule.gains = gains);
}

static bool build_rule(planner *p, const swdft_rule *rule)
{
    const sw_kernels *kernels = p->plan->program.kernels;
    sw_synthesis *own = p->own;
    own->rule.unit = 1;
    switch (rule->kind) {
    case SWDFT_RULE_GAIN:
        return build_gains(p, rule);
    case SWDFT_RULE_THRESHOLD:
        own->rule.unit = sw_rule_unit(kernels, rule->threshold);
        own->rule.a = pow(rule->threshold * own->rule.unit, 2);
        break;
    case SWDFT_RULE_SUBTRACT:
        own->rule.unit = sw_rule_unit(kernels, sqrt(rule->noise_power));
        own->rule.a = rule->noise_power * own->rule.unit * own->rule.unit;
        own->rule.b = rule->noise_power > 0 ? rule->floor : fmax(rule->floor, 1);
        break;
    case SWDFT_RULE_GOLDSTEIN:
        own->rule.a = rule->alpha / 2;
        break;
    case SWDFT_RULE_DENOISE:
        own->rule.a = rule->sigma;
        own->noise_power = DENOISE_LIMIT * p->scale * p->scale;
        for (const sw_dft *s = p->analysis; s < p->analysis + p->desc->rank; s++) {
            double energy = 0;
            for (size_t j = 0; j < s->window; j++)
                energy += product_at(s, s, j);
            own->noise_power *= energy;
        }
        break;
    case SWDFT_RULE_EDIT:
        break;
    }
    return true;
}

static bool build_filter(planner *p, const swdft_rule *rule)
{
    sw_program *program = &p->plan->program;
    sw_arena *arena = &p->plan->arena, temporary = {0};
    const sw_transform_request request = {p->analysis, true, .scale = p->scale};
    const sw_trend_request trend = {p->analysis, p->scale,
                                    .slopes = p->desc->detrend == SWDFT_DETREND_LINEAR,
                                    .subtracts_mean = p->desc->detrend != SWDFT_DETREND_NONE ||
                                                      rule->kind == SWDFT_RULE_DENOISE,
                                    .by_rows = !p->own->whole};
    bool built = sw_transform_passes(program, &program->transforms[program->transform_count++],
                                     &request, arena) &&
                 sw_plan_trend(program, &trend, arena) &&
                 build_spreading(p, SIZE_MAX, &temporary) && build_rule(p, rule);
    for (size_t t = 1; built && t < program->trend.count; t++)
        built = build_spreading(p, program->trend.axes[t], &temporary);
    return sw_arena_close(&temporary, arena) && built;
}

/* Sets the spectra of both directions, and the axes that have passes. */
static void choose_spectra(planner *p, const sw_purpose *purpose)
{
    const swdft_desc tapers = sw_synthesis_desc(p->desc, purpose->synthesis);
    sw_dft either[SWDFT_MAX_RANK];
    for (size_t a = 0; a < p->desc->rank; a++) {
        const sw_dft v = sw_dft_of(&tapers, a);
        either[a] = sw_dft_is_batch(&v) ? p->plan->asked[a] : v;
    }
    /* Nobody sees the spectra of a built-in rule, so real data needs only half, in any order. */
    memcpy(p->analysis, p->plan->asked, sizeof p->analysis);
    if (!p->own->whole)
        sw_halve_dfts(p->desc, either, either);
    for (size_t a = 0; a < p->desc->rank; a++) {
        sw_dft *w = &p->analysis[a], *v = &p->synthesis[a];
        *v = sw_dft_of(&tapers, a);
        w->bins = v->bins = either[a].bins;
        w->half = v->half = either[a].half;
        w->rotation = v->rotation = either[a].rotation;
        v->method = sw_method_obstacle(v, v->method) ? SWDFT_METHOD_AUTO : v->method;
        /* The adjoint of a scan keeps a block of spectra. */
        v->shuns_scan = sw_mul(v->window / v->hop, v->bins) > 128 * 128;
        p->bins *= w->bins;
    }
    sw_transform_axes(&p->plan->program, &(sw_transform_request){either, true, .separate = true});
}

/* Taps leave a rounding error that does not shrink with v. Near the unpadded end of a taper that
 * falls to 0, the division by v w would magnify it far more than an inverse FFT's. */
static bool weigh_samples(sw_dft *v, sw_arena *arena)
{
    if (!sw_taper_reach(v->taper) || v->taper == SWDFT_TAPER_HAMMING)
        return true;
    double *weights = sw_arena_take(arena, v->window, sizeof *weights);
    for (size_t j = 0; weights && j < v->window; j++)
        weights[j] = (double)sw_taper_weight(v, j);
    v->taper = SWDFT_TAPER_WEIGHTS;
    v->weights = weights;
    v->method = sw_method_obstacle(v, v->method) ? SWDFT_METHOD_AUTO : v->method;
    return weights;
}

bool sw_plan_synthesis(swdft_plan *plan, const swdft_desc *desc, double scale,
                       const sw_purpose *purpose)
{
    sw_program *program = &plan->program;
    sw_synthesis *own = sw_arena_take(&plan->arena, 1, sizeof *own);
    planner p = {plan, desc, own, scale, .bins = 1};
    if (!own)
        return false;
    own->rule.kind = purpose->rule ? purpose->rule->kind : SWDFT_RULE_GAIN;
    own->whole = !purpose->rule || own->rule.kind == SWDFT_RULE_EDIT;
    own->complex_result = sw_type_is_complex(plan->layout.type);
    choose_spectra(&p, purpose);
    for (size_t a = 0; !purpose->rule && a < desc->rank; a++)
        if (!weigh_samples(&p.synthesis[a], &plan->arena))
            return false;
    if (p.bins > UINT32_MAX) {
        plan->arena.failed_bytes = sw_mul(p.bins, 2 * program->kernels->vector_bytes);
        return false;
    }
    p.rows = p.bins / p.analysis[sw_last_pass(program, SW_SPECTRA)->axis].bins;
    const sw_transform_request request = {p.synthesis, true, .adjoint = true, .scale = 1 / scale};
    if (!sw_transform_passes(program, &own->backs[own->back_count++], &request, &plan->arena))
        return false;
    own->factor = own->backs[SW_SPECTRA].passes[0].scale;
    own->least_weight = pow(sw_epsilon(program->kernels), 2);
    for (size_t a = 0; a < desc->rank; a++) {
        own->factor *= fabs(sw_dft_step(&p.analysis[a]));
        if (!build_coverage(&p, a))
            return false;
    }
    if (purpose->rule && !build_filter(&p, purpose->rule))
        return false;
    /* No built-in rule looks at a phase. */
    for (size_t back = 0; own->whole && desc->phase_origin == SWDFT_PHASE_CENTER && back < 2;
         back++)
        if (!(own->turns[back] =
                  sw_turns_table(p.analysis, desc->rank, back, program->kernels, &plan->arena)))
            return false;
    program->synthesis = own;
    sw_synthesis_arrange(program, own);
    return true;
}
