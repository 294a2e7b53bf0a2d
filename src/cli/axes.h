/* --axes: the library sees the input with the window's axes moved to the end. */
#ifndef SWDFT_CLI_AXES_H
#define SWDFT_CLI_AXES_H

#include "options.h"

/* The library's axis i is the input's own axis own[i]. */
typedef struct cli_order {
    size_t rank, own[SWDFT_MAX_RANK];
    bool moved; /* some axis is not in its own place */
} cli_order;

/* For an input that has at least as many axes as the window. */
int cli_order_of(cli_order *order, size_t rank, const cli_axes *axes, cli_error *error);

/* From a size per own axis to one per axis of the library, and back. `from` may be `to`. */
void cli_order_move(const cli_order *order, const size_t *from, size_t *to);
void cli_order_restore(const cli_order *order, const size_t *from, size_t *to);

/* Copies row-major samples of this shape and size from the library's order to the input's own. */
void cli_order_restore_samples(const cli_order *order, const size_t *shape, size_t size,
                               const char *from, char *to);

/* The other way. `shape` is again that of `from`. */
void cli_order_move_samples(const cli_order *order, const size_t *shape, size_t size,
                            const char *from, char *to);

#endif
