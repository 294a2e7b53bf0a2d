/* Refuses plans that need more memory than the process can have, and says what would help. */
#ifndef SW_API_ROOM_H
#define SW_API_ROOM_H

#include "plan/plan.h"

/* For a plan that is measured, but has no tables yet. Filling those of a hopeless one could take
 * minutes. */
swdft_status sw_check_room(const swdft_plan *plan, const swdft_desc *desc,
                           const sw_purpose *purpose);

/* A closer look, once the options of synthesis have passed their checks. */
swdft_status sw_check_room_for_synthesis(const swdft_plan *plan, const swdft_desc *desc,
                                         const sw_purpose *purpose);

/* sw_out_of_memory with advice, for memory that grows with a measured plan's windows. */
swdft_status sw_lacks_room(const swdft_plan *plan, size_t bytes, const char *purpose);

/* The same for the workspace of an execution. */
swdft_status sw_lacks_workspace(const swdft_plan *plan, size_t bytes);

#endif
