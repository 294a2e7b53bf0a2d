#include "ops/features/bands.h"

#include "transform/box.h"
#include "transform/mirrors.h"

#include <math.h>
#include <string.h>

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
    double *frequencies[SWDFT_MAX_RANK]; /* of the defined bins, in that unit */
} layouts;

/* Of a bin and its mirror image, the one whose last component that is neither zero nor Nyquist is
 * positive. */
static void choose_sign(const layouts *l, size_t *bin)
{
    size_t a = l->rank;
    while (a && (!bin[a - 1] || sw_is_nyquist(&l->defined[a - 1], bin[a - 1])))
        a--;
    if (a && 2 * bin[a - 1] > l->defined[a - 1].grid)
        for (a = 0; a < l->rank; a++)
            bin[a] = bin[a] ? l->defined[a].grid - bin[a] : 0;
}

static sw_wave wave_of(const layouts *l, const swdft_feature *feature, const size_t *bin)
{
    sw_wave w = {.unit = l->unit};
    if (feature->weights)
        w.index = sw_index_in(l->asked, l->rank, bin);
    for (size_t a = 0; a < l->rank; a++)
        w.radius += l->frequencies[a][bin[a]] * l->frequencies[a][bin[a]];
    w.radius = sqrt(w.radius);
    for (size_t i = 0; i < l->plane_count; i++) {
        const size_t a = l->plane[i];
        *(i ? &w.y : &w.x) = l->frequencies[a][bin[a]];
        w.aliased = w.aliased || sw_is_nyquist(&l->defined[a], bin[a]);
    }
    return w;
}

/* Nyquist takes the sign that brings it nearer. */
static bool in_disc(const layouts *l, const swdft_feature *feature, const size_t *bin)
{
    double square = 0;
    for (size_t a = 0; a < l->rank; a++) {
        const double f = l->frequencies[a][bin[a]], centre = feature->near[a] / l->unit;
        const double distance =
            sw_is_nyquist(&l->defined[a], bin[a]) ? fabs(f) - fabs(centre) : f - centre;
        square += distance * distance;
    }
    return sqrt(square) <= feature->radius / l->unit + SW_EDGE_SLACK;
}

static bool in_sector(const swdft_feature *feature, double x, double y)
{
    return fabs(remainder(atan2(y, x) - feature->sector_angle, M_PI)) <=
           feature->sector_width / 2 + SW_EDGE_SLACK;
}

static bool in_band(const layouts *l, const swdft_feature *feature, const size_t *bin, sw_wave w)
{
    if (!(SW_BAND_FEATURES & SW_KIND(feature->kind)))
        return true;
    if (w.radius == 0 && !sw_band_keeps_dc(feature))
        return false;
    if (feature->radius > 0 && !in_disc(l, feature, bin))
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
    if (!band->members || reduction == SW_REDUCE_PEAK)
        return band->members;
    band->numbers = sw_arena_take(arena, bins, sw_reduction_numbers(reduction) * sizeof(double));
    return band->numbers;
}

/* Each computed bin counts for itself and for the mirror image that it stands for. */
static void add_bin(sw_band *band, const layouts *l, const swdft_feature *feature, const size_t *at)
{
    const sw_kind *kind = &sw_kinds[feature->kind];
    const sw_wave w = wave_of(l, feature, at);
    double numbers[SW_TOTALS] = {1, 0, 0};
    if (!in_band(l, feature, at, w) || (kind->weigh && !kind->weigh(feature, &w, numbers)))
        return;
    size_t bin[SWDFT_MAX_RANK];
    memcpy(bin, at, sizeof bin);
    if (kind->peak && l->mirrors)
        choose_sign(l, bin);
    for (size_t a = 0; l->doubles && sw_kind_is_sum(kind) && a < l->rank; a++)
        numbers[0] *= sw_dft_is_doubled(&l->defined[a], bin[a]) ? 2 : 1;
    const size_t index = sw_index_in(l->computed, l->rank, bin);
    const size_t count = band->numbers ? sw_reduction_numbers(band->reduction) : 0;
    band->size++;
    band->members[index] = band->members[index] || numbers[0] != 0;
    for (size_t n = 0; n < count; n++) {
        double *number = &band->numbers[index * count + n];
        *number = n && sw_reduction_has_places(band->reduction) ? numbers[n] : *number + numbers[n];
    }
}

/* A search without limits takes every bin of the last windowed axis, except that bin 0 and Nyquist
 * may be DC or have their mirror images beside them. Sets `step` to reach only those. */
static void take_inner_bins(sw_band *band, const layouts *l, size_t bins, sw_box *all, size_t *step)
{
    const size_t a = l->plane[0];
    const sw_dft *s = &l->computed[a];
    const size_t end = s->half ? (s->grid + 1) / 2 : s->grid;
    for (size_t line = 0; line < bins; line += s->bins) {
        memset(band->members + line + 1, true, end - 1);
        band->size += (end - 1) * (l->mirrors ? 2 : 1);
    }
    step[a] = end;
    all->count[a] = s->bins;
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
    size_t computed = 1, step[] = SW_UNIT_STEPS;
    for (size_t a = 0; a < l.rank; a++) {
        l.defined[a] = sw_dft_natural(asked[a], !l.mirrors && asked[a].half);
        all.count[a] = l.defined[a].bins;
        computed *= l.computed[a].bins;
    }
    if (!sw_band_open(band, sw_kinds[feature->kind].reduction, computed, arena))
        return false;
    if (sw_kinds[feature->kind].peak && sw_band_is_whole(feature) && l.plane_count &&
        asked[l.plane[0]].grid &&
        l.computed[l.plane[0]].half == (l.mirrors || asked[l.plane[0]].half))
        take_inner_bins(band, &l, computed, &all, step);
    for (size_t a = 0; a < l.rank; a++) {
        if (!(l.frequencies[a] = sw_arena_take(arena, all.count[a], sizeof(double))))
            return false;
        for (size_t k = 0; k < all.count[a]; k += step[a])
            l.frequencies[a][k] = sw_dft_frequency(&l.defined[a], k) / l.unit;
    }
    do
        add_bin(band, &l, feature, bin.first);
    while (sw_box_next(&all, l.rank, step, bin.first));
    return true;
}
