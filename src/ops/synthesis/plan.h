/* What the checks and the planner of the way back share. */
#ifndef SW_SYNTHESIS_PLAN_H
#define SW_SYNTHESIS_PLAN_H

#include "ops/synthesis/synthesis.h"
#include "pass/dft.h"

/* The description with the synthesis tapers, if there are any, in place of its own. */
swdft_desc sw_synthesis_desc(const swdft_desc *desc, const swdft_synthesis *synthesis);

/* In cycles per sample between neighbouring bins, of which chosen frequencies need two. */
double sw_dft_step(const sw_dft *spectrum);

/* The first sample of a hop that the windows of an endless axis give no weight, or else the hop. */
size_t sw_find_gap(const sw_dft *analysis, const sw_dft *synthesis, double epsilon);

/* Chooses batches, lanes and tiles, and maps the worker's space. */
void sw_synthesis_arrange(sw_program *program, sw_synthesis *own);

#endif
