/* The operation that reduces spectra to features, as docs/features.md defines them. */
#ifndef SW_FEATURES_OP_H
#define SW_FEATURES_OP_H

#include "run/op.h"

extern const sw_op sw_features_op;

#endif
