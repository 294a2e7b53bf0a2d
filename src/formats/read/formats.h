/* One decoder per format. Each fills a zeroed array from a whole file in memory; the caller frees
 * the array also after a failure, and adds the file's name to the message. An array without
 * storage of its own points into the file. A decoder may name the format more exactly than the
 * table does. */
#ifndef SWDFT_CLI_FORMATS_H
#define SWDFT_CLI_FORMATS_H

#include "read_options.h"

typedef int cli_decoder(cli_array *array, const cli_bytes *file, const cli_read_options *options,
                        cli_error *error);

cli_decoder cli_decode_npy, cli_decode_text, cli_decode_png, cli_decode_tiff, cli_decode_jpeg;
cli_decoder cli_decode_bmp, cli_decode_pnm, cli_decode_mrc, cli_decode_raw;
cli_decoder cli_decode_hdf5, cli_decode_matlab, cli_decode_sound, cli_decode_fits;
cli_decoder cli_decode_netcdf, cli_decode_netcdf4_or_hdf5;

#endif
