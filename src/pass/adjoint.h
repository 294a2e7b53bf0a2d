/* A pass, run backwards. It takes spectra window by window, and adds what they
 * give to a run of samples: the inverse DFTs, without their 1/n, and the overlap-add.
 *
 * The steps go from last to first. A shared tree waits in the state until the last window that
 * needs it has added to it, and only then goes on to the step before. */
#ifndef SW_PASS_ADJOINT_H
#define SW_PASS_ADJOINT_H

#include "pass/pass.h"

size_t sw_adjoint_scan_bytes(const sw_pass *pass);

/* True if it gives only half of each sample. */
bool sw_adjoint_halves(const sw_pass *pass);

bool sw_adjoint_overwrites(const sw_pass *pass);

/* Takes the next call->windows spectra, at most sw_cursor_room, from call->out, and overwrites
 * them if sw_adjoint_overwrites. The samples at cursor->in must start as zeros, unless
 * sw_adjoint_sets the first step. Across bins their rows are overwritten to the end of a vector. A
 * call may have more than burst_lanes if sw_pass_may_cut_lanes. */
void sw_adjoint_advance(sw_cursor *cursor, const sw_call *call);

/* After the last window. */
void sw_adjoint_finish(const sw_cursor *cursor, size_t lanes);

/* Any number of windows, and the finish. */
void sw_adjoint_run(sw_cursor cursor, sw_call call);

#endif
