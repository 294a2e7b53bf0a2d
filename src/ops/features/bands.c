#include "ops/features/bands.h"

#include "transform/box.h"
#include "transform/mirrors.h"

#include <math.h>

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

static sw_wave wave_of(const layouts *l, const size_t *bin)
{
    sw_wave w = {.unit = l->unit, .index = sw_index_in(l->asked, l->rank, bin)};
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
           feature->sector_width / 2 + SW_EDGE_SLACK;
}

static bool in_band(const swdft_feature *feature, sw_wave w)
{
    if (!(SW_BAND_FEATURES & SW_KIND(feature->kind)))
        return true;
    if (w.radius == 0 && !sw_kinds[feature->kind].keeps_dc)
        return false;
    if (w.radius < feature->min_frequency / w.unit - SW_EDGE_SLACK ||
        (feature->max_frequency > 0 && w.radius > feature->max_frequency / w.unit + SW_EDGE_SLACK))
        return false;
    if (feature->sector_width == 0)
        return true;
    return (w.x != 0 || w.y != 0) &&
           (in_sector(feature, w.x, w.y) || (w.aliased && in_sector(feature, -w.x, w.y)));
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
    const sw_kind *kind = &sw_kinds[feature->kind];
    const sw_wave w = wave_of(l, bin.first);
    double numbers[SW_TOTALS] = {1, 0, 0};
    if (!in_band(feature, w) || (kind->weigh && !kind->weigh(feature, &w, numbers)))
        return;
    if (kind->peak && l->mirrors)
        choose_sign(l, bin.first);
    for (size_t a = 0; l->doubles && sw_kind_is_sum(kind) && a < l->rank; a++)
        numbers[0] *= sw_dft_is_doubled(&l->defined[a], bin.first[a]) ? 2 : 1;
    const size_t index = sw_index_in(l->computed, l->rank, bin.first);
    const size_t count = sw_reduction_numbers(band->reduction);
    band->size++;
    band->members[index] = band->members[index] || numbers[0] != 0;
    for (size_t n = 0; n < count; n++)
        band->numbers[index * count + n] += numbers[n];
    if (band->reduction == SW_REDUCE_RINGS)
        band->numbers[index * count + 1] = numbers[1];
}

bool sw_band_of(sw_band *band, const swdft_desc *desc, const sw_dft *asked,
                const swdft_feature *feature, sw_arena *arena)
{
    layouts l = {.rank = desc->rank, .asked = asked, .mirrors = sw_has_mirrors(desc, asked)};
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
    if (!sw_band_open(band, sw_kinds[feature->kind].reduction, computed, arena))
        return false;
    do
        add_bin(band, &l, feature, bin);
    while (sw_box_next(&all, l.rank, NULL, bin.first));
    return true;
}
