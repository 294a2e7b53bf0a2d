/* From a checked description to a program. */
#ifndef SW_PLAN_PLAN_H
#define SW_PLAN_PLAN_H

#include "run/op.h"
#include "run/workspace.h"

struct swdft_plan {
    sw_arena arena;
    const sw_program *live;       /* of a stream: see sw_stream_open */
    sw_pool *pool;                /* the only part that executions change */
    sw_dft asked[SWDFT_MAX_RANK]; /* without their tapers' weights */
    swdft_layout layout;
    ptrdiff_t input_low, input_high; /* the bytes of the input, relative to its pointer */
    bool takes_alphas, takes_sigmas; /* from a job */
    const char *description;
    size_t empty_feature; /* SIZE_MAX, or the feature that failed the build for want of bins */
    sw_program program;
};

#endif
