#include "transform/lone.h"

#include "pass/recipe.h"
#include "pass/scan.h"

#include <stdlib.h>
#include <string.h>

/* The points of an axis's transform, times those that are held. Beyond it, bundles have left the
 * caches, and are no faster than lone windows. */
#define LONG_AXIS ((size_t)13 << 14)
/* A signal's lone windows reduce as fast as bundles from so many points on, if they share little.
 * Bluestein's algorithm gets there sooner. */
#define LONG_FFT 4096
#define LONG_CHIRP 500
#define SLIGHT_OVERLAP 32
/* So do those of a volume with so many samples and so little overlap, if it has radix 11 or 13. */
#define SLOW_VOLUME 16384
#define VOLUME_OVERLAP 4
#define HELD_BY_ONE_PASS 24 /* whose tree has all the bins in one row */
#define HELD_BY_TWO_TREES 32
#define HELD_BY_TWO_TRENDS 8
#define DENSE_OVERLAP 16
#define CHIRP_POINTS 3 /* for each of a grid that takes Bluestein's algorithm */
#define FFT_PRODUCTS 8 /* for each point, in the time of a scan's products */
#define MOST_BYTES (32 * SW_MIB)
#define USUAL_BUNDLE 64 /* bytes, with AVX2 */

sw_bundling sw_bundling_asked(void)
{
    const char *name = getenv("SWDFT_BUNDLES");
    if (!name || !*name)
        return SW_BUNDLING_AUTO;
    return !strcmp(name, "lone")   ? SW_BUNDLING_LONE
           : !strcmp(name, "wide") ? SW_BUNDLING_WIDE
                                   : SW_BUNDLING_UNKNOWN;
}

static size_t wanted_bins(const sw_dft *dfts, bool *const *wanted, size_t axis)
{
    size_t count = wanted ? 0 : dfts[axis].bins;
    for (size_t k = 0; wanted && k < dfts[axis].bins; k++)
        count += wanted[axis][k];
    return count;
}

static bool chirps(const sw_dft *dft)
{
    return dft->grid && !sw_has_levels(dft->grid);
}

static bool reduces_alone(const sw_dft *dft)
{
    return dft->hop >= dft->window / SLIGHT_OVERLAP &&
           dft->grid >= (chirps(dft) ? LONG_CHIRP : LONG_FFT);
}

static bool is_long(const sw_dft *dft, size_t bins, size_t held, bool reduced_signal)
{
    /* Sliding sums for a few bins leave too little work for each window alone. */
    if (sw_mul(sw_mul(bins, dft->hop), FFT_PRODUCTS) < dft->window)
        return false;
    const size_t points = sw_max(dft->window, sw_mul(dft->grid, chirps(dft) ? CHIRP_POINTS : 1));
    return sw_mul(points, held) >= LONG_AXIS || (reduced_signal && reduces_alone(dft));
}

/* For bundles of so many bytes. */
static bool two_trees_exceed_budget(const sw_program *program, const sw_transform_request *request,
                                    size_t bundle)
{
    const sw_dft *dft = &request->dfts[program->pass_axes[0]];
    const size_t held = HELD_BY_TWO_TREES + (request->detrends ? HELD_BY_TWO_TRENDS : 0);
    return program->source_count > 1 && program->pass_count == 1 &&
           dft->hop <= dft->window / DENSE_OVERLAP &&
           sw_mul(sw_mul(dft->bins, bundle), held) >= program->budget;
}

/* Chosen frequencies are scanned at a small hop, and each has many sums. */
static bool scan_exceeds_budget(const sw_program *program, const sw_dft *dft, size_t bundle)
{
    const bool scans =
        program->pass_count == 1 && !dft->grid && dft->hop <= dft->window / DENSE_OVERLAP &&
        dft->method != SWDFT_METHOD_DIRECT && !sw_method_obstacle(dft, SWDFT_METHOD_SCAN);
    return scans && sw_mul(sw_scan_saved_values(dft), bundle * program->source_count) >=
                        program->budget / 3 * 2;
}

/* Only bin lanes have code of their own for those radices. */
static bool is_slow_volume(const sw_program *program, const sw_transform_request *request)
{
    const sw_dft *last = &request->dfts[program->pass_axes[program->pass_count - 1]];
    return request->reduces && program->pass_count > 2 && program->holes.samples >= SLOW_VOLUME &&
           last->grid && (last->grid % 11 == 0 || last->grid % 13 == 0) &&
           last->window / last->hop <= VOLUME_OVERLAP;
}

static bool leaves_lanes_idle(const sw_program *program, const sw_transform_request *request)
{
    for (size_t p = 0; p < program->pass_count; p++)
        if (!request->dfts[program->pass_axes[p]].grid)
            return false;
    return request->most_abreast &&
           request->most_abreast <= sw_width(program->kernels, SW_LAYOUT_POSITIONS) / 2;
}

const sw_kernels *sw_bundle_kernels(const sw_program *program, const sw_transform_request *request)
{
    const sw_kernels *kernels = program->kernels;
    if (sw_bundling_asked() != SW_BUNDLING_AUTO)
        return sw_bundling_asked() == SW_BUNDLING_LONE ? kernels->lone : kernels;
    const sw_dft *dfts = request->dfts, *first = &dfts[program->pass_axes[0]];
    if (leaves_lanes_idle(program, request) || is_slow_volume(program, request) ||
        scan_exceeds_budget(program, first, USUAL_BUNDLE))
        return kernels->lone;
    const size_t held = request->held;
    size_t values = sw_max(held, program->pass_count == 1 ? HELD_BY_ONE_PASS : 0);
    for (size_t p = 0; p < program->pass_count; p++) {
        const sw_dft *dft = &dfts[program->pass_axes[p]];
        const size_t bins = wanted_bins(dfts, request->wanted, program->pass_axes[p]);
        if (is_long(dft, bins, held, request->reduces && program->pass_count == 1))
            return kernels->lone;
        values = sw_mul(values, p ? sw_max(dft->window, bins) : bins);
    }
    if (sw_mul(values, USUAL_BUNDLE) >= MOST_BYTES ||
        (request->detrends && first->grid &&
         two_trees_exceed_budget(program, request, USUAL_BUNDLE)))
        return kernels->lone;
    /* Tiles and tables of the space need the rest. */
    const size_t room = sw_min(program->budget, MOST_BYTES) / 5 * 4;
    const bool too_wide = kernels->isa == SW_ISA_AVX512 &&
                          (sw_mul(values, 2 * kernels->vector_bytes) >= room ||
                           two_trees_exceed_budget(program, request, 2 * kernels->vector_bytes) ||
                           scan_exceeds_budget(program, first, 2 * kernels->vector_bytes));
    return too_wide ? sw_kernels_get(SW_ISA_AVX2, sw_is_single(kernels)) : kernels;
}
