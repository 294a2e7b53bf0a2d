#include "api/room.h"

#include "api/error.h"
#include "ops/average/op.h"
#include "ops/features/kinds.h"
#include "ops/features/reducers.h"
#include "ops/spectra/op.h"
#include "ops/synthesis/op.h"
#include "pass/scan.h"
#include "plan/build.h"

#include <stdio.h>

#define NOT_WORTH_ASKING (16 * SW_MIB)
#define BYTES_PER_FEATURE_BIN 16 /* the planner lists every bin that features may look at */
#define BYTES_PER_SUM 8          /* of an average */
#define BYTES_PER_SAMPLE 24      /* of the weights that synthesis divides by */

/* Total power comes from the samples alone, whatever nfft is. */
static bool may_need_no_bins(const swdft_desc *desc)
{
    for (size_t i = 0; i < desc->feature_count; i++)
        if (SW_BAND_FEATURES & SW_KIND(desc->features[i].kind))
            return false;
    return desc->feature_count && desc->detrend == SWDFT_DETREND_NONE;
}

/* Reals in the tables and buffers of one pass, with any method. */
static size_t least_reals(const sw_dft *s)
{
    return sw_add(s->window, s->grid);
}

/* What a matrix or a scan with long blocks would make of them. */
static size_t most_reals(const sw_dft *s)
{
    const bool has_matrix = !s->grid || s->method == SWDFT_METHOD_SCAN;
    return sw_max(least_reals(s), has_matrix ? sw_mul(s->window, s->bins) : 0);
}

/* A lower bound, so that nothing which could run is refused. */
static size_t least_bytes(const swdft_plan *plan, const swdft_desc *desc, const sw_purpose *purpose)
{
    const size_t real_bytes = plan->program.kernels->real_bytes;
    const bool no_bins = may_need_no_bins(desc);
    size_t reals = 0, bins = 1;
    for (const sw_dft *s = plan->asked; s < plan->asked + desc->rank; s++) {
        reals = sw_add(reals, no_bins ? s->window : least_reals(s));
        bins = sw_mul(bins, s->bins);
    }
    /* A filter's built-in rules take a spectrum row by row. */
    const size_t per_bin = no_bins || purpose->rule ? 0
                           : desc->feature_count    ? BYTES_PER_FEATURE_BIN
                           : plan->program.counts   ? BYTES_PER_SUM + real_bytes
                                                    : sw_type_bytes(plan->layout.type);
    return sw_add(sw_mul(reals, real_bytes), sw_mul(bins, per_bin));
}

static bool needs_every_bin(const swdft_desc *desc)
{
    for (size_t i = 0; !may_need_no_bins(desc) && i < desc->feature_count; i++)
        if (sw_band_is_whole(&desc->features[i]) &&
            desc->features[i].kind != SWDFT_FEATURE_COVERAGE)
            return true;
    return !desc->feature_count;
}

/* The tables, one thread's workspace and the result of one window. A map has no sketch, and
 * synthesis none until its options are checked, so an average stands in for them: it has the same
 * passes, and holds no more. */
static size_t sketched_bytes(const swdft_plan *plan, const swdft_desc *desc,
                             const sw_purpose *purpose)
{
    /* A stream's workspace has its results. */
    if (purpose->op == &sw_spectra_op || plan->program.counts)
        return sw_add(sw_plan_sketch(plan, desc, purpose),
                      purpose->stream ? 0 : plan->layout.window_bytes);
    size_t samples = 0;
    for (const sw_dft *s = plan->asked; s < plan->asked + desc->rank; s++)
        samples = sw_add(samples, s->window);
    const size_t lists =
        !desc->feature_count ? sw_mul(samples, BYTES_PER_SAMPLE)
        : may_need_no_bins(desc)
            ? 0
            : sw_features_list_bytes(desc, plan->asked, plan->program.kernels->real_bytes);
    const sw_purpose average = {&sw_average_op, .stream = purpose->stream};
    return sw_add(needs_every_bin(desc) ? sw_plan_sketch(plan, desc, &average) : 0, lists);
}

typedef struct advice {
    char text[160];
} advice;

