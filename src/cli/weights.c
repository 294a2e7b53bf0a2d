#include "weights.h"

#include "formats/read/read.h"
#include "formats/words.h"
#include "lines.h"

#include <stdlib.h>
#include <string.h>

/* The shape without axes of length 1, so that a row, a column and a vector compare equal. */
static cli_words squeezed(size_t rank, const size_t *shape)
{
    size_t kept[SWDFT_MAX_RANK] = {1}, count = 0;
    for (size_t axis = 0; axis < rank; axis++)
        if (shape[axis] != 1)
            kept[count++] = shape[axis];
    return cli_shape_words(count ? count : 1, kept);
}

int cli_weights_load(double **weights, int *is_complex, const char *path, size_t rank,
                     const size_t *shape, const cli_options *options, cli_error *error)
{
    cli_array array;
    cli_read_options read = {.channel = CLI_LUMINANCE, .decimal = options->read.decimal};
    int code = cli_read(&array, path, &read, error);
    if (code)
        return code;
    cli_print_warning(path, &array);
    size_t count = cli_array_count(&array), parts = cli_type_is_complex(array.type) ? 2 : 1;
    if (is_complex)
        *is_complex = parts == 2;
    cli_words given = squeezed(array.rank, array.shape), needed = squeezed(rank, shape);
    if (strcmp(given.text, needed.text) != 0)
        code = cli_fail(error, CLI_USAGE, "%s holds %s weights, but %s are needed", path,
                        given.text, needed.text);
    else if (parts == 2 && !is_complex)
        code = cli_fail(error, CLI_USAGE, "%s holds complex numbers, but weights are real", path);
    else if (!(*weights = calloc(count, parts * sizeof **weights)))
        code = cli_fail(error, CLI_FAILURE, "out of memory for the weights in %s", path);
    for (size_t i = 0; !code && i < count * parts; i++)
        (*weights)[i] = cli_array_part(&array, i / parts, i % parts);
    cli_array_free(&array);
    return code;
}
