/* The arithmetic of the library. One source is compiled for each precision and instruction set,
 * and each build fills one sw_kernels table. The other headers have most of the contracts. */
#ifndef SW_KERNELS_H
#define SW_KERNELS_H

#include "kernels/peaks.h"
#include "kernels/reduction.h"
#include "kernels/solo.h"
#include "kernels/step.h"
#include "kernels/synthesis.h"
#include "platform/cpu.h"

#include <float.h>
#include <swdft.h>

/* The exponent of the power of two that brings a faint value's power into range, and whose inverse
 * does that for a loud one. */
#define SW_GAIN_SINGLE 80
#define SW_GAIN_DOUBLE 800

/* Converts and scales `rows` runs of `count` samples, and reads no further. Each run of the output
 * has no gaps, and is complex if the input is or if `to_complex`. */
typedef struct sw_load {
    char *out;
    const char *in;
    size_t count, rows, out_stride;
    ptrdiff_t stride, row_stride;
    swdft_type type;
    bool to_complex;
    double scale;
    bool prefetches; /* as many rows again */
} sw_load;

#define SW_LONGEST_LONE_BLOCK 32 /* samples */
#define SW_UNSCANNED_BYTES ((size_t)128)

/* In each of so many lines, sum j below `count` gains weights[j] times a value. Nothing has gaps
 * within a line. */
typedef struct sw_summands {
    char *sums;
    const char *values;
    const void *weights;
    size_t count, lines;
    size_t sum_stride, stride; /* from line to line */
    size_t points;             /* this and the next only for add_reversed */
    bool real_sums;
} sw_summands;

/* Saved sums of a scan, as sw_scan lays them out: `count` of them follow each other at `totals`.
 * Node k of `out` is the sum over i of factor i of node k, times node k of the i-th after the
 * oldest, going round. Factors are by node and i; across nodes, by vector of nodes, i and node. It
 * takes whole vectors. */
typedef struct sw_pieces {
    char *out;
    const char *totals;
    const void *factors;
    size_t count, oldest, bytes;
    size_t nodes, pitch, lanes;
    bool across_nodes;
} sw_pieces;

typedef struct sw_position_kernels {
    sw_step_fn steps[SW_STEP_KINDS];
    void (*add_pieces)(const sw_pieces *pieces);
    void (*gather)(const sw_gather *gather);
    /* Replaces each value of `count` bundles by its power. Those of `real` ones have one part. */
    void (*square)(void *bundles, size_t count, bool real);
    /* Of the first `bins` bins of a block of bundles. */
    void (*powers)(const sw_block *out, const sw_block *in, size_t bins);
    /* A term has a complex number for each moment, and its bin loses the sum of their products.
     * If there is a block of `powers`, that gets the result's power instead. */
    void (*subtract)(const sw_block *block, const sw_terms *response, const sw_moments *moments,
                     const sw_block *powers);
    /* T0 += the power of gains[i] times moment i, for all i, in the totals of `count` bundles. */
    void (*add_pedestal)(void *pedestals, size_t count, const sw_moments *moments,
                         const double *gains);
    /* Adds to vector k of `sums` the powers of bin k, for k below `bins`, in at most SW_MAX_BURST
     * bundles. It leaves out the lanes whose T0 in `pedestals` is not finite. */
    void (*add_powers)(void *sums, const sw_block *powers, size_t bins, const void *pedestals);
    /* The same for the values of two blocks with one count and pitch. Each bin has SW_CROSS_SUMS
     * vectors, and a lane's T1 has to be finite too. */
    void (*add_cross)(void *sums, const sw_block *x, const sw_block *y, size_t bins,
                      const void *pedestals);
    /* out[k] is the sum of the lanes of vector k. It writes to the end of the last vector. */
    void (*add_lanes)(void *out, const void *sums, size_t count);
    void (*sizes)(const sw_sizes *sizes);
    uint64_t (*contenders)(const sw_contest *contest);
    void (*refine)(const sw_refinement *refinement);
    /* True if any lane of `count` bundles is. */
    bool (*out_of_range)(const void *totals, const void *pedestals, size_t count,
                         const sw_size_limits *limits);
    void (*lookup)(const sw_lookup *lookup);
    void (*finish)(const sw_finish *finish);
    void (*scatter)(const sw_scatter *scatter);
    /* For k below `count`, lane l of the vector places[k] from `bundle` becomes real number k at
     * out + l * lane_stride. */
    void (*unbundle)(char *out, size_t lane_stride, const char *bundle, const uint32_t *places,
                     size_t count);
    sw_solo_kernels solo;
    sw_synthesis_kernels synthesis;
} sw_position_kernels;

