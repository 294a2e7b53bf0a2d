/* The values that the inverse and the filters give. */
#include "reference.h"
#include "reference_inverse.h"

static trip t;

static void check_layout(const swdft_layout *layout)
{
    for (size_t a = 0; a < t.p.desc.rank; a++) {
        assert_int_equal(layout->positions[a], t.positions[a]);
        assert_int_equal(layout->bins[a], reference_bins(&t.p.desc, a));
    }
    assert_int_equal(layout->window_values, t.bins);
    assert_int_equal(layout->window_bytes, t.bins * type_bytes[t.spectrum_type]);
    assert_int_equal(layout->type, t.sample_type);
    assert_int_equal(layout->output_bytes, t.samples * type_bytes[t.sample_type]);
}

/* Returns the number of samples of no weight. */
static size_t check_against_reference(skip_count *doubtful)
{
    result r = trip_run(&t, &t.p.desc, trip_input(&t));
    check_layout(&r.layout);
    expectation *wanted = reference_samples(&t);
    size_t weightless = 0;
    for (size_t i = 0; i < t.samples; i++) {
        const expectation *e = &wanted[i];
        const exact got = value_get(r.values, t.sample_type, i);
        weightless += e->weightless;
        if (skips_case(doubtful, isinf(e->error)))
            continue;
        if (is_finite(got) != is_finite(e->value))
            trip_fail(&t, i, "only one of result and reference is finite; the result",
                      (double)cabsl(got));
        if (is_finite(got) && cabsl(got - e->value) > e->error)
            trip_fail(&t, i,
                      e->weightless ? "a sample of no weight is off by" : "error over its bound",
                      (double)(cabsl(got - e->value) / (e->weightless ? 1 : e->error)));
    }
    free(wanted);
    free(r.values);
    return weightless;
}

/* These get options and amounts at random. */
static const int varied[] = {SWDFT_RULE_GOLDSTEIN, SWDFT_RULE_GOLDSTEIN, SWDFT_RULE_DENOISE};

static void check_random_trips(const int *kinds, size_t kind_count, size_t count, bool spoilt)
{
    size_t weightless = 0;
    skip_count doubtful = {0};
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(count) + 20; i++) {
            seed(i * 3 + isa + (spoilt ? 1000000 : 0));
            trip_random(&t, kinds[i % kind_count], 2500, false);
            if (kinds == varied)
                trip_vary_rule(&t);
            if (spoilt && kinds == varied && below(2))
                problem_with_holes(&t.p, SWDFT_MISSING_ZERO);
            else if (spoilt)
                trip_spoil(&t);
            weightless += check_against_reference(&doubtful);
            trip_free(&t);
        }
    }
    assert_true(weightless > 0);
    report_skips(&doubtful, "synthesised samples that the reference leaves open", 0.05);
}

static const int inverse[] = {INVERSE};
static const int rules[] = {SWDFT_RULE_GAIN,      SWDFT_RULE_THRESHOLD, SWDFT_RULE_SUBTRACT,
                            SWDFT_RULE_GOLDSTEIN, SWDFT_RULE_DENOISE,   SWDFT_RULE_EDIT};

static void the_inverse_of_any_spectra_matches_the_reference(void **state)
{
    (void)state;
    check_random_trips(inverse, 1, 50, false);
}

static void each_rule_matches_the_reference(void **state)
{
    (void)state;
    check_random_trips(rules, COUNT(rules), 100, false);
}

static void rules_that_adapt_match_the_reference(void **state)
{
    (void)state;
    check_random_trips(varied, COUNT(varied), 70, false);
    check_random_trips(varied, COUNT(varied), 20, true);
}

static void batches_of_small_items_match_the_reference(void **state)
{
    (void)state;
    skip_count doubtful = {0};
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(28); i++) {
            seed(4000000 + i * 3 + isa);
            trip_random_batch(&t, (int)(i % (COUNT(rules) + 1)) + INVERSE);
            trip_vary_rule(&t);
            if (t.kind != INVERSE && !below(3))
                problem_with_holes(&t.p, SWDFT_MISSING_ZERO);
            else if (below(2))
                trip_spoil(&t);
            check_against_reference(&doubtful);
            trip_free(&t);
        }
    }
    report_skips(&doubtful, "samples of small items that the reference leaves open", 0.05);
}

/* Long enough for many columns, most of which are far from any hole. */
static void holes_that_lie_far_apart(void **state)
{
    (void)state;
    static const swdft_desc wide[] = {
        {.rank = 1, .shape = {9000}, .window = {6}, .hop = {2}, .pad = {SWDFT_PAD_REFLECT}},
        {.rank = 2, .shape = {1500, 9}, .window = {4, 1}, .hop = {2}},
        {.rank = 2, .shape = {60, 200}, .window = {4, 3}, .hop = {3, 2}, .pad = {SWDFT_PAD_WRAP}},
    };
    skip_count doubtful = {0};
    for (size_t i = 0; i < cases(2 * COUNT(wide)); i++) {
        seed(5000000 + i);
        swdft_desc d = wide[i / 2 % COUNT(wide)];
        d.type = (swdft_type)below(4);
        trip_open(&t, d, SWDFT_RULE_GAIN);
        for (size_t holes = i % 2 ? 70 : 5; holes > 0; holes--)
            value_set(t.p.data, d.type, below(t.samples), NAN);
        check_against_reference(&doubtful);
        trip_free(&t);
    }
    report_skips(&doubtful, "samples near lone holes that the reference leaves open", 0.01);
}

