#include "api/check.h"

#include "api/error.h"
#include "ops/features/bands.h"
#include "options/desc.h"
#include "options/features.h"
#include "options/padding.h"
#include "pass/recipe.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define LARGEST_STRUCT (16 * SW_KIB)
/* Leaves room for the small multiples of a length that the planner forms. */
#define LONGEST_WINDOW ((size_t)PTRDIFF_MAX / 64)

swdft_status sw_check_size(size_t given, size_t first, const char *name)
{
    if (given < first || given > LARGEST_STRUCT)
        return SW_REFUSE("%s.size is %zu: set it to the size of the struct, at least %zu", name,
                         given, first);
    return SWDFT_OK;
}

swdft_status sw_read_struct(void *own, size_t size, size_t first, const void *given,
                            const char *name)
{
    if (!given)
        return SW_NULL(name);
    size_t given_size;
    memcpy(&given_size, given, sizeof given_size);
    swdft_status status = sw_check_size(given_size, first, name);
    if (status)
        return status;
    for (size_t i = size; i < given_size; i++)
        if (((const char *)given)[i])
            return SW_REFUSE("%s sets a field at byte %zu that swdft %s does not have", name, i,
                             swdft_version());
    memset(own, 0, size);
    memcpy(own, given, sw_min(size, given_size));
    return SWDFT_OK;
}

swdft_status sw_check_buffer(const void *buffer, swdft_type type, const char *name)
{
    const size_t scalar = sw_scalar_bytes(type);
    if (!buffer)
        return SW_NULL(name);
    if ((uintptr_t)buffer % scalar)
        return SW_REFUSE("%s (%p) is not aligned to its scalar's %zu bytes", name, buffer, scalar);
    return SWDFT_OK;
}

static bool is_valid(const sw_field *field, sw_value value)
{
    if (field->type == SW_FIELD_CHOICE)
        return (unsigned)value.number < field->choices.count;
    return field->limits.least == field->limits.most || sw_limits_hold(field->limits, value.real) ||
           (field->optional && value.real == 0);
}

static swdft_status refuse_field(const sw_field *field, sw_value value, const char *where)
{
    if (field->type == SW_FIELD_CHOICE)
        return SW_REFUSE("%sunknown %s %d: its values run from 0 to %zu", where, field->name,
                         value.number, field->choices.count - 1);
    const sw_limits limits = field->limits;
    char need[64];
    if (limits.most < DBL_MAX)
        snprintf(need, sizeof need, "from %g to %g", limits.least, limits.most);
    else if (limits.least == 0)
        snprintf(need, sizeof need, "%s and not negative",
                 isinf(limits.most) ? "a number" : "finite");
    else if (limits.least > -DBL_MAX)
        snprintf(need, sizeof need, "%g or more", limits.least);
    else
        snprintf(need, sizeof need, "finite");
    return SW_REFUSE("%sthe %s (%g) must be %s%s", where, field->name, value.real,
                     limits.least > 0 ? "a positive number, " : "", need);
}

/* A struct's kind comes before the fields that depend on it, so it is valid when they are met. */
swdft_status sw_check_fields(const sw_fields *fields, const void *owner, size_t rank,
                             const char *name)
{
    for (const sw_field *field = fields->rows; field < fields->rows + fields->count; field++) {
        for (size_t a = 0; a < (field->per_axis ? rank : 1); a++) {
            const sw_value value = sw_field_get(field, owner, a);
            if (!sw_field_is_used(fields, field, owner, a) || is_valid(field, value))
                continue;
            char where[64];
            snprintf(where, sizeof where, field->per_axis ? "%saxis %zu: " : "%s", name, a);
            return refuse_field(field, value, where);
        }
    }
    return SWDFT_OK;
}

static size_t first_not_finite(const double *values, size_t count)
{
    size_t i = 0;
    while (i < count && isfinite(values[i]))
        i++;
    return i;
}

