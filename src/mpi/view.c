#include "view.h"

#include <stdint.h>
#include <string.h>

#include "status.h"

static size_t sample_bytes(swdft_type type)
{
    switch (type) {
    case SWDFT_INT8:
    case SWDFT_UINT8:
        return 1;
    case SWDFT_INT16:
    case SWDFT_UINT16:
        return 2;
    case SWDFT_INT32:
    case SWDFT_UINT32:
    case SWDFT_FLOAT32:
        return 4;
    case SWDFT_FLOAT64:
    case SWDFT_COMPLEX64:
        return 8;
    case SWDFT_COMPLEX128:
        break;
    }
    return 16;
}

swdft_status swdft_mpi_view_init(struct view *view, const swdft_desc *desc, size_t rows)
{
    *view = (struct view){.rank = desc->rank, .sample_bytes = sample_bytes(desc->type)};
    size_t packed = view->sample_bytes;
    for (size_t axis = desc->rank; axis-- > 0;) {
        const size_t length = axis ? desc->shape[axis] : rows;
        const ptrdiff_t stride = desc->strides ? desc->strides[axis] : (ptrdiff_t)packed;
        view->shape[axis] = length;
        view->strides[axis] = stride;
        view->row_bytes = packed;

        size_t *side = stride < 0 ? &view->below : &view->above;
        const size_t distance = stride < 0 ? 0 - (size_t)stride : (size_t)stride;
        size_t reach;
        if (__builtin_mul_overflow(packed, length, &packed) ||
            __builtin_mul_overflow(distance, length ? length - 1 : 0, &reach) ||
            __builtin_add_overflow(*side, reach, side) || *side > PTRDIFF_MAX)
            return swdft_mpi_fail(SWDFT_ERROR_OVERFLOW,
                                  "axis %zu: %zu samples %td bytes apart exceed the address space",
                                  axis, length, stride);
    }
    view->above = rows ? view->above + view->sample_bytes : 0;
    return SWDFT_OK;
}

/* Finds the trailing axes that are one run of bytes. Returns how many axes come before them. */
static size_t outer_axes(const struct view *view, size_t count, int step, size_t *run_bytes)
{
    *run_bytes = view->sample_bytes;
    size_t axes = view->rank;
    for (; axes > 0; axes--) {
        const size_t length = axes > 1 ? view->shape[axes - 1] : count;
        if (length > 1 && view->strides[axes - 1] * (axes > 1 ? 1 : step) != (ptrdiff_t)*run_bytes)
            break;
        *run_bytes *= length;
    }
    return axes;
}

bool swdft_mpi_view_is_packed(const struct view *view, size_t count, int step)
{
    size_t run_bytes;
    return outer_axes(view, count, step, &run_bytes) == 0;
}

void swdft_mpi_view_pack(const struct view *view, const char *from, size_t count, int step,
                         char *to)
{
    size_t run_bytes, index[SWDFT_MAX_RANK] = {0};
    const size_t axes = outer_axes(view, count, step, &run_bytes);
    for (const char *end = to + count * view->row_bytes; to < end; to += run_bytes) {
        memcpy(to, from, run_bytes);
        for (size_t axis = axes; axis-- > 0;) {
            const ptrdiff_t stride = view->strides[axis] * (axis ? 1 : step);
            if (++index[axis] < (axis ? view->shape[axis] : count)) {
                from += stride;
                break;
            }
            from -= stride * (ptrdiff_t)(index[axis] - 1);
            index[axis] = 0;
        }
    }
}

bool swdft_mpi_view_overlaps(const struct view *view, const void *in, const void *out,
                             size_t out_bytes)
{
    return view->above && out_bytes && (uintptr_t)in - view->below < (uintptr_t)out + out_bytes &&
           (uintptr_t)out < (uintptr_t)in + view->above;
}
