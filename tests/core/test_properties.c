/* What any DFT must do, and what the paper promises beyond that. */
#include "reference.h"

#include <float.h>

/* A complex double problem with no options, and windows that are powers of two or not. */
static void random_plain(problem *p, bool powers_of_two, swdft_method method)
{
    static const size_t longest[] = {8, 5, 3, 2, 1, 1, 1, 1}, extra[] = {300, 20, 6, 3, 2, 2, 2, 2};
    swdft_desc *d = &p->desc;
    *d = (swdft_desc){.rank = below(4) ? 1 + below(3) : 4 + below(5)};
    for (size_t a = 0; a < d->rank; a++) {
        const size_t most = longest[d->rank - 1];
        d->window[a] = powers_of_two ? (size_t)1 << below(most + 1)
                                     : 1 + below(most < 7 ? (size_t)1 << most : 127);
        d->shape[a] = d->window[a] + below(extra[d->rank - 1]);
        d->method[a] = method;
    }
    problem_fill(p, false);
}

static void for_plain_problems(void (*check)(problem *))
{
    static problem p;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(40); i++) {
            seed(i * 3 + isa);
            random_plain(&p, i % 2, (swdft_method)(i / 2 % 4));
            check(&p);
            problem_free(&p);
        }
    }
}

static const double complex *spectra(const result *r)
{
    return (const double complex *)r->values;
}

static void check_impulse(problem *p)
{
    const swdft_desc *d = &p->desc;
    size_t at[SWDFT_MAX_RANK], position[SWDFT_MAX_RANK], bin[SWDFT_MAX_RANK];
    memset(p->data, 0, product(d->shape, d->rank) * sizeof(double complex));
    unravel(below(product(d->shape, d->rank)), d->shape, d->rank, at);
    value_set(sample_address(p, at), d->type, 0, 1);
    result r = transform(d, p->data);
    for (size_t i = 0; i < r.windows * r.layout.window_values; i += 1 + below(20)) {
        unravel(i / r.layout.window_values, r.layout.positions, d->rank, position);
        unravel(i % r.layout.window_values, d->window, d->rank, bin);
        bool inside = true;
        long double turns = 0;
        for (size_t a = 0; a < d->rank; a++) {
            inside = inside && at[a] - position[a] < d->window[a];
            turns += (long double)((at[a] - position[a]) * bin[a] % d->window[a]) / d->window[a];
        }
        assert_near(cabsl(spectra(&r)[i] - (inside ? cexpl(-2 * PI * I * turns) : 0)), 0,
                    inside ? 3e-15 : 0);
    }
    free(r.values);
}

static void an_impulse_gives_its_phase_ramp(void **state)
{
    (void)state;
    for_plain_problems(check_impulse);
}

static void check_linearity(problem *p)
{
    const size_t samples = product(p->desc.shape, p->desc.rank);
    const double complex factor = 0.75 - 1.5 * I;
    double complex *y = allocate(2 * samples * sizeof *y), *sum = y + samples;
    for (size_t i = 0; i < samples; i++) {
        y[i] = uniform();
        sum[i] = ((double complex *)p->data)[i] + factor * y[i];
    }
    result a = transform(&p->desc, p->data), b = transform(&p->desc, y),
           both = transform(&p->desc, sum);
    for (size_t i = 0; i < a.windows * a.layout.window_values; i++)
        assert_near(cabs(spectra(&both)[i] - spectra(&a)[i] - factor * spectra(&b)[i]), 0, 2e-13);
    free(a.values);
    free(b.values);
    free(both.values);
    free(y);
}

static void the_transform_is_linear(void **state)
{
    (void)state;
    for_plain_problems(check_linearity);
}

