/* Runs a tree along neighbouring columns at once, one window of each. That suits a stream, which
 * gets one sample of every column at a time.
 *
 * Samples, and the trees of each shelf, lie by their place in the column and then by column, of
 * which there is room for `breadth`. So a level takes neighbouring columns as it would neighbouring
 * windows, but with `breadth` times its shift. The state is as large as that of so many columns. */
#ifndef SW_PASS_ABREAST_H
#define SW_PASS_ABREAST_H

#include "pass/pass.h"

bool sw_pass_goes_abreast(const sw_pass *pass);

/* Computes the next window of call->windows columns, from `column` on. The cursor has the input of
 * that one and the state of all. It does not move. */
void sw_abreast_run(const sw_cursor *cursor, const sw_call *call, size_t column, size_t breadth);

#endif
