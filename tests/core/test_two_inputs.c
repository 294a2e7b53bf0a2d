/* Cross-spectra, coherence and correlation, against plain sums over the reference's spectra. */
#include "reference.h"

#include <float.h>

enum { RINGS = 4 };

static problem x, y;
static size_t kept;

static bool is_single(void)
{
    const swdft_desc *d = &x.desc;
    return d->precision ? d->precision == SWDFT_PRECISION_SINGLE
                        : d->type == SWDFT_FLOAT32 || d->type == SWDFT_COMPLEX64;
}

static long double epsilon(void)
{
    return is_single() ? FLT_EPSILON : DBL_EPSILON;
}

/* Gives both the description of x and the same strides. Some of y is x, one sample later. */
static void fill_both(bool strided)
{
    const swdft_desc *d = &x.desc;
    const size_t key = below(1000000);
    y.desc = *d;
    seed(key);
    problem_fill(&x, strided);
    seed(key);
    problem_fill(&y, strided);
    for (size_t i = 0, index[SWDFT_MAX_RANK]; i < product(d->shape, d->rank); i++) {
        unravel(below(3) ? i - (i > 0) : below(i + 1), d->shape, d->rank, index);
        const exact value = value_get(sample_address(&x, index), d->type, 0);
        unravel(i, d->shape, d->rank, index);
        value_set(sample_address(&y, index), d->type, 0, value);
    }
}

static void free_both(void)
{
    problem_free(&x);
    problem_free(&y);
}

/* Sometimes scales each so far that its powers leave the range, gives it an offset, or holes. */
static void make_hard(long double extreme)
{
    const swdft_desc *d = &x.desc;
    if (d->type > SWDFT_FLOAT32)
        return;
    const bool narrow = is_single() || d->type == SWDFT_FLOAT32 || d->type == SWDFT_COMPLEX64;
    const long double far = narrow ? 1e24L : extreme, scales[] = {1, 1, far, 1 / far, 1e-9L};
    problem_scale(&x, scales[below(COUNT(scales))], 0);
    problem_scale(&y, scales[below(COUNT(scales))], 0);
    if (below(2))
        return;
    y.desc.missing = x.desc.missing = below(2) ? SWDFT_MISSING_ZERO : SWDFT_MISSING_OMIT;
    x.desc.min_coverage = y.desc.min_coverage = d->missing ? 0.99 : 0;
    problem_spoil(below(2) ? &x : &y);
}

static void random_pair(size_t coefficients)
{
    swdft_desc *d = &x.desc;
    problem_random(&x, coefficients);
    problem_free(&x);
    d->output = SWDFT_OUTPUT_COMPLEX;
    d->schedule = (swdft_schedule)!below(4);
    d->threads = 1;
    random_scaling(d);
    for (kept = 0; kept < d->rank && d->window[kept] * reference_bins(d, kept) == 1 && below(4);)
        kept++;
    fill_both(d->strides);
}

static result run(swdft_plan *plan, swdft_job job)
{
    result r = {.layout = layout_of(plan)};
    r.windows = r.layout.output_bytes / r.layout.window_bytes;
    job.size = sizeof job;
    job.out = r.values = memset(allocate(r.layout.output_bytes), 0xff, r.layout.output_bytes);
    job.second = y.data;
    assert_ok(swdft_run(plan, x.data, &job));
    swdft_plan_destroy(plan);
    return r;
}

static result cross(swdft_cross what, swdft_job job)
{
    swdft_plan *plan;
    assert_ok(swdft_plan_cross(&plan, &x.desc, what, kept));
    return run(plan, job);
}

/* The means of one bin, and the error that the roots of the first two may have. */
typedef struct moments {
    long double xx, yy, x_error, y_error;
    exact xy;
} moments;

static size_t plain_means(const size_t *positions, size_t index, size_t bins, moments *m)
{
    const size_t rank = x.desc.rank, each = product(positions + kept, rank - kept);
    size_t windows = 0, position[SWDFT_MAX_RANK];
    long double x_size, y_size, x_squares = 0, y_squares = 0;
    for (size_t i = index * each; i < (index + 1) * each; i++) {
        unravel(i, positions, rank, position);
        if (!reference_is_finite(&x, position) || !reference_is_finite(&y, position))
            continue;
        exact *u = reference_window(&x, position, &x_size);
        exact *v = reference_window(&y, position, &y_size);
        for (size_t k = 0; k < bins; k++) {
            m[k].xx += creall(conjl(u[k]) * u[k]);
            m[k].yy += creall(conjl(v[k]) * v[k]);
            m[k].xy += conjl(u[k]) * v[k];
        }
        x_squares += x_size * x_size;
        y_squares += y_size * y_size;
        windows++;
        free(u);
        free(v);
    }
    for (size_t k = 0; k < bins; k++) {
        const long double weight = reference_doubling(&x.desc, k) / windows;
        const long double unit = REFERENCE_UNITS * epsilon() * sqrtl(weight);
        m[k] = (moments){m[k].xx * weight, m[k].yy * weight, unit * sqrtl(x_squares + m[k].xx),
                         unit * sqrtl(y_squares + m[k].yy), m[k].xy * weight};
    }
    return windows;
}

