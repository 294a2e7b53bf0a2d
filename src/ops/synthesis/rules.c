#include "ops/synthesis/rules.h"

#include "options/rules.h"
#include "pass/tapers.h"

#include <math.h>

/* Denoising halves a bin with this many times the noise's power. On photographs and textures with
 * deviations of 10 to 25 in 255, that is within 0.1 dB of the best limit. */
#define DENOISE_LIMIT 5.5
/* A power that leaves the range is then far from the threshold, so no unit need be multiplied in.
 */
#define ORDINARY 0x1p40

/* For a rule whose coefficients of interest have about this magnitude. */
static double unit_for(const sw_kernels *kernels, double magnitude)
{
    const int most = (sw_is_single(kernels) ? FLT_MAX_EXP : DBL_MAX_EXP) - 2;
    const int exponent = magnitude > 0 ? ilogb(magnitude) : 0;
    return ldexp(1, exponent > most ? -most : exponent < -most ? most : -exponent);
}

/* The caller's gain for a computed bin, or for its mirror image. */
static sw_exact gain_at(const sw_rule_setting *s, const swdft_rule *rule, size_t index,
                        bool mirrored)
{
    size_t place = 0, stride = 1;
    for (size_t a = s->program->rank; a-- > 0; index /= s->computed[a].bins) {
        const sw_dft *asked = &s->problem->asked[a];
        size_t bin = index % s->computed[a].bins;
        if (asked->grid)
            bin = ((mirrored ? asked->grid - bin : bin) + asked->rotation) % asked->grid;
        place += bin * stride;
        stride *= asked->bins;
    }
    return rule->complex_gain ? (sw_exact){rule->gain[2 * place], rule->gain[2 * place + 1]}
                              : (sw_exact){rule->gain[place], 0};
}

static bool prepare_gain(const sw_rule_setting *s, const swdft_rule *rule, sw_synthesis *own)
{
    const size_t rows = s->program->rows.count, bins = rows * sw_last_pass(s->program)->bins;
    const sw_kernels *kernels = s->program->kernels;
    void *gains = sw_arena_take(s->problem->arena, bins, 2 * kernels->real_bytes);
    bool halved = false;
    for (size_t a = 0; a < s->program->rank; a++)
        halved = halved || s->computed[a].bins < s->problem->asked[a].bins;
    for (size_t index = 0; gains && index < bins; index++) {
        sw_exact gain = gain_at(s, rule, index, false);
        /* Only the real part of the result is kept, and that sees the mean of both images. */
        if (halved) {
            const sw_exact image = gain_at(s, rule, index, true);
            gain = (sw_exact){(gain.re + image.re) / 2, (gain.im - image.im) / 2};
        }
        const size_t by_row = index % rows * (bins / rows) + index / rows;
        sw_store_complex(kernels, gains, s->program->width > 1 ? by_row : index, gain);
    }
    own->rule.gain_pitch = rows * 2 * kernels->real_bytes;
    return (own->rule.gains = gains);
}

static bool prepare_threshold(const sw_rule_setting *s, const swdft_rule *rule, sw_synthesis *own)
{
    const bool ordinary = rule->threshold > 1 / ORDINARY && rule->threshold < ORDINARY;
    own->rule.unit = ordinary ? 1 : unit_for(s->program->kernels, rule->threshold);
    own->rule.a = pow(rule->threshold * own->rule.unit, 2);
    return true;
}

static bool prepare_subtract(const sw_rule_setting *s, const swdft_rule *rule, sw_synthesis *own)
{
    own->rule.unit = unit_for(s->program->kernels, sqrt(rule->noise_power));
    own->rule.a = rule->noise_power * own->rule.unit * own->rule.unit;
    own->rule.b = rule->noise_power > 0 ? rule->floor : fmax(rule->floor, 1);
    return true;
}

static bool prepare_goldstein(const sw_rule_setting *s, const swdft_rule *rule, sw_synthesis *own)
{
    own->rule.a = rule->alpha / 2;
    if (!sw_rule_smooths(rule))
        return true;
    const size_t passes = s->program->pass_count, *axes = s->program->pass_axes;
    sw_smoothing *smoothing = sw_arena_take(s->problem->arena, 1, sizeof *smoothing);
    if (!smoothing)
        return false;
    *smoothing = (sw_smoothing){passes, .grid = s->computed[axes[0]].grid, sw_max(rule->smooth, 1),
                                rule->normalize};
    for (size_t p = 0; p < passes; p++)
        smoothing->bins[passes - 1 - p] = s->computed[axes[p]].bins;
    own->rule.smoothing = smoothing;
    return true;
}

void sw_rule_for_noise(sw_rule *rule, const sw_kernels *kernels, double noise_power, double sigma)
{
    const double limit = sqrt(noise_power) * fmax(sigma, DBL_MIN);
    rule->unit = unit_for(kernels, fmax(limit, DBL_MIN));
    const double scaled = limit * rule->unit;
    rule->a = fmin(1 / (scaled * scaled), sw_is_single(kernels) ? FLT_MAX : DBL_MAX);
}

static bool prepare_denoise(const sw_rule_setting *s, const swdft_rule *rule, sw_synthesis *own)
{
    own->noise_power = DENOISE_LIMIT * s->problem->scale * s->problem->scale;
    for (const sw_dft *dft = s->computed; dft < s->computed + s->program->rank; dft++)
        own->noise_power *= (double)sw_taper_sum(dft, true);
    sw_rule_for_noise(&own->rule, s->program->kernels, own->noise_power, rule->sigma);
    own->estimates_noise = rule->sigma == 0;
    return true;
}

const sw_rule_type sw_rule_types[] = {
    [SWDFT_RULE_GAIN] = {.prepare = prepare_gain},
    [SWDFT_RULE_THRESHOLD] = {.prepare = prepare_threshold},
    [SWDFT_RULE_SUBTRACT] = {.prepare = prepare_subtract},
    [SWDFT_RULE_GOLDSTEIN] = {.takes_alphas = true, .prepare = prepare_goldstein},
    [SWDFT_RULE_DENOISE] = {.removes_mean = true, .prepare = prepare_denoise},
    [SWDFT_RULE_EDIT] = {.calls_back = true},
};

_Static_assert(sizeof sw_rule_types / sizeof *sw_rule_types ==
                   sizeof sw_rule_rows / sizeof *sw_rule_rows,
               "every rule needs its type");
