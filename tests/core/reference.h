/* The contract, written plainly in long double. It shares no code with the library. */
#ifndef TEST_REFERENCE_H
#define TEST_REFERENCE_H

#include "support.h"

size_t reference_positions(const swdft_desc *d, size_t axis);
size_t reference_bins(const swdft_desc *d, size_t axis);
/* A bin's frequency in cycles per sample, and in cycles per unit. */
long double reference_cycles(const swdft_desc *d, size_t axis, size_t bin);
long double reference_frequency(const swdft_desc *d, size_t axis, size_t bin);
/* The sample of a window that phases refer to. */
size_t reference_origin(const swdft_desc *d, size_t axis);
long double reference_taper(const swdft_desc *d, size_t axis, size_t sample);
/* The factor that the norm or the scaling puts on each coefficient. */
long double reference_scale(const swdft_desc *d);
/* The further factor on the power of a bin, in row-major order, that stands for its mirror image.
 */
long double reference_doubling(const swdft_desc *d, size_t bin);

/* The sum of x[j * stride] y[j]. */
exact reference_dot(const exact *x, size_t stride, const exact *y, size_t count);

/* A sample of the window at a position, which may lie in the padding. */
exact reference_sample(const problem *p, const size_t *position, const size_t *offset);

/* The share of its samples that are present. */
double reference_coverage(const problem *p, const size_t *position);

/* Whether the window has a result, under the description's `missing` and `min_coverage`. */
bool reference_is_finite(const problem *p, const size_t *position);

/* What detrending removes from each sample of the window at a position; free it. */
exact *reference_trend(const problem *p, const size_t *position);

/* The complex spectrum of the window at a position; free it. *size receives the scaled L2 norm of
 * the samples, to which rounding errors in each bin are proportional. */
exact *reference_window(const problem *p, const size_t *position, long double *size);

/* How far a spectrum in the form of d->output is from the complex one of that size, in units of the
 * last place. A correct one has at most REFERENCE_UNITS. */
#define REFERENCE_UNITS 10
double reference_error(const swdft_desc *d, const swdft_layout *layout, const void *got,
                       const exact *wanted, long double size);

#endif
