#include "image_file.h"

#include "support.h"

#ifdef HAVE_FORMATS
#include "formats/read/read.h"

#include <math.h>

image_file image_file_read(const char *path, size_t rank)
{
    cli_array array;
    cli_error error;
    if (cli_read(&array, path, &(cli_read_options){.channel = CLI_LUMINANCE}, &error))
        give_up("%s", error.message);
    if (array.rank != rank || parts_of(array.type) > 1)
        give_up("%s must hold a real array of %zu axes, as many as the window has", path, rank);
    const size_t count = product(array.shape, rank);
    image_file file = {.values = must_allocate(count * sizeof *file.values)};
    for (size_t a = 0; a < rank; a++)
        file.shape[a] = array.shape[a];
    for (size_t i = 0; i < count; i++) {
        file.values[i] = cli_array_value(&array, i);
        if (!isfinite(file.values[i]))
            give_up("%s has missing samples, which the other libraries cannot take", path);
    }
    cli_array_free(&array);
    return file;
}
#else
image_file image_file_read(const char *path, size_t rank)
{
    (void)rank;
    give_up("cannot read %s: configure the benchmark with -Dcli=enabled", path);
}
#endif
