/* Seeded random problems, slabs and memory layouts. Every rank draws the same numbers, so each can
 * compute the single-process result for itself. */
#ifndef SWDFT_TESTS_MPI_PROBLEMS_H
#define SWDFT_TESTS_MPI_PROBLEMS_H

#include "check.h"

enum { MAX_BINS = 26 * 7 * 7, UNWRITTEN = 0xA5 };

struct problem {
    swdft_desc desc;
    size_t sample_bytes, row_samples;
    char *in, *expected;
    char *second; /* these three are null unless the job has them */
    double *alphas, *sigmas;
    swdft_losses losses; /* expected */
    swdft_cross cross;   /* of an average with a second input */
    swdft_layout layout; /* for a filter, its windows are the samples */
    swdft_rule rule;     /* its size is 0 for a transform */
    const swdft_synthesis *synthesis;
};

/* The one whose samples were drawn last, unless it is freed. */
void print_current_problem(void);

size_t below(size_t limit);
double uniform(void);

/* The options that transforms, filters and averages share. */
void draw_array(struct problem *problem);
void draw_samples(struct problem *problem);
void draw_second(struct problem *problem);
void free_problem(struct problem *problem);

/* In both inputs: single samples, and runs of them that may be longer than a window or a slab. */
void draw_holes(struct problem *problem);

/* A job on the whole array, without an output. */
swdft_job whole_job(const struct problem *problem, swdft_losses *losses);

/* This rank's description: it has its own order in memory, and its own number of threads. */
swdft_desc draw_own_desc(const struct problem *problem, ptrdiff_t *strides);

/* Even slabs, or any at all: some empty, perhaps one with everything. */
size_t draw_rows(size_t total);

void draw_region(const swdft_layout *layout, swdft_job *job);

/* The rank's rows of each array, in blocks that end with them, so that ASan sees any read beyond.
 */
struct own_rows {
    const void *in;
    swdft_job job; /* without an output */
    void *blocks[3];
};

struct own_rows lay_out(const struct problem *problem, const swdft_mpi_slab *slab,
                        const ptrdiff_t *strides);
void free_rows(struct own_rows *own);

/* The ranks' runs of `count` from `first` follow each other, and make up `total`. */
void check_partition(size_t first, size_t count, size_t total);

#endif
