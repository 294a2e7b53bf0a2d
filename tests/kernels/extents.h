/* How much a step reads and writes, by its contract. */
#ifndef EXTENTS_H
#define EXTENTS_H

#include "values.h"

static inline bool is_level(const sw_step *step)
{
    return step->kind == SW_STEP_LEVEL || step->kind == SW_STEP_JOINED_LEVEL;
}

/* True if it has the fields of a level, and so may be mirrored. */
static inline bool makes_trees(const sw_step *step)
{
    return is_level(step) || step->kind == SW_STEP_TAPERED_LEVEL || step->kind == SW_STEP_SHORT_FFT;
}

static inline bool weighs(const sw_step *step)
{
    return step->kind == SW_STEP_TAPER || step->kind == SW_STEP_CHIRP;
}

static inline bool scans(const sw_step *step)
{
    return step->kind == SW_STEP_SCAN || step->kind == SW_STEP_CHECKPOINTS;
}

static inline bool takes_samples(const sw_step *step)
{
    if (step->kind == SW_STEP_MOMENTS)
        return step->nodes == 1;
    return is_level(step) ? step->real : step->kind != SW_STEP_TAPS && step->kind != SW_STEP_UNPAIR;
}

static inline size_t input_nodes(const sw_step *step)
{
    if (takes_samples(step))
        return 1;
    if (is_level(step))
        return sw_butterflies(step);
    const bool half = step->kind == SW_STEP_TAPS && step->taps.edge == SW_EDGE_MIRRORED;
    return half ? step->nodes / 2 + 1 : step->nodes;
}

static inline size_t input_trees(const sw_step *step, const sw_call *call)
{
    /* With no windows there is a lead, and per = per_in makes up for the wrap. */
    const size_t before_last = (call->windows - 1) * step->per_in;
    const size_t reach = step->per + call->lead + (step->inputs - 1) * step->shift;
    switch (step->kind) {
    case SW_STEP_TAPERED_LEVEL:
        return before_last + step->level.samples;
    case SW_STEP_TRANSPOSED_LEVEL:
        return before_last + reach * (step->real ? 2 : 1);
    case SW_STEP_TAPER:
    case SW_STEP_CHIRP:
        return before_last + step->inputs;
    case SW_STEP_SCAN:
        return before_last + step->inputs + step->scan.middle;
    case SW_STEP_CHECKPOINTS:
        return step->inputs - call->scan->first;
    default:
        return before_last + reach;
    }
}

/* Weighed samples are each a tree, except where they are a pass's bins. */
static inline size_t output_nodes(const sw_step *step)
{
    return weighs(step) && step->per > 1 ? 1 : step->keep;
}

static inline size_t output_trees(const sw_step *step, const sw_call *call)
{
    return call->windows * step->per + call->lead;
}

static inline packing output_packing(const sw_step *step, const sw_call *call)
{
    return packing_of(step->layout, call->powers || (step->real && step->kind == SW_STEP_TAPER));
}

#endif
