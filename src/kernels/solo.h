/* The kernels for a solo window: one that would have a bundle to itself. They fill their vectors
 * with its nodes or its terms instead, and give the bits that it has in a bundle. step.h has the
 * rules that all kernels follow. */
#ifndef SW_KERNELS_SOLO_H
#define SW_KERNELS_SOLO_H

#include "kernels/reduction.h"

#define SW_SUM_CHUNK 32 /* terms in a partial sum, which limits the growth of errors */

/* The first levels of an FFT, whose trees have too few nodes for a vector. The last of them makes
 * `trees` trees, which share no sample. Each takes a lane, and a bundle's kernels do the work. */
typedef struct sw_solo_stem {
    const sw_step *chirp; /* or null, if the factors are real */
    /* Of the samples, in two planes of `plane` bytes. Null for a single tree of real ones: lane 0
     * finds those where they are, and the first step weighs them. */
    const char *factors;
    size_t trees, length, plane;
    size_t count;
    size_t given;      /* of its `length` samples; the rest are padding */
    bool repeats_last; /* as padding, in place of zeros */
    sw_step *steps;    /* as for one such tree */
    sw_call *calls;
} sw_solo_stem;

/* The trees that a step has made. Tree t lies at (t & mask) * 2 * plane: the real parts of all its
 * nodes, and `plane` bytes on the imaginary ones. */
typedef struct sw_solo_shelf {
    const sw_step *step;
    const sw_solo_stem *stem; /* if the step ends one */
    /* The step's factors by node. A level has two planes for each twiddle, and a last chirp two of
     * `plane` bytes. A scan has whole bundles for each row. A matrix has for each vector of bins a
     * bundle of phases, one with the signs of the sines, and one of cosines and sines for each
     * pair.
     */
    const char *table;
    char *trees;
    size_t mask, plane;
} sw_solo_shelf;

/* The steps of a pass on position lanes. A level that is not mirrored writes all its outputs,
 * whether it keeps them or not. A plane of a window's own tree has SW_MAX_REACH reals to spare
 * before its first node, and as many and a vector after its last. */
typedef struct sw_solo_pass {
    sw_solo_shelf *shelves;
    size_t count, window;
    bool real; /* the samples; complex ones have their parts side by side */
    /* A scan's, in rows of bundles: a running sum, its error, and each window's suffix sum. */
    char *sums;
    struct sw_solo_pass *inner;
    void *powers; /* of the last step's nodes, to the end of a vector */
    size_t bytes; /* of all its memory */
    double work;  /* for a window, in vector operations */
} sw_solo_pass;

/* As an sw_reduce_fn, for the powers of one window, which have no gaps. There are terms, and their
 * bins are neighbours in rising order. The totals are zeros, and all their lanes get the same. */
typedef void (*sw_solo_reduce_fn)(const void *powers, const sw_terms *terms, void *totals);

typedef struct sw_solo_kernels {
    /* For the window that has these samples, and follows `done` others a hop apart. The first of
     * those is at position `start` of the whole array. It may read a vector past the samples. */
    void (*transform)(const sw_solo_pass *pass, const char *samples, size_t start, size_t done);
    /* Replaces samples by their powers, which are complex if they are. */
    void (*square)(void *samples, size_t count, bool real_only);
    /* As the kernel of that name, for the last step's nodes and their powers, and for the moments
     * in lane 0. */
    void (*subtract)(const sw_solo_pass *pass, const sw_terms *response, const sw_moments *moments);
    sw_solo_reduce_fn reduce[SW_REDUCTIONS]; /* null for the rarer ones */
} sw_solo_kernels;

#endif
