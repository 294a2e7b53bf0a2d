/* Bluestein's algorithm. With c(j) = exp(-pi i j^2 / grid), bin k is c(k) times the convolution of
 * x(j) c(j) with the conjugate of c. The inverse FFT is a forward one between two conjugations. */
#ifndef SW_PASS_CHIRP_FILTER_H
#define SW_PASS_CHIRP_FILTER_H

#include "pass/steps.h"

static inline sw_exact sw_chirp(const sw_dft *dft, size_t j)
{
    return sw_quick_root(j, j, 2 * dft->grid);
}

/* The factors between the two FFTs, whose length is a power of two times 1, 3 or 5. They are found
 * in a wider type than the pass's, so that they add no error. False if memory runs out. */
bool sw_chirp_filter_fill(const sw_builder *builder, void *table, size_t length);

#endif
