/* What detrending removes: a window's mean, and for a plane its slope along each axis. These terms
 * are orthogonal, so each is one moment of the window times a shape, and from the spectrum goes
 * that moment times the shape's spectrum: its response. The SW_MOMENTS transform finds the moments.
 * It has one bin along an axis for the sum, and for a plane a second for the first moment. */
#ifndef SW_TRANSFORM_TREND_H
#define SW_TRANSFORM_TREND_H

#include "kernels/reduction.h"

/* The arrays are by term. The first is the mean. */
typedef struct sw_trend {
    size_t count; /* 0 without the transform */
    size_t bytes; /* of all its bins, for one window or one bundle of them */
    bool real;
    size_t axes[SW_MOST_TERMS];    /* of the slope; SIZE_MAX for the mean */
    size_t offsets[SW_MOST_TERMS]; /* of the moment among those bytes */
    double gains[SW_MOST_TERMS];   /* of the moment, in a window's pedestal; see sw_rows */
    size_t first; /* to be subtracted: 1 if the operation has no need to do that for the mean */
    /* By row: the bins that any of those terms reaches, with the response of each. Null if there is
     * no such term. */
    const sw_terms *response;
    bool by_vectors; /* a window's spectrum is one row, which the list takes a vector at a time */
} sw_trend;

/* Of the terms from `first` on, in a buffer with one window's moments after another's. */
static inline sw_moments sw_moments_at(const sw_trend *trend, size_t first, const char *buffer,
                                       size_t window)
{
    return (sw_moments){buffer + window * trend->bytes, trend->bytes, trend->count - first,
                        trend->offsets + first, trend->real};
}

#endif
