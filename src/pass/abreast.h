/* Runs a tree along neighbouring columns at once, one window of each. That suits a stream, which
 * gets one sample of every column at a time. */
#ifndef SW_PASS_ABREAST_H
#define SW_PASS_ABREAST_H

#include "pass/pass.h"

bool sw_pass_goes_abreast(const sw_pass *pass);

/* On bin lanes: computes the next window of call->windows columns, from `column` on. The cursor has
 * the input of that one and the state of all. It does not move.
 *
 * Samples, and the trees of each shelf, lie by their place in the column and then by column, of
 * which there is room for `breadth`. So a level takes neighbouring columns as it would neighbouring
 * windows, but with `breadth` times its shift. The state is as large as that of so many columns. */
void sw_abreast_run(const sw_cursor *cursor, const sw_call *call, size_t column, size_t breadth);

/* On position lanes: the same for one row, and a cursor that moves across the columns.
 *
 * States lie by burst of columns and then by row, in the order of their use. Within one, each node
 * has the bundles of the burst side by side, and levels take those as lanes. The cursor has the
 * state of its row in the first burst. */
void sw_abreast_bundles(const sw_cursor *cursor, const sw_call *call);

/* Of one such state. */
size_t sw_abreast_state_bytes(const sw_pass *pass);

#endif
