/* 8-bit PNG files. */
#ifndef SWDFT_CLI_PNG_WRITER_H
#define SWDFT_CLI_PNG_WRITER_H

#include "output.h"

/* As cli_output_open, but first refuses a build without libpng. */
int cli_png_open(cli_output *output, const char *path, cli_error *error);

/* `channels` is 1 for grey or 3 for RGB. */
int cli_png_write(cli_output *output, const unsigned char *pixels, size_t height, size_t width,
                  size_t channels, cli_error *error);

#endif
