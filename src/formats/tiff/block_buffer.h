/* The layout of a page's strips or tiles, and the memory that one is decoded in. */
#ifndef SWDFT_CLI_TIFF_BLOCK_BUFFER_H
#define SWDFT_CLI_TIFF_BLOCK_BUFFER_H

#include "page.h"

typedef struct cli_tiff_blocks {
    TIFF *tiff;
    cli_tiff_page page;
    double fill;     /* of the blocks that a sparse file leaves out */
    bool fill_unfit; /* one was left out, and got zeros since no sample has that value */

    uint32_t width, height; /* of a block */
    size_t planes;          /* 1, or one per sample */
    size_t row_bytes, plane_bytes;
    unsigned char *data;
    unsigned char *coded;             /* YCbCr as stored; otherwise null */
    uint16_t cell_width, cell_height; /* the pixels that share their Cb and Cr */
} cli_tiff_blocks;

#endif
