#include "mask.h"

#include "formats/read/bytes.h"
#include "messages.h"
#include "plane.h"
#include "source.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static size_t area_of(const cli_array *array)
{
    return array->shape[array->rank - 2] * array->shape[array->rank - 1];
}

static bool fits(const cli_array *array, TIFF *tiff)
{
    cli_tiff_page page = cli_tiff_prepare_page(tiff);
    return page.height == array->shape[array->rank - 2] &&
           page.width == array->shape[array->rank - 1];
}

static int mark_zeros(cli_array *array, size_t place, const cli_array *band, cli_error *error)
{
    const size_t count = cli_array_count(array), area = area_of(array);
    const cli_scalar scalar = cli_scalar_of(band->type);
    if (!array->mask.data && !(array->mask.data = calloc(count, 1)))
        return cli_fail(error, CLI_FAILURE, "out of memory for its mask");
    array->mask.size = count;
    for (size_t i = 0; i < area; i++)
        array->mask.data[place * area + i] |=
            cli_scalar_value(scalar, (const unsigned char *)band->data + i * scalar.size) == 0;
    return CLI_OK;
}

/* Hides the pixels of one plane where this band of the current directory, which fits, is 0. */
static int hide(cli_array *array, size_t place, TIFF *tiff, int channel, cli_error *error)
{
    const cli_tiff_page page = cli_tiff_prepare_page(tiff);
    cli_tiff_plane_reader reader = {.blocks = {.tiff = tiff, .page = page},
                                    .pixels.channel = channel};
    cli_array band = {.rank = 2, .shape = {page.height, page.width}};
    bool failed = cli_tiff_describe_pixels(tiff, &page, &reader.pixels, error) ||
                  cli_pixels_allocate(&reader.pixels, &band, error) ||
                  cli_tiff_read_plane(&reader, 0, &band, 0, error) ||
                  mark_zeros(array, place, &band, error);
    cli_tiff_plane_reader_free(&reader);
    cli_array_free(&band);
    return failed ? CLI_FAILURE : CLI_OK;
}

/* The band of the current directory that is opacity, or -1. */
static int alpha_band(TIFF *tiff, const cli_tiff_page *page)
{
    uint16_t count = 0, *extras = NULL;
    TIFFGetField(tiff, TIFFTAG_EXTRASAMPLES, &count, &extras);
    for (int i = 0; i < count && count < page->samples; i++)
        if (extras[i] == EXTRASAMPLE_ASSOCALPHA || extras[i] == EXTRASAMPLE_UNASSALPHA)
            return page->samples - count + i;
    return -1;
}

static bool is_full_mask(TIFF *tiff)
{
    uint32_t kind = 0;
    TIFFGetField(tiff, TIFFTAG_SUBFILETYPE, &kind);
    return kind & FILETYPE_MASK && !(kind & FILETYPE_REDUCEDIMAGE);
}

/* A mask belongs to the last page before it. */
static int read_own(cli_array *array, TIFF *tiff, const cli_tiff_survey *survey, int channel,
                    cli_error *error)
{
    const cli_stack *stack = &survey->stack;
    const bool placed = cli_geo_is_known(&array->geo);
    if (!placed && !survey->has_mask)
        return CLI_OK;
    const bool plain =
        !survey->sliced && array->axes[0] != 'c' && stack->shape[CLI_STACK_CHANNEL] == 1;
    bool passed_over = !plain && survey->has_mask;
    size_t place = CLI_STACK_UNUSED;
    for (size_t i = 0; plain && i < stack->planes; i++) {
        if (!(i ? TIFFReadDirectory(tiff) : TIFFSetDirectory(tiff, 0)))
            return cli_tiff_damaged(error);
        int band = -1;
        if (stack->place[i] != CLI_STACK_UNUSED) {
            place = stack->place[i];
            band = placed ? alpha_band(tiff, &survey->page) : -1;
            band = band == channel ? -1 : band;
        } else if (is_full_mask(tiff)) {
            band = place != CLI_STACK_UNUSED && fits(array, tiff) ? 0 : -1;
            passed_over |= band < 0;
        }
        if (band >= 0 && hide(array, place, tiff, band, error))
            return CLI_FAILURE;
    }
    if (passed_over)
        cli_array_warn(array, "its transparency mask is not applied");
    return CLI_OK;
}

/* It has one band, or one for each of the image's. */
static int apply_side_file(cli_array *array, const cli_bytes *file, int channel, cli_error *error)
{
    cli_tiff_source source = {.file = file};
    TIFF *tiff = cli_tiff_open_source(&source);
    if (!tiff)
        return cli_tiff_damaged(error);
    int bands = cli_tiff_prepare_page(tiff).samples, code = CLI_OK;
    if (array->rank > 2 || !fits(array, tiff))
        code = cli_fail(error, CLI_FAILURE, "it does not have the image's size");
    for (int band = 0; !code && band < bands; band++)
        if (bands == 1 || channel < 0 || band == channel)
            code = hide(array, 0, tiff, band, error);
    TIFFClose(tiff);
    return code;
}

static void read_side_file(cli_array *array, const cli_read_options *options)
{
    char path[PATH_MAX];
    struct stat status;
    if (snprintf(path, sizeof path, "%s.msk", options->path) >= (int)sizeof path ||
        stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return;
    cli_bytes file = {0};
    cli_error error;
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (cli_bytes_load(&file, fd, &error) ||
        apply_side_file(array, &file, options->channel, &error))
        cli_array_warn(array, "the mask in its .msk file is not applied: %s", error.message);
    if (fd >= 0)
        close(fd);
    cli_bytes_free(&file);
}

int cli_tiff_read_masks(cli_array *array, TIFF *tiff, const cli_tiff_survey *survey,
                        const cli_read_options *options, cli_error *error)
{
    if (options->path)
        read_side_file(array, options);
    return read_own(array, tiff, survey, options->channel, error);
}
