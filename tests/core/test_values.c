/* Data with a large offset, or near either end of the floating-point range. */
#include "reference.h"
#include "trip.h"

#include <float.h>

enum { KINDS = SWDFT_FEATURE_RINGS + 1, LENGTH = 300 };

static problem p;

static void open_problem(swdft_type type, swdft_detrend detrend)
{
    swdft_desc *d = &p.desc;
    *d = (swdft_desc){.rank = 1 + below(2), .type = type, .detrend = detrend};
    for (size_t a = 0; a < d->rank; a++) {
        d->window[a] = 5 + below(d->rank == 1 ? 250 : 20);
        d->hop[a] = 1 + below(2) * below(5);
        d->shape[a] = d->window[a] + below(d->rank == 1 ? 100 : 20);
        d->pad[a] = below(3) ? SWDFT_PAD_NONE : SWDFT_PAD_REFLECT;
        if (below(5))
            random_taper(d, a, NULL);
        d->nfft[a] = below(3) ? 0 : d->window[a] + below(9);
    }
    problem_fill(&p, false);
}

static void a_tone_is_found_at_any_offset_and_scale(void **state)
{
    (void)state;
    static const double forms[][2] = {
        {101325, 0.5}, {0, 1e-25}, {0, 1e-21}, {0, 1e18}, {-3e30, 1e26}};
    const swdft_feature peak = {.size = sizeof peak};
    const swdft_desc d = {sizeof d,
                          .rank = 1,
                          .shape = {LENGTH},
                          .window = {256},
                          .taper = {SWDFT_TAPER_HANN},
                          .type = SWDFT_FLOAT32,
                          .detrend = SWDFT_DETREND_MEAN,
                          .features = &peak,
                          .feature_count = 1};
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < COUNT(forms); i++) {
            float x[LENGTH];
            for (size_t n = 0; n < LENGTH; n++)
                x[n] = (float)(forms[i][0] + forms[i][1] * sinl(PI * n / 4));
            result r = transform(&d, x);
            for (size_t w = 0; w < r.windows; w++)
                assert_near(((float *)r.values)[w], 0.125, 0);
            free(r.values);
        }
    }
}

static void detrending_keeps_the_digits_of_the_variation(void **state)
{
    (void)state;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(20); i++) {
            seed(i * 3 + isa);
            open_problem(below(2) ? SWDFT_FLOAT32 : SWDFT_COMPLEX64,
                         i % 2 ? SWDFT_DETREND_LINEAR : SWDFT_DETREND_MEAN);
            problem_scale(&p, 1, below(2) ? 101325 : -2000);
            result r = transform(&p.desc, p.data);
            size_t position[SWDFT_MAX_RANK];
            const size_t w = below(r.windows), bins = r.layout.window_values;
            unravel(w, r.layout.positions, p.desc.rank, position);
            long double size, error = 0, norm = 0;
            exact *wanted = reference_window(&p, position, &size);
            for (size_t k = 0; k < bins; k++) {
                error = hypotl(error,
                               cabsl(value_get(r.values, r.layout.type, w * bins + k) - wanted[k]));
                norm = hypotl(norm, cabsl(wanted[k]));
            }
            assert_near(error / norm, 0, FLT_EPSILON);
            free(wanted);
            free(r.values);
            problem_free(&p);
        }
    }
}

/* A power that is too large is NaN, and one too small may be 0. An angle that is rounding error
 * alone may lose terms that are subnormal. */
static void check_scaled(const result *plain, const result *scaled, long double factor)
{
    const bool single = plain->layout.precision == SWDFT_PRECISION_SINGLE;
    const long double unit = single ? FLT_EPSILON : DBL_EPSILON;
    const size_t values = plain->layout.window_values;
    for (size_t i = 0; i < plain->windows * values; i++) {
        const size_t feature = i % values < p.desc.rank ? 0 : i % values + 1 - p.desc.rank,
                     last = p.desc.feature_count - 1;
        const swdft_feature_kind kind = p.desc.features[feature < last ? feature : last].kind;
        const bool power = kind == SWDFT_FEATURE_PEAK_POWER || kind == SWDFT_FEATURE_POWER ||
                           kind == SWDFT_FEATURE_BAND_POWER || kind == SWDFT_FEATURE_RINGS;
        const long double wanted =
            creall(value_get(plain->values, plain->layout.type, i)) * (power ? factor * factor : 1);
        const long double got = creall(value_get(scaled->values, plain->layout.type, i));
        if (wanted > (single ? FLT_MAX : DBL_MAX))
            assert_true(isnan(got));
        else
            assert_near(got, wanted,
                        power ? 4 * unit * wanted + (single ? FLT_MIN : DBL_MIN)
                        : kind == SWDFT_FEATURE_ENTROPY ? 4000 * unit
                                                        : unit / 1000);
    }
}

