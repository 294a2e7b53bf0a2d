/* The operation that stores or shows whole spectra, which have bins in the lanes. */
#ifndef SW_SPECTRA_OP_H
#define SW_SPECTRA_OP_H

#include "run/op.h"

extern const sw_op sw_spectra_op;

#endif
