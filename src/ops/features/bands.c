#include "ops/features/bands.h"

#include "transform/box.h"

#include <math.h>

/* Lets a band's edge that is given in decimals, such as 0.1 or pi/4, include the bins on it. */
#define EDGE_SLACK 1e-12

static bool is_windowed(const sw_dft *dft)
{
    return dft->window > 1 || dft->bins > 1;
}

double sw_frequency_unit(const sw_dft *dfts, size_t rank)
{
    double rate = 0;
    for (size_t a = 0; a < rank; a++)
        rate = is_windowed(&dfts[a]) ? fmax(rate, 1 / dfts[a].spacing) : rate;
    return rate > 0 ? ldexp(1, ilogb(rate)) : 1;
}

size_t sw_windowed_axes(const sw_dft *dfts, size_t rank, size_t axes[2])
{
    size_t count = 0;
    for (size_t a = rank; a-- > 0 && count < 2;)
        if (is_windowed(&dfts[a]))
            axes[count++] = a;
    return count;
}

/* True if the spectrum has a mirror image of every bin. */
static bool symmetric(const swdft_desc *desc, const sw_dft *asked)
{
    for (size_t a = 0; a < desc->rank; a++)
        if (!asked[a].grid)
            return false;
    return !sw_type_is_complex(desc->type);
}

void sw_halve_dfts(const swdft_desc *desc, const sw_dft *asked, sw_dft *computed)
{
    const bool mirrors = symmetric(desc, asked);
    /* Only the first pass sees real samples. */
    size_t first_pass = desc->rank - 1;
    while (first_pass && sw_dft_is_batch(&asked[first_pass]))
        first_pass--;
    for (size_t a = 0; a < desc->rank; a++)
        computed[a] = sw_dft_natural(asked[a], mirrors ? a == first_pass : asked[a].half);
}

/* Features are defined on `defined`, which is two-sided wherever the bins have mirror images. The
 * caller's weights follow `asked`, and a band's numbers `computed`. */
typedef struct layouts {
    size_t rank;
    const sw_dft *asked;
    sw_dft defined[SWDFT_MAX_RANK], computed[SWDFT_MAX_RANK];
    bool mirrors;
    bool doubles; /* one-sided bins without mirror images, in sums of power */
    double unit;
    size_t plane[2], plane_count;
} layouts;

size_t sw_index_in(const sw_dft *layout, size_t rank, const size_t *points)
{
    bool mirrored = false;
    for (size_t a = 0; a < rank; a++)
        mirrored = mirrored || points[a] >= layout[a].bins;
    size_t index = 0;
    for (size_t a = 0; a < rank; a++) {
        const sw_dft *s = &layout[a];
        const size_t point = mirrored && points[a] ? s->grid - points[a] : points[a];
        index = index * s->bins + (s->grid ? (point + s->rotation) % s->grid : point);
    }
    return index;
}

/* Of a bin and its mirror image, the one whose last component that is neither zero nor Nyquist is
 * positive. */
static void choose_sign(const layouts *l, size_t *bin)
{
    size_t a = l->rank;
    while (a && 2 * bin[a - 1] % l->defined[a - 1].grid == 0)
        a--;
    if (a && 2 * bin[a - 1] > l->defined[a - 1].grid)
        for (a = 0; a < l->rank; a++)
            bin[a] = bin[a] ? l->defined[a].grid - bin[a] : 0;
}

typedef struct wave {
    double radius;
    double x, y;  /* along the last windowed axis, and the one before it */
    bool aliased; /* x or y is Nyquist, whose sign means nothing */
} wave;

static wave wave_of(const layouts *l, const size_t *bin)
{
    wave w = {0};
    for (size_t a = 0; a < l->rank; a++) {
        const double f = sw_dft_frequency(&l->defined[a], bin[a]) / l->unit;
        w.radius += f * f;
        for (size_t i = 0; i < l->plane_count; i++) {
            if (a == l->plane[i]) {
                *(i ? &w.y : &w.x) = f;
                w.aliased = w.aliased || (bin[a] && 2 * bin[a] == l->defined[a].grid);
            }
        }
    }
    w.radius = sqrt(w.radius);
    return w;
}

static bool in_sector(const swdft_feature *feature, double x, double y)
{
    return fabs(remainder(atan2(y, x) - feature->sector_angle, M_PI)) <=
           feature->sector_width / 2 + EDGE_SLACK;
}

static bool in_band(const swdft_feature *feature, wave w, double unit)
{
    if (feature->kind == SWDFT_FEATURE_POWER)
        return true;
    if (w.radius == 0 && !sw_feature_keeps_dc(feature))
        return false;
    if (w.radius < feature->min_frequency / unit - EDGE_SLACK ||
        (feature->max_frequency > 0 && w.radius > feature->max_frequency / unit + EDGE_SLACK))
        return false;
    if (feature->sector_width == 0)
        return true;
    return (w.x != 0 || w.y != 0) &&
           (in_sector(feature, w.x, w.y) || (w.aliased && in_sector(feature, -w.x, w.y)));
}

