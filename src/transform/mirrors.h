/* Real data has the same power at f and at -f, a bin's mirror image. An operation whose spectra
 * nobody sees computes only one of the two. */
#ifndef SW_TRANSFORM_MIRRORS_H
#define SW_TRANSFORM_MIRRORS_H

#include "pass/dft.h"

/* True if the spectrum has a mirror image of every bin. */
bool sw_has_mirrors(const swdft_desc *desc, const sw_dft *asked);

/* The bins to compute, in natural order, for those that were `asked`. */
void sw_halve_dfts(const swdft_desc *desc, const sw_dft *asked, sw_dft *computed);

/* Where a layout holds the bin with these points, or else its mirror image. */
size_t sw_index_in(const sw_dft *layout, size_t rank, const size_t *points);

#endif
