/* Takes neighbouring columns down together, a burst at a time. */
#ifndef SW_SPECTRA_COLUMNS_H
#define SW_SPECTRA_COLUMNS_H

#include "run/op.h"

bool sw_spectra_columns(sw_worker *worker, const sw_columns *columns);

#endif
