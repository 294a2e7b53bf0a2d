/* The arithmetic of the library. One source is compiled for each precision and instruction set,
 * and each build fills one sw_kernels table.
 *
 * Complex numbers are interleaved. A tree is a list of nodes, and a node is a row of lanes. Kernels
 * come in two orientations:
 *   across lanes  a vector holds neighbouring lanes of one node, and twiddles are broadcast;
 *   across nodes  there is one lane, and a vector holds neighbouring nodes (the first pass).
 * A flat level is one across lanes that treats a tree as a single row, as those across nodes do.
 *
 * Unless a kernel says otherwise: it needs only scalar alignment; it may read to the end of the
 * last vector of a row of lanes or nodes; it writes exactly the lanes and nodes asked for, some
 * maybe twice; and input and output are distinct. A value's bits never depend on how many trees a
 * call covers or on its place in a vector. */
#ifndef SW_KERNELS_H
#define SW_KERNELS_H

#include "platform/cpu.h"

#include <stddef.h>
#include <swdft.h>

#define SW_MAX_BATCH 64 /* windows in a call to a level that slides */
#define SW_MAX_RADIX 127
#define SW_MAX_FIXED_RADIX 13 /* up to here each radix has code of its own */
#define SW_MAX_FUSED_RADIX 8  /* any up to here but 6 */
#define SW_ODD_BLOCK 4        /* pairs of outputs that an odd butterfly sums at once */
#define SW_MATRIX_BLOCK 4     /* sums that a matrix step keeps in registers */
#define SW_SHORT_MATRIX 8     /* the most terms whose factors it keeps there too */
#define SW_SCAN_TWINS 2       /* frequencies, or vectors of them, that a scan sums together */
#define SW_SCAN_SEGMENT 16    /* the most windows in one scan call */

/* A run of trees, `stride` bytes apart, whose nodes are `pitch` bytes apart. In a ring it starts at
 * byte `at` and wraps at byte `wrap`; any other run has at = 0 and wrap = SIZE_MAX. Only levels
 * read or write rings. A sample is a tree of one node, and a run of samples has pitch = stride. */
typedef struct sw_trees {
    char *base;
    size_t stride, pitch, at, wrap;
} sw_trees;

/* For a byte that is past at most one wrap. */
static inline size_t sw_wrapped(size_t at, size_t wrap)
{
    return at >= wrap ? at - wrap : at;
}

typedef enum sw_step_kind {
    /* A level of the tree: `radix` trees of `nodes` nodes, `shift` apart, make one of radix *
     * nodes. table: the twiddles of each node, or of each vector if it has `copies`. */
    SW_STEP_LEVEL,
    /* A first level across nodes, of radix 4 or 8 and at least a vector's width. Real samples are
     * taken in pairs, as complex ones. */
    SW_STEP_TRANSPOSED,
    /* Across lanes, a level of radix `nodes` on the samples and then one of `radix`, in one step.
     * table: as for the second. weights: by tree of the first, and then by sample. */
    SW_STEP_FUSED,
    /* `keep` weighted sums of `radix` samples, `shift` apart. table: a row per sample. */
    SW_STEP_MATRIX,
    /* `radix` samples times real weights, then zeros up to `keep`. */
    SW_STEP_TAPER,
    /* The same with complex weights, for Bluestein's algorithm. */
    SW_STEP_CHIRP,
    /* A cosine-sum taper: node k becomes table[0] * X[k] plus, for d up to `radix`,
     * table[d] * (X[k - d * shift] + X[k + d * shift]). */
    SW_STEP_TAPS,
    /* From the transform of `nodes` pairs to the first nodes + 1 bins of their real samples.
     * table: -i/2 times the roots of bins 1 to nodes / 2, which are at least a vector. */
    SW_STEP_UNPAIR,
    /* Suffix and prefix sums over blocks of `radix` samples, for `keep` frequencies f. table: for
     * each `row` frequencies in turn, and j from -radix to radix, exp(-2 pi i f j). */
    SW_STEP_SCAN
} sw_step_kind;

/* Where taps find the nodes beyond either end. */
typedef enum sw_edge {
    SW_EDGE_CYCLIC,   /* at the other end */
    SW_EDGE_MIRRORED, /* conjugated inside: real data, of which half the nodes are kept */
    SW_EDGE_HALO      /* in radix * shift extra nodes at each end */
} sw_edge;

typedef struct sw_step {
    sw_step_kind kind;
    size_t radix, nodes, shift;
    size_t keep; /* nodes written, from node 0 */
    /* Each window adds `per` output trees and `per_in` input trees, so output i * per + j starts at
     * input i * per_in + j.  */
    size_t per, per_in;
    size_t row;   /* MATRIX, SCAN: complex values in a table row */
    size_t chunk; /* MATRIX: terms in a partial sum, which limits the growth of errors */
    /* LEVEL: if not 0, vectors run on from node to node, and the table has each twiddle this many
     * times. That is 1 across nodes, and the lanes in a flat level, whose rows have no gaps. */
    size_t copies;
    sw_edge edge; /* TAPS */
    bool across_nodes;
    bool real;        /* a first step across nodes: samples are real */
    bool conjugate;   /* CHIRP: conjugate the input first */
    bool mirrored;    /* LEVEL across nodes: do half the butterflies and conjugate for the rest */
    bool tapered;     /* a first LEVEL across lanes, TRANSPOSED, FUSED: applies `weights` */
    bool plain_first; /* LEVEL: the twiddles of node 0 are all 1 */
    bool compensated; /* SCAN: Kahan sums; each saved sum is then followed by its error term */
    const void *table;
    const void *weights;
    const void *roots; /* odd radix: cosine and sine by block, input pair, and pair in the block */
    const void *inner_roots; /* FUSED: those of the first level */
} sw_step;

