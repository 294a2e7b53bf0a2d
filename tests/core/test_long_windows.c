/* Windows so long that they go alone, and whose tables are filled in their own way. */
#include "support.h"

#include <float.h>
#include <string.h>

#define MIB ((size_t)1 << 20)

/* Smooth, odd, and prime. */
static const size_t lengths[] = {16384, 16875, 16411};

static swdft_desc signal_of(size_t n, swdft_type type)
{
    return (swdft_desc){sizeof(swdft_desc),
                        1,
                        {2 * n},
                        {n},
                        .hop = {n / 4},
                        .type = type,
                        .taper = {SWDFT_TAPER_BLACKMAN},
                        .onesided = !is_complex(type)};
}

static void *noise_for(const swdft_desc *d)
{
    const size_t count = product(d->shape, d->rank);
    void *x = allocate(count * type_bytes[d->type]);
    for (size_t i = 0; i < count; i++) {
        const double re = uniform();
        value_set(x, d->type, i, re + I * uniform());
    }
    return x;
}

static double epsilon_of(swdft_type type)
{
    return type == SWDFT_FLOAT32 || type == SWDFT_COMPLEX64 ? FLT_EPSILON : DBL_EPSILON;
}

static const swdft_type types[] = {SWDFT_FLOAT32, SWDFT_FLOAT64, SWDFT_COMPLEX128};

static void bins_match_their_sums(void **state)
{
    (void)state;
    seed(1);
    for (size_t i = 0; i < COUNT(lengths) * COUNT(types); i++) {
        const size_t n = lengths[i / COUNT(types)];
        const swdft_desc d = signal_of(n, types[i % COUNT(types)]);
        void *x = noise_for(&d);
        const result r = transform(&d, x);
        const size_t k = below(r.layout.bins[0]);
        exact sum = 0;
        for (size_t j = 0; j < n; j++) {
            const long double c = cosl(2 * PI * j / n), weight = 0.34L + c * (0.16L * c - 0.5L);
            sum += weight * value_get(x, d.type, n / 4 + j) * cexpl(-2 * PI * I * (j * k % n) / n);
        }
        const exact got = value_get(r.values, r.layout.type, r.layout.bins[0] + k);
        assert_near(cabsl(got - sum), 0, 4 * epsilon_of(d.type) * sqrt((double)n));
        free(r.values);
        free(x);
    }
}

/* Runs and destroys the plan. */
static void check_samples_return(swdft_plan *plan, const void *in, const swdft_desc *d,
                                 const void *x)
{
    const swdft_layout layout = layout_of(plan);
    void *y = allocate(layout.output_bytes);
    assert_ok(swdft_execute(plan, in, y));
    long double worst = 0;
    for (size_t i = 0; i < product(d->shape, d->rank); i++) {
        const long double error = cabsl(value_get(y, layout.type, i) - value_get(x, d->type, i));
        worst = error <= worst ? worst : error;
    }
    assert_near(worst, 0, 32 * epsilon_of(d->type));
    free(y);
    swdft_plan_destroy(plan);
}

static void check_round_trips(swdft_desc d)
{
    const swdft_rule keep = {sizeof keep, SWDFT_RULE_THRESHOLD, .threshold = 0};
    for (size_t a = 0; a < d.rank; a++)
        d.pad[a] = SWDFT_PAD_REFLECT;
    d.cover_end = true;
    void *x = noise_for(&d);
    const result r = transform(&d, x);
    swdft_plan *plan;
    assert_ok(swdft_plan_inverse(&plan, &d, NULL));
    check_samples_return(plan, r.values, &d, x);
    assert_ok(swdft_plan_filter(&plan, &d, &keep, NULL));
    check_samples_return(plan, x, &d, x);
    free(r.values);
    free(x);
}

static void samples_come_back(void **state)
{
    (void)state;
    seed(2);
    for (size_t i = 0; i < COUNT(lengths) * COUNT(types); i++)
        check_round_trips(signal_of(lengths[i / COUNT(types)], types[i % COUNT(types)]));
    check_round_trips((swdft_desc){
        sizeof(swdft_desc), 2, {513, 520}, {512, 512}, .hop = {256, 256}, .type = SWDFT_COMPLEX64});
}

