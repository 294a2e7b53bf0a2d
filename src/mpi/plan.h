#ifndef SWDFT_MPI_PLAN_H
#define SWDFT_MPI_PLAN_H

#include <swdft_mpi.h>

#include "halo.h"
#include "mean.h"
#include "noise.h"
#include "request.h"
#include "shares.h"

/* The arrays of a job that are shared out by rows. */
enum { INPUT, SECOND, ALPHAS, ARRAYS };

struct swdft_mpi_plan {
    MPI_Comm comm; /* a duplicate, so that no message meets the caller's */
    int rank;
    struct problem problem; /* its tables are valid during planning only */
    swdft_plan *whole;
    swdft_layout layout; /* of the whole */
    struct slabs slabs;
    swdft_mpi_slab slab;
    struct halo halos[ARRAYS]; /* without a buffer for an array that the problem has no use for */
    struct noise noise;        /* without sigmas unless they take several ranks to estimate */
    struct mean mean;          /* if the problem is one mean */
    size_t piece_count;
    struct piece pieces[MAX_PIECES];
    swdft_plan *piece_plans[MAX_PIECES];
    swdft_plan *placement; /* all the pieces as one: never run, it only allocates outputs */
};

#endif