/* SIZE_MAX if it lies in none. */
static size_t ring_of(const swdft_feature *feature, double frequency)
{
    size_t low = 0, high = feature->edge_count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (feature->edges[middle] <= frequency * (1 + EDGE_SLACK))
            low = middle + 1;
        else
            high = middle;
    }
    return low && low < feature->edge_count ? low - 1 : SIZE_MAX;
}

static sw_reduction reduction_for(swdft_feature_kind kind)
{
    switch (kind) {
    case SWDFT_FEATURE_POWER:
    case SWDFT_FEATURE_BAND_POWER:
        return SW_REDUCE_SUM;
    case SWDFT_FEATURE_CENTROID:
        return SW_REDUCE_TWO_SUMS;
    case SWDFT_FEATURE_ORIENTATION:
        return SW_REDUCE_THREE_SUMS;
    case SWDFT_FEATURE_ENTROPY:
        return SW_REDUCE_ENTROPY;
    case SWDFT_FEATURE_RINGS:
        return SW_REDUCE_RINGS;
    default:
        return SW_REDUCE_PEAK;
    }
}

bool sw_band_open(sw_band *band, sw_reduction reduction, size_t bins, sw_arena *arena)
{
    band->reduction = reduction;
    band->members = sw_arena_take(arena, bins, sizeof *band->members);
    band->numbers =
        band->members ? sw_arena_take(arena, bins, sw_reduction_numbers(reduction) * sizeof(double))
                      : NULL;
    return band->numbers;
}

/* Each computed bin counts for itself and for the mirror image that it stands for. */
static void add_bin(sw_band *band, const layouts *l, const swdft_feature *feature, sw_box bin)
{
    const wave w = wave_of(l, bin.first);
    const bool rings = band->reduction == SW_REDUCE_RINGS;
    const size_t ring = rings ? ring_of(feature, w.radius * l->unit) : 0;
    if (!in_band(feature, w, l->unit) || ring == SIZE_MAX)
        return;
    double numbers[SW_TOTALS] = {1, w.radius, 0};
    if (band->reduction == SW_REDUCE_PEAK && l->mirrors)
        choose_sign(l, bin.first);
    if (feature->kind == SWDFT_FEATURE_BAND_POWER && feature->weights)
        numbers[0] = feature->weights[sw_index_in(l->asked, l->rank, bin.first)];
    for (size_t a = 0; l->doubles && (rings || band->reduction == SW_REDUCE_SUM) && a < l->rank;
         a++)
        numbers[0] *= sw_dft_is_doubled(&l->defined[a], bin.first[a]) ? 2 : 1;
    if (feature->kind == SWDFT_FEATURE_ORIENTATION) {
        const double square = w.x * w.x + w.y * w.y;
        numbers[0] = square > 0;
        numbers[1] = square > 0 ? (w.x * w.x - w.y * w.y) / square : 0;
        numbers[2] = square > 0 && !w.aliased ? 2 * w.x * w.y / square : 0;
    }
    const size_t index = sw_index_in(l->computed, l->rank, bin.first);
    const size_t count = sw_reduction_numbers(band->reduction);
    band->size++;
    band->members[index] = band->members[index] || numbers[0] != 0;
    for (size_t n = 0; n < count; n++)
        band->numbers[index * count + n] += numbers[n];
    if (rings)
        band->numbers[index * count + 1] = (double)ring;
}

bool sw_band_of(sw_band *band, const swdft_desc *desc, const sw_dft *asked,
                const swdft_feature *feature, sw_arena *arena)
{
    layouts l = {.rank = desc->rank, .asked = asked, .mirrors = symmetric(desc, asked)};
    l.doubles = desc->scaling != SWDFT_SCALING_NONE;
    l.unit = sw_frequency_unit(asked, desc->rank);
    l.plane_count = sw_windowed_axes(asked, desc->rank, l.plane);
    sw_halve_dfts(desc, asked, l.computed);
    sw_box all = {{0}, {0}}, bin = all;
    size_t computed = 1;
    for (size_t a = 0; a < l.rank; a++) {
        l.defined[a] = sw_dft_natural(asked[a], !l.mirrors && asked[a].half);
        all.count[a] = l.defined[a].bins;
        computed *= l.computed[a].bins;
    }
    if (!sw_band_open(band, reduction_for(feature->kind), computed, arena))
        return false;
    do
        add_bin(band, &l, feature, bin);
    while (sw_box_next(&all, l.rank, NULL, bin.first));
    return true;
}
