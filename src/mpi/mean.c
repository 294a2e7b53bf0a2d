#include "mean.h"

#include <fenv.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "messages.h"
#include "status.h"

/* A bin of SWDFT_CROSS_MEANS. */
enum { XX, YY, REAL, IMAGINARY, CROSS_MEANS };

swdft_status swdft_mpi_mean_init(struct mean *mean, const struct problem *problem,
                                 const swdft_layout *layout)
{
    size_t bins = 1;
    for (size_t axis = 0; axis < layout->rank; axis++)
        bins *= layout->bins[axis];
    /* This cannot overflow, since the result has at least as many bytes. */
    mean->values = bins * (problem->crosses ? CROSS_MEANS : 1);
    mean->single = layout->type == SWDFT_FLOAT32 || layout->type == SWDFT_COMPLEX64;
    mean->decibels = problem->desc.output == SWDFT_OUTPUT_DB;
    mean->crosses = problem->crosses;
    mean->cross = problem->cross;
    mean->part = calloc(mean->values, sizeof(double));
    mean->sums = calloc(mean->values, sizeof(double));
    if (!mean->part || !mean->sums)
        return swdft_mpi_fail(SWDFT_ERROR_MEMORY, "no memory for the sums of %zu bins", bins);
    mean->bytes = 2 * mean->values * sizeof(double);
    return SWDFT_OK;
}

void swdft_mpi_mean_free(struct mean *mean)
{
    free(mean->part);
    free(mean->sums);
}

void swdft_mpi_mean_clear(struct mean *mean)
{
    memset(mean->sums, 0, mean->values * sizeof *mean->sums);
    mean->windows = 0;
}

/* As in the core, the caller's rounding and traps have no effect, and its flags stay as they are.
 */
static void set_aside(fenv_t *callers)
{
    fegetenv(callers);
    fesetenv(FE_DFL_ENV);
}

void swdft_mpi_mean_add(struct mean *mean)
{
    if (!mean->part_windows) /* its mean is NaN */
        return;
    fenv_t callers;
    set_aside(&callers);
    const bool single = mean->single && !mean->crosses;
    for (size_t k = 0; k < mean->values; k++) {
        const double value = single ? ((float *)mean->part)[k] : ((double *)mean->part)[k];
        mean->sums[k] +=
            (mean->decibels ? pow(10, value / 10) : value) * (double)mean->part_windows;
    }
    mean->windows += mean->part_windows;
    fesetenv(&callers);
}

/* Adds up the ranks in pairs, then pairs of pairs, and hands rank 0's total to all. MPI_Allreduce
 * promises neither one order of terms nor the same bits on every rank. */
static swdft_status add_ranks(double *sums, double *received, int count, MPI_Comm comm)
{
    int rank, ranks;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &ranks);
    int64_t step = 1;
    for (; !(rank & step) && step < ranks - rank; step *= 2) {
        if (SWDFT_MPI_CALL(MPI_Recv, received, count, MPI_DOUBLE, rank + (int)step, TAG_SUMS, comm,
                           MPI_STATUS_IGNORE))
            return SWDFT_ERROR_MPI;
        for (int k = 0; k < count; k++)
            sums[k] += received[k];
    }
    const int parent = rank & (rank - 1); /* without the lowest bit */
    if (rank && SWDFT_MPI_CALL(MPI_Send, sums, count, MPI_DOUBLE, parent, TAG_SUMS, comm))
        return SWDFT_ERROR_MPI;
    return SWDFT_MPI_CALL(MPI_Bcast, sums, count, MPI_DOUBLE, 0, comm);
}

static void put(const struct mean *mean, void *out, size_t index, double value)
{
    if (mean->single)
        ((float *)out)[index] = (float)value;
    else
        ((double *)out)[index] = value;
}

/* Roots first, since the product of two powers may leave the range. */
static double coherence(const double bin[CROSS_MEANS])
{
    if (bin[XX] == 0 || bin[YY] == 0)
        return 0;
    const double root = hypot(bin[REAL], bin[IMAGINARY]) / sqrt(bin[XX]) / sqrt(bin[YY]);
    return root > 1 ? 1 : root * root;
}

static void store(struct mean *mean, void *out)
{
    double *means = mean->sums;
    for (size_t k = 0; k < mean->values; k++)
        means[k] = mean->windows ? means[k] / (double)mean->windows : NAN;
    if (!mean->crosses || mean->cross == SWDFT_CROSS_MEANS) {
        for (size_t k = 0; k < mean->values; k++)
            put(mean, out, k, mean->decibels ? 10 * log10(means[k]) : means[k]);
        return;
    }
    for (size_t k = 0; k < mean->values / CROSS_MEANS; k++) {
        const double *bin = means + k * CROSS_MEANS;
        if (mean->cross == SWDFT_CROSS_COHERENCE) {
            put(mean, out, k, coherence(bin));
        } else {
            put(mean, out, 2 * k, bin[REAL]);
            put(mean, out, 2 * k + 1, bin[IMAGINARY]);
        }
    }
}

swdft_status swdft_mpi_mean_finish(struct mean *mean, MPI_Comm comm, void *out, size_t *count)
{
    const size_t most = SWDFT_MPI_MESSAGE_BYTES / sizeof(double);
    fenv_t callers;
    set_aside(&callers);
    swdft_status status = SWDFT_MPI_CALL(MPI_Allreduce, MPI_IN_PLACE, &mean->windows, 1,
                                         MPI_UNSIGNED_LONG, MPI_SUM, comm);
    for (size_t done = 0; done < mean->values && !status; done += most) {
        const size_t left = mean->values - done;
        status = add_ranks(mean->sums + done, mean->part, (int)(left < most ? left : most), comm);
    }
    if (!status)
        store(mean, out);
    if (!status && count)
        *count = mean->windows;
    fesetenv(&callers);
    return status;
}