/* In periodic data, a step along an axis turns each bin by its frequency. */
static void check_shift(problem *p)
{
    swdft_desc *d = &p->desc;
    const size_t a = below(d->rank), n = d->window[a];
    size_t index[SWDFT_MAX_RANK];
    for (size_t i = 0; i < product(d->shape, d->rank); i++) {
        unravel(i, d->shape, d->rank, index);
        index[a] %= n;
        ((double complex *)p->data)[i] = *(double complex *)sample_address(p, index);
    }
    result r = transform(d, p->data);
    const size_t bins = r.layout.window_values, steps = r.layout.positions[a] - 1;
    const size_t moved = steps * product(r.layout.positions + a + 1, d->rank - a - 1);
    for (size_t k = 0; k < bins; k++) {
        unravel(k, d->window, d->rank, index);
        const exact turn = cexpl(2 * PI * I * (index[a] * steps % n) / n);
        assert_near(cabsl(spectra(&r)[moved * bins + k] - turn * spectra(&r)[k]), 0, 1e-13);
    }
    free(r.values);
}

static void a_shift_turns_the_phases(void **state)
{
    (void)state;
    for_plain_problems(check_shift);
}

static void check_parseval(problem *p)
{
    for (swdft_norm norm = SWDFT_NORM_BACKWARD; norm <= SWDFT_NORM_FORWARD; norm++) {
        p->desc.norm = norm;
        result r = transform(&p->desc, p->data);
        const size_t bins = r.layout.window_values, window = below(r.windows);
        size_t position[SWDFT_MAX_RANK], index[SWDFT_MAX_RANK];
        unravel(window, r.layout.positions, p->desc.rank, position);
        long double in = 0, out = 0;
        for (size_t k = 0; k < bins; k++) {
            unravel(k, p->desc.window, p->desc.rank, index);
            for (size_t a = 0; a < p->desc.rank; a++)
                index[a] += position[a];
            in += powl(cabsl(value_get(sample_address(p, index), p->desc.type, 0)), 2);
            out += powl(cabsl(spectra(&r)[window * bins + k]), 2);
        }
        assert_near(out / in / powl(bins, 1 - (int)norm), 1, 2e-15);
        free(r.values);
    }
}

static void parseval_holds_in_each_normalisation(void **state)
{
    (void)state;
    for_plain_problems(check_parseval);
}

static void a_tree_window_has_the_bits_of_that_window_alone(void **state)
{
    (void)state;
    static problem p;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(60); i++) {
            seed(i * 3 + isa);
            random_plain(&p, i % 2, SWDFT_METHOD_TREE);
            p.desc.threads = 1 + below(4);
            p.desc.schedule = (swdft_schedule)below(2);
            p.desc.norm = (swdft_norm)below(3);
            result r = transform(&p.desc, p.data);
            swdft_desc alone = p.desc;
            memcpy(alone.shape, alone.window, sizeof alone.shape);
            alone.strides = p.strides;
            alone.schedule = SWDFT_SCHEDULE_TILED;
            swdft_plan *plan = plan_of(&alone);
            char *spectrum = allocate(r.layout.window_bytes);
            for (size_t window = 0; window < r.windows; window++) {
                size_t position[SWDFT_MAX_RANK];
                unravel(window, r.layout.positions, alone.rank, position);
                assert_ok(swdft_execute(plan, sample_address(&p, position), spectrum));
                assert_int_equal(memcmp(spectrum, r.values + window * r.layout.window_bytes,
                                        r.layout.window_bytes),
                                 0);
            }
            swdft_plan_destroy(plan);
            free(spectrum);
            free(r.values);
            problem_free(&p);
        }
    }
}

static void check_locality(problem *p, double poison)
{
    const swdft_desc *d = &p->desc;
    size_t at[SWDFT_MAX_RANK], position[SWDFT_MAX_RANK];
    result clean = transform(d, p->data);
    unravel(below(product(d->shape, d->rank)), d->shape, d->rank, at);
    value_set(sample_address(p, at), d->type, 0, poison);
    result dirty = transform(d, p->data);
    const size_t bytes = clean.layout.window_bytes;
    for (size_t window = 0; window < clean.windows; window++) {
        unravel(window, clean.layout.positions, d->rank, position);
        bool inside = true;
        for (size_t a = 0; a < d->rank; a++)
            inside = inside && at[a] + (d->pad[a] ? d->window[a] / 2 : 0) -
                                       position[a] * (d->hop[a] ? d->hop[a] : 1) <
                                   d->window[a];
        if (!inside &&
            memcmp(clean.values + window * bytes, dirty.values + window * bytes, bytes) != 0)
            fail_with_plan(d, "a sample reached a window that does not hold it", poison);
        for (size_t k = 0; inside && isnan(poison) && k < clean.layout.window_values; k++) {
            const exact z = value_get(dirty.values + window * bytes, dirty.layout.type, k);
            if (!isnan(creall(z)) && !isnan(cimagl(z)))
                fail_with_plan(d, "a NaN was lost in bin", (double)k);
        }
    }
    free(clean.values);
    free(dirty.values);
}

