/* Maps and averages of many tiny items, which go in stacks. Some items are faint, loud or offset.
 */
#include "reference.h"

#include <float.h>

static problem p;

/* Axis 0 has the items. A second batch axis may follow it, or come last. */
static void random_batch(void)
{
    swdft_desc *d = &p.desc;
    *d = (swdft_desc){.rank = 2 + below(3), .shape = {33 + below(150)}, .window = {1}};
    d->type = (swdft_type)(below(4) ? below(4) : below(10));
    d->detrend = below(2) ? SWDFT_DETREND_NONE : (swdft_detrend)below(3);
    d->threads = 1 + below(3);
    const size_t batch_axis = d->rank == 4 ? 1 + 2 * below(2) : 0;
    for (size_t a = 1; a < d->rank; a++) {
        d->window[a] = a == batch_axis ? 1 : 2 + below(d->rank == 2 ? 30 : 8);
        d->hop[a] = below(2) ? 1 : 1 + below(d->window[a] + 1);
        d->pad[a] = below(8) ? SWDFT_PAD_NONE : (swdft_pad)below(5);
        d->shape[a] = (d->pad[a] ? 1 : d->window[a]) + d->hop[a] * below(2) * below(3);
        d->nfft[a] = a == batch_axis || below(6) ? 0 : d->window[a] + below(4);
        if (a != batch_axis && !below(3))
            random_taper(d, a, NULL);
    }
    problem_fill(&p, !below(3));
    d->strides = p.strides;
    if (d->type > SWDFT_FLOAT32)
        return;
    const bool single = d->type == SWDFT_FLOAT32 || d->type == SWDFT_COMPLEX64;
    const long double extreme = single ? 1e20L : 1e145L, scales[] = {1 / extreme, extreme, 0, 1};
    for (size_t item = below(2) * d->shape[0]; item < d->shape[0]; item += 1 + below(9)) {
        problem one = {.desc = *d, .data = p.data + (ptrdiff_t)item * p.strides[0]};
        memcpy(one.strides, p.strides, sizeof one.strides);
        one.desc.shape[0] = 1;
        const size_t kind = below(COUNT(scales));
        problem_scale(&one, scales[kind], kind == 3 ? 5000 : 0);
    }
    if (below(3))
        problem_spoil(&p);
    else
        problem_with_holes(&p, SWDFT_MISSING_ZERO);
}

static swdft_desc one_item(void)
{
    swdft_desc one = p.desc;
    one.shape[0] = 1;
    return one;
}

static const char *item_at(size_t item)
{
    return p.data + (ptrdiff_t)item * p.strides[0];
}

static void a_map_has_the_bits_of_each_item_alone(void **state)
{
    (void)state;
    size_t stacked = 0;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(60) + 10; i++) {
            seed(i * 3 + isa);
            random_batch();
            swdft_feature features[2];
            for (size_t k = 0; k < COUNT(features); k++) {
                const size_t kind = below(4) ? below(7) : SWDFT_FEATURE_COVERAGE;
                features[k] = (swdft_feature){sizeof *features, (swdft_feature_kind)kind,
                                              .refine = (int)below(2)};
            }
            p.desc.features = features;
            p.desc.feature_count = 1 + below(2);
            swdft_plan *plan = plan_of(&p.desc);
            stacked += strstr(swdft_plan_describe(plan), "stacked") != NULL;
            swdft_plan_destroy(plan);
            const swdft_desc one = one_item();
            const result all = transform(&p.desc, p.data);
            plan = plan_of(&one);
            const size_t bytes = layout_of(plan).output_bytes;
            char *alone = allocate(bytes);
            for (size_t item = 0; item < p.desc.shape[0]; item++) {
                assert_ok(swdft_execute(plan, item_at(item), alone));
                if (memcmp(all.values + item * bytes, alone, bytes) != 0)
                    fail_with_plan(&p.desc, "the map differs, for item", (double)item);
            }
            free(alone);
            free(all.values);
            swdft_plan_destroy(plan);
            problem_free(&p);
        }
    }
    assert_true(stacked > 20);
}

typedef struct mean {
    double *values;
    size_t *counts;
    swdft_losses losses;
} mean;

