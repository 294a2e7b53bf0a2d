/* The kernels that bring samples into position lanes, reduce their spectra lane by lane, and take
 * the results out again. step.h has the rules that all kernels follow. A plane is one vector of
 * reals for each of a run of bundles. Planes and totals are aligned to a vector. */
#ifndef SW_REDUCTION_H
#define SW_REDUCTION_H

#include "kernels/step.h"

#include <swdft.h>

#define SW_MOST_TERMS (SWDFT_MAX_RANK + 1) /* of a trend */

/* out[row][j], lane l, is `scale` times sample j of the run at in + row * row_stride +
 * l * lane_stride. Bundles have no gaps. It reads nothing but those samples. */
typedef struct sw_gather {
    void *out;
    const char *in;
    size_t count, rows;
    ptrdiff_t row_stride;
    size_t lane_stride;
    size_t lanes;   /* that have samples of their own; the others repeat the last of those */
    bool real;      /* the samples; the bundles then get imaginary parts of zero */
    bool keep_real; /* or, with this, none */
    double scale;
    size_t prefetch; /* bytes, of as many rows again */
    sw_probe *probe;
} sw_gather;

/* Value v of bundle b, lane l, goes to out + b * stride + l * lane_stride + v reals. The last of
 * the `lanes` has only `last_count` bundles. */
typedef struct sw_scatter {
    char *out;
    const void *planes; /* `values` of them, one after another */
    size_t values, count, stride;
    size_t lanes, lane_stride, last_count;
    sw_probe *probe;
} sw_scatter;

/* Bin k of `count` bundles, or of their powers, lies without gaps at values + k * pitch. */
typedef struct sw_block {
    char *values;
    size_t count, pitch;
} sw_block;

/* The bins of a block that a reduction looks at, each with the numbers that the reduction names. */
typedef struct sw_terms {
    size_t count;
    const uint32_t *bins;
    const void *numbers;
} sw_terms;

/* Some moments of each window, or of each bundle of windows. Moment i of the w-th lies at byte
 * w * stride + offsets[i]. */
typedef struct sw_moments {
    const char *values;
    size_t stride, count;
    const size_t *offsets;
    bool real; /* their imaginary parts are 0, and need not be read */
} sw_moments;

/* The sums over windows that two inputs have for each bin. The last two are of conj(X) Y. */
enum { SW_CROSS_XX, SW_CROSS_YY, SW_CROSS_RE, SW_CROSS_IM, SW_CROSS_SUMS };

#define SW_TOTALS 3 /* vectors for each bundle, which start as zeros: T0, T1 and T2 */

/* What becomes of a block and its totals. P is a term's power, and a, b and c are its numbers.
 * The block has powers, except for the last two. */
typedef enum sw_reduction {
    /* T0 is the largest P, and T1 the least `a` that has it. T1 means nothing while T0 is 0, and
     * neither does after a P of NaN. Here a and T1 are integers as wide as a real, and a rises from
     * term to term. */
    SW_REDUCE_PEAK,
    SW_REDUCE_SUM,        /* T0 += a P */
    SW_REDUCE_TWO_SUMS,   /* and T1 += b P */
    SW_REDUCE_THREE_SUMS, /* and T2 += c P */
    /* T0 += a P, with a > 0. T1 is the sum of -a p log2 p over all terms so far, for p = P / T0. */
    SW_REDUCE_ENTROPY,
    /* T0 += a P and T1 += a b P. T2 is the sum of a (b - T1 / T0)^2 P over all terms so far. */
    SW_REDUCE_SPREAD,
    /* T0 += a P and T2 += a, with a > 0. T1 is the sum of a log2(P / T0) over all terms so far, and
     * minus infinity once such a share has been too small for a normal number. */
    SW_REDUCE_FLATNESS,
    /* T0 += a P, and so does the plane of ring b. That is an integer as wide as a real, which never
     * falls from term to term. It has a kernel of its own type. */
    SW_REDUCE_RINGS,
    SW_REDUCE_REAL_PART, /* T0 += a times the bin's real part */
    /* With X and Y from two blocks, T0 += a |X|^2, T1 += a |Y|^2 and T2 += a Re conj(X) Y, and so
     * do the totals of ring b, which is as above. It too has a kernel of its own type. */
    SW_REDUCE_CORRELATION,
    SW_REDUCTIONS
} sw_reduction;