static void features_follow_the_scale_of_the_data(void **state)
{
    (void)state;
    static const int exponents[][6] = {{-900, -530, -440, 500, 510, 900},
                                       {-85, -66, -35, 52, 61, 100}};
    static const double edges[] = {0, 0.2, 0.3, 1};
    swdft_feature features[KINDS];
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(48); i++) {
            seed(i * 3 + isa);
            open_problem((swdft_type)below(4), (swdft_detrend)below(3));
            for (size_t k = 0, refine = below(2); k < KINDS; k++)
                features[k] =
                    (swdft_feature){sizeof *features, (swdft_feature_kind)k, .refine = (int)refine,
                                    .edges = edges, .edge_count = COUNT(edges)};
            if (p.desc.rank == 1)
                features[SWDFT_FEATURE_ORIENTATION] = features[SWDFT_FEATURE_RINGS];
            p.desc.features = features;
            p.desc.feature_count = KINDS - (p.desc.rank == 1);
            const long double factor = ldexpl(1, exponents[p.desc.type % 2][i % 6]);
            result plain = transform(&p.desc, p.data);
            problem_scale(&p, factor, 0);
            result scaled = transform(&p.desc, p.data);
            check_scaled(&plain, &scaled, factor);
            free(plain.values);
            free(scaled.values);
            problem_free(&p);
        }
    }
}

/* A noise power has to fit a double too, so data for that rule stays closer to 1. */
static void rules_follow_the_scale_of_the_data(void **state)
{
    (void)state;
    static trip t;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < 16; i++) {
            const int kind = SWDFT_RULE_THRESHOLD + (int)(i % 4),
                      most = i / 8                         ? 80
                             : kind == SWDFT_RULE_SUBTRACT ? 500
                                                           : 600;
            const double factor = ldexp(1, i / 4 % 2 ? most : -most);
            seed(i);
            trip_open(&t,
                      (swdft_desc){.rank = 2,
                                   .shape = {12, 30},
                                   .window = {4, 8},
                                   .type = i / 8 ? SWDFT_FLOAT32 : SWDFT_FLOAT64},
                      kind);
            t.rule.alpha = 0.25;
            result plain = trip_run(&t, &t.p.desc, t.p.data);
            problem_scale(&t.p, factor, 0);
            t.rule.threshold *= factor;
            t.rule.sigma *= factor;
            t.rule.noise_power *= kind == SWDFT_RULE_SUBTRACT ? factor * factor : 1;
            result scaled = trip_run(&t, &t.p.desc, t.p.data);
            const long double growth = powl(factor, kind == SWDFT_RULE_GOLDSTEIN ? 1.25 : 1);
            for (size_t k = 0; k < t.samples; k++)
                assert_near(creall(value_get(scaled.values, t.sample_type, k)) / growth,
                            creall(value_get(plain.values, t.sample_type, k)), 400 * trip_unit(&t));
            free(plain.values);
            free(scaled.values);
            trip_free(&t);
        }
    }
}

static void real_outputs_follow_the_scale_of_the_data(void **state)
{
    (void)state;
    static const swdft_output outputs[] = {SWDFT_OUTPUT_MAGNITUDE, SWDFT_OUTPUT_DB,
                                           SWDFT_OUTPUT_PHASE};
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < 12; i++) {
            const bool single = i % 2;
            const long double factor = ldexpl(1, (single ? 70 : 600) * (i / 2 % 2 ? 1 : -1));
            seed(i);
            open_problem(single ? SWDFT_COMPLEX64 : SWDFT_COMPLEX128, SWDFT_DETREND_NONE);
            result plain = transform(&p.desc, p.data);
            problem_scale(&p, factor, 0);
            const swdft_output output = p.desc.output = outputs[i / 4];
            result scaled = transform(&p.desc, p.data);
            for (size_t k = 0; k < plain.windows * plain.layout.window_values; k += 7) {
                const exact z = value_get(plain.values, plain.layout.type, k) * factor;
                const long double wanted = output == SWDFT_OUTPUT_PHASE ? cargl(z)
                                           : output == SWDFT_OUTPUT_DB  ? 20 * log10l(cabsl(z))
                                                                        : cabsl(z);
                assert_near(creall(value_get(scaled.values, scaled.layout.type, k)), wanted,
                            8 * (single ? FLT_EPSILON : DBL_EPSILON) * fabsl(wanted));
            }
            free(plain.values);
            free(scaled.values);
            problem_free(&p);
        }
    }
}

