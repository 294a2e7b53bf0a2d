/* Cuts an average into tasks, and makes means of their sums. */
#ifndef SW_AVERAGE_MEANS_H
#define SW_AVERAGE_MEANS_H

#include "run/execution.h"

size_t sw_average_shared_bytes(const sw_program *program, size_t workers);
void sw_average_begin(sw_execution *execution);
void sw_average_cut(const sw_execution *execution, sw_cut *cut);
void sw_average_merge(sw_execution *execution, size_t first, size_t count);

#endif