/* At a hop of 1 the way back is a scan: without taps, and with them. */
static void samples_come_back_from_every_position(void **state)
{
    (void)state;
    seed(3);
    for (size_t i = 0; i < 2 * COUNT(types); i++) {
        const swdft_type type = types[i / 2];
        const size_t n = i % 2 ? 1018 : 1031;
        check_round_trips((swdft_desc){sizeof(swdft_desc),
                                       1,
                                       {n + 50},
                                       {n},
                                       .type = type,
                                       .taper = {i % 2 ? SWDFT_TAPER_HAMMING : SWDFT_TAPER_NONE},
                                       .onesided = !is_complex(type)});
    }
}

/* The second array has a second window on each axis, and so its passes keep their trees. */
static void a_single_huge_window_has_the_bits_of_one_among_others(void **state)
{
    (void)state;
    seed(5);
    swdft_desc d = {sizeof d,
                    2,
                    {769, 1025},
                    {768, 1024},
                    .type = SWDFT_FLOAT32,
                    .taper = {SWDFT_TAPER_HANN},
                    .onesided = true};
    const ptrdiff_t strides[] = {1025 * sizeof(float), sizeof(float)};
    void *x = noise_for(&d);
    const result all = transform(&d, x);
    memcpy(d.shape, d.window, sizeof d.shape);
    d.strides = strides;
    const result one = transform(&d, x);
    assert_int_equal(memcmp(one.values, all.values, one.layout.output_bytes), 0);
    free(one.values);
    free(all.values);
    free(x);
}

/* Each sample is the sum of a thousand terms that are nearly the same. */
static void dense_windows_do_not_pile_up_roundings(void **state)
{
    (void)state;
    seed(4);
    check_round_trips((swdft_desc){
        sizeof(swdft_desc), 1, {1021}, {1021}, .type = SWDFT_FLOAT32, .onesided = true});
}

static void a_tone_is_found(void **state)
{
    (void)state;
    const swdft_feature peak = {sizeof peak, .kind = SWDFT_FEATURE_PEAK_FREQUENCY};
    seed(3);
    for (size_t i = 0; i < COUNT(lengths); i++) {
        const size_t n = 3 * lengths[i], k = 1 + below(n / 2 - 1);
        swdft_desc d = signal_of(n, SWDFT_FLOAT64);
        double *x = noise_for(&d);
        for (size_t j = 0; j < d.shape[0]; j++)
            x[j] += cos(2 * M_PI * (double)(j * k % n) / (double)n);
        d.features = &peak;
        d.feature_count = 1;
        const result r = transform(&d, x);
        for (size_t w = 0; w < r.windows; w++)
            assert_near(((double *)r.values)[w], (double)k / (double)n, DBL_EPSILON);
        free(r.values);
        free(x);
    }
}

/* Destroys the plan. */
static void check_workspace(swdft_plan *plan, size_t most)
{
    assert_in_range(layout_of(plan).workspace_bytes, 1, most);
    swdft_plan_destroy(plan);
}

static void the_workspace_holds_at_most_32_spectra(void **state)
{
    (void)state;
    static const size_t windows[][3] = {{1 << 18}, {65536}, {512, 512}, {257, 257}, {64, 64, 64}};
    const swdft_feature peak = {sizeof peak, .kind = SWDFT_FEATURE_PEAK_FREQUENCY};
    const swdft_rule rule = {sizeof rule, SWDFT_RULE_THRESHOLD, .threshold = 1};
    for (size_t i = 0; i < COUNT(windows); i++) {
        swdft_desc d = {sizeof d, .type = SWDFT_FLOAT64, .threads = 1};
        for (; d.rank < 3 && windows[i][d.rank]; d.rank++) {
            d.shape[d.rank] = 20 * (d.window[d.rank] = windows[i][d.rank]);
            d.hop[d.rank] = d.window[d.rank] / 4;
            d.taper[d.rank] = SWDFT_TAPER_HANN;
        }
        const size_t spectrum = product(d.window, d.rank) * sizeof(double complex);
        const size_t most = 32 * (spectrum > MIB ? spectrum : MIB);
        swdft_plan *plan;
        assert_ok(swdft_plan_average(&plan, &d, 0));
        check_workspace(plan, most);
        assert_ok(swdft_plan_filter(&plan, &d, &rule, NULL));
        check_workspace(plan, most);
        assert_ok(swdft_plan_inverse(&plan, &d, NULL));
        check_workspace(plan, most);
        d.features = &peak;
        d.feature_count = 1;
        check_workspace(plan_of(&d), most);
    }
}

