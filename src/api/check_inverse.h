/* What the inverse and filters refuse. */
#ifndef SW_CHECK_INVERSE_H
#define SW_CHECK_INVERSE_H

#include "plan/plan.h"

/* Refuses the options that leave nothing to invert. */
swdft_status sw_check_invertible(const swdft_desc *desc, bool filter);

/* The rest, once the plan has been measured. */
swdft_status sw_check_synthesis(const swdft_plan *plan, const swdft_desc *desc,
                                const sw_purpose *purpose);

/* The values of a job's alphas and sigmas, once it has passed sw_check_job. */
swdft_status sw_check_amounts(const swdft_plan *plan, const swdft_job *job, const sw_box *region);

#endif