/* It is about the axis with the longest tables. */
static advice advice_for(const swdft_plan *plan)
{
    size_t axis = 0;
    for (size_t a = 1; a < plan->layout.rank; a++)
        if (most_reals(&plan->asked[a]) > most_reals(&plan->asked[axis]))
            axis = a;
    const sw_dft *s = &plan->asked[axis];
    advice a;
    const bool has_long_blocks =
        !sw_scan_may_cut(s) && (plan->program.op == &sw_synthesis_op ||
                                sw_scan_block_without_fft(s, s->hop, SIZE_MAX) == s->window);
    if (s->method == SWDFT_METHOD_SCAN && has_long_blocks)
        snprintf(a.text, sizeof a.text,
                 "a scan has a table of window (%zu) times bins (%zu), so leave the method at auto",
                 s->window, s->bins);
    else if (s->method == SWDFT_METHOD_SCAN)
        snprintf(a.text, sizeof a.text,
                 "a scan needs many times the room of an FFT, so leave the method at auto");
    else if (!s->grid)
        snprintf(a.text, sizeof a.text,
                 "choose fewer frequencies than %zu, or use a window shorter than %zu", s->bins,
                 s->window);
    else if (s->grid > s->window)
        snprintf(a.text, sizeof a.text, "lower nfft (%zu), or choose only the frequencies you need",
                 s->grid);
    else
        snprintf(a.text, sizeof a.text, "use a window shorter than %zu", s->window);
    return a;
}

static swdft_status check_fit(const swdft_plan *plan, size_t bytes)
{
    if (!bytes || sw_memory_could_hold(bytes))
        return SWDFT_OK;
    return SW_FAIL(SWDFT_ERROR_MEMORY,
                   "out of memory: the plan's tables and one window need at least %.1f GiB, which "
                   "is more than this process can have; %s",
                   (double)bytes / (double)(SW_KIB * SW_MIB), advice_for(plan).text);
}

static bool is_worth_asking(const swdft_plan *plan, const swdft_desc *desc, size_t least)
{
    for (const sw_dft *s = plan->asked; s < plan->asked + desc->rank; s++)
        least = sw_max(least, most_reals(s));
    return least >= NOT_WORTH_ASKING;
}

swdft_status sw_check_room(const swdft_plan *plan, const swdft_desc *desc,
                           const sw_purpose *purpose)
{
    const size_t least = least_bytes(plan, desc, purpose);
    if (!is_worth_asking(plan, desc, least))
        return SWDFT_OK;
    const swdft_status status = check_fit(plan, least);
    return status ? status : check_fit(plan, sketched_bytes(plan, desc, purpose));
}

swdft_status sw_check_room_for_synthesis(const swdft_plan *plan, const swdft_desc *desc,
                                         const sw_purpose *purpose)
{
    return is_worth_asking(plan, desc, least_bytes(plan, desc, purpose))
               ? check_fit(plan, sw_plan_sketch(plan, desc, purpose))
               : SWDFT_OK;
}

static swdft_status advise(size_t bytes, const char *purpose, const char *first, const char *text)
{
    const swdft_status status = sw_out_of_memory(bytes, purpose);
    char cause[128];
    snprintf(cause, sizeof cause, "%s", swdft_last_error());
    return SW_FAIL(status, "%s; %s%s", cause, first, text);
}

swdft_status sw_lacks_room(const swdft_plan *plan, size_t bytes, const char *purpose)
{
    return advise(bytes, purpose, "", advice_for(plan).text);
}

swdft_status sw_lacks_workspace(const swdft_plan *plan, size_t bytes)
{
    if (plan->program.holes.missing == SWDFT_MISSING_FILL)
        return advise(
            bytes, "the workspace", "",
            "missing fill copies the input, so run it in smaller regions or use missing zero");
    if (plan->program.schedule == SWDFT_SCHEDULE_WHOLE)
        return advise(bytes, "the workspace", "", "use the tiled schedule");
    return advise(bytes, "the workspace", plan->layout.workers > 1 ? "use fewer threads, or " : "",
                  advice_for(plan).text);
}
