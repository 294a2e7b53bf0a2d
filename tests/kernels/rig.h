/* One call of a step's kernel, with its tables and its memory. */
#ifndef RIG_H
#define RIG_H

#include "pass/step_types.h"

typedef struct rig {
    sw_step step; /* without its tables, and without what follows from the rest */
    sw_call call; /* without its trees */
    sw_scan scan; /* without its saved sums */
    bool in_wraps, out_wraps, in_place;
    bool adjoint; /* the step's, so the data flows from call.out to call.in */
    bool steady;  /* equal samples at frequency 0, whose rounding errors all lean one way */
    bool tidy;    /* laid out as the engine would, for timing; otherwise awkwardly */
    sw_pass pass;
    sw_arena arena;
} rig;

/* Fills in the rest, in a sandbox of its own. The rig must not move until it is released. */
void rig_build(rig *r, const sw_kernels *kernels);
void rig_release(rig *r);

/* Gives every lane that the kernel reads the values of the first. */
void rig_level_lanes(const rig *r);

/* What the cost model counts by: output trees, or windows for the steps that copy one. */
double rig_trees(const rig *r);

/* In the kernels' table. */
const sw_step_fn *rig_entry(const rig *r);

const char *layout_name(sw_layout layout);

#endif