typedef struct sw_kernels {
    sw_isa isa;
    size_t real_bytes;
    size_t vector_bytes, bin_vector_bytes; /* on position lanes, and in the other layouts */
    /* The same with bundles of one window, which have no steps: see transform/lone.h. */
    const struct sw_kernels *lone;
    sw_step_fn node_steps[SW_STEP_KINDS], bin_steps[SW_STEP_KINDS];
    sw_step_fn bin_adjoints[SW_STEP_KINDS]; /* see synthesis.h */
    const sw_position_kernels *positions;
    const sw_reductions *reductions; /* for bundles of this width */

    void (*add_pieces)(const sw_pieces *pieces);
    void (*load)(const sw_load *load);
    /* These three take floating-point samples, which are missing unless all their parts are finite.
     * The first needs no output. The second writes a byte for each sample, 1 if it is missing and
     * else 0, and may write a vector of zeros beyond each run. */
    bool (*any_missing)(const sw_load *load);
    void (*flag_missing)(const sw_load *load);
    /* As `load`, with 0 for missing samples. Returns a bound on how many of them are among any
     * `window` neighbours in a run, which is 0 if there are none. */
    size_t (*load_present)(const sw_load *load, size_t window);
    /* These change `count` spectra without gaps. A term of the response is the index of a vector in
     * the spectrum, with a vector of numbers for each moment. It loses the sum of their products.
     */
    void (*subtract)(char *spectra, size_t count, size_t bins, const sw_terms *response,
                     const sw_moments *moments);
    void (*multiply)(char *spectra, size_t count, size_t bins, const void *table);
    /* For the rows of a lone window, which lie side by side in its blocks. Bit r of the result is
     * set if row r has a power of at least T0 among its first `bins`. It covers a vector of rows.
     */
    unsigned (*rivals)(const sw_block *powers, size_t bins, const void *totals);
    void (*add_spectrum)(const sw_addition *addition);
    /* Takes value (points - j) mod points, which turns a DFT into its adjoint. Values and weights
     * are complex, and real sums get the real parts. Either `count` is at most `points`, or that is
     * 1. */
    void (*add_reversed)(const sw_summands *summands);
    /* Takes value j. All are real, and null weights are ones. */
    void (*add_reals)(const sw_summands *summands);
    /* The way back of an UNPAIR step, whose table it has: from bins 0 to n of 2 n real samples to
     * the n values whose DFT is n times their pairs. The imaginary parts of bins 0 and n count as
     * 0. It reads nothing but the bins. */
    sw_step_fn pair;
    /* The adjoint of a SCAN across nodes, as synthesis.h has it, but it only reads the bins of
     * `out`. A block is whole hops, and with the middle makes a period of every frequency. table:
     * for each SW_UNSCANNED_BYTES of bins, the scan's first `inputs` rows. Samples that are a real
     * apart get the real parts. With scan.real_values the bins are half a spectrum, and stand for
     * all. */
    sw_step_fn unscan_nodes;
    /* From bins 0 to n / 2 of a real signal's DFT to all n of its Hartley transform: the real part
     * less the imaginary one, which counts as 0 at bin 0 and at Nyquist. */
    void (*hartley)(void *out, const void *half, size_t n);
    /* Complex values to a real output kind. It reads no further, and out may equal in. */
    void (*convert)(void *out, const void *in, size_t count, swdft_output output);
    /* memcpy to either destination in memory. Streamed stores become visible to other threads after
     * a fence. */
    void (*copy_out)(void *out, const void *in, size_t bytes, sw_destination destination);
    void (*fence)(void);
} sw_kernels;

const sw_kernels *sw_kernels_get(sw_isa isa, bool single);

/* Null if the layout has no such step. */
static inline sw_step_fn sw_kernel_for(const sw_kernels *kernels, sw_layout layout,
                                       sw_step_kind kind)
{
    if (layout == SW_LAYOUT_POSITIONS)
        return kernels->positions->steps[kind];
    return layout == SW_LAYOUT_NODES ? kernels->node_steps[kind] : kernels->bin_steps[kind];
}

/* The complex values in a vector, or in a bundle. */
static inline size_t sw_width(const sw_kernels *kernels, sw_layout layout)
{
    return (layout == SW_LAYOUT_POSITIONS ? kernels->vector_bytes : kernels->bin_vector_bytes / 2) /
           kernels->real_bytes;
}

/* For code outside the kernels, which is compiled once for both precisions. */
static inline bool sw_is_single(const sw_kernels *kernels)
{
    return kernels->real_bytes == sizeof(float);
}

static inline double sw_epsilon(const sw_kernels *kernels)
{
    return sw_is_single(kernels) ? FLT_EPSILON : DBL_EPSILON;
}

static inline double sw_real_get(const sw_kernels *kernels, const void *array, size_t index)
{
    return sw_is_single(kernels) ? ((const float *)array)[index] : ((const double *)array)[index];
}

static inline void sw_real_set(const sw_kernels *kernels, void *array, size_t index, double value)
{
    if (sw_is_single(kernels))
        ((float *)array)[index] = (float)value;
    else
        ((double *)array)[index] = value;
}

static inline bool sw_type_is_complex(swdft_type type)
{
    return type == SWDFT_COMPLEX128 || type == SWDFT_COMPLEX64;
}

static inline size_t sw_type_bytes(swdft_type type)
{
    static const unsigned char bytes[] = {16, 8, 8, 4, 1, 1, 2, 2, 4, 4};
    return bytes[type];
}

static inline size_t sw_scalar_bytes(swdft_type type)
{
    return sw_type_bytes(type) / (sw_type_is_complex(type) ? 2 : 1);
}

#endif
