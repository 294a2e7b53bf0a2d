/* Builds a pass: its recipe, and the twiddles and weights of each step. */
#ifndef SW_TABLES_H
#define SW_TABLES_H

#include "engine/pass.h"
#include "plan/spectrum.h"
#include "platform/memory.h"

/* `pass` comes with its kernels, axis, lanes and orientation, and `real` if the input is. False if
 * memory runs out. */
bool sw_pass_build(sw_pass *pass, const sw_spectrum *spectrum, sw_arena *arena);

#endif
