#include "plan/bands.h"

#include "engine/program.h"

#include <float.h>
#include <math.h>

/* Lets a band's edge that is given in decimals, such as 0.1 or pi/4, include the bins on it. */
#define EDGE_SLACK 1e-12
#define FLAT_ULPS 32

size_t sw_windowed_axes(const sw_spectrum *spectra, size_t rank, size_t axes[2])
{
    size_t count = 0;
    for (size_t a = rank; a-- > 0 && count < 2;)
        if (spectra[a].window > 1 || spectra[a].bins > 1)
            axes[count++] = a;
    return count;
}

/* True if the spectrum has a mirror image of every bin. */
static bool symmetric(const swdft_desc *desc, const sw_spectrum *asked)
{
    for (size_t a = 0; a < desc->rank; a++)
        if (!asked[a].grid)
            return false;
    return !sw_type_is_complex(desc->type);
}

void sw_feature_spectra(const swdft_desc *desc, const sw_spectrum *asked, sw_spectrum *computed)
{
    const bool folded = symmetric(desc, asked);
    /* Only the first pass sees real samples. */
    size_t first_pass = desc->rank - 1;
    while (first_pass && sw_spectrum_is_batch(&asked[first_pass]))
        first_pass--;
    for (size_t a = 0; a < desc->rank; a++)
        computed[a] = sw_spectrum_natural(asked[a], folded ? a == first_pass : asked[a].half);
}

/* Features are defined on `defined`, which is two-sided wherever the bins have mirror images. The
 * caller's weights follow `asked`, and the tables `computed`. */
typedef struct layouts {
    size_t rank;
    const sw_spectrum *asked;
    sw_spectrum defined[SWDFT_MAX_RANK], computed[SWDFT_MAX_RANK];
    bool folded;
    size_t plane[2], plane_count;
} layouts;

