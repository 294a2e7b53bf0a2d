/* From the bands of a program's reducers to the bins that it computes, and to each row's terms. */
#ifndef SW_FEATURES_TERMS_H
#define SW_FEATURES_TERMS_H

#include "ops/features/bands.h"
#include "ops/features/features.h"

typedef struct sw_demand {
    size_t rank, bins;
    sw_dft dfts[SWDFT_MAX_RANK];     /* in natural order: the bins that bands are over */
    sw_dft computed[SWDFT_MAX_RANK]; /* those of the passes, which hold the wanted ones */
    sw_band *bands;                  /* by reducer */
    bool *wanted;                    /* by bin */
    size_t pedestal;                 /* the bin that gives it, or SIZE_MAX */
    bool pedestal_is_dc;
    const swdft_desc *desc;
} sw_demand;

/* These are false if memory runs out. */

/* The bins of the features' bands, and the neighbours that refined peaks need. */
bool sw_demand_find_wanted(sw_demand *demand, const sw_features *features, sw_arena *arena);

/* For each axis, the bins that some wanted one lies on. */
bool sw_demand_project(const sw_demand *demand, bool **by_axis, sw_arena *arena);

/* Completes the features and program->rows, once the program has its passes and its tiles. */
bool sw_demand_to_terms(const sw_demand *demand, sw_program *program, sw_arena *arena);

#endif
