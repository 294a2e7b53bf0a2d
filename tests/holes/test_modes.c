/* What each operation makes of data with holes, against the plain reference. */
#include "filled.h"
#include "reference.h"
#include "reference_inverse.h"

#include <float.h>

static problem p, filled;
static size_t with_result, without_result;

static swdft_missing mode_of(void **state)
{
    return *(const swdft_missing *)*state;
}

/* test_fill.c checks the values that fill them. */
static void make_holes(problem *in, swdft_missing missing)
{
    problem_with_holes(in, missing);
    problem_free(&filled);
    filled.memory = NULL;
    in->filled = &filled;
    if (missing == SWDFT_MISSING_FILL && in->desc.type <= SWDFT_FLOAT32)
        find_filled(in, &filled);
}

static void for_problems(void **state, size_t count, size_t coefficients, void (*check)(void))
{
    with_result = without_result = 0;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(count); i++) {
            seed(70000 + i * 3 + isa);
            do {
                problem_random(&p, coefficients);
                if (p.desc.type > SWDFT_FLOAT32)
                    problem_free(&p);
            } while (p.desc.type > SWDFT_FLOAT32);
            make_holes(&p, mode_of(state));
            random_ends(&p.desc);
            p.desc.schedule = (swdft_schedule)!below(3);
            check();
            problem_free(&p);
        }
    }
    assert_true(with_result > 0 && without_result > 0);
}

static bool has_result(const size_t *position)
{
    const bool wanted = reference_is_finite(&p, position);
    with_result += wanted && reference_coverage(&p, position) < 1;
    without_result += !wanted;
    return wanted;
}

static bool all_nan(const result *r, size_t window)
{
    for (size_t i = 0; i < r->layout.window_values; i++)
        if (!isnan(
                creall(value_get(r->values + window * r->layout.window_bytes, r->layout.type, i))))
            return false;
    return true;
}

static void check_spectra(void)
{
    const swdft_desc *d = &p.desc;
    const result r = transform(d, p.data);
    for (size_t a = 0; a < d->rank; a++)
        assert_int_equal(r.layout.positions[a], reference_positions(d, a));
    for (size_t w = 0, position[SWDFT_MAX_RANK]; w < r.windows; w++) {
        unravel(w, r.layout.positions, d->rank, position);
        const bool wanted = has_result(position);
        if (wanted == all_nan(&r, w))
            fail_with_plan(d, wanted ? "no result in window" : "a result in window", (double)w);
        if (!wanted || below(r.windows) >= 4)
            continue;
        long double size;
        exact *spectrum = reference_window(&p, position, &size);
        const double error =
            reference_error(d, &r.layout, r.values + w * r.layout.window_bytes, spectrum, size);
        if (!(error <= REFERENCE_UNITS))
            fail_with_plan(d, "the error of a spectrum", error);
        free(spectrum);
    }
    free(r.values);
}

static void spectra_match_the_reference(void **state)
{
    for_problems(state, 100, 6000, check_spectra);
}

/* The same samples without gaps, with what stands in for the missing ones. */
static char *mended_copy(void)
{
    const swdft_desc *d = &p.desc;
    const size_t samples = product(d->shape, d->rank);
    char *copy = allocate(samples * type_bytes[d->type]);
    for (size_t i = 0, index[SWDFT_MAX_RANK]; i < samples; i++) {
        unravel(i, d->shape, d->rank, index);
        exact x = value_get(sample_address(&p, index), d->type, 0);
        if (!is_finite(x))
            x = d->missing == SWDFT_MISSING_FILL
                    ? value_get(sample_address(p.filled, index), d->type, 0)
                    : 0;
        value_set(copy, d->type, i, x);
    }
    return copy;
}

static void check_features(void)
{
    static const swdft_feature_kind kinds[] = {SWDFT_FEATURE_PEAK_POWER, SWDFT_FEATURE_POWER,
                                               SWDFT_FEATURE_CENTROID, SWDFT_FEATURE_BAND_POWER};
    const swdft_feature feature = {sizeof feature, kinds[below(COUNT(kinds))], .include_dc = 1};
    swdft_desc d = p.desc;
    d.features = &feature;
    d.feature_count = 1;
    d.output = SWDFT_OUTPUT_COMPLEX;
    swdft_desc plain = d;
    plain.missing = SWDFT_MISSING_OMIT;
    plain.min_coverage = 0;
    plain.strides = NULL;
    swdft_plan *plan;
    if (swdft_plan_create(&plan, &plain))
        return;
    swdft_plan_destroy(plan);
    char *copy = mended_copy();
    const result r = transform(&d, p.data), wanted = transform(&plain, copy);
    const size_t bytes = r.layout.window_bytes;
    for (size_t w = 0, position[SWDFT_MAX_RANK]; w < r.windows; w++) {
        unravel(w, r.layout.positions, d.rank, position);
        if (has_result(position)
                ? memcmp(r.values + w * bytes, wanted.values + w * bytes, bytes) != 0
                : !all_nan(&r, w))
            fail_with_plan(&d, "the feature differs in window", (double)w);
    }
    free(copy);
    free(r.values);
    free(wanted.values);
}

