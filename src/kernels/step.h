/* The steps that an axis pass is made of, and the contract of the kernel for each.
 *
 * A tree is a list of nodes, and a node is a row of lanes: complex values that all go through the
 * same arithmetic. A sample is a tree of one node. A step makes each output tree from `inputs`
 * input trees, `shift` apart. Below, in[j][k] is node k of the j-th of those, out[k] is node k of
 * the output tree, and root(n) is exp(-2 pi i / n).
 *
 * Unless its contract says otherwise, a kernel
 *   - needs only scalar alignment;
 *   - may read to the end of the last vector of a row, and of a table;
 *   - writes exactly the lanes and nodes asked for, some maybe twice;
 *   - needs its input and output to be distinct;
 *   - gives a value the same bits in any lane, and however many trees a call covers.
 * tests/kernels/ has a plain version of each, and checks them against one another. */
#ifndef SW_STEP_H
#define SW_STEP_H

#include "platform/sizes.h"

#define SW_MAX_BURST 64 /* windows in a call to a level that slides */
#define SW_MAX_RADIX 127
#define SW_MAX_REACH 4
#define SW_ROOT_BLOCK 4    /* frequencies whose cosines and sines lie together */
#define SW_PAIR_CHUNK 32   /* pairs of samples in a partial sum of a symmetric matrix */
#define SW_SHORT_MATRIX 8  /* the most terms whose factors stay in registers */
#define SW_SCAN_TOGETHER 2 /* frequencies, or vectors of them, that a scan sums at once */
#define SW_SCAN_SEGMENT 16 /* the most windows in one scan call */

/* What lies side by side in a vector. */
typedef enum sw_layout {
    /* Neighbouring nodes of a tree, which has one lane. For the first pass of a spectrum. */
    SW_LAYOUT_NODES,
    /* Neighbouring lanes, which are the bins of the axes already done. For its later passes. */
    SW_LAYOUT_BINS,
    /* The same bin of different windows. A row is whole bundles: a vector of real parts, then one
     * of imaginary parts. The other layouts interleave the parts. */
    SW_LAYOUT_POSITIONS,
    SW_LAYOUTS
} sw_layout;

typedef enum sw_step_kind {
    /* BINS, POSITIONS. A level of the tree, of radix r = inputs:
     *     out[k + q nodes] = sum over j of root(r)^(j q) w[k]^j in[j][k],   for q < r.
     * table: the sw_twiddle_count(r) twiddles of each of the sw_butterflies() nodes k.
     * In BINS, keep = r nodes. */
    SW_STEP_LEVEL,
    /* NODES, BINS. The same with vectors that run on from one node to the next, so that none is
     * left part empty. Rows have level.lanes values and no gaps. A tree's butterflies fill
     * sw_butterflies() * lanes values, taken a vector at a time, and the last vector overlaps the
     * one before. table: for each vector, a vector of each twiddle. */
    SW_STEP_JOINED_LEVEL,
    /* BINS, POSITIONS. A first level that tapers and pads: a window's tree t has w = 1 and
     * in[j] = weights[i] * sample[min(i, level.samples - 1)], where i = t + j shift. Its runs do
     * not wrap. */
    SW_STEP_TAPERED_LEVEL,
    /* NODES. A first level with w = 1, of radix 4 or 8 and at least a vector's width. Real samples
     * are taken in pairs, as complex ones. weights: null, or one for each real of a window. It
     * reads nothing but its samples, which have no gaps. */
    SW_STEP_TRANSPOSED_LEVEL,
    /* NODES. out[k] = sum over j of table[j][k] in[j], with rows of whole vectors in the table. It
     * reads nothing but its samples. */
    SW_STEP_MATRIX,
    /* BINS, POSITIONS. Any frequencies of a whole window. With x = weights * in, pair j is samples
     * j and inputs - 1 - j, for j < inputs / 2. For frequency f, let C be the sum of
     * cos[f][j] (x[j] + x[inputs-1-j]) and any middle x, and S that of
     * sin[f][j] (x[j] - x[inputs-1-j]). Then with p, m = symmetric.bins[2 f], [2 f + 1],
     *     out[p] = table[p] (C - i S),   out[m] = table[m] (C + i S),
     * but for a bin of SIZE_MAX. Stores are never streamed. */
    SW_STEP_SYMMETRIC_MATRIX,
    /* out[j] = table[j] in[j] for j < inputs, and then zeros. Input and output are runs of samples,
     * `pitch` apart. The table is real; in NODES samples have no gaps, it has an entry for each
     * real, the output is real if the input is, and nothing but the samples is read. */
    SW_STEP_TAPER,
    /* The same with a complex table and output. Samples are conjugated first if chirp.conjugate. */
    SW_STEP_CHIRP,
    /* A cosine-sum taper on one tree X: out[k] = table[0] X[k] plus, for d from 1 to taps.reach,
     * table[d] (X[k - d apart] + X[k + d apart]). In POSITIONS table[0] is 1. See
     * sw_step_margin and sw_step_works_in_place. */
    SW_STEP_TAPS,
    /* NODES. From the transform of `nodes` pairs of real samples to bins 0 to `nodes` of the
     * samples. table: -i/2 root(2 nodes)^k for k from 1 to nodes / 2, which is at least a vector.
     */
    SW_STEP_UNPAIR,
    /* Windows of inputs + scan.middle samples at `keep` frequencies f, by the sums that sw_scan
     * describes. table: for each SW_SCAN_TOGETHER frequencies (in NODES, vectors of them), their
     * exp(-2 pi i f j) for each j of sw_scan_power. Only in NODES may samples be `real`. Stores
     * are never streamed. */
    SW_STEP_SCAN,
    /* No step of its own: saves the suffix sums that a scan resumes from. Output tree i gets that
     * of the samples from scan->first + i * per_in on. */
    SW_STEP_CHECKPOINTS,
    /* A level of the tree of moments, of radix r = inputs. Node 0 is a sum and node 1 a first
     * moment, which samples lack. out[0] is the sum of in[j][0], and out[1] that of in[j][1] plus,
     * for j < r / 2, table[j] (in[r-1-j][0] - in[j][0]). The table is real. Stores are never
     * streamed.
     */
    SW_STEP_MOMENTS,
    /* POSITIONS. A first level of any radix that sw_short_fft_radix knows, whose trees belong to
     * one window alone. For a window's tree t, and k < keep, out[k] = sum over j of root(inputs)^(j
     * k) weights[t inputs + j] in[j]. table: root(inputs)^j for j < inputs. With level.mirrored the
     * samples are `real`, and keep is inputs / 2 + 1; otherwise it is inputs. The real
     * samples of one window are `pitch` apart, which may be less than `stride`. */
    SW_STEP_SHORT_FFT,
    SW_STEP_KINDS
} sw_step_kind;

