/* Keeps the sums of an average in range: see ops/redo/. What a sum loses at one end of the range is
 * nothing beside a term from the other, so all its windows have one rung. */
#ifndef SW_AVERAGE_GAINS_H
#define SW_AVERAGE_GAINS_H

#include "ops/average/average.h"
#include "transform/sweep.h"

/* A bit for each source whose pedestal in this window is too large for a louder rung, however
 * little detrending leaves of it. Without a trend, the sum at DC tells as much. */
unsigned sw_solid_sources(const sw_sweep *sweep, size_t bundle, size_t lane);

/* The rung that the sums of this attempt call for, which is mostly its own. `windows` is how many
 * they would have if none were left out, and `raised` is from sw_ladder_exceptions. */
sw_rung sw_sums_rung(const sw_worker *worker, const sw_sums *sums, size_t windows, int raised);

void sw_sums_undo_gains(const sw_worker *worker, sw_sums *sums);

#endif
