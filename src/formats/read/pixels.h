/* The rule, shared by the image formats, that makes one value of a pixel's channels. */
#ifndef SWDFT_CLI_PIXELS_H
#define SWDFT_CLI_PIXELS_H

#include "read_options.h"
#include "scalar.h"

typedef enum cli_colour_model {
    CLI_GREY,  /* the first channel; any others are alpha */
    CLI_RGB,   /* the first three */
    CLI_INDEX, /* a palette image, not looked up */
    CLI_BANDS  /* no default: the user must choose */
} cli_colour_model;

typedef struct cli_pixels {
    cli_scalar scalar;
    size_t channels;
    cli_colour_model model;
    unsigned bits; /* that a value uses of its scalar */
    bool alpha;    /* straight opacity follows the grey or the colours */
    int channel;   /* what the user asked for */
    bool keep_channels;
} cli_pixels;

/* Checks the choice of channel, then gives an array with its rank and shape a type and storage. */
int cli_pixels_allocate(const cli_pixels *pixels, cli_array *array, cli_error *error);

/* Stores `count` pixels from the row-major index `first` on. The steps are in bytes. */
void cli_pixels_store(const cli_pixels *pixels, cli_array *array, size_t first, size_t count,
                      const unsigned char *from, size_t pixel_step, size_t channel_step);

/* Stores a row of a 2D array from pixels without gaps. */
void cli_pixels_store_row(const cli_pixels *pixels, cli_array *array, size_t row,
                          const unsigned char *from);

#endif