static void a_nan_spreads_over_its_window_in_an_inverse(void **state)
{
    (void)state;
    check_random_trips(inverse, 1, 10, true);
}

static void a_filter_leaves_out_windows_that_are_not_finite(void **state)
{
    (void)state;
    check_random_trips(rules, COUNT(rules), 40, true);
}

/* Where random data never goes: coefficients that are 0, or exactly at the threshold. */
static void rules_at_their_edges(void **state)
{
    (void)state;
    const swdft_desc d = {.rank = 2, .shape = {9, 40}, .window = {4, 4}, .type = SWDFT_FLOAT32};
    FOR_EACH_ISA
    {
        for (int kind = SWDFT_RULE_GAIN; kind <= SWDFT_RULE_EDIT; kind++) {
            for (int zero_parameters = 0; zero_parameters < 2; zero_parameters++) {
                seed((uint64_t)kind);
                trip_open(&t, d, kind);
                if (zero_parameters)
                    t.rule = (swdft_rule){sizeof t.rule, t.rule.kind, .gain = t.gain};
                t.rule.smooth = zero_parameters ? 0 : 3 * (isa % 2);
                t.rule.normalize = !zero_parameters && isa;
                memset(t.p.data, 0, t.samples * sizeof(float));
                result r = trip_run(&t, &t.p.desc, t.p.data);
                for (size_t i = 0; i < t.samples; i++)
                    assert_near(((float *)r.values)[i], 0, 0);
                free(r.values);
                trip_free(&t);
            }
        }
        trip_open(&t, d, SWDFT_RULE_THRESHOLD);
        for (size_t i = 0; i < t.samples; i++)
            ((float *)t.p.data)[i] = 1;
        for (int above = 0; above < 2; above++) {
            t.rule.threshold = above ? 16.001 : 16;
            result r = trip_run(&t, &t.p.desc, t.p.data);
            for (size_t i = 0; i < t.samples; i++)
                assert_near(((float *)r.values)[i], !above, 1e-6);
            free(r.values);
        }
        trip_free(&t);
    }
}

static exact input_at(size_t sample)
{
    size_t index[SWDFT_MAX_RANK];
    unravel(sample, t.p.desc.shape, t.p.desc.rank, index);
    return value_get(sample_address(&t.p, index), t.p.desc.type, 0);
}

/* Errors are magnified by the number of windows over their weight. */
static void check_input_returns(const result *r)
{
    const swdft_desc *d = &t.p.desc;
    long double *weights = reference_weights(&t), largest = 0, best = 0, overlap = 1, units = 16;
    for (size_t i = 0; i < t.samples; i++) {
        largest = fmaxl(largest, cabsl(input_at(i)));
        best = fmaxl(best, fabsl(weights[i]));
    }
    for (size_t a = 0; a < d->rank; a++) {
        const long double windows =
            fminl(ceill((long double)d->window[a] / hop_of(d, a)), t.positions[a]);
        overlap *= windows;
        /* Only the tree adds in pairs. A running sum of equal terms can round each the same way. */
        if (r->layout.method[a] != SWDFT_METHOD_TREE)
            units += windows / 4;
        /* Frequencies that are rounded to double are that far from even, over a window. */
        if (d->frequencies[a] && t.spectrum_type == SWDFT_COMPLEX128)
            largest *= d->window[a];
    }
    for (size_t i = 0; i < t.samples; i++) {
        const exact got = value_get(r->values, t.sample_type, i);
        const exact wanted = weights[i] == 0 && t.kind == INVERSE ? 0 : input_at(i);
        const long double gain = weights[i] == 0 ? 1 : fmaxl(overlap, best) / fabsl(weights[i]);
        const long double error = cabsl(got - wanted) / (trip_unit(&t) * largest * gain);
        if (!(error <= units))
            trip_fail(&t, i, "error in units of the last place", (double)error);
    }
    free(weights);
}

static void the_inverse_undoes_the_transform(void **state)
{
    (void)state;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(100); i++) {
            seed(2000000 + i * 3 + isa);
            trip_random(&t, INVERSE, 30000, true);
            result spectra = transform(&t.p.desc, t.p.data);
            result r = trip_run(&t, &t.p.desc, spectra.values);
            check_input_returns(&r);
            free(r.values);
            free(spectra.values);
            trip_free(&t);
        }
    }
}

static void a_rule_that_changes_nothing_returns_the_input(void **state)
{
    (void)state;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(100); i++) {
            seed(3000000 + i * 3 + isa);
            trip_random(&t, (int)(i % (SWDFT_RULE_GOLDSTEIN + 1)), 60000, true);
            t.rule = (swdft_rule){sizeof t.rule, t.rule.kind, .gain = t.gain};
            for (size_t k = 0; k < t.bins; k++)
                t.gain[k] = 1;
            result r = trip_run(&t, &t.p.desc, t.p.data);
            check_input_returns(&r);
            free(r.values);
            trip_free(&t);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_inverse_undoes_the_transform),
        cmocka_unit_test(a_rule_that_changes_nothing_returns_the_input),
        cmocka_unit_test(the_inverse_of_any_spectra_matches_the_reference),
        cmocka_unit_test(each_rule_matches_the_reference),
        cmocka_unit_test(rules_that_adapt_match_the_reference),
        cmocka_unit_test(batches_of_small_items_match_the_reference),
        cmocka_unit_test(holes_that_lie_far_apart),
        cmocka_unit_test(a_nan_spreads_over_its_window_in_an_inverse),
        cmocka_unit_test(a_filter_leaves_out_windows_that_are_not_finite),
        cmocka_unit_test(rules_at_their_edges),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