/* Where a layout holds the given bin, or else its mirror image. */
static size_t index_in(const sw_spectrum *layout, size_t rank, const size_t *bin)
{
    bool mirrored = false;
    for (size_t a = 0; a < rank; a++)
        mirrored = mirrored || bin[a] >= layout[a].bins;
    size_t index = 0;
    for (size_t a = 0; a < rank; a++) {
        const sw_spectrum *s = &layout[a];
        const size_t point = mirrored && bin[a] ? s->grid - bin[a] : bin[a];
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
        const double f = sw_spectrum_frequency(&l->defined[a], bin[a]);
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

static bool in_band(const swdft_feature *feature, wave w)
{
    if (feature->kind == SWDFT_FEATURE_POWER)
        return true;
    if (w.radius == 0 && feature->kind != SWDFT_FEATURE_BAND_POWER)
        return false;
    if (w.radius < feature->min_frequency - EDGE_SLACK ||
        (feature->max_frequency > 0 && w.radius > feature->max_frequency + EDGE_SLACK))
        return false;
    if (feature->sector_width == 0)
        return true;
    return (w.x != 0 || w.y != 0) &&
           (in_sector(feature, w.x, w.y) || (w.aliased && in_sector(feature, -w.x, w.y)));
}

/* Returns the number of bins in the band. */
static size_t fill_tables(const layouts *l, const swdft_feature *feature, const sw_features *all,
                          void *tables)
{
    sw_box bins = {{0}, {0}};
    size_t bin[SWDFT_MAX_RANK] = {0}, members = 0;
    for (size_t a = 0; a < l->rank; a++)
        bins.count[a] = l->defined[a].bins;
    do {
        const wave w = wave_of(l, bin);
        if (!in_band(feature, w))
            continue;
        members++;
        if (sw_feature_is_peak(feature->kind)) {
            sw_box chosen = bins;
            for (size_t a = 0; a < l->rank; a++)
                chosen.first[a] = bin[a];
            if (l->folded)
                choose_sign(l, chosen.first);
            sw_real_set(all->kernels, tables, index_in(l->computed, l->rank, chosen.first), 1);
            continue;
        }
        double weights[SW_MAX_SUMS] = {1, w.radius, 0};
        if (feature->kind == SWDFT_FEATURE_BAND_POWER && feature->weights)
            weights[0] = feature->weights[index_in(l->asked, l->rank, bin)];
        if (feature->kind == SWDFT_FEATURE_ORIENTATION) {
            const double square = w.x * w.x + w.y * w.y;
            weights[0] = square > 0;
            weights[1] = square > 0 ? (w.x * w.x - w.y * w.y) / square : 0;
            weights[2] = square > 0 && !w.aliased ? 2 * w.x * w.y / square : 0;
        }
        for (size_t t = 0; t < sw_feature_tables(feature->kind); t++) {
            const size_t at = t * all->padded + index_in(l->computed, l->rank, bin);
            sw_real_set(all->kernels, tables, at,
                        sw_real_get(all->kernels, tables, at) + weights[t]);
        }
    } while (sw_box_next(&bins, l->rank, NULL, bin));
    return members;
}

static bool describe_axis(sw_features *all, size_t a, const sw_spectrum *s, sw_arena *arena)
{
    double *frequencies = sw_arena_take(arena, s->bins, sizeof *frequencies);
    if (!frequencies)
        return false;
    for (size_t k = 0; k < s->bins; k++)
        frequencies[k] = sw_spectrum_frequency(s, k);
    long double sum = 0, moment = 0;
    for (size_t j = 0; j < s->window; j++) {
        const long double weight = fabsl(sw_taper_weight(s, j));
        sum += weight;
        moment += weight * (long double)j;
    }
    all->axes[a] = (sw_feature_axis){s->bins, s->grid, frequencies, sw_spectrum_is_plain(s),
                                     sum > 0 ? (double)(moment / sum) : 0};
    all->gain *= (double)(sum * sum);
    all->padded *= s->bins;
    return true;
}

static bool same_search(const swdft_feature *a, const swdft_feature *b)
{
    return !a->refine == !b->refine && a->min_frequency == b->min_frequency &&
           a->max_frequency == b->max_frequency && a->sector_angle == b->sector_angle &&
           a->sector_width == b->sector_width;
}

static bool build_list(sw_features *all, const layouts *l, const swdft_feature *features,
                       sw_arena *arena, size_t *empty)
{
    const swdft_feature *last_peak = NULL;
    for (size_t i = 0; i < all->count; i++) {
        const swdft_feature *asked = &features[i];
        const bool peak = sw_feature_is_peak(asked->kind);
        void *tables = sw_arena_take(arena, all->padded,
                                     sw_feature_tables(asked->kind) * all->kernels->real_bytes);
        if (!tables)
            return false;
        if (!fill_tables(l, asked, all, tables) && asked->kind != SWDFT_FEATURE_BAND_POWER) {
            *empty = i;
            return false;
        }
        all->list[i] = (sw_feature){asked->kind, asked->refine,
                                    peak && last_peak && same_search(asked, last_peak), tables};
        last_peak = peak ? asked : last_peak;
    }
    return true;
}

sw_features *sw_features_build(const swdft_desc *desc, const sw_spectrum *asked,
                               const sw_kernels *kernels, double scale, sw_arena *arena,
                               size_t *empty)
{
    layouts l = {.rank = desc->rank, .asked = asked, .folded = symmetric(desc, asked)};
    l.plane_count = sw_windowed_axes(asked, desc->rank, l.plane);
    sw_feature_spectra(desc, asked, l.computed);
    sw_features *all = sw_arena_take(arena, 1, sizeof *all);
    sw_feature *list = sw_arena_take(arena, desc->feature_count, sizeof *list);
    if (!all || !list)
        return NULL;
    const double noise =
        FLAT_ULPS * (kernels->real_bytes == sizeof(float) ? FLT_EPSILON : DBL_EPSILON);
    *all = (sw_features){kernels,
                         desc->rank,
                         desc->feature_count,
                         list,
                         .padded = 1,
                         .gain = scale * scale,
                         .flat = noise * noise};
    for (size_t a = 0; a < desc->rank; a++) {
        l.defined[a] = sw_spectrum_natural(asked[a], !l.folded && asked[a].half);
        if (!describe_axis(all, a, &l.computed[a], arena))
            return NULL;
    }
    all->padded = sw_round_up(all->padded, 2 * kernels->width);
    return build_list(all, &l, desc->features, arena, empty) ? all : NULL;
}
