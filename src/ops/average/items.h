/* The average of many items that have few windows each. The program is stacked along a kept axis,
 * so each lane of each bundle sums another item. A task makes whole means, and stores them itself.
 */
#ifndef SW_AVERAGE_ITEMS_H
#define SW_AVERAGE_ITEMS_H

#include "run/op.h"

/* True if a program that has its axes should be stacked along this one. It does not depend on the
 * precision, so that a twin agrees, nor on the number of items, so that a part of a batch has the
 * whole batch's bits, as MPI promises. */
bool sw_items_suit(const sw_program *program, size_t axis);

void sw_items_reserve(sw_program *program);
void sw_items_cut(const sw_execution *execution, sw_cut *cut);
void sw_items_task(sw_worker *worker);
bool sw_items_columns(sw_worker *worker, const sw_columns *columns);

#endif
