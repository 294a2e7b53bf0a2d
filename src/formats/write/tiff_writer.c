#include "tiff_writer.h"

#include "formats/array.h"
#include "formats/tiff/messages.h"
#include "formats/tiff/names.h"
#include "formats/tiff/pages.h"

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <tiffio.h>

typedef struct page_shape {
    size_t height, width, samples;
} page_shape;

struct cli_tiff_writer {
    TIFF *tiff; /* null for named pages */
    cli_tiff_pages pages;
    const cli_output *output;
    page_shape page;
    swdft_type type; /* floating-point, or the sample's uint8 */
    cli_geotiff geo;
    char *band_names;
    /* Pixels are gathered and written a run at a time: a row, or for named pages part of a page. */
    size_t run_pixels, written_pixels;
    float *run, *one_value;
    size_t filled; /* values in the run */
};

static page_shape page_of(const cli_result *result)
{
    size_t rank = result->means ? result->rank : result->position_rank;
    if (result->means)
        return (page_shape){rank > 1 ? result->shape[rank - 2] : 1, result->shape[rank - 1], 1};
    if (rank == 1 && result->pages)
        return (page_shape){result->shape[0], 1, result->window_values};
    if (rank == 1)
        return (page_shape){result->shape[0], result->window_values, 1};
    return (page_shape){result->shape[rank - 2], result->shape[rank - 1], result->window_values};
}

static size_t parts_of(swdft_type type)
{
    return cli_type_is_complex(type) ? 2 : 1;
}

static size_t float_bytes(const cli_result *result)
{
    return result->bytes / cli_type_size(result->type) * parts_of(result->type) * sizeof(float);
}

int cli_tiff_check(const cli_result *result, size_t *bytes, cli_error *error)
{
    page_shape page = page_of(result);
    if (page.samples > UINT16_MAX || page.height > UINT32_MAX || page.width > UINT32_MAX)
        return cli_fail(error, CLI_USAGE,
                        "a TIFF cannot hold %zux%zu pixels of %zu values: write .npy", page.height,
                        page.width, page.samples);
    *bytes = float_bytes(result);
    return CLI_OK;
}

static int failure(const cli_tiff_writer *writer, cli_error *error)
{
    if (errno)
        return cli_output_failure(writer->output, error);
    return cli_fail(error, CLI_FAILURE, "cannot write %s: %s", writer->output->name,
                    cli_tiff_error());
}

static int open_bands(cli_tiff_writer *writer, const cli_result *result, cli_error *error)
{
    page_shape page = writer->page;
    if (result->names && result->position_rank > 1 &&
        !(writer->band_names = cli_tiff_band_names(result->names, page.samples)))
        return cli_fail(error, CLI_FAILURE, "out of memory");
    double tag_bytes = 1024 + 8 * (double)page.samples;
    tag_bytes += writer->band_names ? (double)strlen(writer->band_names) : 0;
    for (size_t i = 0; i < CLI_GEOTIFF_ENTRIES; i++)
        tag_bytes += (double)cli_tiff_entry_bytes(&writer->geo.entries[i]);
    /* Classic TIFF, which more programs read, while its 32-bit offsets are sure to reach. */
    size_t pages =
        result->bytes / cli_type_size(result->type) / (page.height * page.width * page.samples);
    double most = 1.01 * (double)float_bytes(result) + (double)pages * tag_bytes;
    cli_tiff_listen();
    errno = 0;
    writer->tiff = TIFFFdOpen(writer->output->fd, writer->output->name,
                              most < (double)UINT32_MAX ? "w" : "w8");
    return writer->tiff ? CLI_OK : failure(writer, error);
}

static int open_pages(cli_tiff_writer *writer, const cli_result *result, cli_error *error)
{
    writer->pages = cli_tiff_pages_of(result);
    writer->pages.output = writer->output;
    writer->one_value = calloc(writer->run_pixels, sizeof(float));
    if (!writer->one_value)
        return cli_fail(error, CLI_FAILURE, "out of memory");
    return cli_tiff_pages_start(&writer->pages, result->names, &writer->geo, error);
}

