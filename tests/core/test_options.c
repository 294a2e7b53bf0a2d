/* Random combinations of every option, against the reference. */
#include "reference.h"

#include <float.h>

static void check_window(const problem *p, const result *r, size_t window)
{
    size_t position[SWDFT_MAX_RANK];
    long double size;
    unravel(window, r->layout.positions, p->desc.rank, position);
    exact *wanted = reference_window(p, position, &size);
    const double error = reference_error(&p->desc, &r->layout,
                                         r->values + window * r->layout.window_bytes, wanted, size);
    free(wanted);
    if (!(error <= REFERENCE_UNITS))
        fail_with_plan(&p->desc, "error in units of the last place", error);
}

static void check_problem(const problem *p, size_t used[4])
{
    const swdft_desc *d = &p->desc;
    result r = transform(d, p->data);
    for (size_t a = 0; a < d->rank; a++) {
        assert_int_equal(r.layout.positions[a], reference_positions(d, a));
        assert_int_equal(r.layout.bins[a], reference_bins(d, a));
        if (d->method[a] && r.layout.method[a])
            assert_int_equal(r.layout.method[a], d->method[a]);
        used[r.layout.method[a]]++;
    }
    /* The other windows are tied to these by the tests of invariance. */
    check_window(p, &r, 0);
    check_window(p, &r, r.windows - 1);
    for (size_t i = 0; i < 3; i++)
        check_window(p, &r, below(r.windows));
    free(r.values);
}

static void random_options_match_the_reference(void **state)
{
    (void)state;
    static problem p;
    FOR_EACH_ISA
    {
        size_t used[4] = {0};
        for (size_t i = 0; i < cases(600); i++) {
            seed(i * 3 + isa);
            problem_random(&p, 30000);
            p.desc.schedule = (swdft_schedule)!below(4);
            check_problem(&p, used);
            problem_free(&p);
        }
        assert_true(used[SWDFT_METHOD_TREE] && used[SWDFT_METHOD_SCAN] &&
                    used[SWDFT_METHOD_DIRECT]);
    }
}

static void check_length(size_t n, swdft_method method, size_t long_axis)
{
    static problem p;
    size_t used[4] = {0};
    seed((n * 4 + method) * 2 + long_axis);
    p.desc = (swdft_desc){.rank = 2, .shape = {4, 4}, .window = {3, 3}};
    p.desc.type = (swdft_type)below(4);
    p.desc.onesided = !is_complex(p.desc.type);
    p.desc.shape[long_axis] = n + 11;
    p.desc.window[long_axis] = n;
    if (method != SWDFT_METHOD_TREE || n < 131)
        p.desc.method[long_axis] = method;
    problem_fill(&p, false);
    check_problem(&p, used);
    problem_free(&p);
}

static void every_length_matches_on_either_axis(void **state)
{
    (void)state;
    FOR_EACH_ISA
    {
        for (size_t n = 1 + isa; n <= 140; n += 100 / (cases(100) < 100 ? cases(100) : 100))
            for (swdft_method method = SWDFT_METHOD_TREE; method <= SWDFT_METHOD_DIRECT; method++)
                for (size_t long_axis = 0; long_axis < 2; long_axis++)
                    check_length(n, method, long_axis);
    }
}

/* Taps then go round the spectrum more than once. */
static void windows_shorter_than_the_taps_match(void **state)
{
    (void)state;
    static problem p;
    FOR_EACH_ISA
    {
        for (size_t i = 0, used[4] = {0}; i < cases(100); i++) {
            swdft_desc *d = &p.desc;
            seed(i * 3 + isa);
            *d = (swdft_desc){.rank = 1 + below(2), .type = (swdft_type)below(4)};
            d->onesided = !is_complex(d->type) && below(2);
            d->shift = (int)below(2);
            for (size_t a = 0; a < d->rank; a++) {
                d->window[a] = 2 + below(8);
                d->shape[a] = d->window[a] + below(6);
                d->taper[a] = (swdft_taper)(SWDFT_TAPER_BLACKMANHARRIS + below(3));
                d->method[a] = below(2) ? SWDFT_METHOD_TREE : SWDFT_METHOD_SCAN;
            }
            problem_fill(&p, false);
            check_problem(&p, used);
            problem_free(&p);
        }
    }
}

/* An impulse meets each weight in turn, so even the smallest has to have all its digits. */
static void steep_tapers_keep_their_small_weights(void **state)
{
    (void)state;
    enum { N = 25 };
    static const double impulse[2 * N - 1] = {[N - 1] = 1}, dc = 0;
    static const double parameters[] = {1e-300, 0.08, 0.081, 1e-9, 100, 700};
    for (size_t i = 0; i < COUNT(parameters); i++) {
        const swdft_desc d = {sizeof d,
                              .rank = 1,
                              .shape = {COUNT(impulse)},
                              .window = {N},
                              .frequencies = {&dc},
                              .frequency_count = {1},
                              .taper = {i < 3 ? SWDFT_TAPER_TUKEY : SWDFT_TAPER_KAISER},
                              .taper_parameter = {parameters[i]},
                              .type = SWDFT_FLOAT64};
        result r = transform(&d, impulse);
        for (size_t j = 0; j < N; j++) {
            const long double weight = reference_taper(&d, 0, j);
            assert_near(creall(value_get(r.values, r.layout.type, N - 1 - j)), weight,
                        1e-12 * weight);
        }
        free(r.values);
    }
}

static bool plan_mentions(const swdft_desc *desc, const char *words)
{
    swdft_plan *plan = plan_of(desc);
    const bool found = strstr(swdft_plan_describe(plan), words);
    swdft_plan_destroy(plan);
    return found;
}

