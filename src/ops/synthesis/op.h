/* The operation that makes samples from spectra: the inverse, or with the purpose's rule a filter.
 */
#ifndef SW_SYNTHESIS_OP_H
#define SW_SYNTHESIS_OP_H

#include "run/op.h"

extern const sw_op sw_synthesis_op;

#endif
