/* docs/inverse.md, written plainly in long double. It shares no code with the library. */
#ifndef TEST_REFERENCE_INVERSE_H
#define TEST_REFERENCE_INVERSE_H

#include "trip.h"

typedef struct expectation {
    exact value;
    long double error; /* what rounding may add; infinite where the contract allows any value */
    bool weightless;   /* or missing, and so as it was */
    bool unfiltered;   /* it is present, and has lost its weight to holes */
} expectation;

/* One for each sample; free them. Denoising needs its sigma or sigmas. */
expectation *reference_samples(const trip *t);

/* The definition's denominator at each sample, with no window left out; free it. */
long double *reference_weights(const trip *t);

/* The inverse DFT's factor on a bin of an axis: the step between frequencies, or twice that if the
 * bin also stands for its mirror image. */
long double reference_bin_weight(const swdft_desc *d, size_t axis, size_t bin);

#endif
