/* Output buffers whose pages lie where they will be written. */
#ifndef SW_RUN_PLACE_H
#define SW_RUN_PLACE_H

#include "transform/program.h"

/* For the program's whole extent. Null if memory runs out; release with sw_free. */
void *sw_place_output(const sw_program *program);

#endif