static void check_bin(const moments *m, const double *means, exact csd, long double coherence)
{
    const long double u = sqrtl(m->xx), v = sqrtl(m->yy);
    const long double error = (u + m->x_error) * m->y_error + v * m->x_error;
    assert_near(sqrtl(means[0]), u, m->x_error);
    assert_near(sqrtl(means[1]), v, m->y_error);
    assert_near(cabsl(means[2] + means[3] * I - m->xy), 0, error);
    const long double least = is_single() ? FLT_MIN : DBL_MIN;
    if (u * v < (is_single() ? FLT_MAX : DBL_MAX) / 1e9L && m->x_error * m->y_error < 1 / least)
        assert_near(cabsl(csd - m->xy), 0, error + least);
    assert_true(coherence >= 0 && coherence <= 1);
    if (u * v > 0)
        assert_near(sqrtl(coherence), cabsl(m->xy) / u / v, 2 * error / u / v);
}

/* Returns how many windows were left out. */
static size_t check_means(void)
{
    size_t positions[SWDFT_MAX_RANK], used = 0;
    for (size_t a = 0; a < x.desc.rank; a++)
        positions[a] = reference_positions(&x.desc, a);
    size_t *counts = allocate(product(positions, kept) * sizeof *counts);
    swdft_losses losses = {.size = sizeof losses};
    const result means = cross(SWDFT_CROSS_MEANS, (swdft_job){.counts = counts, .losses = &losses});
    const result csd = cross(SWDFT_CROSS_CSD, (swdft_job){0});
    const result coherence = cross(SWDFT_CROSS_COHERENCE, (swdft_job){0});
    const size_t bins = csd.layout.window_values;
    assert_int_equal(means.layout.window_bytes, 4 * bins * sizeof(double));
    assert_true(is_complex(csd.layout.type) && !is_complex(coherence.layout.type));
    for (size_t index = 0; index < product(positions, kept); index++) {
        moments *m = allocate(bins * sizeof *m);
        assert_int_equal(counts[index], plain_means(positions, index, bins, m));
        used += counts[index];
        for (size_t k = 0, at = index * bins; k < bins; k++, at++) {
            const exact product = value_get(csd.values, csd.layout.type, at);
            const long double share =
                creall(value_get(coherence.values, coherence.layout.type, at));
            if (counts[index])
                check_bin(&m[k], (const double *)means.values + 4 * at, product, share);
            else
                assert_true(isnan(creall(product)) && isnan(share));
        }
        free(m);
    }
    assert_int_equal(losses.windows, product(positions, x.desc.rank));
    assert_int_equal(losses.omitted_windows, losses.windows - used);
    free(counts);
    free(means.values);
    free(csd.values);
    free(coherence.values);
    return losses.omitted_windows;
}

static void cross_spectra_match_the_reference_at_any_scale(void **state)
{
    (void)state;
    size_t omitted = 0;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(70) + 20; i++) {
            seed(i * 3 + isa);
            random_pair(600);
            make_hard(1e140L);
            omitted += check_means();
            free_both();
        }
    }
    assert_true(omitted);
}

static const double edges[RINGS + 1] = {0, 0.1103, 0.2903, 0.29031, 0.6103};

/* Rings that hold next to nothing of either input are left unchecked, unless they are empty. */
static void check_window(const swdft_feature *f, const size_t *position, const result *r, size_t at)
{
    swdft_desc *d = &x.desc;
    const size_t rings = f->edges ? RINGS : 1;
    long double x_size, y_size, xx[RINGS] = {0}, yy[RINGS] = {0}, xy[RINGS] = {0};
    size_t bins[SWDFT_MAX_RANK], bin[SWDFT_MAX_RANK], members[RINGS] = {0};
    bool grid = true;
    for (size_t a = 0; a < d->rank; a++)
        grid = grid && !d->frequencies[a];
    y.desc.onesided = d->onesided &= !grid;
    for (size_t a = 0; a < d->rank; a++)
        bins[a] = reference_bins(d, a);
    const bool finite = reference_is_finite(&x, position) && reference_is_finite(&y, position);
    exact *u = reference_window(&x, position, &x_size),
          *v = reference_window(&y, position, &y_size);
    for (size_t k = 0; k < product(bins, d->rank); k++) {
        long double radius = 0;
        unravel(k, bins, d->rank, bin);
        for (size_t a = 0; a < d->rank; a++)
            radius = hypotl(radius, reference_frequency(d, a, bin[a]));
        for (size_t i = 0; i < rings && (radius > 0 || f->include_dc); i++) {
            if (f->edges && (radius < edges[i] || radius >= edges[i + 1]))
                continue;
            members[i]++;
            xx[i] += creall(conjl(u[k]) * u[k]);
            yy[i] += creall(conjl(v[k]) * v[k]);
            xy[i] += creall(conjl(u[k]) * v[k]);
        }
    }
    for (size_t i = 0; i < rings; i++) {
        const long double got = creall(value_get(r->values, r->layout.type, at + i));
        const long double error =
            REFERENCE_UNITS * epsilon() *
            (1 + sqrtl(members[i]) * (x_size / sqrtl(xx[i]) + y_size / sqrtl(yy[i])));
        if (!finite)
            assert_true(isnan(got));
        else if (!members[i])
            assert_true(got == 0);
        else if (error < 0.01)
            assert_near(got, xy[i] / sqrtl(xx[i]) / sqrtl(yy[i]), error);
    }
    free(u);
    free(v);
}

