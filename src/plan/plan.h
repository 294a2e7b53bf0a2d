/* From a checked description to a program. */
#ifndef SW_PLAN_H
#define SW_PLAN_H

#include "pass/dft.h"
#include "platform/memory.h"
#include "platform/stores.h"
#include "run/workspace.h"

struct swdft_plan {
    sw_arena arena;
    sw_program program;
    sw_pool *pool;                /* the only part that executions change */
    sw_dft asked[SWDFT_MAX_RANK]; /* without their tapers' weights */
    swdft_layout layout;
    ptrdiff_t input_low, input_high; /* the bytes of the input, relative to its pointer */
    const char *description;
    size_t empty_feature; /* SIZE_MAX, or the feature that failed the build for want of bins */
};

/* What a plan is for. All zero is the forward transform. */
typedef struct sw_purpose {
    bool stream, backwards, average;
    size_t kept;                      /* axes, of an average */
    const swdft_rule *rule;           /* of a filter */
    const swdft_synthesis *synthesis; /* or null */
} sw_purpose;

/* The geometry alone: asked, source, layout sizes and the input's extent. Sizes saturate. */
void sw_plan_measure(swdft_plan *plan, const swdft_desc *desc, const sw_purpose *purpose,
                     sw_isa isa);

/* What the norm or the scaling multiplies a spectrum by, once the plan is measured. It is not
 * finite if the taper leaves nothing to scale by. */
double sw_plan_scale(const swdft_plan *plan, const swdft_desc *desc);

/* The rest, once the sizes are known to fit. On failure see arena.failed_bytes and empty_feature.
 */
bool sw_plan_build(swdft_plan *plan, const swdft_desc *desc, const sw_purpose *purpose,
                   sw_stores stores);

/* What a job's region counts: all positions, or on the way back all samples. */
sw_box sw_plan_extent(const swdft_plan *plan);

/* The bytes that running a region stores. */
size_t sw_plan_output_bytes(const swdft_plan *plan, const sw_box *region);

/* The memory that running a region takes. */
size_t sw_plan_workspace(const swdft_plan *plan, const sw_box *region);

/* Sets plan->description from the finished plan. False if memory runs out. */
bool sw_plan_describe(swdft_plan *plan);

#endif
