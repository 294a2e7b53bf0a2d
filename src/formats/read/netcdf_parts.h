/* The parts of the netCDF reader. */
#ifndef SWDFT_CLI_NETCDF_PARTS_H
#define SWDFT_CLI_NETCDF_PARTS_H

#include "conventions.h"

#include <netcdf.h>

typedef struct cli_variable {
    int group, id;
} cli_variable;

/* netcdf_attributes.c */

/* Of size 0 unless the type is one of netCDF's own numbers. */
cli_scalar cli_netcdf_scalar(nc_type type);

/* The whole text of an attribute, to be freed; null if there is none. */
char *cli_netcdf_text(cli_variable variable, const char *name);

/* `variable` must outlive them. */
cli_attributes cli_netcdf_attributes(const cli_variable *variable);

bool cli_netcdf_is_unlimited(int group, int dimension);

/* Sets the coding of an array that has been read. */
int cli_netcdf_read_coding(cli_variable variable, cli_array *array, cli_error *error);

/* netcdf_choice.c */

/* Looks for a name or a path in a group, and then in those above it. */
bool cli_netcdf_find(int group, const char *path, cli_variable *variable);

/* Empty if it does not fit. */
cli_words cli_netcdf_path(cli_variable variable);

/* Finds the variable of this name or, given null, the file's only one that holds data. */
int cli_netcdf_choose(int file, const char *name, cli_variable *variable, cli_error *error);

/* netcdf_grid.c */

/* Sets the spacing and georeferencing of an array that has its shape. */
void cli_netcdf_read_grid(cli_variable variable, cli_array *array);

#endif
