#include "growing.h"

#include "formats/array.h"
#include "npy_header.h"

#include <sys/stat.h>
#include <unistd.h>

int cli_growing_open(cli_growing *growing, const char *path, cli_format format,
                     const cli_result *result, cli_error *error)
{
    *growing = (cli_growing){.result = *result,
                             .slice_bytes = cli_type_size(result->type),
                             .has_header = format == CLI_FORMAT_NPY};
    growing->result.shape[0] = 0;
    for (size_t axis = 1; axis < result->rank; axis++)
        growing->slice_bytes *= result->shape[axis];
    struct stat existing;
    if (growing->has_header && stat(path, &existing) == 0 && S_ISFIFO(existing.st_mode))
        return cli_fail(error, CLI_USAGE,
                        "%s is a pipe, but a .npy file starts with its length, which is not known "
                        "yet: choose a name that ends in .raw",
                        path);
    int code = cli_output_open(&growing->output, path, 0, error);
    if (code || !growing->has_header)
        return code;
    char header[CLI_NPY_HEADER_MAX];
    code =
        cli_output_write(&growing->output, header, cli_npy_header(header, &growing->result), error);
    return code ? cli_output_close(&growing->output, code, error) : CLI_OK;
}

/* The header keeps its length: 128 bytes hold any count of slices that each fit in memory. */
static int recount(cli_growing *growing, cli_error *error)
{
    char header[CLI_NPY_HEADER_MAX];
    const size_t bytes = cli_npy_header(header, &growing->result);
    return pwrite(growing->output.fd, header, bytes, 0) == (ssize_t)bytes
               ? CLI_OK
               : cli_output_failure(&growing->output, error);
}

int cli_growing_append(cli_growing *growing, const void *slices, size_t count, cli_error *error)
{
    if (cli_output_write(&growing->output, slices, count * growing->slice_bytes, error))
        return CLI_FAILURE;
    growing->result.shape[0] += count;
    if (growing->has_header && recount(growing, error))
        return CLI_FAILURE;
    return cli_output_publish(&growing->output, error);
}