static void a_constant_is_flat_without_a_bin_at_dc(void **state)
{
    (void)state;
    static const double frequencies[] = {0.125, 0.25, 0.375};
    const swdft_feature features[] = {{sizeof *features, .kind = SWDFT_FEATURE_PEAK_FREQUENCY},
                                      {sizeof *features, .kind = SWDFT_FEATURE_CENTROID}};
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < 12; i++) {
            p.desc = (swdft_desc){.rank = 2,
                                  .shape = {9, 20},
                                  .window = {8, 8},
                                  .type = (swdft_type)(i % 4),
                                  .frequencies = {i / 4 ? frequencies : NULL, frequencies},
                                  .frequency_count = {i / 4 ? 3 : 0, 3},
                                  .method = {0, i / 8 ? SWDFT_METHOD_SCAN : SWDFT_METHOD_DIRECT},
                                  .features = features,
                                  .feature_count = COUNT(features)};
            problem_fill(&p, false);
            problem_scale(&p, 0, 1234.567L);
            result r = transform(&p.desc, p.data);
            for (size_t k = 0; k < r.windows * r.layout.window_values; k++)
                assert_near(creall(value_get(r.values, r.layout.type, k)), 0, 0);
            free(r.values);
            problem_free(&p);
        }
    }
}

/* Its samples are exact, so only the library's own rounding is left after detrending. */
static void a_plane_is_flat(void **state)
{
    (void)state;
    const swdft_feature features[] = {{sizeof *features, .kind = SWDFT_FEATURE_PEAK_FREQUENCY},
                                      {sizeof *features, .kind = SWDFT_FEATURE_ENTROPY}};
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(60); i++) {
            swdft_desc *d = &p.desc;
            seed(i * 3 + isa);
            open_problem((swdft_type)below(4), SWDFT_DETREND_LINEAR);
            memset(d->pad, 0, sizeof d->pad);
            d->features = features;
            d->feature_count = COUNT(features);
            /* Without an offset, the first window's mean is 0. */
            const long double offset = below(2) ? 0 : 1 << below(20), slopes[] = {3, -0.5};
            for (size_t k = 0, index[SWDFT_MAX_RANK]; k < product(d->shape, d->rank); k++) {
                unravel(k, d->shape, d->rank, index);
                long double height = offset;
                for (size_t a = 0; a < d->rank; a++)
                    height += slopes[(a + i) % 2] * (index[a] - (d->window[a] - 1) / 2.0L);
                value_set(sample_address(&p, index), d->type, 0, height * (1 - I));
            }
            result r = transform(d, p.data);
            for (size_t k = 0; k < r.windows * r.layout.window_values; k++)
                if (value_get(r.values, r.layout.type, k) != 0)
                    fail_with_plan(d, "a plane has a feature, at index", (double)k);
            free(r.values);
            problem_free(&p);
        }
    }
}

/* It leaves DC hardly more power than any other bin, so their errors add up to more than its own.
 */
static void a_constant_is_flat_under_a_narrow_gaussian(void **state)
{
    (void)state;
    static const size_t windows[][2] = {{1, 281}, {1, 1009}, {41, 41}, {64, 33}};
    const swdft_feature features[] = {{sizeof *features, .kind = SWDFT_FEATURE_PEAK_POWER},
                                      {sizeof *features, .kind = SWDFT_FEATURE_ENTROPY}};
    for (size_t i = 0; i < COUNT(windows) * 2 * 2 * 3; i++) {
        const size_t *window = windows[i % 4];
        const double sigma = (double[]){0.3, 0.6, 0.9}[i / 16];
        p.desc = (swdft_desc){.rank = 2,
                              .shape = {window[0], window[1] + 3},
                              .window = {window[0], window[1]},
                              .type = i / 4 % 2 ? SWDFT_FLOAT32 : SWDFT_FLOAT64,
                              .taper = {SWDFT_TAPER_GAUSSIAN, SWDFT_TAPER_GAUSSIAN},
                              .sigma = {sigma, sigma},
                              .detrend = (swdft_detrend)(1 + i / 8 % 2),
                              .features = features,
                              .feature_count = COUNT(features)};
        problem_fill(&p, false);
        problem_scale(&p, 0, 1234.567L);
        for (size_t spike = 0; spike < 2; spike++) {
            const size_t centre[] = {window[0] / 2, window[1] / 2};
            value_set(sample_address(&p, centre), p.desc.type, 0, 1234.567L + 0.01L * spike);
            const result r = transform(&p.desc, p.data);
            for (size_t k = 0; k < COUNT(features) * (spike ? 1 : r.windows); k++)
                assert_true((value_get(r.values, r.layout.type, k) != 0) == spike);
            free(r.values);
        }
        problem_free(&p);
    }
}

