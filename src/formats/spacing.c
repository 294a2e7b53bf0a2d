#include "spacing.h"

#include <ctype.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* The micro sign and Greek mu in UTF-8, Latin-1, Java's escapes and XML's. */
static const char *const micros[] = {"\xc2\xb5", "\xce\xbc", "\xb5",   "\\u00b5",
                                     "\\u03bc",  "&#181;",   "&#xb5;", "&#956;"};

/* A name, then its other spellings, which may also end in an s. */
static const char *const spellings[][6] = {
    {"ns", "nanosecond"},
    {"us", "microsecond"},
    {"ms", "millisecond"},
    {"s", "sec", "second"},
    {"min", "minute"},
    {"h", "hr", "hour"},
    {"day", "day"},
    {"m", "meter", "metre"},
    {"km", "kilometer", "kilometre"},
    {"um", "micron", "micrometer", "micrometre"},
    {"angstrom", "angstrom", "\xc3\x85", "\xe2\x84\xab", "\\u00c5", "&#197;"},
    {"deg", "degree"},
};

static bool is_spelling(const char *text, size_t length, const char *spelling)
{
    size_t stem = spelling ? strlen(spelling) : 0;
    return stem && (length == stem || (length == stem + 1 && tolower(text[stem] & 255) == 's')) &&
           strncasecmp(text, spelling, stem) == 0;
}

static void name_unit(cli_spacing *spacing, const char *unit)
{
    size_t length = strcspn(unit, " \"'\r\n"), used = 0;
    for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++) {
        for (size_t j = 1; j < sizeof *spellings / sizeof **spellings; j++) {
            if (is_spelling(unit, length, spellings[i][j])) {
                snprintf(spacing->unit, sizeof spacing->unit, "%s", spellings[i][0]);
                return;
            }
        }
    }
    const char *end = unit + length;
    for (size_t i = 0; !used && i < sizeof micros / sizeof *micros; i++) {
        if (strncasecmp(unit, micros[i], strlen(micros[i])) == 0) {
            spacing->unit[used++] = 'u';
            unit += strlen(micros[i]);
        }
    }
    for (; unit < end; unit++) {
        /* Part of a name could be another unit's. */
        if (used + 1 == sizeof spacing->unit || *unit < '!' || *unit > '~' || *unit == ',') {
            memset(spacing->unit, 0, sizeof spacing->unit);
            return;
        }
        spacing->unit[used++] = *unit;
    }
}

cli_spacing cli_spacing_of(double step, const char *unit)
{
    cli_spacing spacing = {.step = isfinite(step) ? fabs(step) : 0};
    if (unit && spacing.step > 0)
        name_unit(&spacing, unit);
    return spacing;
}

void cli_spacing_of_grid(cli_spacing spacing[2], const double transform[6], const char *unit)
{
    const double *t = transform;
    double down = hypot(t[2], t[5]), across = hypot(t[1], t[4]);
    spacing[0] = cli_spacing_of(down, unit);
    spacing[1] = cli_spacing_of(across, unit);
    cli_spacing_check_angle(spacing, 2, (t[1] * t[2] + t[4] * t[5]) / (down * across));
}

const char cli_spacing_stretched[] =
    "the spacing is that of a Mercator or equirectangular map, which stretches the ground more "
    "with latitude: for true lengths, give --spacing or reproject it with gdalwarp";

void cli_spacing_on_ground(cli_spacing spacing[2], unsigned system, double northing, double height)
{
    const double radius = 6378137;
    const bool mercator = system == 3857 || system == 3785 || system == 3395;
    const double stretch = cosh(northing / radius); /* 1 over the latitude's cosine */
    const double most = cosh((fabs(northing) + fabs(height) / 2) / radius);
    for (size_t axis = 0; axis < 2; axis++) {
        if (system == 4087 || system == 32662 || system == 3832 || system == 3994)
            spacing[axis].doubt = cli_spacing_stretched;
        if (!mercator || spacing[axis].step == 0)
            continue;
        spacing[axis] = cli_spacing_of(spacing[axis].step / stretch, "m");
        if (most > 1.01 * stretch)
            spacing[axis].doubt = "the spacing is that on the ground at the middle latitude of "
                                  "this Mercator map, and is over 1% off at its edge";
    }
}

void cli_spacing_check_angle(cli_spacing *spacing, size_t axes, double cosine)
{
    bool oblique = fabs(cosine) > 0.01;
    for (size_t axis = 0; oblique && axis < axes; axis++)
        spacing[axis] = (cli_spacing){.fault = "its axes are not at right angles"};
}
