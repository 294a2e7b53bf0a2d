/* What an operation asks of a transform. */
#ifndef SW_TRANSFORM_REQUEST_H
#define SW_TRANSFORM_REQUEST_H

#include "pass/dft.h"

#define SW_HELD_BY_SWEEP 4 /* for each source: see `held` */

typedef struct sw_transform_request {
    sw_dft *dfts; /* by axis */
    size_t source;
    bool position_lanes;
    /* About how many times a window's values the operation holds in its space. 0 keeps the bundles
     * wide even if the windows are long: see lone.h. */
    size_t held;
    bool reduces; /* the spectra become features or averages, and go no further */
    bool detrends;
    /* Unless 0, the most windows that could share a bundle. Only an average's bits may follow it.
     */
    size_t most_abreast;
    bool separate; /* all early passes take separate windows */
    bool adjoint;
    bool unfed; /* the operation feeds it, and not the executor */
    double scale;
    /* Null, or for each axis null or a flag for each bin that is needed. If fewer bins are cheaper,
     * that axis of `spectra` is narrowed to them. */
    bool *const *wanted;
} sw_transform_request;

#endif
