/* The weights of each taper, and the taps of those that are cosine sums. */
#ifndef SW_PASS_TAPERS_H
#define SW_PASS_TAPERS_H

#include "pass/dft.h"
#include "platform/memory.h"

/* Taps on each side for a cosine sum, else 0. */
size_t sw_taper_reach(swdft_taper taper);

/* The weight of the bin d away: a cosine sum is the sum over -reach..reach of tap(|d|) times the
 * tone d / window. */
long double sw_taper_tap(swdft_taper taper, size_t d);

long double sw_taper_weight(const sw_dft *dft, size_t j);

/* Those from `first` on, to within an epsilon of the largest. It is much faster for long windows.
 */
void sw_taper_weights(const sw_dft *dft, size_t first, size_t count, double *weights);

/* Planning reads a taper many times. This lists its weights in the dft, or takes those of another
 * with the same taper. False if memory runs out. */
bool sw_taper_keep(sw_dft *dft, const sw_dft *other, sw_arena *arena);

/* The sum of the weights, or of their squares. */
long double sw_taper_sum(const sw_dft *dft, bool squares);

#endif