/* A short FFT is two levels. This lists the radices of the first and the second. */
#define SW_SHORT_FFTS(X) X(4, 3) X(4, 4) X(4, 5) X(8, 3) X(8, 4) X(8, 5) X(8, 6) X(8, 8)

/* That of the first level, or 0 if there is no short FFT of this length. */
static inline size_t sw_short_fft_radix(size_t length)
{
#define SW_RADIX_IF(first, second)                                                                 \
    if (length == (size_t)(first) * (second))                                                      \
        return first;
    SW_SHORT_FFTS(SW_RADIX_IF)
#undef SW_RADIX_IF
    return 0;
}

/* Where taps find the nodes beyond either end. */
typedef enum sw_edge {
    SW_EDGE_CYCLIC,   /* at the other end */
    SW_EDGE_MIRRORED, /* X[-k] = X[nodes - k] = conj X[k], and the input ends at nodes / 2 */
    SW_EDGE_HALO      /* in reach * apart extra nodes at each end; otherwise apart = 1 */
} sw_edge;

typedef struct sw_step {
    sw_step_kind kind;
    sw_layout layout;
    size_t inputs, shift;
    size_t nodes; /* of an input tree */
    size_t keep;  /* nodes written, from node 0 */
    /* A window needs `span` output trees. It adds `per` of them and `per_in` input trees to those
     * of the window before, so output i * per + j starts at input i * per_in + j. */
    size_t span, per, per_in;
    /* A first step whose samples have no imaginary parts. In POSITIONS that is a mirrored level of
     * radix 4 or 8 with w = 1, and a sample is one vector. */
    bool real;
    const void *table, *weights;
    /* Cosine and sine of frequency f and pair j, by f / SW_ROOT_BLOCK, j, and f % SW_ROOT_BLOCK. In
     * a level of odd radix r their angle is 2 pi (f + 1) (j + 1) / r. */
    const void *roots;
    union {
        struct {
            size_t lanes;
            size_t samples;  /* in the window, for a level that tapers; otherwise 0 */
            size_t rotation; /* w[k] = root(inputs * nodes)^(k - rotation) */
            /* Real data, so not in BINS: only butterflies up to nodes / 2 are done, and outputs up
             * to inputs * nodes / 2 kept, some as the conjugates of those beyond. Nodes 0 and nodes
             * / 2 are real. */
            bool mirrored;
            bool unit_first;  /* w[0] = 1 */
            bool real_result; /* see synthesis.h */
            bool slides; /* see slide.c; needs shift = per_in = 1, and a LEVEL a vector of lanes and
                            no pruning */
        } level;
        struct {
            size_t chunk; /* terms in a partial sum, which limits the growth of errors */
            bool is_whole_pass;
            size_t rotation; /* if not, it is a first level */
        } matrix;
        struct {
            size_t frequencies;
            const size_t *bins;
        } symmetric;
        struct {
            bool conjugate;
        } chirp;
        struct {
            size_t reach, apart;
            sw_edge edge;
        } taps;
        struct {
            /* Kahan sums. Each saved sum is then followed by what it has too much. */
            bool compensated;
            /* Only if not compensated: */
            bool real_values; /* the samples' imaginary parts are zero */
            size_t middle;
        } scan;
    };
} sw_step;

