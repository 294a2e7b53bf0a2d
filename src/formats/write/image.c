#include "image.h"

#include "formats/read/scalar.h"
#include "formats/words.h"

#include <math.h>
#include <stdlib.h>

enum { DEEPEST = 16 };

int cli_image_describe(cli_image *image, const cli_array *input, cli_error *error)
{
    cli_scalar scalar = cli_scalar_of(input->type);
    unsigned bits = input->bits ? input->bits : scalar.kind == 'u' ? 8 * scalar.size : 0;
    if (input->rank != 2)
        return cli_fail(error, CLI_USAGE,
                        "a PNG has two axes, but the input (%s) has %zu: write .npy or .tif",
                        cli_shape_words(input->rank, input->shape).text, input->rank);
    if (!bits || bits > DEEPEST)
        return cli_fail(error, CLI_USAGE,
                        "a PNG keeps the input's depth, so it needs unsigned integers of up to 16 "
                        "bits, not %s: write .npy or .tif",
                        sw_type_names[input->type]);
    *image = (cli_image){.height = input->shape[0],
                         .width = input->shape[1],
                         .channels = cli_array_planes(input),
                         .white = (1U << bits) - 1};
    image->depth = image->channels > 1 ? 8 : 1;
    while (image->depth < bits)
        image->depth *= 2;
    return CLI_OK;
}

static size_t value_bytes(const cli_image *image)
{
    return image->depth == DEEPEST ? 2 : 1;
}

int cli_image_allocate(cli_image *image, const cli_array *input, cli_error *error)
{
    size_t pixel_bytes = image->channels * value_bytes(image);
    if (cli_check_memory((double)image->height * (double)image->width * (double)pixel_bytes, error))
        return cli_fail(error, CLI_FAILURE, "the PNG is %s; write .npy or .tif", error->message);
    image->row_bytes = image->width * pixel_bytes;
    image->pixels = calloc(image->height, image->row_bytes);
    if (!image->pixels)
        return cli_fail(error, CLI_FAILURE, "out of memory for the PNG; write .npy or .tif");
    if (input->alpha)
        cli_image_store(image, image->channels - 1, 0, cli_array_count(input),
                        cli_array_plane(input, image->channels - 1), input->type);
    return CLI_OK;
}

void cli_image_store(cli_image *image, size_t channel, size_t first, size_t count,
                     const void *values, swdft_type type)
{
    cli_scalar scalar = cli_scalar_of(type);
    size_t bytes = value_bytes(image);
    for (size_t i = 0; i < count; i++) {
        double value = cli_scalar_value(scalar, (const unsigned char *)values + i * scalar.size);
        /* fmax also turns the NaN of an overflow into 0. */
        long level = lrint(fmin(fmax(value, 0), image->white));
        unsigned char *to = image->pixels + ((first + i) * image->channels + channel) * bytes;
        if (bytes == 2)
            *to++ = (unsigned char)(level >> 8);
        *to = (unsigned char)level;
    }
}
