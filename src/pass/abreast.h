/* Runs a pass along neighbouring columns at once, one window of each. That suits a stream, which
 * gets one sample of every column at a time. Its cursor moves across the columns, a burst at a
 * time.
 *
 * A burst has a state of its own, with just a window's trees on each shelf. They lie by their place
 * in the window and then by column, so a step takes neighbouring columns as it would neighbouring
 * windows, but with a longer shift. States lie in the order of their use: by burst, and then by row
 * if calls take single rows. A cursor has the state of its row in the first burst. */
#ifndef SW_PASS_ABREAST_H
#define SW_PASS_ABREAST_H

#include "pass/pass.h"

bool sw_pass_goes_abreast(const sw_pass *pass);

/* Of one row of one burst, also for a pass that takes its columns in turn. */
size_t sw_abreast_state_bytes(const sw_pass *pass);

/* Computes the next window of call->windows columns. The cursor does not move. */
void sw_abreast_run(const sw_cursor *cursor, const sw_call *call);

#endif