/* With w a node's root, an odd radix, which is prime, has w, w^2, ... An even one (2, 4 or 8) is
 * radix-2 levels, and has w^(radix/2), ..., w^2, w; 8 also has w root(8). */
static inline size_t sw_twiddle_count(size_t radix)
{
    return radix % 2 ? radix - 1 : radix / 2;
}

/* The nodes of its input trees that a level reads. */
static inline size_t sw_butterflies(const sw_step *level)
{
    return level->level.mirrored ? level->nodes / 2 + 1 : sw_min(level->nodes, level->keep);
}

/* Nodes before and after each input tree that the kernel may overwrite, and read a vector from. */
static inline size_t sw_step_margin(const sw_step *step)
{
    return step->kind == SW_STEP_TAPS && step->layout == SW_LAYOUT_NODES ? step->taps.reach : 0;
}

/* True if the output may be the input, unless the stores are streamed. Then it reads only its own
 * lanes. */
static inline bool sw_step_works_in_place(const sw_step *step)
{
    return step->kind == SW_STEP_TAPS && step->layout != SW_LAYOUT_NODES &&
           (step->taps.edge == SW_EDGE_MIRRORED || step->keep == step->nodes);
}

static inline bool sw_step_gives_powers(const sw_step *step)
{
    return step->kind == SW_STEP_LEVEL || step->kind == SW_STEP_TAPERED_LEVEL ||
           step->kind == SW_STEP_TAPS || step->kind == SW_STEP_SCAN ||
           step->kind == SW_STEP_SHORT_FFT ||
           (step->kind == SW_STEP_SYMMETRIC_MATRIX && step->inputs / 2 <= SW_PAIR_CHUNK);
}

/* A run of trees, `stride` bytes apart, whose nodes are `pitch` bytes apart. One that wraps starts
 * at byte `at` and wraps at byte `wrap`; any other run has at = 0 and wrap = SIZE_MAX. Only LEVEL
 * and JOINED_LEVEL take runs that wrap, and write one only if per = per_in and they do not slide.
 * Samples have pitch = stride. */
typedef struct sw_trees {
    char *base;
    size_t stride, pitch, at, wrap;
} sw_trees;

static inline sw_trees sw_trees_linear(const char *base, size_t stride, size_t pitch)
{
    return (sw_trees){(char *)base, stride, pitch, 0, SIZE_MAX};
}

/* For a byte that is past at most one wrap. */
static inline size_t sw_wrapped(size_t at, size_t wrap)
{
    return at >= wrap ? at - wrap : at;
}

/* Where the lines that a call writes will be found. A store that has to wait for its line holds up
 * all later ones, so kernels prefetch those beyond level 1. */
typedef enum sw_destination {
    SW_TO_L1,
    SW_TO_L2,
    SW_TO_MEMORY,
    SW_TO_STREAMED /* memory, by non-temporal stores: rows must be whole, aligned lines */
} sw_destination;

typedef struct sw_drain_run {
    char *to;
    const char *from;
    size_t bytes;
} sw_drain_run;

/* Earlier results on their way from the cache to memory, to which each run starts a line. A copy by
 * itself leaves the arithmetic units idle, so a level with `slides` set may stream out a line for
 * each that it makes. It takes them from the front of the runs, and leaves any rest. */
typedef struct sw_drain {
    sw_drain_run *next, *last;
} sw_drain;

