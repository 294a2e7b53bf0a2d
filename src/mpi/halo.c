#include "halo.h"

#include <limits.h>
#include <stdint.h>
#include <stdlib.h>

#include "messages.h"
#include "status.h"

struct transfer {
    enum { RECEIVE, COPY, SEND, PACK_AND_SEND } kind;
    int peer;
    struct source source; /* `first` counts from this rank's first row, unless receiving */
    size_t offset;        /* in the buffer, unless sending in place */
};

static swdft_status reserve(struct halo *halo, size_t rows)
{
    const struct view *view = &halo->view;
    size_t bytes;
    if (__builtin_mul_overflow(rows, view->row_bytes, &bytes) ||
        __builtin_add_overflow(halo->bytes, bytes, &halo->bytes) || halo->bytes > PTRDIFF_MAX)
        return swdft_mpi_fail(SWDFT_ERROR_OVERFLOW,
                              "a halo of %zu rows of %zu bytes exceeds the address space", rows,
                              view->row_bytes);
    return SWDFT_OK;
}

static swdft_status append(struct halo *halo, struct transfer transfer)
{
    const size_t count = halo->transfer_count;
    if (transfer.kind != COPY)
        halo->request_count +=
            (transfer.source.count * halo->view.row_bytes - 1) / SWDFT_MPI_MESSAGE_BYTES + 1;
    if (halo->request_count > INT_MAX)
        return swdft_mpi_fail(SWDFT_ERROR_OVERFLOW, "the halos need more than %d messages",
                              INT_MAX);
    /* The capacity is the next power of two. */
    if ((count & (count - 1)) == 0) {
        struct transfer *grown = realloc(halo->transfers, (count ? 2 * count : 1) * sizeof *grown);
        if (!grown)
            return swdft_mpi_fail(SWDFT_ERROR_MEMORY, "no memory to list %zu transfers", count + 1);
        halo->transfers = grown;
    }
    halo->transfers[halo->transfer_count++] = transfer;
    return SWDFT_OK;
}

/* Lists this rank's share in filling one piece of the receiver's, which starts at `offset` if the
 * receiver is this rank. */
static swdft_status list_piece(struct halo *halo, const struct slabs *slabs, int rank, int receiver,
                               const struct piece *piece, size_t offset)
{
    const struct view *view = &halo->view;
    swdft_status status = SWDFT_OK;
    for (size_t row = 0; row < piece->rows && !status;) {
        const struct source source = swdft_mpi_source(slabs, halo->pad, piece, row);
        struct transfer transfer = {RECEIVE, source.owner, source, offset + row * view->row_bytes};
        row += source.count;
        if (source.owner == rank) {
            transfer.source.first -= slabs->first_row[rank];
            transfer.peer = receiver;
            if (receiver == rank) {
                transfer.kind = COPY;
            } else if (swdft_mpi_view_is_packed(view, source.count, source.step)) {
                transfer.kind = SEND;
            } else {
                transfer.kind = PACK_AND_SEND;
                transfer.offset = halo->bytes;
                status = reserve(halo, source.count);
            }
        } else if (receiver != rank || source.owner == OWNER_ZEROS) {
            continue;
        }
        if (!status)
            status = append(halo, transfer);
    }
    return status;
}

