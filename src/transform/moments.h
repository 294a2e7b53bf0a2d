/* Plans detrending: the transform of moments, and each term's response. See transform/trend.h. */
#ifndef SW_TRANSFORM_MOMENTS_H
#define SW_TRANSFORM_MOMENTS_H

#include "pass/dft.h"
#include "transform/program.h"

typedef struct sw_trend_request {
    const sw_dft *dfts; /* by axis, as the program's passes compute them */
    double scale;       /* of those spectra */
    bool slopes;
    bool subtracts_mean; /* else the operation clears DC, or does not detrend */
    bool needs_mean;     /* even so */

} sw_trend_request;

/* What the description asks of an operation that can clear DC. */
sw_trend_request sw_trend_request_for(const swdft_desc *desc, const sw_dft *dfts, double scale);

/* True if it is left to that operation to remove the mean, by clearing DC. */
static inline bool sw_clears_dc(const swdft_desc *desc, const sw_trend_request *request)
{
    return desc->detrend != SWDFT_DETREND_NONE && !request->subtracts_mean;
}

/* Sets program->trend, once the program has its first transform. False if memory runs out. */
bool sw_plan_trend(sw_program *program, const sw_trend_request *request, sw_arena *arena);

/* Sample j of a term's shape, along the axis of its slope or along another. */
long double sw_trend_shape(bool slope, size_t window, size_t j);

/* The row-major index of the bin of frequency 0, or SIZE_MAX. */
size_t sw_find_dc(const sw_dft *dfts, size_t rank);

#endif
