/* Takes a scan through its blocks, which sw_scan describes.
 *
 * A window's suffix sum is that of the window after it plus a few samples, so those sums arise
 * backwards. Keeping them all would take a block of spectra. Instead the state has the running
 * prefix sum and then checkpoints: the suffix sums at every few windows.
 *
 * The first window of a block costs a product for each of its samples and bins. So a long window
 * gets short blocks, and the pass's `inner` one transforms the middle that their windows share.
 * That sum ends the state. Chosen frequencies have no FFT. Their middle is cut into pieces as long
 * as a block, from its end back. Each block has all but two of the pieces of the one before, so the
 * state keeps their totals too, and the step's `weights` turn them.
 *
 * Even so a start costs two or three FFTs, which a batch of single windows would pay for each. But
 * a window's bits may not depend on whether others follow. So except on position lanes, the first
 * windows of an axis are always those of a direct pass, the scan's opening. */
#ifndef SW_PASS_SCAN_H
#define SW_PASS_SCAN_H

#include "pass/dft.h"
#include "pass/pass.h"

#define SW_SHORT_BLOCK 32 /* samples, of a scan with a middle */
#define SW_OPENING 2      /* positions */

/* True if an FFT can transform a scan's middle. */
bool sw_scan_may_cut(const sw_dft *dft);

/* The block of a forward scan that uses none: the window, unless its table would be large. A plain
 * sum may have up to `longest` terms. */
size_t sw_scan_block_without_fft(const sw_dft *dft, size_t hop, size_t longest);

/* About how many values such a scan keeps for each lane. */
size_t sw_scan_saved_values(const sw_dft *dft);

/* Those of a scan's middle, if it has no inner pass. The first may be short. */
static inline size_t sw_scan_pieces(const sw_step *scan)
{
    return sw_ceil_div(scan->scan.middle, scan->inputs);
}

size_t sw_scan_state_bytes(const sw_pass *pass);

/* Blocks start at multiples of their length in the whole array, and the windows of a bundle have to
 * lie alike in theirs. So lanes along an axis must be a multiple of this many positions apart. */
size_t sw_scan_period(const sw_pass *pass);

/* True if its blocks are as long as the window. All such scans along an axis have one period. */
static inline bool sw_scans_long_blocks(const sw_pass *pass)
{
    return pass->method == SWDFT_METHOD_SCAN && !pass->steps->scan.middle;
}

/* How many of `count` windows from the run's window `first` on belong to the opening. */
static inline size_t sw_scan_opened(const sw_cursor *cursor, size_t first, size_t count)
{
    const size_t position = cursor->start + first;
    return cursor->pass->opening && position < SW_OPENING ? sw_min(SW_OPENING - position, count)
                                                          : 0;
}

typedef void (*sw_advance_fn)(sw_cursor *cursor, const sw_call *call);

/* The first step of the cursor's pass, for the windows of the call. `advance` runs any inner pass.
 */
void sw_scan_advance(const sw_cursor *cursor, sw_call call, sw_advance_fn advance);

#endif
