/* The operations that make the mean power spectrum, and the mean cross-spectrum of two inputs.
 *
 * A sum's bits depend on the order of its terms. So its tasks do not depend on the threads, one
 * worker sums each, and their sums are added in order. */
#ifndef SW_AVERAGE_OP_H
#define SW_AVERAGE_OP_H

#include "run/op.h"

extern const sw_op sw_average_op, sw_cross_op;

#endif
