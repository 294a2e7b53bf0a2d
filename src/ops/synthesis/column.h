/* Takes one column of windows to samples: from their own through a rule, or from stored spectra. */
#ifndef SW_SYNTHESIS_COLUMN_H
#define SW_SYNTHESIS_COLUMN_H

#include "ops/synthesis/synthesis.h"

/* Leaves the column's samples in the last stage of the first adjoint, and any moments in their
 * buffer. False if the execution has been stopped. */
bool sw_column_run(sw_patch *patch, const sw_column *column);

/* Readies the samples of an adjoint's last pass for a leg: those that the leg before has added to,
 * and then zeros. */
void sw_column_clear(const sw_column *column, const sw_cursor *top);

/* Counts so many bundles of whole windows as progress. False if the execution has been stopped. */
bool sw_column_advance(sw_patch *patch, double bundles);

/* The lanes that have a window `index` after the column's first. */
unsigned sw_column_lanes(const sw_patch *patch, const sw_column *column, size_t index);

#endif
