/* The kernels for a solo window: one that would have a bundle to itself. They fill their vectors
 * with its nodes or its terms instead, and give the bits that it has in a bundle. step.h has the
 * rules that all kernels follow. */
#ifndef SW_KERNELS_SOLO_H
#define SW_KERNELS_SOLO_H

#include "kernels/reduction.h"

#define SW_SUM_CHUNK 32 /* terms in a partial sum, which limits the growth of errors */

/* The trees that a step has made. Tree t lies at (t & mask) * 2 * plane: the real parts of all its
 * nodes, and `plane` bytes on the imaginary ones. */
typedef struct sw_solo_shelf {
    const sw_step *step;
    const char *twiddles; /* for each of a level's: the real parts by node, then the imaginary */
    char *trees;
    size_t mask, plane;
} sw_solo_shelf;

/* Levels of radix 2 to 8 for position lanes, and maybe taps with apart = 1. A level that is not
 * mirrored writes all its outputs, whether it keeps them or not. A plane of a window's own tree has
 * SW_MAX_REACH reals to spare before its first node, and as many and a vector after its last. */
typedef struct sw_solo_pass {
    const sw_solo_shelf *shelves;
    size_t count;
    bool real;    /* the samples; complex ones have their parts side by side */
    void *powers; /* of the last step's nodes, to the end of a vector */
    size_t bytes; /* of all its memory */
} sw_solo_pass;

/* As an sw_reduce_fn, for the powers of one window, which have no gaps. There are terms, and their
 * bins are neighbours in rising order. The totals are zeros, and all their lanes get the same. */
typedef void (*sw_solo_reduce_fn)(const void *powers, const sw_terms *terms, void *totals);

typedef struct sw_solo_kernels {
    /* For the window that has these samples, and follows `done` others a hop apart. */
    void (*transform)(const sw_solo_pass *pass, const char *samples, size_t done);
    /* As the kernel of that name, for the last step's nodes and their powers, and for the moments
     * in lane 0. */
    void (*subtract)(const sw_solo_pass *pass, const sw_terms *response, const sw_moments *moments);
    sw_solo_reduce_fn reduce[SW_REDUCTIONS]; /* null for the rarer ones */
} sw_solo_kernels;

#endif
