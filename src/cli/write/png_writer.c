#include "png_writer.h"

#include <png.h>
#include <stdio.h>
#include <unistd.h>

int cli_png_open(cli_output *output, const char *path, cli_error *error)
{
    return cli_output_open(output, path, 0, error);
}

int cli_png_write(cli_output *output, const unsigned char *pixels, size_t height, size_t width,
                  size_t channels, cli_error *error)
{
    if (height > PNG_USER_HEIGHT_MAX || width > PNG_USER_WIDTH_MAX)
        return cli_fail(error, CLI_USAGE, "%zux%zu is too large for a PNG: write .npy", height,
                        width);
    png_image image = {
        .version = PNG_IMAGE_VERSION,
        .width = (png_uint_32)width,
        .height = (png_uint_32)height,
        .format = channels == 1 ? PNG_FORMAT_GRAY : PNG_FORMAT_RGB,
    };
    int fd = dup(output->fd);
    FILE *stream = fdopen(fd, "wb");
    if (!stream) {
        int code = cli_output_failure(output, error);
        close(fd);
        return code;
    }
    int code = CLI_OK;
    if (!png_image_write_to_stdio(&image, stream, 0, pixels, 0, NULL))
        code = ferror(stream) ? cli_output_failure(output, error)
                              : cli_fail(error, CLI_FAILURE, "cannot write %s: %s", output->name,
                                         image.message);
    if (fclose(stream) != 0 && !code)
        code = cli_output_failure(output, error);
    return code;
}
