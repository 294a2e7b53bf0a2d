/* Takes a scan through its blocks, which sw_scan describes.
 *
 * A window's suffix sum is that of the window after it plus a few samples, so those sums arise
 * backwards. Keeping them all would take a block of spectra. Instead the state has the running
 * prefix sum and then checkpoints: the suffix sums at every SW_SCAN_SEGMENT-th window. */
#ifndef SW_PASS_SCAN_H
#define SW_PASS_SCAN_H

#include "pass/pass.h"

size_t sw_scan_state_bytes(const sw_pass *pass);

/* Blocks start at multiples of the window in the whole array, and the windows of a bundle have to
 * lie alike in theirs. So lanes along an axis must be a multiple of this many positions apart. */
size_t sw_scan_period(const sw_pass *pass);

/* The first step of the cursor's pass, for the windows of the call. */
void sw_scan_advance(const sw_cursor *cursor, sw_call call);

#endif
