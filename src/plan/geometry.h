/* The shapes and sizes that follow from a description. They saturate. */
#ifndef SW_PLAN_GEOMETRY_H
#define SW_PLAN_GEOMETRY_H

#include "plan/plan.h"

/* Those of a program, which starts zeroed, and of its layout. */
void sw_program_measure(sw_program *program, const sw_problem *problem, sw_isa isa,
                        swdft_layout *layout);

/* The same for a plan's own program, with `asked` and the input's extent. */
void sw_plan_measure(swdft_plan *plan, const swdft_desc *desc, const sw_purpose *purpose,
                     sw_isa isa);

/* What the norm or the scaling multiplies a spectrum by, once the plan is measured. It is not
 * finite if the taper leaves nothing to scale by. */
double sw_plan_scale(const swdft_plan *plan, const swdft_desc *desc);

/* What running a region stores. */
static inline size_t sw_output_bytes(const sw_program *program, const sw_box *region)
{
    return sw_mul(sw_box_volume(region, program->output_rank), program->item_bytes);
}

#endif