static void check_some_window(void)
{
    result r = transform(&p.desc, p.data);
    size_t position[SWDFT_MAX_RANK];
    const size_t window = below(r.windows);
    unravel(window, r.layout.positions, p.desc.rank, position);
    long double size;
    exact *wanted = reference_window(&p, position, &size);
    const double error = reference_error(&p.desc, &r.layout,
                                         r.values + window * r.layout.window_bytes, wanted, size);
    if (error > REFERENCE_UNITS)
        fail_with_plan(&p.desc, "a window is wrong", error);
    free(wanted);
    free(r.values);
}

static void check_flat(void)
{
    const swdft_feature entropy = {sizeof entropy, .kind = SWDFT_FEATURE_ENTROPY};
    swdft_desc d = p.desc;
    d.detrend = (swdft_detrend)(1 + below(2));
    d.features = &entropy;
    d.feature_count = 1;
    problem_scale(&p, 0, 1000 * uniform());
    result r = transform(&d, p.data);
    for (size_t w = 0; w < r.windows; w++)
        assert_near(creall(value_get(r.values, r.layout.type, w)), 0, 0);
    free(r.values);
}

/* Such as twice a prime, whose real samples go through Bluestein's algorithm in pairs. */
static void long_windows_with_large_factors_keep_their_digits(void **state)
{
    (void)state;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(16); i++) {
            seed(i * 3 + isa);
            problem_long_scan(&p);
            p.desc.method[0] = i % 3 ? SWDFT_METHOD_SCAN : SWDFT_METHOD_DIRECT;
            check_some_window();
            check_flat();
            problem_free(&p);
        }
    }
}

static void scans_of_many_frequencies_keep_their_digits(void **state)
{
    (void)state;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(6); i++) {
            seed(i * 3 + isa);
            problem_many_frequencies(&p);
            check_some_window();
            problem_free(&p);
        }
    }
}

static void a_band_without_bins_is_refused(void **state)
{
    (void)state;
    for (int kind = 0; kind < KINDS; kind++) {
        const swdft_feature band = {
            sizeof band,         (swdft_feature_kind)kind,   .min_frequency = 8,
            .max_frequency = 12, .edges = (double[]){0, 20}, .edge_count = 2};
        const swdft_desc d = {sizeof d,         .rank = 2,         .shape = {9, 9},
                              .window = {8, 8}, .features = &band, .feature_count = 1};
        swdft_plan *plan;
        if (kind != SWDFT_FEATURE_POWER)
            assert_fails(swdft_plan_create(&plan, &d), SWDFT_ERROR_ARGUMENT, "cycles per sample");
    }
}

/* With an offset of 1e28 the windows are done in double, and rounded afterwards. */
static void a_power_that_overflows_is_infinite_but_a_removed_mean_is_zero(void **state)
{
    (void)state;
    enum { SIDE = 8, BINS = SIDE * SIDE };
    const swdft_desc d = {sizeof d,
                          .rank = 2,
                          .shape = {SIDE, SIDE},
                          .window = {SIDE, SIDE},
                          .type = SWDFT_FLOAT32,
                          .detrend = SWDFT_DETREND_MEAN,
                          .output = SWDFT_OUTPUT_POWER};
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < 2; i++) {
            float x[BINS];
            seed(i);
            for (size_t n = 0; n < BINS; n++)
                x[n] = (float)((i ? 1e28 : 1e24) + 1e24 * uniform());
            result r = transform(&d, x);
            for (size_t k = 0; k < BINS; k++)
                assert_true(((float *)r.values)[k] == (k ? INFINITY : 0));
            free(r.values);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tone_is_found_at_any_offset_and_scale),
        cmocka_unit_test(detrending_keeps_the_digits_of_the_variation),
        cmocka_unit_test(features_follow_the_scale_of_the_data),
        cmocka_unit_test(rules_follow_the_scale_of_the_data),
        cmocka_unit_test(real_outputs_follow_the_scale_of_the_data),
        cmocka_unit_test(a_constant_is_flat_without_a_bin_at_dc),
        cmocka_unit_test(a_power_that_overflows_is_infinite_but_a_removed_mean_is_zero),
        cmocka_unit_test(a_plane_is_flat),
        cmocka_unit_test(a_constant_is_flat_under_a_narrow_gaussian),
        cmocka_unit_test(long_windows_with_large_factors_keep_their_digits),
        cmocka_unit_test(scans_of_many_frequencies_keep_their_digits),
        cmocka_unit_test(a_band_without_bins_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