/* The last pass takes their rows in several groups. */
static void few_large_windows_are_averaged_alone(void **state)
{
    (void)state;
    seed(9);
    for (size_t i = 0; i < COUNT(types); i++) {
        const swdft_desc d = {sizeof d,
                              2,
                              {60, 450},
                              {40, 300},
                              .hop = {20, 150},
                              .type = types[i],
                              .output = SWDFT_OUTPUT_POWER,
                              .shift = true};
        void *x = noise_for(&d);
        const result each = transform(&d, x);
        const size_t bins = each.layout.window_values;
        void *means = allocate(each.layout.window_bytes);
        swdft_plan *plan;
        assert_ok(swdft_plan_average(&plan, &d, 0));
        assert_ok(swdft_execute(plan, x, means));
        /* Two doubles fill a baseline vector. */
        if (types[i] == SWDFT_FLOAT32)
            assert_null(strstr(swdft_plan_describe(plan), "across positions"));
        for (size_t k = 0; k < bins; k++) {
            long double sum = 0;
            for (size_t w = 0; w < 4; w++)
                sum += creall(value_get(each.values, each.layout.type, w * bins + k));
            assert_near(creall(value_get(means, each.layout.type, k)), sum / 4,
                        64 * epsilon_of(d.type) * (double)bins);
        }
        swdft_plan_destroy(plan);
        free(means);
        free(each.values);
        free(x);
    }
}

static void other_operations_keep_to_the_budget(void **state)
{
    (void)state;
    static const struct {
        size_t window[2], hop, most;
        swdft_type type;
        swdft_detrend detrend;
    } cases[] = {{{2039}, 1, 8, SWDFT_FLOAT32, SWDFT_DETREND_NONE},
                 {{2039}, 1, 8, SWDFT_COMPLEX128, SWDFT_DETREND_NONE},
                 {{4096}, 1, 8, SWDFT_COMPLEX128, SWDFT_DETREND_NONE},
                 {{4093}, 2046, 8, SWDFT_COMPLEX128, SWDFT_DETREND_NONE},
                 {{4096}, 2048, 8, SWDFT_FLOAT32, SWDFT_DETREND_LINEAR},
                 {{4096}, 1, 8, SWDFT_COMPLEX128, SWDFT_DETREND_LINEAR},
                 {{3000}, 1, 8, SWDFT_COMPLEX64, SWDFT_DETREND_LINEAR},
                 {{65536}, 1, 32, SWDFT_COMPLEX64, SWDFT_DETREND_LINEAR},
                 {{131072}, 1, 32, SWDFT_COMPLEX64, SWDFT_DETREND_LINEAR},
                 {{131072}, 4, 32, SWDFT_FLOAT32, SWDFT_DETREND_LINEAR},
                 {{181, 181}, 1, 32, SWDFT_COMPLEX128, SWDFT_DETREND_NONE},
                 {{16384}, 1, 32, SWDFT_COMPLEX128, SWDFT_DETREND_NONE},
                 {{40000}, 20000, 32, SWDFT_FLOAT32, SWDFT_DETREND_LINEAR},
                 {{257, 257}, 1, 32, SWDFT_COMPLEX128, SWDFT_DETREND_NONE},
                 {{360, 360}, 1, 32, SWDFT_FLOAT32, SWDFT_DETREND_NONE}};
    const swdft_feature maps[] = {{sizeof *maps, SWDFT_FEATURE_BAND_POWER, .max_frequency = 0.2},
                                  {sizeof *maps, SWDFT_FEATURE_PEAK_PHASE, .refine = 1},
                                  {sizeof *maps, .kind = SWDFT_FEATURE_CORRELATION}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        const size_t most = cases[i].most * MIB;
        swdft_desc d = {sizeof d, .type = cases[i].type, .detrend = cases[i].detrend, .threads = 1};
        for (; d.rank < 2 && cases[i].window[d.rank]; d.rank++) {
            d.shape[d.rank] = 200 * (d.window[d.rank] = cases[i].window[d.rank]);
            d.hop[d.rank] = cases[i].hop;
        }
        swdft_plan *plan;
        check_workspace(plan_of(&d), most);
        assert_ok(swdft_plan_average(&plan, &d, 0));
        check_workspace(plan, most);
        assert_ok(swdft_plan_cross(&plan, &d, SWDFT_CROSS_COHERENCE, 0));
        check_workspace(plan, most);
        d.feature_count = 1;
        for (d.features = maps; d.features < maps + COUNT(maps); d.features++)
            check_workspace(plan_of(&d), most);
    }
}

