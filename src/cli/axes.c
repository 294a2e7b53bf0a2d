#include "axes.h"

#include <string.h>

int cli_order_of(cli_order *order, size_t rank, const cli_axes *axes, cli_error *error)
{
    *order = (cli_order){.rank = rank};
    bool taken[SWDFT_MAX_RANK] = {false};
    for (size_t i = 0; i < axes->count; i++) {
        ptrdiff_t given = axes->values[i];
        size_t axis = (size_t)(given < 0 ? given + (ptrdiff_t)rank : given);
        if (axis >= rank)
            return cli_fail(error, CLI_USAGE,
                            "--axes: there is no axis %td: the signal has %zu, counted from 0, or "
                            "from -1 for the last",
                            given, rank);
        if (taken[axis])
            return cli_fail(error, CLI_USAGE, "--axes names axis %zu twice", axis);
        taken[axis] = true;
        order->own[rank - axes->count + i] = axis;
    }
    for (size_t axis = 0, next = 0; axis < rank; axis++)
        if (!taken[axis])
            order->own[next++] = axis;
    for (size_t axis = 0; axis < rank; axis++)
        order->moved |= order->own[axis] != axis;
    return CLI_OK;
}

void cli_order_move(const cli_order *order, const size_t *from, size_t *to)
{
    size_t moved[SWDFT_MAX_RANK] = {0};
    for (size_t axis = 0; axis < order->rank; axis++)
        moved[axis] = from[order->own[axis]];
    memcpy(to, moved, order->rank * sizeof *to);
}

void cli_order_restore(const cli_order *order, const size_t *from, size_t *to)
{
    size_t own[SWDFT_MAX_RANK] = {0};
    for (size_t axis = 0; axis < order->rank; axis++)
        own[order->own[axis]] = from[axis];
    memcpy(to, own, order->rank * sizeof *to);
}

void cli_order_restore_samples(const cli_order *order, const size_t *shape, size_t size,
                               const char *from, char *to)
{
    size_t lengths[SWDFT_MAX_RANK] = {0}, strides[SWDFT_MAX_RANK] = {0}, at[SWDFT_MAX_RANK] = {0};
    size_t bytes = size;
    for (size_t axis = order->rank; axis-- > 0; bytes *= shape[axis]) {
        lengths[order->own[axis]] = shape[axis];
        strides[order->own[axis]] = bytes;
    }
    for (size_t done = 0, offset = 0; done < bytes; done += size) {
        memcpy(to + done, from + offset, size);
        for (size_t axis = order->rank; axis-- > 0;) {
            offset += strides[axis];
            if (++at[axis] < lengths[axis])
                break;
            offset -= lengths[axis] * strides[axis];
            at[axis] = 0;
        }
    }
}

void cli_order_move_samples(const cli_order *order, const size_t *shape, size_t size,
                            const char *from, char *to)
{
    cli_order back = *order;
    for (size_t axis = 0; axis < order->rank; axis++)
        back.own[order->own[axis]] = axis;
    cli_order_restore_samples(&back, shape, size, from, to);
}