static swdft_status check_lengths(const swdft_desc *d, size_t a)
{
    if (!d->shape[a])
        return SW_REFUSE("axis %zu: the array's length is 0", a);
    if (!d->window[a])
        return SW_REFUSE("axis %zu: the window's length is 0", a);
    if (d->shape[a] < sw_pad_shortest(d->pad[a], d->window[a]))
        return SW_REFUSE("axis %zu: the window (%zu) is larger than the array (%zu)", a,
                         d->window[a], d->shape[a]);
    if (sw_max(d->window[a], sw_max(d->nfft[a], d->frequency_count[a])) > LONGEST_WINDOW)
        return SW_FAIL(SWDFT_ERROR_OVERFLOW,
                       "axis %zu: the size of window %zu, nfft %zu or %zu frequencies overflows", a,
                       d->window[a], d->nfft[a], d->frequency_count[a]);
    if (!sw_fits(
            sw_add(sw_add(d->shape[a], d->window[a]), sw_mul(d->origin[a], sw_max(d->hop[a], 1)))))
        return SW_FAIL(SWDFT_ERROR_OVERFLOW,
                       "axis %zu: length %zu with window %zu and origin %zu overflows", a,
                       d->shape[a], d->window[a], d->origin[a]);
    if (d->origin[a] && d->pad[a] != SWDFT_PAD_NONE && d->missing != SWDFT_MISSING_FILL)
        return SW_REFUSE("axis %zu: origin (%zu) is for an unpadded piece, but pad is set", a,
                         d->origin[a]);
    const size_t scalar = sw_scalar_bytes(d->type);
    if (d->strides && d->strides[a] % (ptrdiff_t)scalar)
        return SW_REFUSE("axis %zu: the stride (%td bytes) is not a multiple of the scalar's size "
                         "(%zu)",
                         a, d->strides[a], scalar);
    return SWDFT_OK;
}

static swdft_status check_bins(const swdft_desc *d, size_t a)
{
    const size_t count = d->frequency_count[a];
    if (d->nfft[a] && d->nfft[a] < d->window[a])
        return SW_REFUSE("axis %zu: nfft (%zu) is below the window (%zu)", a, d->nfft[a],
                         d->window[a]);
    if (!d->frequencies[a] && count)
        return SW_FAIL(SWDFT_ERROR_NULL, "axis %zu: frequencies is null, but its count is %zu", a,
                       count);
    if (!d->frequencies[a])
        return SWDFT_OK;
    if (!count)
        return SW_REFUSE("axis %zu: the list of frequencies is empty", a);
    if (d->nfft[a])
        return SW_REFUSE("axis %zu: give nfft (%zu) or frequencies, not both", a, d->nfft[a]);
    if (d->onesided && a == sw_halved_axis(d))
        return SW_REFUSE("axis %zu: onesided halves a grid, but this axis has chosen frequencies",
                         a);
    for (size_t k = 0; k < count; k++)
        if (!isfinite(d->frequencies[a][k] * d->spacing[a]))
            return SW_REFUSE("axis %zu: entry %zu of frequencies is %g", a, k,
                             d->frequencies[a][k]);
    return SWDFT_OK;
}

/* Of a field that holds the parameter of some tapers, and must be 0 with the others. */
static swdft_status check_parameter(const sw_field *field, const swdft_desc *d, size_t a)
{
    const sw_taper_row *taper = &sw_taper_rows[d->taper[a]];
    const double value = sw_field_get(field, d, a).real;
    if (!sw_field_serves(field, d->taper[a])) {
        if (value == 0)
            return SWDFT_OK;
        char users[128] = "";
        for (size_t i = 0, used = 0; i < SW_ROW_COUNT(sw_taper_rows) && used < sizeof users; i++)
            if (sw_field_serves(field, (int)i))
                used += (size_t)snprintf(users + used, sizeof users - used, used ? " or %s" : "%s",
                                         sw_taper_rows[i].name);
        return SW_REFUSE("axis %zu: %s (%g) is set, but the taper is not %s", a, field->name, value,
                         users);
    }
    if (sw_limits_hold(taper->limits, value))
        return SWDFT_OK;
    if (taper->limits.least == DBL_TRUE_MIN)
        return SW_REFUSE("axis %zu: a %s taper needs a positive %s, not %g", a, taper->name,
                         taper->parameter, value);
    return SW_REFUSE("axis %zu: a %s taper needs %s %s from %g to %g, not %g", a, taper->name,
                     strchr("aeiou", *taper->parameter) ? "an" : "a", taper->parameter,
                     taper->limits.least, taper->limits.most, value);
}

