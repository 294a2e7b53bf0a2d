/* The consumer that reduces spectra on position lanes to features, as docs/features.md defines
 * them. No spectrum is ever whole: the last pass takes a row at a time, which is one bin of the
 * earlier axes, and each reducer adds that row to its totals. */
#ifndef SW_FEATURES_FEATURES_H
#define SW_FEATURES_FEATURES_H

#include "ops/features/peak.h"
#include "transform/feed.h"

typedef struct sw_feature {
    swdft_feature_kind kind;
    sw_formula formula;
    size_t reducer;
    size_t value, values; /* the first of its own among those of a window, and how many */
} sw_feature;

typedef struct sw_reducer {
    sw_reduction reduction;
    const sw_terms *rows;
    sw_peak_query peak;        /* for a peak whose values are needed; otherwise it has no kernels */
    const sw_feature *feature; /* one that it serves */
} sw_reducer;

/* They run in this order. The first finds the window's level: its power at DC before detrending, or
 * NaN if a sample is not finite. The trend's slopes add to it, and so does the mean where the
 * spectrum has no DC. */
enum { SW_PEDESTAL_REDUCER, SW_FIRST_REDUCER };

typedef enum sw_need {
    SW_NEEDS_NOTHING,
    SW_NEEDS_POWERS,
    SW_NEEDS_NEAR_DC, /* the powers, and the values of the bins that the last step can repeat */
    SW_NEEDS_VALUES
} sw_need;

typedef struct sw_features {
    size_t count, values, reducer_count, rows;
    sw_feature *list;
    sw_reducer *reducers;
    const sw_need *needs; /* by row */
    sw_peak_axis axes[SWDFT_MAX_RANK];
    bool keeps_powers, keeps_values; /* of whole spectra, for sw_peak_describe */
    bool may_leave_range;            /* powers may, although a feature does not */
    double flat; /* share of the level below which a band holds only rounding error */
    double unit; /* of the frequencies in a centroid's terms */
    size_t
        doubled_grid; /* the last axis's, if a peak's power is to count its mirror image; else 0 */
} sw_features;

/* A group is the rows of one call of the last pass. Its powers are laid out as [bin][row][window]:
 * a batch has either one row or one window. Its values take twice as much. */
static inline size_t sw_group_rows(const sw_pass *last)
{
    return last->burst_lanes / sw_pass_width(last);
}

static inline size_t sw_group_pitch(const sw_pass *last)
{
    return sw_mul(last->burst * last->kernels->real_bytes, last->burst_lanes);
}

static inline size_t sw_group_bytes(const sw_pass *last)
{
    return sw_spread(sw_mul(last->bins, sw_group_pitch(last)));
}

/* For peaks that need more than their own power, a batch goes through all rows at once. */
static inline bool sw_features_keep(const sw_features *features)
{
    return features->keeps_powers || features->keeps_values;
}

/* The most windows of a column that have totals at a time. */
static inline size_t sw_features_span(const sw_program *program)
{
    const sw_pass *last = sw_last_pass(program, SW_SPECTRA);
    return sw_features_keep(program->features) ? last->burst : program->tile[last->axis];
}

/* One column of bundles. False if the execution has been stopped. */
bool sw_features_consume(sw_worker *worker, const sw_feed *feeds, const size_t *corner,
                         size_t count);

#endif
