/* The mean power spectrum: its values, its bits, its callbacks and its memory. */
#include "reference.h"

#include <float.h>

static problem p;
static size_t kept;

typedef struct means {
    swdft_layout layout;
    size_t count, *windows;
    guarded values;
} means;

static swdft_plan *plan_average(void)
{
    swdft_plan *plan;
    assert_ok(swdft_plan_average(&plan, &p.desc, kept));
    return plan;
}

static void fail_average(const char *what, double value)
{
    swdft_plan *plan = plan_average();
    print_error("%s", swdft_plan_describe(plan));
    swdft_plan_destroy(plan);
    print_options(&p.desc);
    fail_msg("%zu axes kept: %s: %g", kept, what, value);
}

static swdft_job everywhere(void)
{
    swdft_job job = {.size = sizeof job};
    for (size_t a = 0; a < p.desc.rank; a++)
        job.count[a] = reference_positions(&p.desc, a);
    return job;
}

/* It is cut along the first `axes`. */
static swdft_job random_region(size_t axes)
{
    swdft_job job = everywhere();
    for (size_t a = 0; a < axes; a++) {
        job.first[a] = below(job.count[a]);
        job.count[a] = 1 + below(job.count[a] - job.first[a]);
    }
    return job;
}

static means average(swdft_job job)
{
    swdft_plan *plan = plan_average();
    means m = {layout_of(plan), .count = product(job.count, kept)};
    assert_int_equal(m.layout.output_bytes,
                     product(m.layout.positions, kept) * m.layout.window_bytes);
    m.values = guard(m.count * m.layout.window_bytes, type_bytes[m.layout.type] * below(8));
    job.out = m.values.start;
    job.counts = m.windows = allocate(m.count * sizeof *m.windows);
    assert_ok(swdft_run(plan, p.data, &job));
    swdft_plan_destroy(plan);
    return m;
}

static void means_free(means m)
{
    guarded_free(m.values);
    free(m.windows);
}

static const char *mean_at(const means *m, size_t index)
{
    return m->values.start + index * m->layout.window_bytes;
}

static void random_average(size_t coefficients)
{
    swdft_desc *d = &p.desc;
    problem_random(&p, coefficients);
    d->output = below(3) ? SWDFT_OUTPUT_POWER : SWDFT_OUTPUT_DB;
    d->schedule = (swdft_schedule)!below(4);
    d->threads = 1;
    random_scaling(d);
    for (size_t a = 0, batch_axes = below(2) * below(d->rank); a < batch_axes; a++) {
        d->shape[a] = 1 + (d->shape[a] - 1) % (reference_positions(d, a) * hop_of(d, a));
        d->window[a] = 1;
        d->nfft[a] = d->frequency_count[a] = 0;
        d->frequencies[a] = NULL;
    }
    for (kept = 0; kept < d->rank && d->window[kept] * reference_bins(d, kept) == 1 && below(4);)
        kept++;
    const bool strided = d->strides;
    problem_free(&p);
    problem_fill(&p, strided);
}

/* The root of a mean of squares is a norm, so it has at most the windows' mean error. */
static void check_mean(const means *m, const swdft_job *job, size_t index)
{
    const size_t rank = p.desc.rank, bins = m->layout.window_values,
                 each = product(job->count + kept, rank - kept);
    exact *wanted = allocate(bins * sizeof *wanted);
    long double squares = 0, size;
    size_t windows = 0, position[SWDFT_MAX_RANK];
    for (size_t i = index * each; i < (index + 1) * each; i++) {
        unravel(i, job->count, rank, position);
        for (size_t a = 0; a < rank; a++)
            position[a] += job->first[a];
        if (!reference_is_finite(&p, position))
            continue;
        exact *x = reference_window(&p, position, &size);
        for (size_t k = 0; k < bins; k++)
            wanted[k] += creall(x[k] * conjl(x[k]));
        free(x);
        squares += size * size;
        windows++;
    }
    if (m->windows[index] != windows)
        fail_average("the count is off by", (double)m->windows[index] - (double)windows);
    for (size_t k = 0; k < bins; k++) {
        wanted[k] = sqrtl(creall(wanted[k]) / windows);
        if (!windows && !isnan(creall(value_get(mean_at(m, index), m->layout.type, k))))
            fail_average("the mean of no windows is a number, in bin", (double)k);
    }
    const double error =
        reference_error(&p.desc, &m->layout, mean_at(m, index), wanted, sqrtl(squares / windows));
    free(wanted);
    if (windows && !(error <= REFERENCE_UNITS))
        fail_average("error in units of the last place", error);
}

