/* The attributes of the CF conventions that say what stored values mean. netCDF and HDF5 files
 * both use them. */
#ifndef SWDFT_CLI_CONVENTIONS_H
#define SWDFT_CLI_CONVENTIONS_H

#include "formats/array.h"

/* Zero is an attribute that is absent. */
typedef struct cli_attribute {
    bool present;
    size_t count; /* of the numbers; 0 for text, or for more of them than there is room for */
    double numbers[CLI_MAX_NODATA];
    bool is_float;
    cli_words text;
} cli_attribute;

/* A dataset or a variable, whichever library reads it. */
typedef struct cli_attributes {
    cli_attribute (*get)(const void *owner, const char *name);
    const void *owner;
} cli_attributes;

/* Sets the coding of an array that has its type. `fill`, unless null, is the missing value in the
 * absence of _FillValue. */
int cli_conventions_read(cli_array *array, cli_attributes attributes, const double *fill,
                         cli_error *error);

#endif
