/* Checks a job against its plan. The job is the library's own copy, from sw_read_struct. */
#ifndef SW_API_CHECK_JOB_H
#define SW_API_CHECK_JOB_H

#include "plan/plan.h"

/* That it has the callbacks and the further inputs which the plan needs, and no others. */
swdft_status sw_check_job(const swdft_plan *plan, const swdft_job *job);

/* That job->out can take the region without overwriting any input. */
swdft_status sw_check_output(const swdft_plan *plan, const void *in, const swdft_job *job,
                             const sw_box *region);

/* Of a job that has passed its check. Null is allowed. */
void sw_losses_clear(swdft_losses *losses);

#endif
