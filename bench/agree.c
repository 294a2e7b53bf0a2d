#include "agree.h"

#include "bins.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* A window's two-sided spectrum, for the rare feature value that needs a closer look. */
typedef struct spectrum {
    const workload *w;
    swdft_layout layout;
    void *values;
} spectrum;

static double epsilon(const workload *w)
{
    return w->real_bytes == sizeof(float) ? FLT_EPSILON : DBL_EPSILON;
}

/* A few roundings of the largest sum that a window can have. */
static double coefficient_tolerance(const workload *w)
{
    double largest = w->largest_sample;
    for (size_t a = 0; a < w->desc->rank; a++)
        largest *= (double)w->desc->window[a];
    return 8 * epsilon(w) * largest;
}

/* For a feature, which sums many bins. */
static double relative_tolerance(const workload *w)
{
    return 512 * epsilon(w);
}

static spectrum spectrum_of(const workload *w, size_t window)
{
    swdft_desc d = *w->desc;
    d.feature_count = 0;
    d.onesided = 0;
    d.threads = 1;
    d.schedule = SWDFT_SCHEDULE_TILED;
    swdft_plan *plan = build_plan(&linked_build, &d);
    spectrum s = {w, {.size = sizeof s.layout}, NULL};
    must(swdft_plan_layout(plan, &s.layout));
    s.values = must_allocate(s.layout.window_bytes);
    swdft_job job = {sizeof job, .count = {1, 1, 1}, .out = s.values};
    for (size_t a = d.rank; a-- > 0; window /= s.layout.positions[a])
        job.first[a] = window % s.layout.positions[a];
    must(swdft_run(plan, w->in, &job));
    swdft_plan_destroy(plan);
    return s;
}

static double magnitude(const spectrum *s, size_t bin)
{
    return hypot(get_real(s->values, 2 * bin, s->w->real_bytes),
                 get_real(s->values, 2 * bin + 1, s->w->real_bytes));
}

static double bin_width(const swdft_desc *d, size_t axis)
{
    if (d->frequency_count[axis] > 1)
        return d->frequencies[axis][1] - d->frequencies[axis][0];
    return 1 / (double)larger(d->window[axis], d->nfft[axis]);
}

/* In bins. Refinement divides by differences between neighbours, which can be small. */
static double peak_tolerance(const workload *w)
{
    return w->problem.features->refine ? 32 * sqrt(epsilon(w)) : 1e-3;
}

/* Whether the bin, whose frequency goes to f, can have given the reported peak. */
static bool could_be(const spectrum *s, size_t bin, const void *peak, double *f)
{
    const workload *w = s->w;
    const double reach = (w->problem.features->refine ? 0.5 : 0) + peak_tolerance(w);
    bin_frequency(w->desc, s->layout.bins, bin, f);
    for (size_t a = 0; a < w->desc->rank; a++)
        if (!(fabs(remainder(get_real(peak, a, w->real_bytes) - f[a], 1)) <=
              reach * bin_width(w->desc, a)))
            return false;
    return bin_in_band(w->desc, f);
}

static bool are_mirror_images(const swdft_desc *d, const double *f, const double *g)
{
    bool mirrored = d->onesided;
    for (size_t a = 0; a < d->rank; a++)
        mirrored &= fabs(remainder(f[a] + g[a], 1)) < 1e-9;
    return mirrored;
}

/* Two bins of the same height. Mirror images do not count: the rule of signs decides those. */
static bool peaks_tie(const spectrum *s, const void *expected, const void *got)
{
    double f[MOST_RANK], g[MOST_RANK];
    for (size_t i = 0; i < s->layout.window_values; i++) {
        if (!could_be(s, i, expected, f))
            continue;
        for (size_t j = 0; j < s->layout.window_values; j++)
            if (j != i && could_be(s, j, got, g) && !are_mirror_images(s->w->desc, f, g) &&
                fabs(magnitude(s, i) - magnitude(s, j)) <= coefficient_tolerance(s->w))
                return true;
    }
    return false;
}

/* Such a window has no peak. swdft reports 0 for it, and a peer any bin. */
static bool is_flat(const spectrum *s)
{
    double f[MOST_RANK];
    for (size_t k = 0; k < s->layout.window_values; k++) {
        bin_frequency(s->w->desc, s->layout.bins, k, f);
        if (bin_in_band(s->w->desc, f) && !(magnitude(s, k) <= coefficient_tolerance(s->w)))
            return false;
    }
    return true;
}

