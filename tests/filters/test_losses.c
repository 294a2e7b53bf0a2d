/* What filters and the inverse tell of holes and of ends. */
#include "reference_inverse.h"

#include "reference.h"

static trip t;

/* Over a random region half of the time. Sets whether each sample is in it, and returns them. */
static char *run_counting(swdft_losses *losses, bool *inside)
{
    const swdft_desc *d = &t.p.desc;
    swdft_plan *plan = trip_plan(&t, d);
    swdft_job job = trip_job(&t);
    for (size_t a = 0, whole = below(2); a < d->rank; a++) {
        job.first[a] = whole ? 0 : below(d->shape[a] / 2 + 1);
        job.count[a] = d->shape[a] - job.first[a];
        job.count[a] -= whole ? 0 : below(job.count[a]) / 2;
    }
    for (size_t i = 0, index[SWDFT_MAX_RANK]; i < t.samples; i++) {
        unravel(i, d->shape, d->rank, index);
        inside[i] = true;
        for (size_t a = 0; a < d->rank; a++)
            inside[i] &= index[a] - job.first[a] < job.count[a];
    }
    *losses = (swdft_losses){sizeof *losses, 1, 1, 1, 1};
    job.losses = losses;
    job.out = allocate(t.samples * type_bytes[t.sample_type]);
    assert_ok(swdft_run(plan, trip_input(&t), &job));
    swdft_plan_destroy(plan);
    return job.out;
}

static void check_missing_sample(size_t sample, const char *got)
{
    size_t index[SWDFT_MAX_RANK];
    unravel(sample, t.p.desc.shape, t.p.desc.rank, index);
    const exact x = value_get(sample_address(&t.p, index), t.p.desc.type, 0);
    const exact y = value_get(got, t.sample_type, 0);
    if (is_finite(x) != is_finite(y) || isinf(creall(x)) != isinf(creall(y)))
        trip_fail(&t, sample, "a hole has not stayed as it was; the result", (double)creall(y));
}

static void a_filter_keeps_holes_and_counts_what_they_cost(void **state)
{
    (void)state;
    size_t total = 0;
    for (size_t i = 0; i < cases(150); i++) {
        seed(91000 + i);
        trip_random(&t, SWDFT_RULE_GAIN, 2000, false);
        problem_with_holes(&t.p, SWDFT_MISSING_ZERO);
        t.p.desc.missing = below(2) ? SWDFT_MISSING_ZERO : SWDFT_MISSING_OMIT;
        t.p.desc.min_coverage *= t.p.desc.missing;
        swdft_losses losses;
        bool *inside = allocate(t.samples);
        char *values = run_counting(&losses, inside);
        expectation *wanted = reference_samples(&t);
        size_t unfiltered = 0, doubtful = 0;
        for (size_t s = 0, seen = 0; s < t.samples; seen += inside[s++]) {
            unfiltered += inside[s] && wanted[s].unfiltered;
            doubtful += inside[s] && isinf(wanted[s].error);
            if (inside[s])
                check_missing_sample(s, values + seen * type_bytes[t.sample_type]);
        }
        assert_in_range(losses.unfiltered_samples, unfiltered, unfiltered + doubtful);
        assert_int_equal(losses.weak_samples + losses.windows + losses.omitted_windows, 0);
        total += unfiltered;
        free(wanted);
        free(values);
        free(inside);
        trip_free(&t);
    }
    assert_true(total > 0);
}

/* The least denominator of an endless array. */
static long double least_in_interior(void)
{
    const swdft_desc *d = &t.p.desc, synthesis = trip_synthesis_desc(&t);
    long double all = 1;
    for (size_t a = 0; a < d->rank; a++) {
        long double least = INFINITY;
        for (size_t phase = 0; phase < hop_of(d, a); phase++) {
            long double sum = 0;
            for (size_t j = phase; j < d->window[a]; j += hop_of(d, a))
                sum += reference_taper(d, a, j) * reference_taper(&synthesis, a, j);
            least = fminl(least, fabsl(sum));
        }
        all *= least;
    }
    return all;
}

static void an_inverse_counts_its_weak_samples(void **state)
{
    (void)state;
    size_t total = 0;
    for (size_t i = 0; i < cases(300); i++) {
        seed(92000 + i);
        trip_random(&t, INVERSE, 4000, false);
        swdft_losses losses;
        bool *inside = allocate(t.samples);
        free(run_counting(&losses, inside));
        long double *weights = reference_weights(&t);
        const long double limit = least_in_interior() / 100;
        size_t surely = 0, maybe = 0;
        for (size_t s = 0; s < t.samples; s++) {
            surely += inside[s] && fabsl(weights[s]) < limit * (1 - 1e-9L);
            maybe += inside[s] && fabsl(weights[s]) < limit * (1 + 1e-9L);
        }
        assert_in_range(losses.weak_samples, surely, maybe);
        assert_int_equal(losses.unfiltered_samples, 0);
        total += surely;
        free(weights);
        free(inside);
        trip_free(&t);
    }
    assert_true(total > 0);
}

/* Returns the weak samples, and sets the largest error of a transform and its inverse. */
static size_t there_and_back(swdft_desc d, double *error)
{
    trip_open(&t, d, INVERSE);
    const result spectra = transform(&t.p.desc, t.p.data);
    swdft_plan *plan = trip_plan(&t, &t.p.desc);
    swdft_losses losses = {.size = sizeof losses};
    double *back = allocate(t.samples * sizeof *back);
    const swdft_job job = {sizeof job, .out = back, .losses = &losses};
    assert_ok(swdft_run(plan, spectra.values, &job));
    *error = 0;
    for (size_t i = 0; i < t.samples; i++)
        *error = fmax(*error, fabs(back[i] - ((double *)t.p.data)[i]));
    free(back);
    free(spectra.values);
    swdft_plan_destroy(plan);
    trip_free(&t);
    return losses.weak_samples;
}

static void covering_the_end_brings_every_sample_back(void **state)
{
    (void)state;
    swdft_desc d = {.rank = 1,
                    .shape = {1100},
                    .window = {512},
                    .hop = {384},
                    .onesided = 1,
                    .pad = {SWDFT_PAD_ZERO},
                    .taper = {SWDFT_TAPER_HAMMING},
                    .type = SWDFT_FLOAT64};
    double error;
    assert_int_equal(there_and_back(d, &error), 76);
    assert_true(error > 0.5);
    d.cover_end = 1;
    assert_int_equal(there_and_back(d, &error), 0);
    assert_near(error, 0, 1e-14);
    d.shape[0] = 1023;
    d.hop[0] = 256;
    d.taper[0] = SWDFT_TAPER_HANN;
    assert_int_equal(there_and_back(d, &error), 0);
    assert_near(error, 0, 1e-14);
    d.cover_end = 0;
    assert_true(there_and_back(d, &error) > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_filter_keeps_holes_and_counts_what_they_cost),
        cmocka_unit_test(an_inverse_counts_its_weak_samples),
        cmocka_unit_test(covering_the_end_brings_every_sample_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
