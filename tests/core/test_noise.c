/* The estimate of noise, and the rule that removes it. */
#include "trip.h"

#define MOST_CELLS 65536

static trip t;

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static exact alternating_sum(const size_t *corner, const size_t *cell)
{
    const size_t rank = t.p.desc.rank, samples = product(cell, rank);
    size_t index[SWDFT_MAX_RANK];
    exact sum = 0;
    for (size_t i = 0; i < samples; i++) {
        long double sign = 1;
        unravel(i, cell, rank, index);
        for (size_t a = 0; a < rank; a++) {
            sign *= index[a] ? -1 : 1;
            index[a] += corner[a];
        }
        sum += sign * value_get(sample_address(&t.p, index), t.p.desc.type, 0);
    }
    return sum / sqrtl(samples);
}

/* The value that all samples of a cell have, or else NaN. */
static exact level_of(const size_t *corner, const size_t *cell)
{
    const size_t rank = t.p.desc.rank;
    const exact level = value_get(sample_address(&t.p, corner), t.p.desc.type, 0);
    for (size_t i = 0, index[SWDFT_MAX_RANK]; i < product(cell, rank); i++) {
        unravel(i, cell, rank, index);
        for (size_t a = 0; a < rank; a++)
            index[a] += corner[a];
        if (value_get(sample_address(&t.p, index), t.p.desc.type, 0) != level)
            return NAN;
    }
    return level;
}

/* The corner of the chosen cell with this number. They go item by item. */
static void find_cell(size_t number, const size_t *cell, const size_t *used, const size_t *apart,
                      size_t *corner)
{
    for (size_t side = 2; side > 0; side--) {
        for (size_t a = t.p.desc.rank; a-- > 0;) {
            if (cell[a] == side) {
                corner[a] = number % used[a] * apart[a];
                number /= used[a];
            }
        }
    }
}

/* As docs/inverse.md defines it. 0 if no cell is left. */
static double reference_noise(void)
{
    const swdft_desc *d = &t.p.desc;
    size_t most = 1, cell[SWDFT_MAX_RANK] = {0}, used[SWDFT_MAX_RANK], corner[SWDFT_MAX_RANK] = {0};
    size_t count = 0, apart[SWDFT_MAX_RANK] = {0};
    double long_axes = 0;
    for (size_t a = 0; a < d->rank; a++)
        long_axes += d->shape[a] > 1;
    while (long_axes > 0 && pow((double)most + 1, long_axes) <= MOST_CELLS)
        most++;
    for (size_t a = 0; a < d->rank; a++) {
        cell[a] = d->window[a] > 1 && d->shape[a] > 1 ? 2 : 1;
        used[a] = d->shape[a] / cell[a] < most ? d->shape[a] / cell[a] : most;
        apart[a] = (used[a] < most ? 1 : d->shape[a] / cell[a] / most) * cell[a];
    }
    static double sizes[2 * MOST_CELLS];
    const size_t cells = product(used, d->rank);
    bool *dropped = allocate(cells + 2);
    exact before = NAN;
    for (size_t i = 0; i < cells; i++) {
        find_cell(i, cell, used, apart, corner);
        const exact level = level_of(corner, cell);
        for (size_t j = i > 1 ? i - 2 : 0; level == before && j < i + 2; j++)
            dropped[j] = true;
        before = level;
    }
    for (size_t i = 0; i < cells; i++) {
        find_cell(i, cell, used, apart, corner);
        const exact sum = alternating_sum(corner, cell);
        if (!is_finite(sum) || dropped[i])
            continue;
        sizes[count++] = (double)fabsl(creall(sum));
        if (is_complex(d->type))
            sizes[count++] = (double)fabsl(cimagl(sum));
    }
    free(dropped);
    qsort(sizes, count, sizeof *sizes, ascending);
    return count ? sizes[count / 2] / 0.67449 * (is_complex(d->type) ? sqrt(2) : 1) : 0;
}

static double estimate(void)
{
    double sigma = NAN;
    assert_ok(swdft_estimate_noise(&t.p.desc, t.p.data, &sigma));
    return sigma;
}

/* Makes a box of the data constant. */
static void paint(const size_t *first, const size_t *count, exact level)
{
    const size_t rank = t.p.desc.rank;
    for (size_t i = 0, index[SWDFT_MAX_RANK] = {0}; i < product(count, rank); i++) {
        unravel(i, count, rank, index);
        for (size_t a = 0; a < rank; a++)
            index[a] += first[a];
        value_set(sample_address(&t.p, index), t.p.desc.type, 0, level);
    }
}

