/* A workload's taper, worked out without swdft. */
#ifndef BENCH_TAPER_H
#define BENCH_TAPER_H

#include "workload.h"

bool is_tapered(const workload *w);

/* The taper of the axes from `low` up to `high`, with each weight `repeats` times, in the precision
 * of the computation. Null if there is no taper; else free it. */
char *taper_table(const workload *w, size_t low, size_t high, size_t repeats);

/* The sum of the squared weights of a whole window. */
double taper_energy(const workload *w);

/* For each sample along an axis, the sum of the squared weights that fall on it. Free it. */
double *taper_coverage(const workload *w, size_t axis);

/* One over that sum, or 0 where it is 0, if the axis were shortened to so many positions. Each is
 * there `repeats` times, in the precision of the computation. Free it. */
char *taper_reciprocals(const workload *w, size_t axis, size_t positions, size_t repeats);

#endif
