#include "calibration.h"

#include "geotiff.h"

#include <stdlib.h>
#include <string.h>

/* Electron microscopes list their settings in a tag of their own, and give the resolution of a
 * screen or a print. */
static const struct {
    uint32_t tag;
    const char *keys[2]; /* of a pixel's height and width */
    bool in_metres;      /* otherwise a unit follows the number */
} microscopes[] = {
    {CLI_TAG_FEI_HELIOS, {"\nPixelHeight=", "\nPixelWidth="}, true},
    {CLI_TAG_FEI_SFEG, {"\nPixelHeight=", "\nPixelWidth="}, true},
    {CLI_TAG_ZEISS_SEM, {"\nImage Pixel Size =", "\nImage Pixel Size ="}, false},
};

/* The start of what follows the key in a tag of text or bytes; empty if there is none. */
static cli_words setting(TIFF *tiff, uint32_t tag, const char *key)
{
    static const TIFFDataType types[] = {TIFF_ASCII, TIFF_BYTE, TIFF_UNDEFINED};
    enum { LONGEST = 64 };
    cli_words words = {""};
    for (size_t i = 0; i < sizeof types / sizeof *types; i++) {
        size_t length;
        const char *text = cli_tiff_tag(tiff, tag, types[i], &length);
        const char *found = text ? memmem(text, length, key, strlen(key)) : NULL;
        if (found) {
            size_t left = length - (size_t)(found - text) - strlen(key);
            memcpy(words.text, found + strlen(key), left < LONGEST ? left : LONGEST);
        }
    }
    return words;
}

static cli_spacing read_microscope(TIFF *tiff, size_t axis)
{
    cli_spacing spacing = {0};
    for (size_t i = 0; spacing.step == 0 && i < sizeof microscopes / sizeof *microscopes; i++) {
        cli_words value = setting(tiff, microscopes[i].tag, microscopes[i].keys[axis]);
        char *unit;
        double step = strtod(value.text, &unit);
        spacing = microscopes[i].in_metres ? cli_spacing_of(step * 1e9, "nm")
                                           : cli_spacing_of(step, unit + strspn(unit, " "));
    }
    return spacing;
}

/* ImageJ takes the resolution to be in its description's unit, with one exception. */
static cli_spacing in_imagej_unit(double step, const char *unit, bool per_cm,
                                  const cli_stack *stack)
{
    if (per_cm && stack->converts_centimetres)
        return cli_spacing_of(step * 1e4, "um");
    cli_spacing spacing = cli_spacing_of(step, unit);
    if (per_cm && strcmp(spacing.unit, "cm") != 0)
        spacing.doubt = "the spacing is in the unit of the ImageJ description, as ImageJ takes it, "
                        "but the resolution tag is per cm";
    return spacing;
}

static cli_spacing resolve(TIFF *tiff, const cli_stack *stack, size_t axis)
{
    /* A step of its own, or only a unit for the resolution. */
    const cli_spacing *described = &stack->pixel[axis];
    if (described->step > 0)
        return *described;
    float resolution = 0;
    uint16_t unit = RESUNIT_INCH;
    TIFFGetField(tiff, axis ? TIFFTAG_XRESOLUTION : TIFFTAG_YRESOLUTION, &resolution);
    TIFFGetField(tiff, TIFFTAG_RESOLUTIONUNIT, &unit);
    if (*described->unit && resolution > 0)
        return in_imagej_unit(1.0 / resolution, described->unit, unit == RESUNIT_CENTIMETER, stack);
    cli_spacing measured = read_microscope(tiff, axis);
    if (measured.step > 0 || !(resolution > 0))
        return measured;
    if (unit == RESUNIT_INCH && (resolution == 1 || resolution == 72 || resolution == 96))
        return (cli_spacing){.fault = "1, 72 and 96 dpi only stand for an unknown resolution"};
    if (unit != RESUNIT_INCH && unit != RESUNIT_CENTIMETER)
        return (cli_spacing){0};
    return cli_spacing_of(1.0 / resolution, unit == RESUNIT_INCH ? "inch" : "cm");
}

void cli_tiff_read_spacing(cli_array *array, TIFF *tiff, const cli_stack *stack)
{
    size_t first = array->rank - 2;
    if (cli_geotiff_spacing(array->spacing + first, &array->geo, array->shape + first))
        return;
    for (size_t axis = 0; axis < 2; axis++)
        array->spacing[first + axis] = resolve(tiff, stack, axis);
}
