/* Strips and tiles are both read as blocks: a strip is a block as wide as the image. */
#ifndef SWDFT_CLI_TIFF_BLOCKS_H
#define SWDFT_CLI_TIFF_BLOCKS_H

#include "block_buffer.h"

/* Makes room for a block of the current directory. The first three members must be set. */
int cli_tiff_blocks_start(cli_tiff_blocks *blocks, cli_error *error);

/* Returns the first of `rows` rows that start at this pixel, with YCbCr turned into RGB; or null.
 */
const unsigned char *cli_tiff_blocks_read(cli_tiff_blocks *blocks, uint32_t x, uint32_t y,
                                          uint32_t z, size_t rows);

void cli_tiff_blocks_free(cli_tiff_blocks *blocks);

#endif
