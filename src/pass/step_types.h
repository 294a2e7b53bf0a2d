/* The table of the kinds of step. */
#ifndef SW_PASS_STEP_TYPES_H
#define SW_PASS_STEP_TYPES_H

#include "pass/steps.h"

const sw_step_type *sw_type_of(const sw_step *step);

#endif