swdft_status sw_check_taper(const swdft_desc *d, size_t a)
{
    for (size_t i = 0; i < SW_DESC_FIELD_COUNT; i++) {
        const sw_field *field = &sw_desc_field_rows[i];
        if (field->kinds && field->type == SW_FIELD_REAL && check_parameter(field, d, a))
            return SWDFT_ERROR_ARGUMENT;
    }
    const swdft_taper taper = d->taper[a];
    if (taper != SWDFT_TAPER_WEIGHTS && d->weights[a])
        return SW_REFUSE("axis %zu: weights are set, but the taper is not SWDFT_TAPER_WEIGHTS", a);
    if (taper != SWDFT_TAPER_WEIGHTS)
        return SWDFT_OK;
    if (!d->weights[a])
        return SW_FAIL(SWDFT_ERROR_NULL, "axis %zu: the taper's weights are a null pointer", a);
    const size_t bad = first_not_finite(d->weights[a], d->window[a]);
    if (bad < d->window[a])
        return SW_REFUSE("axis %zu: entry %zu of the taper's weights is %g", a, bad,
                         d->weights[a][bad]);
    return SWDFT_OK;
}

static swdft_status check_method(const sw_dft *asked, size_t a)
{
    const char *obstacle = sw_dft_is_batch(asked) ? NULL : sw_method_obstacle(asked, asked->method);
    if (obstacle)
        return SW_REFUSE("axis %zu (window %zu) cannot take the %s method: %s", a, asked->window,
                         sw_method_names[asked->method], obstacle);
    return SWDFT_OK;
}

static bool is_padded(const swdft_desc *d)
{
    for (size_t a = 0; a < d->rank; a++)
        if (d->pad[a] != SWDFT_PAD_NONE)
            return true;
    return false;
}

static swdft_status check_options(const swdft_desc *d)
{
    if (d->rank < 1 || d->rank > SWDFT_MAX_RANK)
        return SW_REFUSE("the rank is %zu, and must be from 1 to %d", d->rank, SWDFT_MAX_RANK);
    if (sw_check_fields(&sw_desc_fields, d, d->rank, ""))
        return SWDFT_ERROR_ARGUMENT;
    if (d->cover_end && !is_padded(d))
        return SW_REFUSE("cover_end adds a window that reaches into the padding, but no axis has "
                         "any: set pad");
    if (d->min_coverage != 0 && d->missing == SWDFT_MISSING_OMIT)
        return SW_REFUSE(
            "min_coverage (%g) is for missing zero or fill: under omit, a window needs "
            "all its samples",
            d->min_coverage == SWDFT_ANY_COVERAGE ? 0 : d->min_coverage);
    if (d->channel_axes >= d->rank)
        return SW_REFUSE("channel_axes (%zu) must be below the rank (%zu)", d->channel_axes,
                         d->rank);
    if (d->onesided && sw_type_is_complex(d->type))
        return SW_REFUSE("onesided needs real input, but the input is complex");
    if (d->feature_count && d->output != SWDFT_OUTPUT_COMPLEX)
        return SW_REFUSE("features replace the spectrum, so output must be left at complex");
    if (d->scaling && d->norm)
        return SW_REFUSE("scaling and norm both set the scale: give only one");
    if (d->scaling && !d->feature_count && d->output != SWDFT_OUTPUT_POWER &&
        d->output != SWDFT_OUTPUT_DB)
        return SW_REFUSE(
            "scaling is for powers: set output to power or db, or ask for features or an average");
    if (d->feature_count && !d->features)
        return SW_NULL("desc.features");
    return SWDFT_OK;
}

static swdft_status check_edges(const swdft_feature *f, size_t i)
{
    if (f->edge_count < 2 || f->edge_count > INT32_MAX)
        return SW_REFUSE("feature %zu: rings need two or more edges, not %zu", i, f->edge_count);
    if (!f->edges)
        return SW_FAIL(SWDFT_ERROR_NULL, "feature %zu: the edges are a null pointer", i);
    for (size_t k = 0; k < f->edge_count; k++)
        if (k ? !(f->edges[k] > f->edges[k - 1]) : !(f->edges[k] >= 0))
            return SW_REFUSE("feature %zu: edges must rise from 0 or more, but entry %zu is %g", i,
                             k, f->edges[k]);
    return SWDFT_OK;
}

