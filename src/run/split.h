/* A model of the work in a box of positions, and the division of a box among workers. Work is
 * counted in vector operations. */
#ifndef SW_RUN_SPLIT_H
#define SW_RUN_SPLIT_H

#include "transform/program.h"

/* Per window or bundle, in tiles with extent[a] positions along axis a. It includes what is
 * repeated at the edges; infinite extents give the work without that. */
double sw_window_work(const sw_program *program, const double *extent);

double sw_box_work(const sw_program *program, const sw_box *box);

/* The most workers for an execution that starts now. */
size_t sw_workers_allowed(const sw_program *program);

/* How many of `most` workers the work, or the box, keeps busy enough to pay for them. */
size_t sw_workers_worth(double work, size_t most);
size_t sw_workers_for(const sw_program *program, const sw_box *box, size_t most);

/* One worker's box, which may be empty. Cuts fall on the outermost axis that can bear them, so that
 * neighbouring workers, which share a NUMA node, write long runs of the output. */
sw_box sw_split(const sw_program *program, const sw_box *region, size_t worker, size_t workers);

#endif