int cli_tiff_open(cli_tiff_writer **writer, const cli_output *output, const cli_result *result,
                  cli_error *error)
{
    enum { RUN_VALUES = 1 << 20 }; /* more than a pixel can have */
    cli_tiff_writer *self = *writer = malloc(sizeof *self);
    if (!self)
        return cli_fail(error, CLI_FAILURE, "out of memory");
    page_shape page = page_of(result);
    *self = (cli_tiff_writer){.output = output, .page = page, .type = result->type};
    self->run_pixels = result->pages ? RUN_VALUES / page.samples : page.width;
    self->run = calloc(self->run_pixels * page.samples, parts_of(self->type) * sizeof(float));
    if (!self->run)
        return cli_fail(error, CLI_FAILURE, "out of memory for a row of the TIFF");
    if (cli_geotiff_make(&self->geo, result, error))
        return CLI_FAILURE;
    return result->pages ? open_pages(self, result, error) : open_bands(self, result, error);
}

static bool start_page(const cli_tiff_writer *writer)
{
    static uint16_t unspecified[UINT16_MAX]; /* EXTRASAMPLE_UNSPECIFIED is 0 */
    TIFF *tiff = writer->tiff;
    int samples = (int)writer->page.samples;
    bool is_complex = cli_type_is_complex(writer->type);
    for (size_t i = 0; i < CLI_GEOTIFF_ENTRIES; i++)
        if (!cli_tiff_set(tiff, &writer->geo.entries[i]))
            return false;
    cli_tiff_entry names = cli_tiff_text(CLI_TAG_GDAL_METADATA, writer->band_names);
    return cli_tiff_set(tiff, &names) &&
           TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, (uint32_t)writer->page.width) &&
           TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, (uint32_t)writer->page.height) &&
           TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, samples) &&
           (samples == 1 || TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, samples - 1, unspecified)) &&
           TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, is_complex ? 64 : 32) &&
           TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT,
                        is_complex ? SAMPLEFORMAT_COMPLEXIEEEFP : SAMPLEFORMAT_IEEEFP) &&
           TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK) &&
           TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG) &&
           TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, TIFFDefaultStripSize(tiff, 0));
}

static int write_row(const cli_tiff_writer *writer, cli_error *error)
{
    size_t y = writer->written_pixels / writer->page.width % writer->page.height;
    errno = 0;
    if ((!y && !start_page(writer)) ||
        TIFFWriteScanline(writer->tiff, writer->run, (uint32_t)y, 0) < 0 ||
        (y + 1 == writer->page.height && !TIFFWriteDirectory(writer->tiff)))
        return failure(writer, error);
    return CLI_OK;
}

static int write_to_pages(const cli_tiff_writer *writer, size_t pixels, cli_error *error)
{
    size_t values = writer->page.samples;
    for (size_t value = 0; value < values; value++) {
        for (size_t i = 0; i < pixels; i++)
            writer->one_value[i] = writer->run[i * values + value];
        if (cli_tiff_pages_write(&writer->pages, value, writer->written_pixels, writer->one_value,
                                 pixels, error))
            return CLI_FAILURE;
    }
    return CLI_OK;
}

static void to_floats(float *to, const char *from, size_t count, swdft_type type)
{
    count *= parts_of(type);
    if (cli_type_is_single(type)) {
        memcpy(to, from, count * sizeof *to);
    } else if (type != SWDFT_UINT8) {
        for (size_t i = 0; i < count; i++)
            to[i] = (float)((const double *)from)[i];
    } else {
        for (size_t i = 0; i < count; i++)
            to[i] = ((const uint8_t *)from)[i];
    }
}

int cli_tiff_append(cli_tiff_writer *writer, const void *values, size_t count, cli_error *error)
{
    size_t area = writer->page.height * writer->page.width;
    for (const char *from = values; count;) {
        size_t left = area - writer->written_pixels % area;
        size_t pixels = left < writer->run_pixels ? left : writer->run_pixels;
        size_t room = pixels * writer->page.samples - writer->filled;
        size_t part = count < room ? count : room;
        to_floats(writer->run + writer->filled * parts_of(writer->type), from, part, writer->type);
        from += part * cli_type_size(writer->type);
        count -= part;
        writer->filled += part;
        if (part < room)
            break;
        if (writer->tiff ? write_row(writer, error) : write_to_pages(writer, pixels, error))
            return CLI_FAILURE;
        writer->written_pixels += pixels;
        writer->filled = 0;
    }
    return CLI_OK;
}

void cli_tiff_free(cli_tiff_writer *writer)
{
    if (!writer)
        return;
    if (writer->tiff)
        TIFFCleanup(writer->tiff);
    cli_geotiff_free(&writer->geo);
    free(writer->band_names);
    free(writer->run);
    free(writer->one_value);
    free(writer);
}