static swdft_status check_disc(const swdft_feature *f, size_t i, const sw_dft *asked, size_t rank)
{
    for (size_t a = 0; a < rank; a++) {
        if (f->near[a] != 0 && f->radius == 0)
            return SW_REFUSE("feature %zu: near is set, so it needs a radius above 0", i);
        if (f->near[a] != 0 && sw_dft_is_batch(&asked[a]) && asked[a].grid)
            return SW_REFUSE("feature %zu: near is %g on axis %zu, which has no window: give it 0",
                             i, f->near[a], a);
    }
    return SWDFT_OK;
}

static swdft_status check_feature(const swdft_feature *f, size_t i, const sw_dft *asked,
                                  size_t rank, size_t bins, size_t windowed)
{
    char name[32];
    snprintf(name, sizeof name, "feature %zu: ", i);
    if (sw_check_fields(&sw_feature_fields, f, rank, name))
        return SWDFT_ERROR_ARGUMENT;
    if (SW_FEATURE_USES(f->kind, radius) && check_disc(f, i, asked, rank))
        return SWDFT_ERROR_ARGUMENT;
    if (SW_FEATURE_USES(f->kind, max_frequency) && f->max_frequency != 0 &&
        f->max_frequency < f->min_frequency)
        return SW_REFUSE("feature %zu: min_frequency (%g) and max_frequency (%g) make no range", i,
                         f->min_frequency, f->max_frequency);
    const bool sector = SW_FEATURE_USES(f->kind, sector_width) && f->sector_width > 0;
    if (windowed < 2 && (sector || sw_feature_rows[f->kind].needs_plane))
        return SW_REFUSE("feature %zu: %s needs two windowed axes, but there are %zu", i,
                         sector ? "a sector" : sw_feature_rows[f->kind].name, windowed);
    const bool weighted = SW_FEATURE_USES(f->kind, weights) && f->weights;
    const size_t bad = weighted ? first_not_finite(f->weights, bins) : bins;
    if (bad < bins)
        return SW_REFUSE("feature %zu: entry %zu of weights is %g", i, bad, f->weights[bad]);
    return sw_feature_has_rings(f) ? check_edges(f, i) : SWDFT_OK;
}

static swdft_status check_features(swdft_desc *desc, const sw_dft *asked, sw_arena *arena)
{
    size_t plane[2], bins = 1, points = 1;
    const size_t windowed = sw_windowed_axes(asked, desc->rank, plane);
    for (size_t a = 0; a < desc->rank; a++) {
        bins = sw_mul(bins, asked[a].bins);
        points = sw_mul(points, sw_max(asked[a].bins, asked[a].grid));
    }
    if (points > LONGEST_WINDOW)
        return sw_out_of_memory(SIZE_MAX, "a window's spectrum");
    swdft_feature *own = sw_arena_take(arena, desc->feature_count, sizeof *own);
    if (!own)
        return sw_out_of_memory(arena->failed_bytes, "the list of features");
    const size_t stride = desc->features->size;
    swdft_status status = SWDFT_OK;
    for (size_t i = 0; !status && i < desc->feature_count; i++) {
        const swdft_feature *given = (const void *)((const char *)desc->features + i * stride);
        if (given->size != stride)
            return SW_REFUSE("feature %zu: size is %zu, but feature 0's is %zu", i, given->size,
                             stride);
        status = sw_read_struct(&own[i], sizeof *own, SW_FIRST_FEATURE, given, "feature");
        if (!status)
            status = check_feature(&own[i], i, asked, desc->rank, bins, windowed);
    }
    desc->features = own;
    return status;
}

swdft_status sw_check_desc(swdft_desc *desc, sw_arena *arena)
{
    sw_dft asked[SWDFT_MAX_RANK];
    swdft_status status = check_options(desc);
    for (size_t a = 0; !status && a < desc->rank; a++) {
        status = check_lengths(desc, a);
        if (!status)
            status = check_bins(desc, a);
        if (!status)
            status = sw_check_taper(desc, a);
        asked[a] = sw_dft_of(desc, a);
        if (!status && a > sw_halved_axis(desc) && !sw_dft_is_batch(&asked[a]))
            status = SW_REFUSE("axis %zu: one of channel_axes must be a batch axis, with a window "
                               "of 1 and one bin",
                               a);
        if (!status)
            status = check_method(&asked[a], a);
    }
    return status || !desc->feature_count ? status : check_features(desc, asked, arena);
}
