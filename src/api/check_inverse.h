/* What the inverse and filters refuse. */
#ifndef SW_CHECK_INVERSE_H
#define SW_CHECK_INVERSE_H

#include "plan/plan.h"

/* Refuses the options that leave nothing to invert. */
swdft_status sw_check_invertible(const swdft_desc *desc, bool filter);

/* The rest, once the plan has been measured. */
swdft_status sw_check_synthesis(const swdft_plan *plan, const swdft_desc *desc,
                                const sw_purpose *purpose);

#endif
