#include "arrivals.h"

#include "coding.h"
#include "formats/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { USUAL_BYTES = 4 << 20 };
/* A filter is faster on many slices at once, and a pipe holds few. So a source is read on until it
 * pauses, or until the first slice has waited this long. */
enum { PAUSE_MS = 1, PATIENCE_MS = 10 };

cli_array cli_arrivals_describe(const cli_read_options *options, size_t slices)
{
    cli_array array = {.rank = options->raw_rank + 1,
                       .shape = {slices},
                       .type = cli_scalar_type(options->raw_scalar),
                       .coding = cli_coding_chosen((cli_coding){0}, options)};
    memcpy(array.shape + 1, options->raw_shape, options->raw_rank * sizeof *array.shape);
    if (array.coding.nodata_count && strchr("iu", options->raw_scalar.kind))
        array.type = SWDFT_FLOAT64; /* which has a NaN */
    return array;
}

static int system_failure(const cli_arrivals *arrivals, cli_error *error)
{
    return cli_fail(error, CLI_FAILURE, "%s: %s", arrivals->name, strerror(errno));
}

int cli_arrivals_open(cli_arrivals *arrivals, const char *path, const cli_read_options *options,
                      size_t least, cli_error *error)
{
    const bool standard_input = strcmp(path, "-") == 0;
    *arrivals = (cli_arrivals){.fd = -1,
                               .name = standard_input ? "standard input" : path,
                               .scalar = options->raw_scalar,
                               .slices = cli_arrivals_describe(options, 1)};
    cli_array *slices = &arrivals->slices;
    const size_t usual = (size_t)(USUAL_BYTES / cli_array_bytes(slices));
    slices->shape[0] = usual > least ? usual : least;
    if (cli_array_allocate(slices, error))
        return CLI_FAILURE;
    /* No type is stored in more bytes than it is read into, so these cannot overflow. */
    arrivals->capacity = cli_array_count(slices) * arrivals->scalar.size;
    arrivals->slice_bytes = arrivals->capacity / slices->shape[0];
    slices->shape[0] = 0;
    if (!(arrivals->stored = malloc(arrivals->capacity)))
        return system_failure(arrivals, error);
    arrivals->fd = standard_input ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    return arrivals->fd < 0 ? system_failure(arrivals, error) : CLI_OK;
}

/* False after an error, which is in errno. */
static bool gather(cli_arrivals *arrivals, int stop)
{
    struct pollfd watched[] = {{arrivals->fd, POLLIN, 0}, {stop, POLLIN, 0}};
    for (double first = 0; arrivals->held < arrivals->capacity && !arrivals->ended;) {
        const bool waiting = arrivals->held >= arrivals->slice_bytes;
        if (waiting && cli_seconds() - first > 1e-3 * PATIENCE_MS)
            break;
        const int ready = poll(watched, 2, waiting ? PAUSE_MS : -1);
        if (!ready)
            break;
        const ssize_t got = ready < 0 ? -1
                            : watched[1].revents
                                ? 0
                                : read(arrivals->fd, arrivals->stored + arrivals->held,
                                       arrivals->capacity - arrivals->held);
        if (got < 0 && errno != EINTR && errno != EAGAIN)
            return false;
        arrivals->held += got > 0 ? (size_t)got : 0;
        arrivals->ended = got == 0;
        if (!waiting)
            first = cli_seconds();
    }
    return true;
}

static void convert(cli_array *slices, cli_scalar scalar, const unsigned char *from)
{
    const size_t count = cli_array_count(slices);
    if (slices->type == cli_scalar_type(scalar)) {
        cli_scalar_convert(scalar, slices->data, from, count, scalar.size);
        return;
    }
    for (size_t i = 0; i < count; i++)
        ((double *)slices->data)[i] = cli_scalar_value(scalar, from + i * scalar.size);
}

int cli_arrivals_next(cli_arrivals *arrivals, int stop, cli_error *error)
{
    const int code = gather(arrivals, stop) ? CLI_OK : system_failure(arrivals, error);
    arrivals->ended |= code != CLI_OK;
    cli_array *slices = &arrivals->slices;
    slices->shape[0] = arrivals->held / arrivals->slice_bytes;
    convert(slices, arrivals->scalar, arrivals->stored);
    arrivals->held %= arrivals->slice_bytes;
    memmove(arrivals->stored, arrivals->stored + slices->shape[0] * arrivals->slice_bytes,
            arrivals->held);
    /* In place, since the array has storage of its own, and a type with a NaN if it needs one. */
    return cli_coding_apply(slices, error) ? CLI_FAILURE : code;
}

int cli_arrivals_check_end(const cli_arrivals *arrivals, cli_error *error)
{
    return !arrivals->held
               ? CLI_OK
               : cli_fail(error, CLI_FAILURE,
                          "%s ended inside a slice, after %zu of its %zu bytes: check --shape and "
                          "--type",
                          arrivals->name, arrivals->held, arrivals->slice_bytes);
}

void cli_arrivals_close(cli_arrivals *arrivals)
{
    if (arrivals->fd >= 0)
        close(arrivals->fd);
    free(arrivals->stored);
    cli_array_free(&arrivals->slices);
}
