/* The features, and the fields of swdft_feature. */
#ifndef SW_OPTIONS_FEATURES_H
#define SW_OPTIONS_FEATURES_H

#include "options/field.h"

/* How many values a feature has for each window. Without edges, the whole band is one ring. */
typedef enum sw_feature_width { SW_WIDTH_ONE, SW_WIDTH_AXES, SW_WIDTH_RINGS } sw_feature_width;

typedef struct sw_feature_row {
    const char *name;
    sw_feature_width width;
    bool is_power, is_frequency; /* its unit is then that of the scaling, or of the spacing */
    bool mixes_axes;             /* it depends on the length or the direction of frequencies */
    bool needs_plane;            /* of two windowed axes */
    bool needs_second;           /* input: the job's */
    const char *unit;            /* of any other feature; null for a pure number */
    double period;               /* of an angle */
} sw_feature_row;

static const sw_feature_row sw_feature_rows[] = {
    [SWDFT_FEATURE_PEAK_FREQUENCY] = {.name = "peak_frequency",
                                      .width = SW_WIDTH_AXES,
                                      .is_frequency = true},
    [SWDFT_FEATURE_PEAK_POWER] = {.name = "peak_power", .is_power = true},
    [SWDFT_FEATURE_PEAK_PHASE] = {.name = "peak_phase", .unit = "radians", .period = 2 * M_PI},
    [SWDFT_FEATURE_POWER] = {.name = "power", .is_power = true},
    [SWDFT_FEATURE_BAND_POWER] = {.name = "band_power", .is_power = true},
    [SWDFT_FEATURE_CENTROID] = {.name = "centroid", .is_frequency = true, .mixes_axes = true},
    [SWDFT_FEATURE_ENTROPY] = {.name = "entropy", .unit = "bits"},
    [SWDFT_FEATURE_ORIENTATION] = {.name = "orientation",
                                   .mixes_axes = true,
                                   .needs_plane = true,
                                   .unit = "radians",
                                   .period = M_PI},
    [SWDFT_FEATURE_RINGS] = {.name = "rings",
                             .width = SW_WIDTH_RINGS,
                             .is_power = true,
                             .mixes_axes = true},
    [SWDFT_FEATURE_SPREAD] = {.name = "spread", .is_frequency = true, .mixes_axes = true},
    [SWDFT_FEATURE_FLATNESS] = {.name = "flatness"},
    [SWDFT_FEATURE_ANISOTROPY] = {.name = "anisotropy", .mixes_axes = true, .needs_plane = true},
    [SWDFT_FEATURE_COVERAGE] = {.name = "coverage"},
    [SWDFT_FEATURE_CORRELATION] = {.name = "correlation",
                                   .width = SW_WIDTH_RINGS,
                                   .needs_second = true},
};

#define SW_PEAK_FEATURES                                                                           \
    (SW_KIND(SWDFT_FEATURE_PEAK_FREQUENCY) | SW_KIND(SWDFT_FEATURE_PEAK_POWER) |                   \
     SW_KIND(SWDFT_FEATURE_PEAK_PHASE))
#define SW_BAND_FEATURES (~(SW_KIND(SWDFT_FEATURE_POWER) | SW_KIND(SWDFT_FEATURE_COVERAGE)))
/* These leave DC out of their band, unless they are told otherwise. */
#define SW_DC_FREE_FEATURES                                                                        \
    (SW_BAND_FEATURES & ~(SW_KIND(SWDFT_FEATURE_BAND_POWER) | SW_KIND(SWDFT_FEATURE_RINGS)))

static const sw_field sw_feature_field_rows[] = {
    {SW_FIELD(swdft_feature, kind, CHOICE), .choices = {SW_CHOICES(sw_feature_rows)}},
    {SW_FIELD(swdft_feature, refine, SWITCH), .kinds = SW_PEAK_FEATURES},
    {SW_FIELD(swdft_feature, min_frequency, REAL), .kinds = SW_BAND_FEATURES,
     .limits = {0, INFINITY}},
    {SW_FIELD(swdft_feature, max_frequency, REAL), .kinds = SW_BAND_FEATURES,
     .limits = {0, INFINITY}, .optional = true},
    {SW_FIELD(swdft_feature, sector_angle, REAL), .kinds = SW_BAND_FEATURES,
     .limits = {-DBL_MAX, DBL_MAX}},
    {SW_FIELD(swdft_feature, sector_width, REAL), .kinds = SW_BAND_FEATURES,
     .limits = {0, INFINITY}, .optional = true},
    {SW_FIELD(swdft_feature, weights, LIST), .kinds = SW_KIND(SWDFT_FEATURE_BAND_POWER),
     .length = SW_LIST_PER_BIN},
    {SW_FIELD(swdft_feature, edges, LIST),
     .kinds = SW_KIND(SWDFT_FEATURE_RINGS) | SW_KIND(SWDFT_FEATURE_CORRELATION),
     .length = SW_LIST_COUNTED, .partner = offsetof(swdft_feature, edge_count)},
    {SW_FIELD(swdft_feature, edge_count, FRAME)},
    {SW_FIELD(swdft_feature, include_dc, SWITCH), .kinds = SW_DC_FREE_FEATURES},
    {SW_AXIS_FIELD(swdft_feature, near, REAL), .kinds = SW_BAND_FEATURES,
     .limits = {-DBL_MAX, DBL_MAX}},
    {SW_FIELD(swdft_feature, radius, REAL), .kinds = SW_BAND_FEATURES, .limits = {0, INFINITY},
     .optional = true},
};

static const sw_fields sw_feature_fields = {SW_ROWS(sw_feature_field_rows),
                                            .selector = offsetof(swdft_feature, kind)};

#define SW_FEATURE_USES(kind, member)                                                              \
    sw_field_serves(sw_field_at(&sw_feature_fields, offsetof(swdft_feature, member)), kind)

/* Rings must have edges, and a correlation may. */
static inline bool sw_feature_has_rings(const swdft_feature *feature)
{
    return sw_feature_rows[feature->kind].width == SW_WIDTH_RINGS &&
           (feature->kind == SWDFT_FEATURE_RINGS || feature->edges || feature->edge_count);
}

/* The description's features must have their full size. */
static inline bool sw_features_need_second(const swdft_desc *desc)
{
    for (size_t i = 0; i < desc->feature_count; i++)
        if (sw_feature_rows[desc->features[i].kind].needs_second)
            return true;
    return false;
}

static inline size_t sw_feature_value_count(const swdft_feature *feature, size_t axes)
{
    if (sw_feature_has_rings(feature))
        return feature->edge_count - 1;
    return sw_feature_rows[feature->kind].width == SW_WIDTH_AXES ? axes : 1;
}

#endif
