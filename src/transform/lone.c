#include "transform/lone.h"

#include <stdlib.h>
#include <string.h>

#define LONG_AXIS ((size_t)1 << 14)   /* points of its transform */
#define LARGE_STAGE ((size_t)1 << 17) /* values that one window gives the last pass */
#define FFT_PRODUCTS 8                /* for each point, in the time of a scan's products */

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

bool sw_goes_lone(const sw_program *program, const sw_dft *dfts, bool *const *wanted)
{
    if (sw_bundling_asked() != SW_BUNDLING_AUTO)
        return sw_bundling_asked() == SW_BUNDLING_LONE;
    size_t stage = 1;
    for (size_t p = 0; p < program->pass_count; p++) {
        const sw_dft *dft = &dfts[program->pass_axes[p]];
        const size_t bins = wanted_bins(dfts, wanted, program->pass_axes[p]);
        /* Sliding sums for a few bins leave too little work for each window alone. */
        const bool slides = sw_mul(sw_mul(bins, dft->hop), FFT_PRODUCTS) < dft->window;
        if (sw_max(dft->window, dft->grid) >= LONG_AXIS && !slides)
            return true;
        stage = sw_mul(stage, p ? sw_max(dft->window, bins) : bins);
    }
    return stage >= LARGE_STAGE;
}
