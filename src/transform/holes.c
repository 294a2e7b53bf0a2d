#include "transform/holes.h"

#include <string.h>

#define DEFAULT_COVERAGE 0.5
#define LEAST_FLAGS (8 * SW_KIB)
#define SPARE_FLAGS ((size_t)16) /* after a line, for whole vectors and words */
#define MOST_LANES 16

/* The test is on the very quotient that the feature reports in double precision. */
static size_t fewest_present(size_t samples, double coverage)
{
    if (coverage <= SWDFT_ANY_COVERAGE)
        return 0;
    size_t low = 0, high = samples;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if ((double)middle / (double)samples >= coverage)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

void sw_holes_measure(sw_program *program, const swdft_desc *desc)
{
    sw_holes *holes = &program->holes;
    const bool may_lack = desc->type <= SWDFT_FLOAT32 && !program->reads_spectra;
    *holes = (sw_holes){may_lack ? desc->missing : SWDFT_MISSING_OMIT, .samples = 1};
    for (size_t i = 0; i < desc->feature_count; i++)
        holes->reported |= desc->features[i].kind == SWDFT_FEATURE_COVERAGE;
    for (size_t a = 0; a < desc->rank; a++)
        holes->samples = sw_mul(holes->samples, desc->window[a]);
    const double coverage = desc->min_coverage != 0 ? desc->min_coverage : DEFAULT_COVERAGE;
    holes->allowed =
        holes->samples - (holes->missing ? fewest_present(holes->samples, coverage) : 0);
    for (size_t i = 0; i < program->source_count; i++)
        program->sources[i].zeroes = holes->missing == SWDFT_MISSING_ZERO;
}
