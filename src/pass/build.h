/* Makes a pass from its recipe, and fills its tables. */
#ifndef SW_PASS_BUILD_H
#define SW_PASS_BUILD_H

#include "pass/dft.h"
#include "pass/pass.h"

/* The arguments are those of sw_pass_cost. False if memory runs out. */
bool sw_pass_build(sw_pass *pass, const sw_dft *dft, bool real, sw_arena *arena);

/* Gives a pass its sizes, and room for so many steps. False if memory runs out. */
bool sw_pass_open(sw_pass *pass, const sw_dft *dft, size_t steps, sw_arena *arena);

#endif