static void check_estimate(void)
{
    size_t first[SWDFT_MAX_RANK] = {0}, count[SWDFT_MAX_RANK] = {0};
    for (size_t boxes = below(3); boxes > 0; boxes--) {
        for (size_t a = 0; a < t.p.desc.rank; a++) {
            first[a] = below(t.p.desc.shape[a] / 2 + 1);
            count[a] = t.p.desc.shape[a] - first[a] - below(t.p.desc.shape[a] - first[a]) / 2;
        }
        paint(first, count, below(3));
    }
    if (below(2))
        trip_spoil(&t);
    const double wanted = reference_noise();
    if (!(fabs(estimate() - wanted) <= 1e-5 * wanted))
        trip_fail(&t, 0, "the estimate over the reference", estimate() / wanted);
    trip_free(&t);
}

static void the_estimate_follows_its_definition(void **state)
{
    (void)state;
    static const swdft_desc sampled[] = {
        {.rank = 1, .shape = {280001}, .window = {4}, .type = SWDFT_INT16},
        {.rank = 2, .shape = {1100, 41}, .window = {4, 4}, .type = SWDFT_COMPLEX64},
        {.rank = 3, .shape = {90, 5, 250}, .window = {1, 2, 2}, .type = SWDFT_FLOAT64},
    };
    for (size_t i = 0; i < cases(300); i++) {
        seed(i);
        trip_random(&t, SWDFT_RULE_DENOISE, 10000, false);
        check_estimate();
    }
    for (size_t i = 0; i < COUNT(sampled); i++) {
        trip_open(&t, sampled[i], SWDFT_RULE_DENOISE);
        check_estimate();
    }
}

static void bad_estimates(void **state)
{
    (void)state;
    static const double complex x[8];
    double sigma;
    swdft_desc d = {sizeof d, 1, {8}, .window = {4}};
    assert_fails(swdft_estimate_noise(NULL, x, &sigma), SWDFT_ERROR_NULL, "desc");
    assert_fails(swdft_estimate_noise(&d, NULL, &sigma), SWDFT_ERROR_NULL, "in");
    assert_fails(swdft_estimate_noise(&d, x, NULL), SWDFT_ERROR_NULL, "sigma");
    d.rank = 9;
    assert_fails(swdft_estimate_noise(&d, x, &sigma), SWDFT_ERROR_ARGUMENT, "rank is 9");
}

static void denoising_without_sigma_estimates_each_item(void **state)
{
    (void)state;
    for (size_t i = 0; i < cases(60); i++) {
        seed(i);
        trip_random(&t, SWDFT_RULE_DENOISE, 5000, false);
        t.rule.sigma = 0;
        result untold = trip_run(&t, &t.p.desc, t.p.data);
        trip_estimate_sigmas(&t);
        result told = trip_run(&t, &t.p.desc, t.p.data);
        assert_memory_equal(untold.values, told.values, told.layout.output_bytes);
        free(untold.values);
        free(told.values);
        trip_free(&t);
    }
}

static double gaussian(void)
{
    const double radius = sqrt(-2 * log((1 - uniform()) / 2));
    return radius * cos((double)PI * uniform());
}

static void fill_with_noise(double level, double sigma, size_t first, size_t step)
{
    for (size_t s = first; s < t.samples; s += step) {
        const double x = level + sigma * gaussian();
        value_set(t.p.data, t.p.desc.type, s, t.p.desc.type > SWDFT_FLOAT32 ? round(x) : x);
    }
}

static void constant_areas_do_not_change_the_estimate(void **state)
{
    (void)state;
    const swdft_desc d = {.rank = 2, .shape = {200, 301}, .window = {8, 8}, .type = SWDFT_UINT8};
    static const size_t origin[SWDFT_MAX_RANK];
    seed(1);
    trip_open(&t, d, SWDFT_RULE_DENOISE);
    fill_with_noise(128, 20, 0, 1);
    paint(origin, (size_t[SWDFT_MAX_RANK]){200, 151}, 0);
    assert_near(estimate(), 20, 1);
    paint(origin, (size_t[SWDFT_MAX_RANK]){141, 301}, 255);
    assert_near(estimate(), 20, 1.5);
    paint(origin, d.shape, 7);
    assert_near(estimate(), 0, 0);
    trip_free(&t);
}

