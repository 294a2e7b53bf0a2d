/* Plans an inverse or a filter: its transforms in both directions, its weights and its rule. */
#ifndef SW_SYNTHESIS_PLAN_H
#define SW_SYNTHESIS_PLAN_H

#include "pass/dft.h"
#include "run/op.h"

/* The description with the synthesis tapers, if there are any, in place of its own. */
swdft_desc sw_synthesis_desc(const swdft_desc *desc, const swdft_synthesis *synthesis);

/* In cycles per sample between neighbouring bins, of which chosen frequencies need two. */
double sw_dft_step(const sw_dft *spectrum);

/* The first sample of a hop that the windows of an endless axis give no weight, or else the hop. */
size_t sw_find_gap(const sw_dft *analysis, const sw_dft *synthesis, double epsilon);

bool sw_synthesis_plan(sw_program *program, sw_problem *problem);

#endif
