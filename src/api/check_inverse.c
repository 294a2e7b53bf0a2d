#include "api/check_inverse.h"

#include "api/check.h"
#include "api/error.h"
#include "ops/synthesis/noise.h"
#include "ops/synthesis/plan.h"
#include "options/rules.h"
#include "options/tapers.h"
#include "pass/tapers.h"

#include <math.h>
#include <stdio.h>

#define UNEVENNESS 1e-4 /* of a step: room for lists that were rounded to single precision */

static swdft_status check_frequencies(const sw_dft *s, size_t a)
{
    if (s->grid)
        return SWDFT_OK;
    const double step = s->bins > 1 ? sw_dft_step(s) : 0;
    if (step == 0)
        return SW_REFUSE("axis %zu: the frequencies have no step to invert them by: give two or "
                         "more, evenly spaced",
                         a);
    for (size_t k = 0; k < s->bins; k++)
        if (!(fabs(sw_dft_cycles(s, k) - sw_dft_cycles(s, 0) - (double)k * step) <=
              UNEVENNESS * fabs(step)))
            return SW_REFUSE("axis %zu: the frequencies are uneven at entry %zu (%g): only an "
                             "evenly spaced list can be inverted",
                             a, k, s->frequencies[k]);
    return SWDFT_OK;
}

static swdft_status check_synthesis(const swdft_desc *tapers, size_t a)
{
    const swdft_status status = sw_check_taper(tapers, a);
    char cause[256];
    snprintf(cause, sizeof cause, "%s", swdft_last_error());
    return status ? SW_FAIL(status, "synthesis, %s", cause) : SWDFT_OK;
}

static swdft_status check_cover(const sw_dft *w, const sw_dft *v, size_t a, double epsilon)
{
    if (w->hop > w->window)
        return SW_REFUSE("axis %zu: the hop (%zu) leaves gaps between windows: it can be at most "
                         "the window (%zu)",
                         a, w->hop, w->window);
    const size_t gap = sw_find_gap(w, v, epsilon);
    if (gap < w->hop)
        return SW_REFUSE("axis %zu: the taper and the hop (%zu) leave gaps: sample %zu of each "
                         "window has no weight. Use %sa taper that is not zero there",
                         a, w->hop, gap, w->hop > 1 ? "a smaller hop, or " : "");
    return SWDFT_OK;
}

static swdft_status check_smooth(const swdft_plan *plan, size_t smooth)
{
    if (smooth && smooth % 2 == 0)
        return SW_REFUSE("rule: smooth is %zu, but must be odd, to have a middle bin", smooth);
    for (size_t a = 0; smooth > 1 && a < plan->layout.rank; a++)
        if (!plan->asked[a].grid)
            return SW_REFUSE("rule: smooth needs the whole spectrum, but axis %zu has chosen "
                             "frequencies",
                             a);
    return SWDFT_OK;
}

static swdft_status check_rule(const swdft_plan *plan, const swdft_rule *rule)
{
    const size_t bins = plan->layout.window_values;
    const swdft_status status = sw_check_fields(&sw_rule_fields, rule, plan->layout.rank, "rule: ");
    if (!status && rule->kind == SWDFT_RULE_GOLDSTEIN)
        return check_smooth(plan, rule->smooth);
    if (status || rule->kind != SWDFT_RULE_GAIN)
        return status;
    if (!rule->gain)
        return SW_NULL("rule.gain");
    for (size_t i = 0; i < bins << !!rule->complex_gain; i++)
        if (!isfinite(rule->gain[i]))
            return SW_REFUSE("entry %zu of the rule's gain is %g", i >> !!rule->complex_gain,
                             rule->gain[i]);
    return SWDFT_OK;
}

swdft_status sw_check_synthesis(const swdft_plan *plan, const swdft_desc *desc,
                                const sw_purpose *purpose)
{
    const swdft_desc tapers = sw_synthesis_desc(desc, purpose->synthesis);
    swdft_status status =
        purpose->synthesis
            ? sw_check_fields(&sw_synthesis_fields, purpose->synthesis, desc->rank, "synthesis, ")
            : SWDFT_OK;
    for (size_t a = 0; !status && a < desc->rank; a++) {
        if ((status = check_frequencies(&plan->asked[a], a)) ||
            (status = check_synthesis(&tapers, a)))
            break;
        sw_dft v = sw_dft_of(&tapers, a);
        if (a > sw_halved_axis(desc) && !sw_dft_is_batch(&v))
            return SW_REFUSE("synthesis, axis %zu: one of channel_axes cannot have weights", a);
        sw_arena weights = {0};
        status = sw_taper_keep(&v, &plan->asked[a], &weights)
                     ? check_cover(&plan->asked[a], &v, a, sw_epsilon(plan->program.kernels))
                     : sw_out_of_memory(weights.failed_bytes, "the taper");
        sw_arena_release(&weights);
    }
    return status || !purpose->rule ? status : check_rule(plan, purpose->rule);
}

/* Among `count` entries from `first` on. */
static swdft_status check_amounts(const double *values, size_t first, size_t count,
                                  const char *name)
{
    for (size_t i = first; i < first + count; i++)
        if (!(values[i] >= 0 && values[i] <= DBL_MAX))
            return SW_REFUSE("entry %zu of %s is %g, but each must be finite and 0 or more", i,
                             name, values[i]);
    return SWDFT_OK;
}

swdft_status sw_check_amounts(const swdft_plan *plan, const swdft_job *job, const sw_box *region)
{
    const sw_source *source = plan->program.sources;
    if (job->sigmas)
        return check_amounts(job->sigmas, 0, sw_item_count(source), "sigmas");
    if (!job->alphas)
        return SWDFT_OK;
    /* The slices that the region's windows hold, or their reflections do. */
    const sw_axis *axis = source->axes;
    const size_t reach = 2 * axis->window,
                 first = region->first[0] - sw_min(region->first[0], reach);
    const size_t end = sw_min(region->first[0] + region->count[0] + reach, axis->length);
    const size_t slice = sw_box_volume(&plan->program.extent, source->rank) / axis->length;
    return check_amounts(job->alphas, first * slice, (end - first) * slice, "alphas");
}

swdft_status sw_check_invertible(const swdft_desc *desc, bool filter)
{
    if (desc->feature_count)
        return SW_REFUSE("features cannot be inverted: leave feature_count at 0");
    if (desc->output != SWDFT_OUTPUT_COMPLEX)
        return SW_REFUSE("only complex spectra can be inverted: leave output at complex");
    if (desc->scaling != SWDFT_SCALING_NONE)
        return SW_REFUSE("scaling is for powers, which cannot be inverted: leave it at none");
    if (desc->schedule == SWDFT_SCHEDULE_WHOLE)
        return SW_REFUSE("the whole-array schedule has no inverse: leave schedule at tiled");
    if (!filter && desc->detrend != SWDFT_DETREND_NONE)
        return SW_REFUSE(
            "detrend has removed the means or slopes, so these spectra cannot be inverted: "
            "transform without it, or use a filter, which puts them back");
    return SWDFT_OK;
}
