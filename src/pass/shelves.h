/* Lays out the memory of a pass. */
#ifndef SW_PASS_SHELVES_H
#define SW_PASS_SHELVES_H

#include "pass/pass.h"

/* Lays out the shelves, the state and the scratch for bursts of so many windows and lanes. */
void sw_pass_arrange(sw_pass *pass, size_t burst, size_t lanes);

/* So many lanes are whole lines, whose levels stay in the level-2 cache. */
size_t sw_pass_cached_lanes(const sw_pass *pass);

/* How many rows of a lone window its last pass takes at once. */
size_t sw_pass_lone_lanes(const sw_pass *pass);

/* See sw_guard. `states` follow each other. */
void sw_pass_guard(const sw_pass *pass, char *state, size_t states, char *scratch);

/* True if the last step can stream: each of its stores belongs to a run of whole cache lines. */
bool sw_pass_stores_lines(const sw_pass *pass);

#endif
