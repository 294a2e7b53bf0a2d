/* The tapers, and the fields of swdft_synthesis. */
#ifndef SW_OPTIONS_TAPERS_H
#define SW_OPTIONS_TAPERS_H

#include "options/field.h"

typedef struct sw_taper_row {
    const char *name;
    const char *parameter; /* the name of the number that it takes; or null */
    sw_limits limits;      /* of that number */
    const char *meaning, *example;
} sw_taper_row;

static const sw_taper_row sw_taper_rows[] = {
    [SWDFT_TAPER_NONE] = {.name = "none"},
    [SWDFT_TAPER_HANN] = {.name = "hann"},
    [SWDFT_TAPER_HAMMING] = {.name = "hamming"},
    [SWDFT_TAPER_BLACKMAN] = {.name = "blackman"},
    [SWDFT_TAPER_GAUSSIAN] =
        {"gaussian", "sigma", {DBL_TRUE_MIN, DBL_MAX}, "the sigma in samples", "8"},
    [SWDFT_TAPER_WEIGHTS] = {.name = "weights", .meaning = "a file", .example = "taper.txt"},
    [SWDFT_TAPER_BARTLETT] = {.name = "bartlett"},
    [SWDFT_TAPER_TRIANG] = {.name = "triang"},
    [SWDFT_TAPER_COSINE] = {.name = "cosine"},
    [SWDFT_TAPER_BLACKMANHARRIS] = {.name = "blackmanharris"},
    [SWDFT_TAPER_NUTTALL] = {.name = "nuttall"},
    [SWDFT_TAPER_FLATTOP] = {.name = "flattop"},
    [SWDFT_TAPER_TUKEY] =
        {"tukey", "alpha", {0, 1}, "the tapered fraction alpha, from 0 to 1", "0.25"},
    /* The Bessel function of a larger beta overflows a double. */
    [SWDFT_TAPER_KAISER] = {"kaiser", "beta", {0, 700}, "the shape beta", "8"},
};

/* The rest of the rows that swdft_desc and swdft_synthesis share. The taper's row gives the limits.
 */
#define SW_AS_TAPER                                                                                \
    .choices = {SW_CHOICES(sw_taper_rows), .alias = "boxcar", .aliased = SWDFT_TAPER_NONE}
#define SW_AS_SIGMA .kinds = SW_KIND(SWDFT_TAPER_GAUSSIAN)
#define SW_AS_WEIGHTS .kinds = SW_KIND(SWDFT_TAPER_WEIGHTS), .length = SW_LIST_PER_SAMPLE
#define SW_AS_TAPER_PARAMETER .kinds = (SW_KIND(SWDFT_TAPER_TUKEY) | SW_KIND(SWDFT_TAPER_KAISER))

static const sw_field sw_synthesis_field_rows[] = {
    {SW_AXIS_FIELD(swdft_synthesis, taper, CHOICE), SW_AS_TAPER},
    {SW_AXIS_FIELD(swdft_synthesis, sigma, REAL), SW_AS_SIGMA},
    {SW_AXIS_FIELD(swdft_synthesis, weights, LIST), SW_AS_WEIGHTS},
    {SW_AXIS_FIELD(swdft_synthesis, taper_parameter, REAL), SW_AS_TAPER_PARAMETER},
};

static const sw_fields sw_synthesis_fields = {SW_ROWS(sw_synthesis_field_rows),
                                              .selector = offsetof(swdft_synthesis, taper)};

#endif