/* Many of its cells are constant by chance. */
static void faint_noise_in_integers_is_no_constant_area(void **state)
{
    (void)state;
    const swdft_desc d = {.rank = 1, .shape = {40000}, .window = {8}, .type = SWDFT_INT16};
    seed(2);
    trip_open(&t, d, SWDFT_RULE_DENOISE);
    fill_with_noise(0, 1, 0, 1);
    assert_near(estimate(), 1, 0.1);
    trip_free(&t);
}

static void each_channel_is_denoised_as_it_would_be_alone(void **state)
{
    (void)state;
    static const double sigmas[] = {3, 10, 40};
    swdft_desc d = {.rank = 3, .shape = {40, 50, 3}, .window = {8, 8, 1}, .type = SWDFT_FLOAT64};
    seed(3);
    trip_open(&t, d, SWDFT_RULE_DENOISE);
    for (size_t c = 0; c < 3; c++)
        fill_with_noise(100, sigmas[c], c, 3);
    t.rule.sigma = 0;
    const result all = trip_run(&t, &t.p.desc, t.p.data);
    d = t.p.desc;
    d.rank = 2;
    d.strides = t.p.strides;
    for (size_t c = 0; c < 3; c++) {
        const result alone = trip_run(&t, &d, (double *)t.p.data + c);
        for (size_t i = 0; i < t.samples / 3; i++)
            assert_near(((double *)all.values)[3 * i + c], ((double *)alone.values)[i], 0);
        free(alone.values);
    }
    free(all.values);
    trip_free(&t);
}

static exact fringe(size_t sample)
{
    const size_t row = sample / t.p.desc.shape[1], column = sample % t.p.desc.shape[1];
    const exact value = 100 + 40 * cexp(I * (0.3 * (double)column + 0.002 * (double)(row * row)));
    return is_complex(t.p.desc.type) ? value : creall(value);
}

/* Sigma is in the data's units, whatever the options do to the size of a coefficient. */
static void denoising_finds_a_fringe_under_any_options(void **state)
{
    (void)state;
    const double sigma = 10;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(12); i++) {
            seed(i * 3 + isa);
            swdft_desc d = {
                .rank = 2, .shape = {64, 72}, .window = {16, 16}, .norm = (swdft_norm)(i % 3)};
            d.type = (swdft_type)below(4);
            d.onesided = !is_complex(d.type) && below(2);
            d.detrend = (swdft_detrend)below(2);
            d.shift = (int)below(2);
            for (size_t a = 0; a < 2; a++) {
                d.pad[a] = SWDFT_PAD_REFLECT;
                d.taper[a] = (swdft_taper)(SWDFT_TAPER_HANN + below(3));
                d.hop[a] = 1 + below(3);
                d.nfft[a] = below(3) ? 0 : 24;
            }
            trip_open(&t, d, SWDFT_RULE_DENOISE);
            for (size_t s = 0; s < t.samples; s++) {
                const double re = gaussian(), im = gaussian();
                const exact noise = is_complex(d.type) ? (re + im * I) / sqrt(2) : re;
                value_set(t.p.data, d.type, s, fringe(s) + sigma * noise);
            }
            assert_near(estimate(), sigma, 0.15 * sigma);
            t.rule.sigma = below(2) ? sigma : 0;
            result r = trip_run(&t, &t.p.desc, t.p.data);
            long double energy = 0;
            for (size_t s = 0; s < t.samples; s++)
                energy += powl(cabsl(value_get(r.values, t.sample_type, s) - fringe(s)), 2);
            const double left = (double)sqrtl(energy / t.samples) / sigma;
            if (!(left < 0.5))
                trip_fail(&t, 0, "the share of the noise that is left", left);
            free(r.values);
            trip_free(&t);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_estimate_follows_its_definition),
        cmocka_unit_test(bad_estimates),
        cmocka_unit_test(denoising_without_sigma_estimates_each_item),
        cmocka_unit_test(constant_areas_do_not_change_the_estimate),
        cmocka_unit_test(faint_noise_in_integers_is_no_constant_area),
        cmocka_unit_test(each_channel_is_denoised_as_it_would_be_alone),
        cmocka_unit_test(denoising_finds_a_fringe_under_any_options),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
