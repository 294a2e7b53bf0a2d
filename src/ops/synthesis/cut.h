/* Cuts a region of samples into tasks. Each computes its halo too, so their shape matters. */
#ifndef SW_SYNTHESIS_CUT_H
#define SW_SYNTHESIS_CUT_H

#include "run/execution.h"

/* The most windows of a patch along an axis, in all lanes together. The axis may have fewer. */
size_t sw_patch_windows(const sw_program *program, size_t axis);

/* The most samples along an axis whose windows fit a patch, wherever they start. */
size_t sw_patch_samples(const sw_program *program, size_t axis);

/* Of a task with these sides. */
double sw_patch_work(const sw_program *program, const size_t *sides);

double sw_synthesis_work(const sw_program *program, const sw_box *region);
void sw_synthesis_cut(const sw_execution *execution, sw_cut *cut);

#endif