/* From 0, where no direction stands out and the orientation is all rounding error, to 1. */
static double anisotropy(const spectrum *s)
{
    const swdft_desc *d = s->w->desc;
    size_t x = d->rank - 1;
    while (d->window[x] == 1)
        x--;
    size_t y = x - 1;
    while (d->window[y] == 1)
        y--;
    double cosines = 0, sines = 0, total = 0, f[MOST_RANK];
    for (size_t k = 0; k < s->layout.window_values; k++) {
        bin_frequency(d, s->layout.bins, k, f);
        if (!bin_in_band(d, f) || (f[x] == 0 && f[y] == 0))
            continue;
        const double power = pow(magnitude(s, k), 2), angle = 2 * atan2(f[y], f[x]);
        cosines += power * cos(angle);
        sines += fabs(f[x]) == 0.5 || fabs(f[y]) == 0.5 ? 0 : power * sin(angle);
        total += power;
    }
    return hypot(cosines, sines) / total;
}

static ptrdiff_t compare_peaks(const workload *w, size_t window, const void *expected,
                               const void *got)
{
    for (size_t a = 0; a < w->desc->rank; a++) {
        const double error = get_real(got, a, w->real_bytes) - get_real(expected, a, w->real_bytes);
        if (fabs(error) <= peak_tolerance(w) * bin_width(w->desc, a))
            continue;
        const spectrum s = spectrum_of(w, window);
        const bool tie = (isfinite(error) && is_flat(&s)) || peaks_tie(&s, expected, got);
        free(s.values);
        return tie ? -1 : (ptrdiff_t)a;
    }
    /* A peak that is off by some part of a bin turns the phase by pi times that, on each axis. */
    const size_t phase = w->desc->rank;
    if (w->desc->feature_count < 2)
        return -1;
    const double turn =
        get_real(got, phase, w->real_bytes) - get_real(expected, phase, w->real_bytes);
    return fabs(remainder(turn, 2 * M_PI)) <= M_PI * (double)w->desc->rank * peak_tolerance(w)
               ? -1
               : (ptrdiff_t)phase;
}

static bool orientations_agree(const workload *w, size_t window, double expected, double got)
{
    const double error = fabs(remainder(got - expected, M_PI));
    if (error <= relative_tolerance(w))
        return true;
    const spectrum s = spectrum_of(w, window);
    const bool agree = error * anisotropy(&s) <= relative_tolerance(w);
    free(s.values);
    return agree;
}

static ptrdiff_t compare_spectra(const workload *w, const void *expected, const void *got)
{
    const double tolerance = coefficient_tolerance(w);
    for (size_t i = 0; i < 2 * w->bins; i++)
        if (!(fabs(get_real(got, i, w->real_bytes) - get_real(expected, i, w->real_bytes)) <=
              tolerance))
            return (ptrdiff_t)i;
    return -1;
}

/* A few bins can be far weaker than the spectrum whose rounding errors they have. */
static double power_tolerance(const workload *w, double power)
{
    return relative_tolerance(w) * fabs(power) + 2 * sqrt(fabs(power)) * coefficient_tolerance(w);
}

static ptrdiff_t compare_means(const workload *w, const void *expected, const void *got)
{
    for (size_t k = 0; k < w->bins; k++) {
        const double wanted = get_real(expected, k, w->real_bytes);
        if (!(fabs(get_real(got, k, w->real_bytes) - wanted) <= power_tolerance(w, wanted)))
            return (ptrdiff_t)k;
    }
    return -1;
}

ptrdiff_t first_disagreement(const workload *w, size_t window, const void *expected,
                             const void *got)
{
    if (w->problem.sink == AVERAGE)
        return compare_means(w, expected, got);
    if (w->problem.sink != FEATURE_MAP)
        return compare_spectra(w, expected, got);
    const double wanted = get_real(expected, 0, w->real_bytes),
                 value = get_real(got, 0, w->real_bytes);
    double tolerance = relative_tolerance(w) * fabs(wanted);
    switch (w->problem.features->kind) {
    case SWDFT_FEATURE_PEAK_FREQUENCY:
        return compare_peaks(w, window, expected, got);
    case SWDFT_FEATURE_ORIENTATION:
        return orientations_agree(w, window, wanted, value) ? -1 : 0;
    case SWDFT_FEATURE_BAND_POWER:
        tolerance = power_tolerance(w, wanted);
        break;
    case SWDFT_FEATURE_ENTROPY:
        /* It is a difference of logarithms, so it keeps their errors when it is near 0. */
        tolerance += relative_tolerance(w);
        break;
    default:
        break;
    }
    return fabs(value - wanted) <= tolerance ? -1 : 0;
}
