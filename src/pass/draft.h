/* What the recipes share: a draft tries lists of steps in turn, and keeps the cheapest. */
#ifndef SW_PASS_DRAFT_H
#define SW_PASS_DRAFT_H

#include "pass/dft.h"
#include "pass/pass.h"

/* Two FFTs and the three products of Bluestein's algorithm. Levels divide by 3 or more. */
#define SW_MOST_STEPS (2 * 48 + 3)

/* Steps without their tables. */
typedef struct sw_recipe {
    swdft_method method;
    size_t count;
    double steady, restart;
    sw_step steps[SW_MOST_STEPS];
} sw_recipe;

typedef struct sw_draft {
    const sw_pass *pass;
    const sw_dft *dft;
    bool real_values; /* of the samples */
    bool real;        /* and a kernel can take them without their imaginary parts */
    sw_recipe recipe, best;
} sw_draft;

static inline bool sw_across_nodes(const sw_draft *d)
{
    return d->pass->layout == SW_LAYOUT_NODES;
}

/* For a step that makes one tree of `keep` nodes for each window. */
static inline sw_step sw_step_once(sw_step_kind kind, size_t inputs, size_t nodes, size_t keep)
{
    return (sw_step){kind, .inputs = inputs, .shift = 1, .nodes = nodes, .keep = keep, .span = 1};
}

/* For one that weighs `inputs` samples, and leaves `keep`. */
static inline sw_step sw_weighing_step(sw_step_kind kind, size_t inputs, size_t keep)
{
    sw_step step = sw_step_once(kind, inputs, 1, keep);
    step.span = keep;
    return step;
}

double sw_draft_cost(const sw_draft *d, const sw_step *step);

void sw_draft_begin(sw_draft *d, swdft_method method);

/* `shared` says that neighbouring windows share the step's trees, as far as they overlap. */
void sw_draft_add(sw_draft *d, sw_step step, bool shared);

/* Adds taps for the taper, if it has any. */
void sw_draft_taps(sw_draft *d, size_t nodes, size_t apart, sw_edge edge);

/* The recipe becomes the best, if it is cheaper. */
void sw_draft_finish(sw_draft *d);

#endif
