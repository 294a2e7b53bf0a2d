/* The adjoint of a lone window's pass. A DFT's adjoint is the same DFT with its result reversed, so
 * this runs a forward pass on the spectrum, and adds that to the samples, weighed by the taper. */
#ifndef SW_PASS_REVERSED_H
#define SW_PASS_REVERSED_H

#include "pass/dft.h"
#include "pass/pass.h"

/* As sw_pass_build. The axis has a grid, or the one frequency 0. */
bool sw_reversed_build(sw_pass *pass, const sw_dft *dft, sw_arena *arena);

/* As sw_adjoint_advance. */
void sw_reversed_advance(sw_cursor *cursor, const sw_call *call);

#endif
