/* YCbCr that libtiff does not convert: all but interleaved JPEG. A cell of pixels shares its Cb and
 * Cr. Interleaved, each cell is its Y values row by row, then Cb and Cr. */
#ifndef SWDFT_CLI_TIFF_YCBCR_H
#define SWDFT_CLI_TIFF_YCBCR_H

#include "block_buffer.h"

/* Checks the subsampling and allocates blocks->coded, whose planes are plane_bytes apart. */
int cli_ycbcr_start(cli_tiff_blocks *blocks, cli_error *error);

/* What a plane of a block with this many rows decodes to. */
size_t cli_ycbcr_bytes(const cli_tiff_blocks *blocks, size_t plane, size_t rows);

/* From blocks->coded to blocks->data. */
void cli_ycbcr_to_rgb(const cli_tiff_blocks *blocks, size_t rows);

#endif