/* How many twiddles a node of a level has. With w the node's root, an odd radix has w, w^2, ...
 * An even one is radix-2 stages, and has w^(radix/2), ..., w^2, w; 8 also has w exp(-i pi / 4). */
static inline size_t sw_twiddle_count(size_t radix)
{
    return radix % 2 ? radix - 1 : radix / 2;
}

/* True for a step that also takes its output as its input, unless the stores are streamed. */
static inline bool sw_step_works_in_place(const sw_step *step)
{
    return step->kind == SW_STEP_TAPS && step->edge == SW_EDGE_CYCLIC && !step->across_nodes;
}

/* True for a level whose neighbouring trees have radix-2 stages in common. */
static inline bool sw_step_slides(const sw_step *step)
{
    return step->kind == SW_STEP_LEVEL && step->radix % 4 == 0 && step->shift == 1 &&
           step->per_in == 1 && !step->tapered;
}

/* Where the lines that a call writes will be found. A store that has to wait for its line holds up
 * all later ones, so levels ask for the lines beyond level 1 a little ahead. */
typedef enum sw_home {
    SW_HOME_L1,
    SW_HOME_L2,
    SW_HOME_MEMORY,
    SW_HOME_STREAMED /* in memory, by non-temporal stores: rows must be whole, aligned lines */
} sw_home;

typedef struct sw_call {
    sw_trees in, out;
    size_t windows;
    size_t lead; /* extra output trees, where per = per_in */
    size_t lanes;
    /* Steps across nodes prefetch fetch_step bytes for each tree they make, from `fetch` on. */
    const char *fetch;
    size_t fetch_step;
    sw_home home; /* of the output */
} sw_call;

/* Where a scan call is in its block. Indices count samples from the start of the block. */
typedef struct sw_scan {
    size_t first;   /* of the call's first window, to which call.in points */
    size_t top;     /* the suffix sum resumes below this sample */
    size_t reached; /* the prefix sum resumes at this sample; `radix` if it is empty */
    char *suffix;   /* the saved sum of the samples from `top` on; unused if top = radix */
    char *prefix;   /* the running prefix sum, updated */
    size_t pitch;   /* between the nodes of a saved sum */
    size_t bytes;   /* of a saved sum */
} sw_scan;

typedef void (*sw_step_fn)(const sw_step *step, const sw_call *call);
typedef void (*sw_scan_fn)(const sw_step *step, const sw_call *call, const sw_scan *scan);

#define SW_MAX_SUMS 3

typedef struct sw_kernels {
    sw_isa isa;
    size_t real_bytes;
    size_t width; /* complex values in a vector */

    sw_step_fn (*step)(const sw_step *step);
    /* Indexed by across_nodes. `marks` saves call.windows suffix sums in call.out, one every
     * SW_SCAN_SEGMENT windows starting from `first`. `scan` finishes call.windows windows. */
    sw_scan_fn marks[2], scan[2];

    /* Converts and scales count samples, reading no further. Real input becomes complex if asked.
     */
    void (*load)(void *out, const char *in, ptrdiff_t stride, size_t count, swdft_type type,
                 bool to_complex, double scale);
    /* spectrum -= mean * response */
    void (*subtract)(void *spectrum, const void *response, const void *mean, size_t count);
    /* Complex values to a real output kind; out may equal in. */
    void (*convert)(void *out, const void *in, size_t count, swdft_output output);
    /* memcpy to either home in memory. Streamed stores become visible to other threads after a
     * fence. */
    void (*copy_out)(void *out, const void *in, size_t bytes, sw_home home);
    void (*fence)(void);

    /* Reductions of the power spectrum P. count is a multiple of 2 * width. */
    /* The first index with the largest mask * P, and that value. */
    size_t (*peak)(const void *spectrum, const void *mask, size_t count, double *power);
    /* The sum of weight * P for each of `tables` tables of count weights. */
    void (*sums)(const void *spectrum, const void *weights, size_t count, size_t tables,
                 double *sums);
    /* The sum of -weight * p * log2(p), with p = P / total. */
    double (*entropy)(const void *spectrum, const void *weights, size_t count, double total);
} sw_kernels;

const sw_kernels *sw_kernels_get(sw_isa isa, bool single);

/* For code outside the kernels, which is compiled once for both precisions. */
static inline double sw_real_get(const sw_kernels *kernels, const void *array, size_t index)
{
    return kernels->real_bytes == sizeof(float) ? ((const float *)array)[index]
                                                : ((const double *)array)[index];
}

static inline void sw_real_set(const sw_kernels *kernels, void *array, size_t index, double value)
{
    if (kernels->real_bytes == sizeof(float))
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
