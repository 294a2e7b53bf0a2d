/* Where each plane of a TIFF belongs, and what the parsers of its description share. */
#ifndef SWDFT_CLI_TIFF_STACK_H
#define SWDFT_CLI_TIFF_STACK_H

#include "formats/error.h"
#include "formats/spacing.h"
#include "formats/words.h"

#include <stdbool.h>
#include <stdint.h>

enum { CLI_STACK_CHANNEL, CLI_STACK_TIME, CLI_STACK_Z, CLI_STACK_AXES };

#define CLI_STACK_LETTERS "CTZ"
#define CLI_STACK_UNUSED SIZE_MAX

typedef struct cli_stack {
    size_t planes;  /* in the file: its directories, or the slices of its only one */
    size_t samples; /* per pixel */
    /* Each plane's row-major index in `shape`, or CLI_STACK_UNUSED. */
    size_t *place;
    size_t shape[CLI_STACK_AXES];
    bool named;     /* the description gave the axes their meaning */
    cli_words note; /* what the user should be told, if anything */
    /* As far as the description tells. ImageJ gives a pixel only its units. */
    cli_spacing frame, slice, pixel[2];
    bool converts_centimetres; /* a resolution per cm is to be converted to the pixel's um */
    /* ImageJ's calibration of values: a sample means offset + scale * sample if it is a line. */
    enum { CLI_STACK_AS_STORED, CLI_STACK_LINE, CLI_STACK_CURVE } function;
    double offset, scale;
} cli_stack;

/* Digits after any blanks; SIZE_MAX if they overflow, and `otherwise` for null or no digits. */
size_t cli_stack_number(const char *text, size_t otherwise);

/* From a number and a unit, either of which may be null. */
cli_spacing cli_stack_spacing(const char *number, const char *unit, const char *usual_unit);

/* Saturates at SIZE_MAX. */
size_t cli_stack_times(size_t a, size_t b);

/* The axis that a letter in either case names, or -1. */
int cli_stack_axis(char letter);

/* Reads three letters such as "CZT", in either case, as axes. False unless each occurs once. */
bool cli_stack_order(const char *letters, int order[CLI_STACK_AXES]);

/* The coordinates of plane number `plane`, if order[0] is the axis that varies fastest. */
void cli_stack_locate(size_t plane, const size_t shape[CLI_STACK_AXES],
                      const int order[CLI_STACK_AXES], size_t at[CLI_STACK_AXES]);

size_t cli_stack_index(const size_t shape[CLI_STACK_AXES], const size_t at[CLI_STACK_AXES]);

#endif