/* Each window has a scale of its own, and the features beside it are those of the first input. */
static void correlation_matches_the_reference_at_any_scale(void **state)
{
    (void)state;
    skip_count refused = {0};
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(120) + 20; i++) {
            seed(5000 + i * 3 + isa);
            random_pair(1500);
            make_hard(1e200L);
            const bool has_rings = below(2);
            const swdft_feature features[] = {
                {sizeof *features, SWDFT_FEATURE_CORRELATION, .edges = has_rings ? edges : NULL,
                 .edge_count = has_rings ? COUNT(edges) : 0, .include_dc = (int)below(2)},
                {sizeof *features, (swdft_feature_kind)below(7), .refine = (int)below(2)}};
            swdft_desc *d = &x.desc;
            d->features = features;
            d->feature_count = 1 + below(2);
            swdft_plan *plan;
            if (!skips_case(&refused, swdft_plan_create(&plan, d))) {
                const result r = run(plan, (swdft_job){0});
                for (size_t tries = 0, position[SWDFT_MAX_RANK]; tries < 4; tries++) {
                    const size_t w = below(r.windows), values = r.layout.window_values;
                    unravel(w, r.layout.positions, d->rank, position);
                    check_window(features, position, &r, w * values);
                    if (!reference_is_finite(&y, position))
                        assert_true(isnan(
                            creall(value_get(r.values, r.layout.type, (w + 1) * values - 1))));
                }
                free(r.values);
            }
            free_both();
        }
    }
    report_skips(&refused, "correlations, whose band is empty", 0.3);
}

static void large_pair(swdft_type type)
{
    x.desc = (swdft_desc){.rank = 2, .shape = {90, 131}, .window = {8, 12}, .type = type};
    x.desc.taper[1] = SWDFT_TAPER_HANN;
    x.desc.detrend = SWDFT_DETREND_LINEAR;
    kept = 0;
    fill_both(false);
}

static void bits_do_not_depend_on_threads(void **state)
{
    (void)state;
    const swdft_feature rings = {sizeof rings, SWDFT_FEATURE_CORRELATION, .edges = edges,
                                 .edge_count = COUNT(edges)};
    for (size_t i = 0; i < 4; i++) {
        seed(i);
        large_pair(SWDFT_FLOAT32);
        problem_make_awkward(&x);
        problem_make_awkward(&y);
        x.desc.features = &rings;
        x.desc.feature_count = i % 2;
        result r[2];
        for (size_t k = 0; k < 2; k++) {
            x.desc.threads = 1 + 2 * k;
            r[k] = i % 2 ? run(plan_of(&x.desc), (swdft_job){0})
                         : cross(SWDFT_CROSS_MEANS, (swdft_job){0});
        }
        assert_memory_equal(r[0].values, r[1].values, r->layout.output_bytes);
        free(r[0].values);
        free(r[1].values);
        free_both();
    }
}

/* Single precision alone would leave about three digits of the second input. */
static void an_offset_in_the_second_input_costs_no_digits(void **state)
{
    (void)state;
    const swdft_feature feature = {sizeof feature, .kind = SWDFT_FEATURE_CORRELATION};
    seed(1);
    large_pair(SWDFT_FLOAT32);
    problem_scale(&y, 1, 10000);
    for (size_t i = 0; i < 2; i++) {
        x.desc.features = &feature;
        x.desc.feature_count = i;
        result r[2];
        for (size_t k = 0; k < 2; k++) {
            x.desc.precision = k ? SWDFT_PRECISION_DOUBLE : SWDFT_PRECISION_SINGLE;
            r[k] = i ? run(plan_of(&x.desc), (swdft_job){0})
                     : cross(SWDFT_CROSS_COHERENCE, (swdft_job){0});
        }
        for (size_t k = 0; k < r->layout.output_bytes / sizeof(float); k++)
            assert_near(((float *)r[0].values)[k], ((double *)r[1].values)[k], FLT_EPSILON);
        free(r[0].values);
        free(r[1].values);
    }
    free_both();
}

