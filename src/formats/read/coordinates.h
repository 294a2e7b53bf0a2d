/* Steps from the coordinates of an axis: netCDF's coordinate variables and HDF5's dimension scales.
 */
#ifndef SWDFT_CLI_COORDINATES_H
#define SWDFT_CLI_COORDINATES_H

#include "conventions.h"

#include <stdint.h>

/* Nanoseconds since 1970 need all 64 bits, so integers are not read as doubles. */
typedef union cli_coordinate {
    double real;
    int64_t integer; /* also holds the bits of an unsigned one */
} cli_coordinate;

typedef struct cli_coordinates {
    cli_attributes attributes;
    size_t length;
    cli_scalar scalar; /* as stored, and real */
    /* Reads doubles, int64_t or uint64_t, as the scalar's kind says, from the attributes' owner. */
    bool (*read)(const void *owner, char kind, size_t first, size_t count, cli_coordinate *values);
} cli_coordinates;

/* Zero is an axis without coordinates. */
typedef struct cli_ruler {
    cli_spacing spacing;
    double first, step; /* with its sign; 0 unless the coordinates are even */
    char compass;       /* N for degrees of latitude, E for longitude, or 0 */
} cli_ruler;

cli_ruler cli_coordinates_measure(const cli_coordinates *from);

/* From one ruler for each axis of the array. */
void cli_coordinates_set_spacing(cli_array *array, const cli_ruler *rulers);

#endif
