#include "noise.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "options/noise.h"
#include "status.h"

_Static_assert((SW_NOISE_CELLS << SWDFT_MAX_RANK) * 2 * sizeof(double) <= INT_MAX,
               "the bytes of all cells are an MPI count");

/* The index in the whole array of the small array's sample. */
static size_t source_index(const struct noise *noise, size_t axis, size_t index)
{
    const size_t cell = noise->desc.window[axis];
    return index / cell * noise->pitch[axis] + index % cell;
}

swdft_status swdft_mpi_noise_init(struct noise *noise, const swdft_desc *whole,
                                  const struct slabs *slabs, size_t sample_bytes)
{
    swdft_desc *desc = &noise->desc;
    *desc = (swdft_desc){.size = sizeof *desc, .rank = whole->rank, .type = whole->type};
    size_t item_shape[SWDFT_MAX_RANK];
    noise->items = 1;
    for (size_t axis = 0; axis < whole->rank; axis++) {
        noise->batch[axis] = whole->window[axis] == 1 ? whole->shape[axis] : 1;
        noise->items *= noise->batch[axis];
        item_shape[axis] = whole->shape[axis] / noise->batch[axis];
    }
    size_t bytes = sample_bytes, row_bytes = 0;
    for (size_t axis = whole->rank; axis-- > 0;) {
        const sw_noise_cells cells =
            sw_noise_cells_of(whole->rank, item_shape, whole->window, axis);
        desc->window[axis] = cells.side;
        desc->shape[axis] = cells.count * cells.side;
        noise->pitch[axis] = cells.pitch;
        row_bytes = bytes;
        bytes *= desc->shape[axis];
    }
    const size_t ranks = (size_t)slabs->ranks;
    noise->first_row = slabs->first_row;
    noise->cells = malloc(bytes);
    noise->own_cells = malloc(bytes);
    noise->offsets = calloc(ranks, sizeof *noise->offsets);
    noise->counts = calloc(ranks, sizeof *noise->counts);
    noise->sigmas = calloc(noise->items + ranks, sizeof *noise->sigmas);
    if (!noise->cells || !noise->own_cells || !noise->offsets || !noise->counts || !noise->sigmas)
        return swdft_mpi_fail(SWDFT_ERROR_MEMORY,
                              "no memory to estimate the noise of %zu items from %zu bytes each",
                              noise->items, bytes);
    noise->bytes = 2 * bytes + noise->items * sizeof *noise->sigmas;

    size_t row = 0;
    for (int rank = 0; rank < slabs->ranks; rank++) {
        noise->offsets[rank] = (int)(row * row_bytes);
        while (row < desc->shape[0] && source_index(noise, 0, row) < slabs->first_row[rank + 1])
            row++;
        noise->counts[rank] = (int)(row * row_bytes) - noise->offsets[rank];
    }
    return SWDFT_OK;
}

void swdft_mpi_noise_free(struct noise *noise)
{
    free(noise->cells);
    free(noise->own_cells);
    free(noise->sigmas);
    free(noise->offsets);
    free(noise->counts);
}

static void pack_cells(struct noise *noise, const struct view *view, const char *in, size_t item,
                       int rank)
{
    const swdft_desc *desc = &noise->desc;
    ptrdiff_t item_offset = 0;
    for (size_t axis = desc->rank; axis-- > 0; item /= noise->batch[axis])
        item_offset += (ptrdiff_t)(item % noise->batch[axis]) * view->strides[axis];
    for (size_t at = 0; at < (size_t)noise->counts[rank]; at += view->sample_bytes) {
        ptrdiff_t offset = item_offset;
        size_t rest = ((size_t)noise->offsets[rank] + at) / view->sample_bytes;
        for (size_t axis = desc->rank; axis-- > 0; rest /= desc->shape[axis]) {
            const size_t index = source_index(noise, axis, rest % desc->shape[axis]);
            offset +=
                (ptrdiff_t)(axis ? index : index - noise->first_row[rank]) * view->strides[axis];
        }
        memcpy(noise->own_cells + at, in + offset, view->sample_bytes);
    }
}

/* In each round every rank gathers and judges one item, so memory does not grow with the batch. */
swdft_status swdft_mpi_noise_estimate(struct noise *noise, const struct view *view, const char *in,
                                      MPI_Comm comm)
{
    int rank, ranks;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &ranks);
    swdft_status status = SWDFT_OK;
    for (size_t first = 0; first < noise->items; first += (size_t)ranks) {
        for (int root = 0; root < ranks && first + (size_t)root < noise->items; root++) {
            pack_cells(noise, view, in, first + (size_t)root, rank);
            if (SWDFT_MPI_CALL(MPI_Gatherv, noise->own_cells, noise->counts[rank], MPI_BYTE,
                               noise->cells, noise->counts, noise->offsets, MPI_BYTE, root, comm))
                return SWDFT_ERROR_MPI;
        }
        double sigma = 0;
        if (!status && first + (size_t)rank < noise->items)
            status = swdft_mpi_from_core(swdft_estimate_noise(&noise->desc, noise->cells, &sigma));
        if (SWDFT_MPI_CALL(MPI_Allgather, &sigma, 1, MPI_DOUBLE, noise->sigmas + first, 1,
                           MPI_DOUBLE, comm))
            return SWDFT_ERROR_MPI;
    }
    return status;
}
