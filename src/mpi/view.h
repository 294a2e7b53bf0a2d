/* How a rank's rows lie in the caller's memory. */
#ifndef SWDFT_MPI_VIEW_H
#define SWDFT_MPI_VIEW_H

#include <stdbool.h>
#include <swdft.h>

struct view {
    size_t rank;
    size_t shape[SWDFT_MAX_RANK];
    ptrdiff_t strides[SWDFT_MAX_RANK];
    size_t sample_bytes;
    size_t row_bytes; /* without gaps */
    size_t below;     /* bytes spanned before the first sample, by negative strides */
    size_t above;     /* and from it onwards; 0 without rows */
};

/* desc has been accepted by the planner, but for its strides. */
swdft_status swdft_mpi_view_init(struct view *view, const swdft_desc *desc, size_t rows);

/* Whether `count` rows, `step` rows apart, are one run of bytes in row-major order. */
bool swdft_mpi_view_is_packed(const struct view *view, size_t count, int step);

/* Copies such rows, from the one at `from`, without gaps. */
void swdft_mpi_view_pack(const struct view *view, const char *from, size_t count, int step,
                         char *to);

bool swdft_mpi_view_overlaps(const struct view *view, const void *in, const void *out,
                             size_t out_bytes);

#endif
