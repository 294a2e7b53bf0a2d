/* The parts of the HDF5 reader. */
#ifndef SWDFT_CLI_HDF5_PARTS_H
#define SWDFT_CLI_HDF5_PARTS_H

#include "conventions.h"

#include <hdf5.h>

/* hdf5_types.c */

/* Whether a dataset holds numbers, and if so their form. Complex ones are compounds of two. */
bool cli_hdf5_scalar(hid_t dataset, cli_scalar *scalar);

/* The type, to be closed, that makes libhdf5 deliver such a dataset in cli_scalar_type. */
hid_t cli_hdf5_memory_type(hid_t dataset, cli_scalar scalar);

/* hdf5_attributes.c */

/* Returns how many values the attribute has. Unless that is 0, close it. */
size_t cli_hdf5_open_attribute(hid_t object, const char *name, hid_t *attribute);

/* The text of an attribute, or "" if there is none. */
cli_words cli_hdf5_text(hid_t object, const char *name);

/* `object` must outlive them. */
cli_attributes cli_hdf5_attributes(const hid_t *object);

/* Sets the coding of an array that has been read. */
int cli_hdf5_read_coding(hid_t dataset, cli_array *array, cli_error *error);

/* hdf5_choice.c */

/* Fails with the cause of libhdf5's last failure. Call it at once: any other call clears that. */
int cli_hdf5_failure(cli_error *error);

bool cli_hdf5_has_netcdf_marks(hid_t file);

/* Opens the dataset of this name or, given null, the file's only one. Of a MATLAB file, only
 * matrices of numbers count. */
int cli_hdf5_choose(hid_t file, const char *name, bool matlab, hid_t *dataset, cli_error *error);

/* hdf5_virtual.c */

/* Warns if a source of a virtual dataset is absent, for which libhdf5 silently gives fill values.
 * Refuses one that is its own source, which libhdf5 does not survive. */
int cli_hdf5_check_sources(hid_t dataset, cli_array *array, cli_error *error);

/* hdf5_spacing.c */

/* For an array that has its shape. */
void cli_hdf5_read_spacing(hid_t dataset, cli_array *array);

#endif
