/* The recipes that are made of levels, and the matrix that stands in for them. */
#ifndef SW_PASS_LEVEL_RECIPES_H
#define SW_PASS_LEVEL_RECIPES_H

#include "pass/draft.h"

void sw_try_trees(sw_draft *d);

/* FFTs, Bluestein's algorithm and a matrix. */
void sw_try_direct(sw_draft *d);

/* Bluestein's algorithm alone, on the samples or on pairs of them. */
void sw_try_chirps(sw_draft *d, bool paired);

void sw_try_moments(sw_draft *d);

#endif