/* Of each item with itself. It is in double, so that it has room for the loudest. */
static mean means_of(swdft_desc d, const char *data, size_t kept, size_t first, size_t *stacked)
{
    swdft_plan *plan;
    assert_ok(swdft_plan_cross(&plan, &d, SWDFT_CROSS_MEANS, kept));
    *stacked += strstr(swdft_plan_describe(plan), "stacked") != NULL;
    const swdft_layout layout = layout_of(plan);
    mean m = {allocate(layout.output_bytes),
              allocate(d.shape[0] * sizeof *m.counts),
              {.size = sizeof m.losses}};
    assert_ok(swdft_run(plan, data,
                        &(swdft_job){sizeof(swdft_job), .first = {first}, .out = m.values,
                                     .counts = m.counts, .losses = &m.losses, .second = data}));
    swdft_plan_destroy(plan);
    return m;
}

static void mean_free(mean m)
{
    free(m.values);
    free(m.counts);
}

/* Adds up an item's powers, and the squared sizes that errors follow. Returns its windows. */
static long double plain_mean(size_t item, const swdft_layout *layout, long double *powers,
                              long double *squares)
{
    const size_t rank = p.desc.rank, each = product(layout->positions + 1, rank - 1);
    size_t windows = 0, position[SWDFT_MAX_RANK];
    for (size_t i = item * each; i < (item + 1) * each; i++) {
        unravel(i, layout->positions, rank, position);
        if (!reference_is_finite(&p, position))
            continue;
        long double size;
        exact *x = reference_window(&p, position, &size);
        for (size_t k = 0; k < layout->window_values; k++)
            powers[k] += creall(x[k] * conjl(x[k]));
        *squares += size * size;
        windows++;
        free(x);
    }
    return windows;
}

static void check_root(long double got, long double sum, long double squares, long double windows,
                       long double epsilon)
{
    if (!windows)
        assert_true(isnan(got));
    else
        assert_near(sqrtl(got), sqrtl(sum / windows),
                    REFERENCE_UNITS * epsilon * sqrtl((squares + sum) / windows));
}

static void averages_match_the_reference_for_each_item(void **state)
{
    (void)state;
    size_t stacked = 0;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(20) + 10; i++) {
            seed(1000 + i * 3 + isa);
            random_batch();
            swdft_plan *plan;
            assert_ok(swdft_plan_average(&plan, &p.desc, 1));
            const swdft_layout layout = layout_of(plan);
            const long double epsilon = layout.type == SWDFT_FLOAT32 ? FLT_EPSILON : DBL_EPSILON;
            const size_t bins = layout.window_values, first = below(2) * below(9);
            char *plain = allocate(layout.output_bytes);
            assert_ok(swdft_execute(plan, p.data, plain));
            /* An item is stored in another way if a neighbour has a hole, or is faint. */
            char *alone = allocate(layout.window_bytes);
            for (size_t item = 0; item < p.desc.shape[0]; item++) {
                assert_ok(swdft_run(plan, p.data,
                                    &(swdft_job){sizeof(swdft_job), {item}, {1}, .out = alone}));
                assert_memory_equal(alone, plain + item * layout.window_bytes, layout.window_bytes);
            }
            free(alone);
            swdft_plan_destroy(plan);
            const mean each = means_of(p.desc, p.data, 1, first, &stacked);
            const mean all = means_of(p.desc, p.data, 0, first, &stacked);
            long double *powers = allocate(2 * bins * sizeof *powers), *total = powers + bins;
            long double used = 0, all_squares = 0;
            for (size_t item = first; item < p.desc.shape[0]; item++) {
                long double squares = 0;
                memset(powers, 0, bins * sizeof *powers);
                const long double windows = plain_mean(item, &layout, powers, &squares);
                assert_true(each.counts[item - first] == windows);
                for (size_t k = 0; k < bins; k++) {
                    for (size_t sum = 0; sum < 3; sum++)
                        check_root(each.values[((item - first) * bins + k) * 4 + sum], powers[k],
                                   squares, windows, epsilon);
                    if (squares < 1e30L && squares > 1e-20L)
                        check_root(creall(value_get(plain, layout.type, item * bins + k)),
                                   powers[k], squares, windows, epsilon);
                    total[k] += powers[k];
                }
                used += windows;
                all_squares += squares;
            }
            for (size_t k = 0; k < bins; k++)
                check_root(all.values[4 * k], total[k], all_squares, used, epsilon);
            assert_true(each.losses.windows - each.losses.omitted_windows == used);
            assert_memory_equal(&each.losses, &all.losses, sizeof all.losses);
            free(powers);
            free(plain);
            mean_free(each);
            mean_free(all);
            problem_free(&p);
        }
    }
    assert_true(stacked > 20);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_map_has_the_bits_of_each_item_alone),
        cmocka_unit_test(averages_match_the_reference_for_each_item),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