/* Random problems are too small for the FFTs that spectrograms and block transforms get. */
static void windows_that_share_little_match(void **state)
{
    (void)state;
    static const size_t windows[][2] = {{1, 32},  {1, 48},  {1, 256}, {1, 400}, {1, 512}, {32, 64},
                                        {64, 24}, {35, 40}, {6, 6},   {15, 9},  {56, 33}};
    static problem p;
    FOR_EACH_ISA
    {
        size_t paired = 0;
        for (size_t i = 0; i < 8 * COUNT(windows); i += cases(100) < 100 ? 5 : 1) {
            swdft_desc *d = &p.desc;
            seed(i * 3 + isa);
            *d = (swdft_desc){.rank = 2, .type = (swdft_type)(i % 4), .shift = !below(3)};
            d->onesided = !is_complex(d->type);
            for (size_t a = 0; a < 2; a++) {
                const size_t n = d->window[a] = windows[i / 8][a];
                d->hop[a] = 1 + n / 4 + below(n);
                d->shape[a] = n + d->hop[a] * (1 + below(5));
                d->taper[a] = n > 1 && i % 8 > 3 ? SWDFT_TAPER_HAMMING : SWDFT_TAPER_NONE;
                d->nfft[a] = a && !below(4) ? 2 * n : 0;
            }
            problem_fill(&p, !below(4));
            const result r = transform(d, p.data);
            check_window(&p, &r, r.windows - 1 - below(2));
            free(r.values);
            paired += plan_mentions(d, "on pairs of samples");
            problem_free(&p);
        }
        assert_true(paired);
    }
}

static void powers_on_bundles_match_the_reference(void **state)
{
    (void)state;
    static problem p;
    FOR_EACH_ISA
    {
        size_t used[4] = {0}, bundled = 0;
        for (size_t i = 0; i < cases(100); i++) {
            seed(i * 3 + isa);
            problem_random_powers(&p, 10000);
            check_problem(&p, used);
            bundled += plan_mentions(&p.desc, "across positions");
            problem_free(&p);
        }
        assert_true(bundled);
    }
}

static void helpers_give_frequencies_and_centres(void **state)
{
    (void)state;
    static problem p;
    static double values[40000];
    for (size_t i = 0; i < cases(100); i++) {
        seed(i);
        problem_random(&p, 5000);
        const swdft_desc *d = &p.desc;
        swdft_plan *plan = plan_of(d);
        for (size_t a = 0; a < d->rank; a++) {
            assert_ok(swdft_plan_frequencies(plan, a, values));
            for (size_t k = 0; k < reference_bins(d, a); k++)
                assert_near(values[k], reference_frequency(d, a, k), 2e-16 / spacing_of(d, a));
            assert_ok(swdft_plan_coordinates(plan, a, values));
            const size_t first = d->pad[a] ? 0 : d->window[a] / 2, hop = d->hop[a] ? d->hop[a] : 1;
            for (size_t k = 0; k < reference_positions(d, a); k++)
                assert_near(values[k], (double)(first + k * hop) * spacing_of(d, a), 0);
        }
        swdft_plan_destroy(plan);
        problem_free(&p);
    }
}

/* A window of one sample leaves nothing but the output's own function. */
static void real_outputs_hold_over_the_whole_range(void **state)
{
    (void)state;
    enum { N = 2001 };
    static double complex in[N];
    FOR_EACH_ISA
    {
        for (swdft_type type = SWDFT_COMPLEX128; type <= SWDFT_COMPLEX64; type++) {
            const double unit = type == SWDFT_COMPLEX64 ? FLT_EPSILON : DBL_EPSILON;
            seed(7);
            for (size_t i = 0; i < N; i++) {
                const double re = i % 7 ? uniform() : 0, im = i % 5 ? uniform() : 0;
                const double decades = i % 2 ? 1 : type == SWDFT_COMPLEX64 ? 33 : 300;
                value_set(in, type, i, (re + I * im) * pow(10, decades * uniform()));
            }
            swdft_desc d = {sizeof d, 1, {N}, {1}, .type = type, .output = SWDFT_OUTPUT_MAGNITUDE};
            result magnitude = transform(&d, in);
            d.output = SWDFT_OUTPUT_DB;
            result db = transform(&d, in);
            d.output = SWDFT_OUTPUT_PHASE;
            result phase = transform(&d, in);
            for (size_t i = 0; i < N; i++) {
                const exact z = value_get(in, type, i);
                const long double level = 20 * log10l(cabsl(z));
                const long double got = creall(value_get(db.values, db.layout.type, i));
                assert_near(creall(value_get(magnitude.values, db.layout.type, i)), cabsl(z),
                            2 * unit * cabsl(z));
                assert_near(creall(value_get(phase.values, db.layout.type, i)), cargl(z),
                            3 * unit * fabsl(cargl(z)));
                if (z == 0)
                    assert_true(got == -INFINITY);
                else
                    assert_near(got, level, 3 * unit * (fabsl(level) + 2));
            }
            free(magnitude.values);
            free(db.values);
            free(phase.values);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_options_match_the_reference),
        cmocka_unit_test(powers_on_bundles_match_the_reference),
        cmocka_unit_test(every_length_matches_on_either_axis),
        cmocka_unit_test(windows_shorter_than_the_taps_match),
        cmocka_unit_test(steep_tapers_keep_their_small_weights),
        cmocka_unit_test(windows_that_share_little_match),
        cmocka_unit_test(helpers_give_frequencies_and_centres),
        cmocka_unit_test(real_outputs_hold_over_the_whole_range),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