static void a_flat_input_agrees_with_nothing(void **state)
{
    (void)state;
    const swdft_feature feature = {sizeof feature, .kind = SWDFT_FEATURE_CORRELATION};
    for (size_t i = 0; i < 4; i++) {
        seed(i);
        large_pair(SWDFT_FLOAT64);
        problem_scale(i % 2 ? &x : &y, 0, i < 2 ? 0 : 0.1);
        const result coherence = cross(SWDFT_CROSS_COHERENCE, (swdft_job){0});
        for (size_t k = 0; i < 2 && k < coherence.layout.window_values; k++)
            assert_true(((double *)coherence.values)[k] == 0);
        x.desc.features = &feature;
        x.desc.feature_count = 1;
        const result map = run(plan_of(&x.desc), (swdft_job){0});
        for (size_t w = 0; w < map.windows; w++)
            assert_true(((double *)map.values)[w] == 0);
        free(coherence.values);
        free(map.values);
        free_both();
    }
}

/* The faint input underflows. The other has sums of 0, but would overflow if it were made louder.
 */
static void a_detrended_line_is_not_taken_for_faint(void **state)
{
    (void)state;
    for (kept = 0; kept < 2; kept++) {
        x.desc = (swdft_desc){
            .rank = 2, .shape = {20, 8}, .window = {1, 2}, .hop = {1, 2}, .type = SWDFT_FLOAT32};
        x.desc.taper[1] = SWDFT_TAPER_HANN;
        x.desc.detrend = SWDFT_DETREND_LINEAR;
        seed(kept);
        fill_both(false);
        problem_scale(&x, 1e-25L, 0);
        for (size_t i = 0; i < 20 * 8; i++)
            ((float *)y.data)[i] = i % 2 ? 9 : 1;
        assert_int_equal(check_means(), 0);
        free_both();
    }
}

static int ignore(void *user, const swdft_batch *batch)
{
    (void)user, (void)batch;
    return 0;
}

static void mistakes_are_named(void **state)
{
    (void)state;
    static double complex data[32], out[8];
    const swdft_feature feature = {sizeof feature, .kind = SWDFT_FEATURE_CORRELATION};
    swdft_desc d = {sizeof d, 1, {32}, .window = {8}};
    swdft_plan *plan;
    swdft_stream *stream;
    assert_fails(swdft_plan_cross(&plan, &d, (swdft_cross)3, 0), SWDFT_ERROR_ARGUMENT, "cross 3");
    assert_fails(swdft_plan_cross(&plan, &d, SWDFT_CROSS_CSD, 1), SWDFT_ERROR_ARGUMENT, "kept");
    assert_ok(swdft_plan_cross(&plan, &d, SWDFT_CROSS_CSD, 0));
    assert_fails(swdft_execute(plan, data, out), SWDFT_ERROR_NULL, "second");
    assert_fails(swdft_run(plan, data, &(swdft_job){sizeof(swdft_job), .out = out, .second = out}),
                 SWDFT_ERROR_OVERLAP, "second input");
    swdft_plan_destroy(plan);
    assert_ok(swdft_plan_average(&plan, &d, 0));
    assert_fails(swdft_run(plan, data, &(swdft_job){sizeof(swdft_job), .out = out, .second = data}),
                 SWDFT_ERROR_ARGUMENT, "second input");
    swdft_plan_destroy(plan);
    d.output = SWDFT_OUTPUT_DB;
    assert_fails(swdft_plan_cross(&plan, &d, SWDFT_CROSS_CSD, 0), SWDFT_ERROR_ARGUMENT, "output");
    d = (swdft_desc){sizeof d, 1, {32}, {8}, .features = &feature, .feature_count = 1};
    assert_fails(swdft_plan_cross(&plan, &d, SWDFT_CROSS_CSD, 0), SWDFT_ERROR_ARGUMENT, "features");
    d.shape[0] = 0;
    assert_fails(swdft_stream_create(&stream, &d, ignore, NULL), SWDFT_ERROR_ARGUMENT,
                 "correlation");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cross_spectra_match_the_reference_at_any_scale),
        cmocka_unit_test(correlation_matches_the_reference_at_any_scale),
        cmocka_unit_test(bits_do_not_depend_on_threads),
        cmocka_unit_test(an_offset_in_the_second_input_costs_no_digits),
        cmocka_unit_test(a_flat_input_agrees_with_nothing),
        cmocka_unit_test(a_detrended_line_is_not_taken_for_faint),
        cmocka_unit_test(mistakes_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
