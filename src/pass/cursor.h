/* Runs the steps of a pass, one after another, on a burst of windows. */
#ifndef SW_PASS_CURSOR_H
#define SW_PASS_CURSOR_H

#include "pass/pass.h"

/* Computes the next call->windows windows into call->out, which does not wrap. They are at most
 * sw_cursor_room. call->in is unused. */
void sw_cursor_advance(sw_cursor *cursor, const sw_call *call);

/* The same for any number of windows. */
void sw_cursor_run(sw_cursor *cursor, sw_call call);

#endif