static void bad_samples_stay_in_their_windows(void **state)
{
    (void)state;
    static const double poisons[] = {NAN, INFINITY, 1e30};
    static problem p;
    skip_count integers = {0};
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(300); i++) {
            seed(5000 + i * 3 + isa);
            problem_random(&p, 10000);
            for (size_t a = 0; a < p.desc.rank; a++)
                p.desc.pad[a] = p.desc.pad[a] ? SWDFT_PAD_ZERO : SWDFT_PAD_NONE;
            if (!skips_case(&integers, p.desc.type > SWDFT_FLOAT32))
                check_locality(&p, poisons[i % COUNT(poisons)]);
            problem_free(&p);
        }
    }
    report_skips(&integers, "poisoned arrays, which hold integers", 0.5);
}

#define ENDS ((size_t)64)

typedef struct ends {
    size_t windows, bins;
    float complex first[ENDS * 32], last[ENDS * 32];
} ends;

static int keep_ends(void *user, const swdft_batch *batch)
{
    ends *e = user;
    for (size_t i = 0; i < batch->count; i++) {
        const size_t at = batch->positions[i], back = e->windows - 1 - at;
        if (at < ENDS || back < ENDS)
            memcpy(at < ENDS ? e->first + at * e->bins : e->last + back * e->bins,
                   (const float complex *)batch->values + i * e->bins,
                   e->bins * sizeof(float complex));
    }
    return 0;
}

static double error_at_end(const problem *p, const ends *e, bool last)
{
    long double error = 0, energy = 0, size;
    for (size_t i = 0; i < ENDS; i++) {
        const size_t position = last ? e->windows - 1 - i : i;
        exact *wanted = reference_window(p, &position, &size);
        for (size_t k = 0; k < e->bins; k++) {
            error += powl(cabsl((last ? e->last : e->first)[i * e->bins + k] - wanted[k]), 2);
            energy += powl(cabsl(wanted[k]), 2);
        }
        free(wanted);
    }
    return (double)sqrtl(error / energy);
}

static void nothing_drifts_over_ten_million_samples(void **state)
{
    (void)state;
    static problem p;
    static ends e;
    seed(1);
    p.desc = (swdft_desc){.rank = 1,
                          .shape = {cases(10) < 10 ? cases(10) * 100000 : 10000000},
                          .window = {16},
                          .type = SWDFT_FLOAT32,
                          .onesided = 1};
    problem_fill(&p, false);
    for (swdft_method method = SWDFT_METHOD_TREE; method <= SWDFT_METHOD_DIRECT; method++) {
        p.desc.method[0] = method;
        swdft_plan *plan = plan_of(&p.desc);
        e = (ends){.windows = layout_of(plan).positions[0], .bins = layout_of(plan).bins[0]};
        assert_ok(swdft_run(plan, p.data,
                            &(swdft_job){sizeof(swdft_job), .visit = keep_ends, .user = &e}));
        const double first = error_at_end(&p, &e, false), last = error_at_end(&p, &e, true);
        assert_near(first, 0, FLT_EPSILON);
        assert_near(last, 0, 1.25 * first);
        swdft_plan_destroy(plan);
    }
    problem_free(&p);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_impulse_gives_its_phase_ramp),
        cmocka_unit_test(the_transform_is_linear),
        cmocka_unit_test(a_shift_turns_the_phases),
        cmocka_unit_test(parseval_holds_in_each_normalisation),
        cmocka_unit_test(a_tree_window_has_the_bits_of_that_window_alone),
        cmocka_unit_test(bad_samples_stay_in_their_windows),
        cmocka_unit_test(nothing_drifts_over_ten_million_samples),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
