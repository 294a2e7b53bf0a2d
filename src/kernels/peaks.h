/* The kernels that serve peaks alone: the bounds that let rows be skipped, and the refinement of
 * what was found. step.h has the rules that all kernels follow. */
#ifndef SW_KERNELS_PEAKS_H
#define SW_KERNELS_PEAKS_H

#include "kernels/reduction.h"

/* The size of z is max + SW_SIZE_SLOPE min of the magnitudes of its parts: from |z| to 1.083 |z|.
 * It is NaN if a part is. */
#define SW_SIZE_SLOPE 0.4143

/* Row r of sample j is the bundle at in + j * stride + r bundles. Vector b of the run at
 * out + r * pitch gets the sum of the sizes in row r of samples b * block to b * block + block - 1,
 * as far as there are `count`. With `largest` it gets the largest instead, and NaN means nothing.
 * Unless null, vector r of `totals` gets the sum of that run. */
typedef struct sw_sizes {
    char *out;
    const char *in;
    size_t stride, count, rows, block, pitch;
    bool largest;
    void *totals;
} sw_sizes;

#define SW_MOST_CONTENDERS 64

/* Bundles go in groups of `together`, of which the last may be short. Group g has the bound
 *     B = sum over b < blocks of weights[b] sums[g * step + b]  +  sum over t < terms of
 *         reaches[t] moments[t][g].
 * Bit g of the result is clear if B^2 is at most T0 in every lane of every bundle of the group, in
 * each of `searches` runs of totals that follow each other. */
typedef struct sw_contest {
    const void *sums, *weights;
    size_t blocks, step;
    const char *moments[SW_MOST_TERMS];
    const void *reaches;
    size_t terms;
    const void *totals;
    size_t searches, search_bytes;
    size_t count, together; /* bundles: at most SW_MOST_CONTENDERS groups */
} sw_contest;

/* The place of a bin among kept spectra is its offset in vectors of powers. A neighbour's is twice
 * that, and one more if it is the conjugate of what lies there. */
#define SW_NO_NEIGHBOUR UINT32_MAX

/* Of one bin of the spectrum, along one axis. */
typedef struct sw_neighbours {
    uint32_t below, above; /* both, or neither */
    uint32_t bin;          /* its own index along the axis */
} sw_neighbours;

/* The reals that an axis has for each of its bins. Steps and turns are in cycles per sample. */
enum {
    SW_BIN_FREQUENCY, /* per unit */
    SW_BIN_UP,        /* the step to the bin above */
    SW_BIN_DOWN,      /* that to the bin below, over that */
    SW_BIN_TURN,      /* of the phase, from the first sample to the phase origin */
    SW_BIN_NUMBERS
};

typedef struct sw_peak_axis {
    const sw_neighbours *neighbours; /* by the index of a peak */
    const void *numbers;
    double rate;  /* samples per unit */
    double plain; /* the window, if it has no taper and no zero padding; else 0 */
    double lever; /* the phase origin less the taper's centre of mass, in samples */
} sw_peak_axis;

/* From the totals of a peak to what docs/features.md says of it: a plane for the frequency along
 * each axis, then one for the power, and with `values` one for the phase. They mean nothing where
 * T0 is not a positive number. Place 0 of bundle b is at spectra + b vectors, or with `values` b
 * bundles, and other places are as many of those further on. A plain axis needs values. */
typedef struct sw_refinement {
    void *planes;
    const void *totals;
    size_t count;
    const char *spectra;
    bool values, refines;
    const uint32_t *places; /* by the index of a peak, in the form of a neighbour's */
    const sw_peak_axis *axes;
    size_t rank;
} sw_refinement;

#endif