static void features_are_those_of_the_mended_array(void **state)
{
    for_problems(state, 150, 20000, check_features);
}

static void check_average(void)
{
    swdft_desc *d = &p.desc;
    d->output = SWDFT_OUTPUT_POWER;
    d->detrend = SWDFT_DETREND_NONE;
    const result powers = transform(d, p.data);
    const size_t bins = powers.layout.window_values;
    char *mean = allocate(powers.layout.window_bytes);
    long double *sums = calloc(bins, sizeof *sums), total = 0;
    size_t count = SIZE_MAX, wanted = 0;
    swdft_plan *plan;
    assert_ok(swdft_plan_average(&plan, d, 0));
    assert_ok(
        swdft_run(plan, p.data, &(swdft_job){sizeof(swdft_job), .out = mean, .counts = &count}));
    for (size_t w = 0, position[SWDFT_MAX_RANK]; w < powers.windows; w++) {
        unravel(w, powers.layout.positions, d->rank, position);
        if (!has_result(position))
            continue;
        wanted++;
        long double size;
        free(wanted <= 2 ? reference_window(&p, position, &size) : NULL);
        total += wanted <= 2 ? size * size : 0;
        for (size_t k = 0; k < bins; k++) {
            const long double power =
                creall(value_get(powers.values, powers.layout.type, w * bins + k));
            sums[k] += power;
            total += power / bins;
        }
    }
    assert_int_equal(count, wanted);
    const double unit = powers.layout.type == SWDFT_FLOAT32 ? FLT_EPSILON : DBL_EPSILON;
    for (size_t k = 0; wanted && k < bins; k++)
        assert_near(creall(value_get(mean, powers.layout.type, k)) * wanted, sums[k],
                    200 * unit * (sums[k] + total));
    swdft_plan_destroy(plan);
    free(sums);
    free(mean);
    free(powers.values);
}

static void averages_leave_out_sparse_windows(void **state)
{
    for_problems(state, 80, 10000, check_average);
}

static void check_filter(const trip *t, skip_count *doubtful)
{
    const swdft_desc *d = &t->p.desc;
    const result r = trip_run(t, d, t->p.data);
    expectation *wanted = reference_samples(t);
    for (size_t i = 0, index[SWDFT_MAX_RANK]; i < t->samples; i++) {
        unravel(i, d->shape, d->rank, index);
        const exact got = value_get(r.values, t->sample_type, i);
        if (!is_finite(value_get(sample_address(&t->p, index), d->type, 0)))
            continue;
        if (!skips_case(doubtful, isinf(wanted[i].error)) &&
            !(cabsl(got - wanted[i].value) <= wanted[i].error))
            trip_fail(t, i, "error over its bound",
                      (double)(cabsl(got - wanted[i].value) / wanted[i].error));
    }
    free(wanted);
    free(r.values);
}

static void filters_match_the_reference(void **state)
{
    static const int rules[] = {SWDFT_RULE_GAIN, SWDFT_RULE_GOLDSTEIN, SWDFT_RULE_EDIT};
    static trip t;
    skip_count doubtful = {0};
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(60); i++) {
            seed(80000 + i * 3 + isa);
            trip_random(&t, rules[i % COUNT(rules)], 2500, false);
            make_holes(&t.p, mode_of(state));
            check_filter(&t, &doubtful);
            trip_free(&t);
        }
    }
    report_skips(&doubtful, "filtered samples near holes that the reference leaves open", 0.05);
}

int main(void)
{
    static swdft_missing zero = SWDFT_MISSING_ZERO, fill = SWDFT_MISSING_FILL;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(spectra_match_the_reference, &zero),
        cmocka_unit_test_prestate(spectra_match_the_reference, &fill),
        cmocka_unit_test_prestate(features_are_those_of_the_mended_array, &zero),
        cmocka_unit_test_prestate(features_are_those_of_the_mended_array, &fill),
        cmocka_unit_test_prestate(averages_leave_out_sparse_windows, &zero),
        cmocka_unit_test_prestate(averages_leave_out_sparse_windows, &fill),
        cmocka_unit_test_prestate(filters_match_the_reference, &zero),
        cmocka_unit_test_prestate(filters_match_the_reference, &fill),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
