/* The constants of Bluestein's algorithm: jk = (j^2 + k^2 - (k - j)^2) / 2 makes any DFT a
 * convolution with a chirp. */
#ifndef SW_PASS_CHIRP_FILTER_H
#define SW_PASS_CHIRP_FILTER_H

#include "pass/steps.h"

/* What the convolution of a pass transforms: its samples, or pairs of them. */
static inline sw_dft sw_chirped_dft(const sw_pass *pass, const sw_dft *dft)
{
    return pass->steps[pass->step_count - 1].kind == SW_STEP_UNPAIR ? sw_dft_of_pairs(dft) : *dft;
}

/* exp(-i pi j^2 / grid) for each j, times the tone of a point of the grid. */
static inline sw_roots sw_chirp(const sw_dft *dft, size_t point)
{
    return sw_roots_open(2 * dft->grid, 0, 1 + 2 * point, 2);
}

/* True for the step between the two FFTs. */
static inline bool sw_is_chirp_filter(const sw_step *step)
{
    return step->kind == SW_STEP_CHIRP && step->chirp.conjugate && step->span > 1;
}

typedef bool (*sw_build_fn)(sw_pass *pass, const sw_dft *dft, bool real, sw_arena *arena);

/* Fills that step's table, the spectrum of the chirp. It is found in a wider type than the pass's,
 * so that it adds no error, unless that would be slow. `build` is sw_pass_build. False if memory
 * runs out. */
bool sw_chirp_filter_fill(const sw_builder *builder, const sw_step *step, sw_build_fn build);

#endif
