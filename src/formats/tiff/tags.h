/* Tags that libtiff may or may not know, depending on its version and on who registered them. */
#ifndef SWDFT_CLI_TIFF_TAGS_H
#define SWDFT_CLI_TIFF_TAGS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <tiffio.h>

enum {
    CLI_TAG_PIXEL_SCALE = 33550,
    CLI_TAG_METAMORPH_PLANES = 33629,
    CLI_TAG_TIE_POINTS = 33922,
    CLI_TAG_ZEISS_SEM = 34118,
    CLI_TAG_TRANSFORMATION = 34264,
    CLI_TAG_FEI_SFEG = 34680,
    CLI_TAG_FEI_HELIOS = 34682,
    CLI_TAG_GEO_KEYS = 34735,
    CLI_TAG_GEO_DOUBLES = 34736,
    CLI_TAG_GEO_TEXT = 34737,
    CLI_TAG_GDAL_METADATA = 42112,
    CLI_TAG_GDAL_NODATA = 42113,
    CLI_TAG_IMAGEJ_COUNTS = 50838,
    CLI_TAG_IMAGEJ_METADATA = 50839,
    CLI_TAG_RPC = 50844
};

/* The values of a tag of the current directory, which owns them. Null, with a count of 0, if it is
 * absent or of another type. Text need not end with a null character. */
const void *cli_tiff_tag(TIFF *tiff, uint32_t tag, TIFFDataType type, size_t *count);

/* A tag to write; one with a count of 0 is left out. Text counts its null character. */
typedef struct cli_tiff_entry {
    uint32_t tag;
    TIFFDataType type;
    size_t count;
    const void *values;
} cli_tiff_entry;

cli_tiff_entry cli_tiff_text(uint32_t tag, const char *text);
size_t cli_tiff_entry_bytes(const cli_tiff_entry *entry);
bool cli_tiff_set(TIFF *tiff, const cli_tiff_entry *entry);

#endif