/* The samples are cut into blocks of n = inputs. With t(j) = exp(-2 pi i f (j - n)), the window
 * that starts at sample p of a block is
 *     t(2n - p) * (sum of t(j) x[j] over p <= j < n   +   sum of t(j) x[j] over n <= j < p + n):
 * a suffix sum of that block and a prefix sum of the next. Indices count from the block's start,
 * and all windows of a call start in it, below `top`.
 *
 * Windows that are longer than a block all have the same scan.middle samples after it. Their sum is
 * a third term, and `reached` does not count them. */
typedef struct sw_scan {
    size_t first;   /* of the call's first window, to which its input points */
    size_t top;     /* the suffix sum resumes below this sample */
    size_t reached; /* the prefix sum resumes at this sample; n if it is empty */
    char *suffix;   /* the saved sum of the samples from `top` on; unused if top = n */
    char *prefix;   /* the running prefix sum, updated to the end of the last window */
    size_t pitch;   /* between the nodes of a saved sum, whose rows are whole vectors */
    size_t bytes;   /* of a saved sum */
    char *middle;   /* its saved sum, if there is one */
} sw_scan;

static inline size_t sw_scan_rows(const sw_step *scan)
{
    return (scan->scan.middle ? 3 : 2) * scan->inputs + 1;
}

/* The rows of a scan's table are n for the suffix sum and n for the prefix sum. The last n + 1 turn
 * the windows back, and without a middle they overlap those. */
static inline ptrdiff_t sw_scan_power(const sw_step *scan, size_t row)
{
    const size_t n = scan->inputs, middle = scan->scan.middle;
    return (ptrdiff_t)(row < n || !middle ? row
                       : row < 2 * n      ? row + middle
                                          : row - n) -
           (ptrdiff_t)n;
}

/* The special cases within kernels. Each has to pay, as the kernels' harness shows. */
typedef enum sw_shortcut {
    SW_SHORTCUT_SLIDE,        /* a level keeps in registers what neighbouring trees share */
    SW_SHORTCUT_SHORT_ROWS,   /* rows of one vector have the trees in the innermost loop */
    SW_SHORTCUT_UNIT_TWIDDLE, /* node 0 is not multiplied by 1 */
    SW_SHORTCUT_FIXED_RADIX,  /* a radix has code of its own */
    SW_SHORTCUT_FIXED_STORES, /* a level has a loop nest for the call's way of storing */
    SW_SHORTCUT_SHORT_MATRIX, /* a column of the table stays in registers */
    SW_SHORTCUT_UNIT_HOP,     /* a scan has no loop over the samples of a hop */
    SW_SHORTCUT_MORE_SUMS,    /* or takes twice the frequencies at once */
    SW_SHORTCUT_ADJACENT,     /* samples or results of neighbouring lanes are moved as vectors */
    SW_SHORTCUT_TRANSPOSED,   /* and so are many results of one lane */
    SW_SHORTCUTS
} sw_shortcut;

/* Masks of 1 << shortcut. */
typedef struct sw_probe {
    unsigned offered;   /* the kernel adds those that apply to the call */
    unsigned forbidden; /* and does without these */
} sw_probe;

/* In place of storing the powers of a row of one bundle: SW_REDUCE_PEAK on all of them. */
typedef struct sw_search {
    const void *indices; /* its number for each node */
    void *totals;
} sw_search;

static inline bool sw_step_searches(const sw_step *step)
{
    return step->kind == SW_STEP_TAPS && step->taps.apart == 1;
}

typedef struct sw_call {
    sw_trees in, out;
    size_t windows;
    size_t lead;  /* extra output trees, where per = per_in */
    size_t lanes; /* in a row */
    /* LEVEL, JOINED_LEVEL: if `parts` is not 0, only this part of each tree's butterflies is done.
     * Different parts write different values, and may run at the same time. */
    size_t part, parts;
    /* In NODES, a kernel may prefetch fetch_step bytes for each tree it makes, from `fetch` on. */
    const char *fetch;
    size_t fetch_step;
    sw_destination destination;
    /* POSITIONS, for a step that sw_step_gives_powers: each bundle of the output becomes one
     * vector, with the bits that the `powers` kernel would make of it. */
    bool powers;
    const sw_search *search; /* or null; with `powers`, for a step that sw_step_searches */
    const sw_scan *scan;
    sw_drain *drain; /* or null; not in POSITIONS */
    sw_probe *probe; /* null, except in the harness */
} sw_call;

typedef void (*sw_step_fn)(const sw_step *step, const sw_call *call);

#endif
