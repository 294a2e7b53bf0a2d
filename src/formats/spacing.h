/* The distance between the samples of one axis, as a file or the user states it. */
#ifndef SWDFT_CLI_SPACING_H
#define SWDFT_CLI_SPACING_H

#include <stddef.h>

/* Zero is none. */
typedef struct cli_spacing {
    double step;
    char unit[24];     /* printable ASCII without commas, as "m", "um", "s"; empty if unknown */
    double parallel;   /* for degrees of longitude, the cosine of the middle latitude; else 0 */
    const char *fault; /* why what the file says gives no step: a literal, or null */
    const char *doubt; /* what a user of the step should know: a literal, or null */
} cli_spacing;

/* The step's sign is dropped. `unit` may be null, and ends at a blank, a quote or a line's end. Its
 * common spellings become one, so equal units compare equal. */
cli_spacing cli_spacing_of(double step, const char *unit);

/* From row to row and from column to column, for a transform as in cli_geo. */
void cli_spacing_of_grid(cli_spacing spacing[2], const double transform[6], const char *unit);

/* For a projected grid of this EPSG code, with its middle's northing and its height in metres:
 * makes Mercator's metres those on the ground there, and gives other systems that stretch as much a
 * doubt. */
void cli_spacing_on_ground(cli_spacing spacing[2], unsigned system, double northing, double height);

/* The doubt for a cylindrical projection whose scale is not worked out. */
extern const char cli_spacing_stretched[];

/* Gives these axes a fault unless the cosine between two of them is near 0: on an oblique grid, no
 * spacing gives true frequencies. */
void cli_spacing_check_angle(cli_spacing *spacing, size_t axes, double cosine);

#endif
