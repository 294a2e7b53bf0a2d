/* Which bins a feature looks at, and how much each counts. */
#ifndef SW_FEATURES_BANDS_H
#define SW_FEATURES_BANDS_H

#include "ops/features/kinds.h"
#include "pass/dft.h"
#include "platform/memory.h"

/* The last axes with a window or several bins, last first. Returns how many of two there are. */
size_t sw_windowed_axes(const sw_dft *dfts, size_t rank, size_t axes[2]);

/* The power of two nearest below the highest sample rate of a windowed axis. Bands hold frequencies
 * in this unit, so that their products with powers stay in range. */
double sw_frequency_unit(const sw_dft *dfts, size_t rank);

static inline bool sw_is_nyquist(const sw_dft *natural, size_t bin)
{
    return bin && 2 * bin == natural->grid;
}

/* Over all those bins, in row-major order. */
typedef struct sw_band {
    sw_reduction reduction;
    bool *members;
    double *numbers; /* as the reduction takes them; null for a peak */
    size_t size;     /* bins of the two-sided spectrum, also those of weight 0 */
} sw_band;

/* These are false if memory runs out. The first makes an empty band. */
bool sw_band_open(sw_band *band, sw_reduction reduction, size_t bins, sw_arena *arena);
bool sw_band_of(sw_band *band, const swdft_desc *desc, const sw_dft *asked,
                const swdft_feature *feature, sw_arena *arena);

#endif
