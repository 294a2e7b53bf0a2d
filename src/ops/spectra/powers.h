/* The powers of small windows of two axes are fastest on bundles, although they then have to be
 * transposed: there are half as many numbers as in a spectrum, and real data has each of them
 * twice. The operation on whole spectra becomes this one while it is planned. */
#ifndef SW_SPECTRA_POWERS_H
#define SW_SPECTRA_POWERS_H

#include "run/op.h"

/* It looks at neither the array's shape nor the sink, since the bits must not depend on them. */
bool sw_powers_suit(const sw_problem *problem);

/* Entries of an sw_op. */
bool sw_powers_plan(sw_program *program, sw_problem *problem);
void sw_powers_reserve(sw_program *program);
bool sw_powers_columns(sw_worker *worker, const sw_columns *columns);

#endif