swdft_status swdft_mpi_halo_init(struct halo *halo, const struct slabs *slabs,
                                 const swdft_desc *desc, int rank)
{
    const size_t rows = slabs->first_row[rank + 1] - slabs->first_row[rank];
    swdft_status status = swdft_mpi_view_init(&halo->view, desc, rows);
    if (status)
        return status;
    halo->pad = desc->pad[0];
    /* Starting with this rank posts its receives before any send. */
    for (int turn = 0; turn < slabs->ranks; turn++) {
        const int receiver = (int)(((size_t)rank + (size_t)turn) % (size_t)slabs->ranks);
        struct piece pieces[MAX_PIECES];
        const size_t count = swdft_mpi_pieces(slabs, receiver, pieces);
        for (size_t i = 0; i < count; i++) {
            if (pieces[i].in_place)
                continue;
            const size_t offset = halo->bytes;
            if (receiver == rank) {
                halo->piece_offset[i] = offset;
                status = reserve(halo, pieces[i].rows);
            }
            if (!status)
                status = list_piece(halo, slabs, rank, receiver, &pieces[i], offset);
            if (status)
                return status;
        }
    }
    /* Rows of zero padding are never written again. */
    halo->buffer = calloc(halo->bytes + 1, 1);
    halo->requests = calloc(halo->request_count + 1, sizeof(MPI_Request));
    if (!halo->buffer || !halo->requests)
        return swdft_mpi_fail(SWDFT_ERROR_MEMORY, "no memory for %zu bytes of halos", halo->bytes);
    return SWDFT_OK;
}

void swdft_mpi_halo_free(struct halo *halo)
{
    free(halo->buffer);
    free(halo->transfers);
    free(halo->requests);
}

static swdft_status start(const struct halo *halo, const struct transfer *transfer, const char *in,
                          MPI_Comm comm, int *posted)
{
    const struct view *view = &halo->view;
    const struct source *source = &transfer->source;
    char *packed = transfer->kind == SEND ? NULL : halo->buffer + transfer->offset;
    const char *own =
        transfer->kind == RECEIVE ? NULL : in + (ptrdiff_t)source->first * view->strides[0];
    if (own && packed)
        swdft_mpi_view_pack(view, own, source->count, source->step, packed);
    if (transfer->kind == COPY)
        return SWDFT_OK;

    const size_t bytes = source->count * view->row_bytes;
    for (size_t done = 0; done < bytes; done += SWDFT_MPI_MESSAGE_BYTES) {
        const size_t left = bytes - done;
        const int part = (int)(left < SWDFT_MPI_MESSAGE_BYTES ? left : SWDFT_MPI_MESSAGE_BYTES);
        MPI_Request *request = &halo->requests[*posted];
        const swdft_status status =
            transfer->kind == RECEIVE
                ? SWDFT_MPI_CALL(MPI_Irecv, packed + done, part, MPI_BYTE, transfer->peer, TAG_HALO,
                                 comm, request)
                : SWDFT_MPI_CALL(MPI_Isend, (packed ? packed : own) + done, part, MPI_BYTE,
                                 transfer->peer, TAG_HALO, comm, request);
        if (status)
            return status;
        ++*posted;
    }
    return SWDFT_OK;
}

/* MPI may touch a cancelled request's buffer until a wait for it has returned. */
static void withdraw(MPI_Request *requests, int count)
{
    for (int i = 0; i < count; i++)
        if (requests[i] != MPI_REQUEST_NULL)
            MPI_Cancel(&requests[i]);
    for (int i = 0; i < count; i++)
        MPI_Wait(&requests[i], MPI_STATUS_IGNORE);
}

swdft_status swdft_mpi_halo_exchange(struct halo *halo, const char *in, MPI_Comm comm)
{
    int posted = 0, receives = 0;
    swdft_status status = SWDFT_OK;
    for (size_t i = 0; i < halo->transfer_count && !status; i++) {
        status = start(halo, &halo->transfers[i], in, comm, &posted);
        if (halo->transfers[i].kind == RECEIVE)
            receives = posted;
    }
    for (int i = 0; i < posted && !status; i++)
        status = SWDFT_MPI_CALL(MPI_Wait, &halo->requests[i], MPI_STATUS_IGNORE);
    if (status) {
        /* The caller may free the buffers next. Open MPI cannot cancel a send, so the receives stay
         * until the sends are over: otherwise two ranks that both fail could wait for each other.
         */
        withdraw(halo->requests + receives, posted - receives);
        withdraw(halo->requests, receives);
    }
    return status;
}
