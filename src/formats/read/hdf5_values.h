/* What the netCDF reader asks of the HDF5 reader. Both take the file as a decoder does. */
#ifndef SWDFT_CLI_HDF5_VALUES_H
#define SWDFT_CLI_HDF5_VALUES_H

#include "formats.h"

/* Whether an HDF5 file has the marks of netCDF-4. */
bool cli_hdf5_is_netcdf(const cli_bytes *file, const cli_read_options *options);

/* The stored values of options->dataset, with no regard to its attributes. */
cli_decoder cli_decode_hdf5_values;

#endif