/* Half a spectrum has cyclic taps where the tree cannot mirror it. */
static void taps_on_half_a_spectrum_match_the_reference(void **state)
{
    (void)state;
    static const swdft_taper tapers[] = {SWDFT_TAPER_HANN, SWDFT_TAPER_BLACKMAN,
                                         SWDFT_TAPER_FLATTOP};
    kept = 0;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < 10 * 3 * 3 * 2; i++) {
            const size_t last = i / 90;
            p.desc = (swdft_desc){.rank = last + 1, .shape = {6}, .window = {3}, .threads = 1};
            p.desc.type = SWDFT_FLOAT64;
            p.desc.output = SWDFT_OUTPUT_POWER;
            p.desc.shape[last] = 20;
            p.desc.window[last] = 3 + i % 10;
            p.desc.taper[last] = tapers[i / 10 % 3];
            p.desc.method[last] = SWDFT_METHOD_TREE;
            p.desc.detrend = (swdft_detrend)(i / 30 % 3);
            seed(i);
            problem_fill(&p, false);
            const swdft_job job = everywhere();
            const means m = average(job);
            check_mean(&m, &job, 0);
            means_free(m);
            problem_free(&p);
        }
    }
}

static void random_options_match_the_reference(void **state)
{
    (void)state;
    size_t empty = 0, several = 0;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(80) + 20; i++) {
            seed(i * 3 + isa);
            random_average(1200);
            if (!below(3))
                problem_spoil(&p);
            const swdft_job job = random_region(below(2) * p.desc.rank);
            const means m = average(job);
            for (size_t index = 0; index < m.count; index++) {
                check_mean(&m, &job, index);
                empty += !m.windows[index];
            }
            several += m.count > 1;
            means_free(m);
            problem_free(&p);
        }
    }
    assert_true(empty && several);
}

/* Arrays of many tiles, which random problems seldom are. */
static void large_average(size_t i)
{
    static const swdft_desc large[] = {
        {.rank = 1, .shape = {70001}, .window = {16}, .taper = {SWDFT_TAPER_HANN}},
        {.rank = 1, .shape = {200000}, .window = {100}, .hop = {50}, .pad = {SWDFT_PAD_REFLECT}},
        {.rank = 2, .shape = {3, 20000}, .window = {1, 17}, .method = {0, SWDFT_METHOD_SCAN}},
        {.rank = 2, .shape = {150, 90}, .window = {1, 24}, .hop = {1, 2}},
        {.rank = 2, .shape = {130, 210}, .window = {8, 6}, .taper = {SWDFT_TAPER_NUTTALL}},
        {.rank = 2, .shape = {9000, 5}, .window = {12, 1}},
        {.rank = 3, .shape = {30, 32, 60}, .window = {4, 2, 3}},
    };
    swdft_desc *d = &p.desc;
    *d = large[i % COUNT(large)];
    d->type = (swdft_type)below(4);
    d->onesided = !is_complex(d->type) && below(2);
    d->detrend = (swdft_detrend)below(3);
    d->output = SWDFT_OUTPUT_POWER;
    d->threads = 1;
    kept = d->window[0] == 1;
    problem_fill(&p, false);
}

typedef struct tally {
    size_t bins, *windows;
    double *powers;
} tally;

static int add_batch(void *user, const swdft_batch *batch)
{
    const tally *t = user;
    const double *powers = batch->values;
    for (size_t i = 0; i < batch->count; i++, powers += t->bins) {
        const size_t index = kept ? batch->positions[i * p.desc.rank] : 0;
        if (!isfinite(powers[1]))
            continue;
        t->windows[index]++;
        for (size_t k = 0; k < t->bins; k++)
            t->powers[index * t->bins + k] += powers[k];
    }
    return 0;
}

/* The reference would take too long here, and other tests tie the transform to it. */
static void check_against_transform(skip_count *empty)
{
    const means m = average(everywhere());
    swdft_desc d = p.desc;
    d.precision = SWDFT_PRECISION_DOUBLE;
    tally t = {m.layout.window_values, .windows = allocate(m.count * sizeof *t.windows)};
    t.powers = allocate(m.count * t.bins * sizeof *t.powers);
    swdft_plan *plan = plan_of(&d);
    assert_ok(
        swdft_run(plan, p.data, &(swdft_job){sizeof(swdft_job), .visit = add_batch, .user = &t}));
    swdft_plan_destroy(plan);
    assert_memory_equal(m.windows, t.windows, m.count * sizeof *t.windows);
    const bool single = m.layout.precision == SWDFT_PRECISION_SINGLE;
    for (size_t index = 0; index < m.count; index++) {
        const double *sums = t.powers + index * t.bins, windows = (double)t.windows[index];
        if (skips_case(empty, !t.windows[index]))
            continue;
        double largest = 0;
        for (size_t k = 0; k < t.bins; k++)
            largest = fmax(largest, sums[k] / windows);
        for (size_t k = 0; k < t.bins; k++) {
            const double error =
                fabs((double)creall(value_get(mean_at(&m, index), m.layout.type, k)) -
                     sums[k] / windows);
            if (!(error <= largest * (single ? 10 * FLT_EPSILON : 1e-10)))
                fail_average("error over the largest mean", error / largest);
        }
    }
    free(t.windows);
    free(t.powers);
    means_free(m);
}

