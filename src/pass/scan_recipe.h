/* The recipe of a scan: see scan.h. */
#ifndef SW_PASS_SCAN_RECIPE_H
#define SW_PASS_SCAN_RECIPE_H

#include "pass/draft.h"

void sw_try_scan(sw_draft *d);

/* The pass that gives a scan the sum of its middle. */
typedef struct sw_middle {
    sw_pass pass;
    sw_dft dft;
    sw_draft draft;
} sw_middle;

void sw_draft_middle(sw_middle *m, const sw_draft *d, const sw_step *scan);

/* True if the best recipe is a scan that has an opening. */
bool sw_wants_opening(const sw_draft *d);

#endif