static void filters_keep_to_the_budget(void **state)
{
    (void)state;
    static const struct {
        size_t window[3], hop, most;
    } cases[] = {{{4096}, 1, 8},         {{4096}, 16, 8},       {{64, 64}, 1, 8},
                 {{16, 16, 16}, 4, 8},   {{256, 256}, 1, 32},   {{256, 256}, 64, 32},
                 {{32, 32, 32}, 1, 32},  {{32, 32, 32}, 8, 32}, {{40, 40, 40}, 10, 32},
                 {{40, 40, 40}, 1, 32},  {{400, 400}, 1, 32},   {{48, 48, 48}, 12, 32},
                 {{48, 48, 48}, 24, 32}, {{4093}, 1, 8},        {{32768}, 1, 32},
                 {{131072}, 1, 32},      {{499}, 1, 8}};
    const swdft_type kinds[] = {SWDFT_FLOAT32, SWDFT_COMPLEX64, SWDFT_COMPLEX128};
    const swdft_rule rule = {sizeof rule, .kind = SWDFT_RULE_DENOISE};
    for (size_t i = 0; i < COUNT(cases) * COUNT(kinds); i++) {
        const size_t *window = cases[i / COUNT(kinds)].window;
        swdft_desc d = {sizeof d, .type = kinds[i % COUNT(kinds)], .threads = 1};
        for (; d.rank < 3 && window[d.rank]; d.rank++) {
            d.shape[d.rank] = 20 * (d.window[d.rank] = window[d.rank]);
            d.hop[d.rank] = cases[i / COUNT(kinds)].hop;
            d.taper[d.rank] = SWDFT_TAPER_HANN;
        }
        const size_t spectra =
            32 * product(d.window, d.rank) * type_bytes[d.type] * (is_complex(d.type) ? 1 : 2);
        const size_t most = cases[i / COUNT(kinds)].most * MIB;
        swdft_plan *plan;
        assert_ok(swdft_plan_filter(&plan, &d, &rule, NULL));
        check_workspace(plan, spectra > most ? spectra : most);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bins_match_their_sums),
        cmocka_unit_test(samples_come_back),
        cmocka_unit_test(samples_come_back_from_every_position),
        cmocka_unit_test(a_single_huge_window_has_the_bits_of_one_among_others),
        cmocka_unit_test(dense_windows_do_not_pile_up_roundings),
        cmocka_unit_test(a_tone_is_found),
        cmocka_unit_test(the_workspace_holds_at_most_32_spectra),
        cmocka_unit_test(few_large_windows_are_averaged_alone),
        cmocka_unit_test(other_operations_keep_to_the_budget),
        cmocka_unit_test(filters_keep_to_the_budget),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
