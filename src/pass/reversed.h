/* The adjoint of a lone window's first pass. A DFT's adjoint is the same DFT with its result
 * reversed, so this runs a forward pass on the spectrum, and adds that to the samples, weighed by
 * the taper. At a small hop the pass is a scan instead, which adjoint.h runs, and only its middle
 * goes back this way. */
#ifndef SW_PASS_REVERSED_H
#define SW_PASS_REVERSED_H

#include "pass/dft.h"
#include "pass/pass.h"

/* As sw_pass_build. The axis has a grid, or the one frequency 0. */
bool sw_reversed_build(sw_pass *pass, const sw_dft *dft, sw_arena *arena);

/* These two are for a direct pass. */

/* Beyond those of the inner pass, once that is arranged. */
size_t sw_reversed_scratch_bytes(const sw_pass *pass);

/* Adds any number of windows to the samples from cursor->in on, each `apart` bytes after the one
 * before. Samples whose pitch is a real get the real parts. The spectra at call->out stay as they
 * are, and nothing beyond them is read. Several must be sw_spread of their bytes apart. */
void sw_reversed_add(const sw_cursor *cursor, const sw_call *call, size_t apart);

#endif
