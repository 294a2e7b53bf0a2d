#include "scale.h"

#include "tags.h"
#include "xml.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The number that GDAL's metadata, which may be null, gives a band in this role. */
static double find_item(const char *metadata, size_t band, const char *role, double otherwise)
{
    for (const char *tag = metadata; tag && (tag = cli_xml_next(tag));) {
        const char *given = cli_xml_attribute(tag, "role"), *end = strchr(tag, '>');
        if (given && end && strncmp(given, role, strlen(role)) == 0 &&
            cli_stack_number(cli_xml_attribute(tag, "sample"), 0) == band)
            return strtod(end + 1, NULL);
    }
    return otherwise;
}

/* Of the first band that has any. Returns whether all `count` bands have the same. */
static bool read_gdal(cli_coding *coding, TIFF *tiff, size_t first, size_t count)
{
    size_t length;
    const char *tag = cli_tiff_tag(tiff, CLI_TAG_GDAL_METADATA, TIFF_ASCII, &length);
    char *metadata = tag ? strndup(tag, length) : NULL;
    bool shared = true;
    *coding = (cli_coding){.scale = 1};
    for (size_t i = 0; metadata && i < count && shared; i++) {
        double scale = find_item(metadata, first + i, "scale", 1);
        double offset = find_item(metadata, first + i, "offset", 0);
        shared = !i || (scale == coding->scale && offset == coding->offset);
        if (!coding->scaled)
            *coding =
                (cli_coding){.scaled = scale != 1 || offset != 0, .scale = scale, .offset = offset};
    }
    free(metadata);
    return shared;
}

static void set_scale(cli_array *array, double scale, double offset)
{
    array->coding.scaled = true;
    array->coding.scale = scale;
    array->coding.offset = offset;
}

/* ImageJ calibrates only grey values of 8 or 16 bits, and holds signed ones 32768 higher. */
static void read_imagej(cli_array *array, const cli_tiff_plane_reader *reader,
                        const cli_stack *stack)
{
    const cli_tiff_page *page = &reader->blocks.page;
    if (stack->function == CLI_STACK_AS_STORED || page->samples != 1 || page->bits > 16)
        return;
    double shift = page->bits == 16 && reader->pixels.scalar.kind == 'i' ? 32768 : 0;
    if (stack->function == CLI_STACK_CURVE)
        cli_array_warn(array, "its ImageJ calibration is no straight line and is not applied: in "
                              "ImageJ, convert the image to 32-bit");
    else if (cli_tiff_has_palette(page, &reader->pixels))
        cli_array_warn(array, "its ImageJ calibration applies only with --channel index");
    else
        set_scale(array, stack->scale, stack->offset + stack->scale * shift);
}

int cli_tiff_read_scale(cli_array *array, const cli_tiff_plane_reader *reader,
                        const cli_stack *stack, bool unscale, cli_error *error)
{
    const cli_pixels *pixels = &reader->pixels;
    const bool palette = cli_tiff_has_palette(&reader->blocks.page, pixels);
    const size_t first = pixels->channel < 0 || palette ? 0 : (size_t)pixels->channel;
    const bool colours = pixels->model == CLI_RGB && pixels->channel < 0 && !palette;
    const size_t count = reader->band_step ? pixels->channels : colours ? 3 : 1;
    cli_coding gdal;
    const bool shared = read_gdal(&gdal, reader->blocks.tiff, first, count);
    read_imagej(array, reader, stack);
    if (!gdal.scaled)
        return CLI_OK;
    if (!unscale)
        cli_array_warn(array,
                       "its scale (%g) and offset (%g) are not applied, so results are in stored "
                       "units: --unscale applies them",
                       gdal.scale, gdal.offset);
    else if (!isfinite(gdal.scale + gdal.offset))
        return cli_fail(error, CLI_FAILURE, "--unscale: its scale or offset is not finite");
    else if (palette || !shared)
        return cli_fail(error, CLI_USAGE, "--unscale: %s",
                        palette ? "its scale is for the palette's indices: add --channel index"
                                : "its bands have different scales: choose one with --channel");
    else
        set_scale(array, gdal.scale, gdal.offset);
    return CLI_OK;
}