static void large_arrays_match_their_spectra_at_any_offset(void **state)
{
    (void)state;
    skip_count empty = {0};
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(7); i++) {
            seed(i * 3 + isa);
            large_average(i + isa);
            if (p.desc.detrend && below(3))
                problem_scale(&p, 1, 101325);
            if (below(2))
                problem_spoil(&p);
            check_against_transform(&empty);
            problem_free(&p);
        }
    }
    report_skips(&empty, "means of large arrays, which have no finite window", 0.1);
}

/* Powers then leave the range of single precision, or come near the ends of that of double. */
static void faint_and_loud_data_match_the_reference(void **state)
{
    (void)state;
    static const long double factors[][4] = {{1e-140L, 1e-148L, 1e140L, 1e148L},
                                             {1e-21L, 1e-26L, 1e18L, 1e24L}};
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(32); i++) {
            seed(1000000 + i * 3 + isa);
            random_average(1200);
            problem_free(&p);
            p.desc.type = (swdft_type)(2 * (p.desc.onesided || below(2)) + !!below(4));
            p.desc.precision = SWDFT_PRECISION_AUTO;
            p.desc.output = SWDFT_OUTPUT_DB;
            problem_fill(&p, false);
            problem_scale(&p, factors[p.desc.type % 2][i % 4], 0);
            if (!below(3))
                problem_spoil(&p);
            const swdft_job job = everywhere();
            const means m = average(job);
            check_mean(&m, &job, below(m.count));
            means_free(m);
            problem_free(&p);
        }
    }
}

/* Each mean of a region that is cut along kept axes alone has the same windows as before. */
static size_t check_bits(void)
{
    if (p.desc.type <= SWDFT_FLOAT32 && below(2))
        problem_make_awkward(&p);
    if (!below(4))
        problem_spoil(&p);
    const means whole = average(everywhere());
    p.desc.threads = 2 + below(6);
    p.desc.schedule = (swdft_schedule)below(2);
    const swdft_job job = random_region(below(2) * kept);
    const means m = average(job);
    for (size_t i = 0, position[SWDFT_MAX_RANK]; i < m.count; i++) {
        unravel(i, job.count, kept, position);
        for (size_t a = 0; a < kept; a++)
            position[a] += job.first[a];
        const size_t index = ravel(position, m.layout.positions, kept);
        assert_int_equal(m.windows[i], whole.windows[index]);
        if (memcmp(mean_at(&m, i), mean_at(&whole, index), m.layout.window_bytes) != 0)
            fail_average("the bits differ in mean", (double)i);
    }
    means_free(whole);
    means_free(m);
    problem_free(&p);
    return m.layout.workers > 1;
}

static void bits_do_not_depend_on_threads_or_other_means(void **state)
{
    (void)state;
    size_t threaded_runs = 0;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(21); i++) {
            seed(2000000 + i * 3 + isa);
            if (i % 3)
                random_average(100000);
            else
                large_average(i / 3 + isa);
            threaded_runs += check_bits();
        }
    }
    assert_true(threaded_runs > 0);
}

static swdft_status run_watched(const swdft_plan *plan, void *out, reports *w)
{
    w->caller = pthread_self();
    const swdft_job job = {sizeof job, .out = out, .progress = count_report, .user = w};
    const swdft_status status = swdft_run(plan, p.data, &job);
    assert_int_equal(w->faults, 0);
    return status;
}

static void progress_reports_and_stops(void **state)
{
    (void)state;
    p.desc = (swdft_desc){.rank = 2, .shape = {300, 300}, .window = {32, 32}, .type = SWDFT_UINT8};
    p.desc.precision = SWDFT_PRECISION_SINGLE;
    kept = 0;
    problem_fill(&p, false);
    for (p.desc.threads = 1; p.desc.threads <= 3; p.desc.threads += 2) {
        float first[32 * 32], again[32 * 32];
        swdft_plan *plan = plan_average();
        reports all = {0}, stopping = {.last = 1};
        assert_ok(run_watched(plan, first, &all));
        assert_near(all.fraction, 1, 0);
        assert_int_equal(run_watched(plan, again, &stopping), SWDFT_STOPPED);
        assert_int_equal(stopping.count, 1);
        assert_true(p.desc.threads > 1 || stopping.fraction < 1);
        assert_ok(swdft_execute(plan, p.data, again));
        assert_memory_equal(again, first, sizeof first);
        swdft_plan_destroy(plan);
    }
    problem_free(&p);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_options_match_the_reference),
        cmocka_unit_test(taps_on_half_a_spectrum_match_the_reference),
        cmocka_unit_test(large_arrays_match_their_spectra_at_any_offset),
        cmocka_unit_test(faint_and_loud_data_match_the_reference),
        cmocka_unit_test(bits_do_not_depend_on_threads_or_other_means),
        cmocka_unit_test(progress_reports_and_stops),

    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
