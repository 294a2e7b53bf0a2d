/* swdft over MPI: an array cut into slabs along axis 0, with OpenMP within each rank.
 * SPDX-License-Identifier: MIT
 *
 * Each rank holds a run of the input's rows (indices on axis 0) and computes a run of the positions
 * on axis 0. Joined in rank order, the results equal swdft_execute's on the whole array bit for
 * bit, provided that all ranks use one instruction set. Averages do so only to rounding.
 *
 * A function marked collective is called by every rank of the communicator, and returns the same
 * status on all of them. The exceptions leave no way to tell the others: a null plan, an unusable
 * communicator, and a failure of MPI itself.
 *
 * Only the calling thread calls MPI, so MPI_THREAD_FUNNELED is enough. A plan belongs to one thread
 * at a time. */
#ifndef SWDFT_MPI_H
#define SWDFT_MPI_H

#include <mpi.h>
#include <swdft.h>

#ifdef __cplusplus
extern "C" {
#endif

/* As `rows`: let the library share the rows out evenly. */
#define SWDFT_MPI_EVEN ((size_t)-1)

typedef struct swdft_mpi_plan swdft_mpi_plan;

/* As swdft_last_error, for the functions of this header. It names the rank that failed, unless all
 * did. */
SWDFT_API const char *swdft_mpi_last_error(void);

/* Collective. desc describes the whole array and is the same on every rank, but for threads,
 * schedule and strides, which are those of the rank and its slab. rows is how many rows this rank
 * holds (0 is allowed; slabs follow each other in rank order), or SWDFT_MPI_EVEN on every rank.
 * Positions are always shared out evenly. On failure *plan is null. */
SWDFT_API swdft_status swdft_mpi_plan_create(swdft_mpi_plan **plan, const swdft_desc *desc,
                                             size_t rows, MPI_Comm comm);

/* Collective. As swdft_mpi_plan_create, for swdft_plan_filter; rule and synthesis too are the same
 * on every rank. Each rank gets the filtered samples of the rows that it holds, so for this plan a
 * slab's positions and a job's region count samples. A sigma of 0 is estimated for each batch
 * item of the whole array. An edit callback sees the windows that touch the rank's rows. */
SWDFT_API swdft_status swdft_mpi_plan_filter(swdft_mpi_plan **plan, const swdft_desc *desc,
                                             const swdft_rule *rule,
                                             const swdft_synthesis *synthesis, size_t rows,
                                             MPI_Comm comm);

/* Collective. As swdft_mpi_plan_create, for swdft_plan_average. If axis 0 is kept, each rank gets
 * the means of its own positions. If not, every rank gets the one mean of all ranks' windows, and
 * their number in counts. A slab's positions are then the windows that the rank sums, its
 * output_offset is 0, and its output_bytes are the whole result's. All ranks get the same bits,
 * which depend on how the rows are shared out. */
SWDFT_API swdft_status swdft_mpi_plan_average(swdft_mpi_plan **plan, const swdft_desc *desc,
                                              size_t kept, size_t rows, MPI_Comm comm);

/* Collective. As swdft_mpi_plan_average, for swdft_plan_cross. Run it with swdft_mpi_run. */
SWDFT_API swdft_status swdft_mpi_plan_cross(swdft_mpi_plan **plan, const swdft_desc *desc,
                                            swdft_cross cross, size_t kept, size_t rows,
                                            MPI_Comm comm);

/* Collective. Null is allowed, if on every rank. */
SWDFT_API void swdft_mpi_plan_destroy(swdft_mpi_plan *plan);

/* Set `size`, and swdft_mpi_plan_slab fills in the rest. Any count may be 0. */
typedef struct swdft_mpi_slab {
    size_t size;
    size_t first_row; /* the input that this rank supplies, without halos */
    size_t rows;
    size_t first_position; /* on axis 0: the results that this rank gets */
    size_t positions;
    size_t output_offset; /* in bytes: where those lie in the whole result */
    size_t output_bytes;
    size_t workspace_bytes; /* on this rank, halos included */
    size_t workers;         /* above every batch.worker on this rank */
} swdft_mpi_slab;

SWDFT_API swdft_status swdft_mpi_plan_slab(const swdft_mpi_plan *plan, swdft_mpi_slab *slab);

/* The plan of the whole array, for queries of layout, frequencies and coordinates. Owned by plan.
 */
SWDFT_API const swdft_plan *swdft_mpi_plan_whole(const swdft_mpi_plan *plan);

/* Collective. As swdft_alloc_output, for this rank's output_bytes; null if that is 0. Release with
 * swdft_free. */
SWDFT_API swdft_status swdft_mpi_alloc_output(const swdft_mpi_plan *plan, void **out);

/* Collective. in is the first sample of this rank's rows, and out receives its positions. Either
 * may be null on a rank that has none. */
SWDFT_API swdft_status swdft_mpi_execute(swdft_mpi_plan *plan, const void *in, void *out);

/* Collective. As swdft_run, on the part of the region that lies in this rank's positions; out
 * receives that part alone, and is not needed if it is empty. Regions and batches count in the
 * whole array's positions, and each rank may give a region of its own. progress gets the slowest
 * rank's fraction. A stop or failure on one rank soon ends the work of all.
 *
 * Like in, second and alphas hold this rank's rows only. sigmas has every batch item of the whole
 * array. A rank without rows may leave all three null. losses receives the sums over all ranks. */
SWDFT_API swdft_status swdft_mpi_run(swdft_mpi_plan *plan, const void *in, const swdft_job *job);

#ifdef __cplusplus
}
#endif

#endif
