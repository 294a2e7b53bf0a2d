/* Builds the weight tables of the features. */
#ifndef SW_BANDS_H
#define SW_BANDS_H

#include "engine/features.h"
#include "plan/spectrum.h"
#include "platform/memory.h"

/* The last axes with a window or several bins, last first. Returns how many of two there are. */
size_t sw_windowed_axes(const sw_spectrum *spectra, size_t rank, size_t axes[2]);

/* The bins to compute for the features of the bins `asked`. Real data on a grid needs only half. */
void sw_feature_spectra(const swdft_desc *desc, const sw_spectrum *asked, sw_spectrum *computed);

/* Null if memory runs out, or if a peak or a ratio has no bin in its band: *empty is then that
 * feature's index, and otherwise left alone. desc->features must have full-sized elements. */
sw_features *sw_features_build(const swdft_desc *desc, const sw_spectrum *asked,
                               const sw_kernels *kernels, double scale, sw_arena *arena,
                               size_t *empty);

#endif