static inline bool sw_reduction_has_rings(sw_reduction reduction)
{
    return reduction == SW_REDUCE_RINGS || reduction == SW_REDUCE_CORRELATION;
}

/* True if b says where a bin lies, and not how much it counts. */
static inline bool sw_reduction_has_places(sw_reduction reduction)
{
    return reduction == SW_REDUCE_SPREAD || sw_reduction_has_rings(reduction);
}

static inline size_t sw_reduction_numbers(sw_reduction reduction)
{
    if (reduction == SW_REDUCE_THREE_SUMS)
        return 3;
    return reduction == SW_REDUCE_TWO_SUMS || sw_reduction_has_places(reduction) ? 2 : 1;
}

static inline bool sw_reduction_takes_powers(sw_reduction reduction)
{
    return reduction < SW_REDUCE_REAL_PART;
}

typedef void (*sw_reduce_fn)(const sw_block *block, const sw_terms *terms, void *totals);

/* Those of lone windows take neighbouring terms together, and lack SW_REDUCE_REAL_PART. Within a
 * ring, their terms' bins have to rise, but for one fall to below the first. */
typedef struct sw_reductions {
    sw_reduce_fn reduce[SW_REDUCTIONS];
    /* For SW_REDUCE_RINGS. Ring r has the place of bin r in `planes`. */
    void (*rings)(const sw_block *block, const sw_terms *terms, void *totals,
                  const sw_block *planes);
    /* For SW_REDUCE_CORRELATION. The blocks have one count and pitch. The totals of ring r have the
     * place of bin r in `rings`. */
    void (*correlate)(const sw_block *x, const sw_block *y, const sw_terms *terms, void *totals,
                      const sw_block *rings);
} sw_reductions;

/* Adds a lone window's spectrum to the sums of an average. Bin k of row r is complex value r at
 * x + k * pitch, and has sum k * sum_pitch + r. That gains its power, or with `y` it is the
 * SW_CROSS_SUMS of both. Nothing is read beyond the rows. */
typedef struct sw_addition {
    double *sums;
    const char *x, *y;
    size_t bins, rows, pitch, sum_pitch;
} sw_addition;

/* From totals to a feature. It is NaN unless T0 and both pedestals are finite. A window is flat if
 * T0 <= flat * pedestal, and the feature is then 0, except where noted. */
typedef enum sw_formula {
    SW_FORMULA_GIVEN,    /* what the plane holds already */
    SW_FORMULA_LARGEST,  /* T0 */
    SW_FORMULA_TOTAL,    /* T0, also if flat */
    SW_FORMULA_PART,     /* what each of `parts` planes holds already, also if flat */
    SW_FORMULA_RATIO,    /* unit T1 / T0 */
    SW_FORMULA_ENTROPY,  /* T1, but not below 0 */
    SW_FORMULA_ANGLE,    /* atan2(T2, T1) / 2, in (-pi/2, pi/2]; NaN if flat */
    SW_FORMULA_LENGTH,   /* hypot(T1, T2) / T0, but not above 1 */
    SW_FORMULA_SPREAD,   /* unit sqrt(T2 / T0) */
    SW_FORMULA_FLATNESS, /* unit T2 2^(T1 / T2), but not above 1 */
    /* T2 / sqrt(T0 T1), from -1 to 1. T1 must be finite too, and is flat by the second pedestal. */
    SW_FORMULA_CORRELATION,
    SW_FORMULAS
} sw_formula;

typedef struct sw_finish {
    void *plane;
    const void *totals, *pedestals; /* T0 of the second is a window's pedestal, and T1 its second */
    size_t count;
    sw_formula formula;
    double flat, unit;
    size_t parts;
} sw_finish;

/* A window's size is the larger of its pedestal and the magnitude of its T0. The leading 32 bits of
 * sizes order them as integers, with NaN last. Those from `least` to below `faint`, and from `loud`
 * to `most`, are out of range. */
typedef struct sw_size_limits {
    int32_t least, faint, loud, most;
} sw_size_limits;

/* plane = table[T1], for the totals of a peak and a table of reals. */
typedef struct sw_lookup {
    void *plane;
    const void *totals, *table;
    size_t count;
} sw_lookup;

#endif
