#include "ops/features/kinds.h"

/* SIZE_MAX if it lies in none. */
static size_t ring_of(const swdft_feature *feature, double frequency)
{
    size_t low = 0, high = feature->edge_count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (feature->edges[middle] <= frequency * (1 + SW_EDGE_SLACK))
            low = middle + 1;
        else
            high = middle;
    }
    return low && low < feature->edge_count ? low - 1 : SIZE_MAX;
}

static bool by_weights(const swdft_feature *feature, const sw_wave *wave, double *numbers)
{
    numbers[0] = feature->weights ? feature->weights[wave->index] : 1;
    return true;
}

static bool by_radius(const swdft_feature *feature, const sw_wave *wave, double *numbers)
{
    (void)feature;
    numbers[1] = wave->radius;
    return true;
}

/* The cosine and the sine of twice its direction. */
static bool by_direction(const swdft_feature *feature, const sw_wave *w, double *numbers)
{
    (void)feature;
    const double square = w->x * w->x + w->y * w->y;
    numbers[0] = square > 0;
    numbers[1] = square > 0 ? (w->x * w->x - w->y * w->y) / square : 0;
    numbers[2] = square > 0 && !w->aliased ? 2 * w->x * w->y / square : 0;
    return true;
}

static bool by_ring(const swdft_feature *feature, const sw_wave *wave, double *numbers)
{
    const size_t ring = feature->edges ? ring_of(feature, wave->radius * wave->unit) : 0;
    numbers[1] = (double)ring;
    return ring != SIZE_MAX;
}

const sw_kind sw_kinds[] = {
    [SWDFT_FEATURE_PEAK_FREQUENCY] = {SW_REDUCE_PEAK, SW_FORMULA_GIVEN, .peak = SW_PEAK_FREQUENCY},
    [SWDFT_FEATURE_PEAK_POWER] = {SW_REDUCE_PEAK, SW_FORMULA_LARGEST, .peak = SW_PEAK_POWER},
    [SWDFT_FEATURE_PEAK_PHASE] = {SW_REDUCE_PEAK, SW_FORMULA_GIVEN, .peak = SW_PEAK_PHASE},
    [SWDFT_FEATURE_POWER] = {SW_REDUCE_SUM, SW_FORMULA_TOTAL, .keeps_dc = true},
    [SWDFT_FEATURE_BAND_POWER] = {SW_REDUCE_SUM, SW_FORMULA_TOTAL, .keeps_dc = true,
                                  .weigh = by_weights},
    [SWDFT_FEATURE_CENTROID] = {SW_REDUCE_TWO_SUMS, SW_FORMULA_RATIO, .weigh = by_radius},
    [SWDFT_FEATURE_ENTROPY] = {SW_REDUCE_ENTROPY, .formula = SW_FORMULA_ENTROPY},
    [SWDFT_FEATURE_ORIENTATION] = {SW_REDUCE_THREE_SUMS, SW_FORMULA_ANGLE, .weigh = by_direction},
    [SWDFT_FEATURE_RINGS] = {SW_REDUCE_RINGS, SW_FORMULA_PART, .keeps_dc = true, .weigh = by_ring},
    [SWDFT_FEATURE_SPREAD] = {SW_REDUCE_SPREAD, SW_FORMULA_SPREAD, .weigh = by_radius},
    [SWDFT_FEATURE_FLATNESS] = {SW_REDUCE_FLATNESS, .formula = SW_FORMULA_FLATNESS},
    [SWDFT_FEATURE_ANISOTROPY] = {SW_REDUCE_THREE_SUMS, SW_FORMULA_LENGTH, .weigh = by_direction},
    [SWDFT_FEATURE_COVERAGE] = {.formula = SW_FORMULA_TOTAL, .counts_holes = true},
    [SWDFT_FEATURE_CORRELATION] = {SW_REDUCE_CORRELATION, SW_FORMULA_CORRELATION, .weigh = by_ring},
};

_Static_assert(sizeof sw_kinds / sizeof *sw_kinds ==
                   sizeof sw_feature_rows / sizeof *sw_feature_rows,
               "every feature needs its kind");
