/* The progress callback gets its turn, and can stop a job, before any window is finished. */
#include "support.h"

typedef struct watch {
    size_t turns, windows;
    double fraction;
} watch;

static int stop_at_once(void *user, double fraction)
{
    watch *w = user;
    w->turns++;
    w->fraction = fraction;
    return 1;
}

static int count_windows(void *user, const swdft_batch *batch)
{
    ((watch *)user)->windows += batch->count;
    return 0;
}

static watch run_until_turn(const swdft_desc *desc, float sample)
{
    const size_t samples = product(desc->shape, desc->rank);
    float *data = allocate(samples * sizeof *data);
    for (size_t i = 0; i < samples; i++)
        data[i] = i % 3 ? (float)uniform() : sample;
    swdft_plan *plan = plan_of(desc);
    watch w = {0};
    const swdft_job job = {sizeof job, .visit = count_windows, .progress = stop_at_once,
                           .user = &w};
    assert_int_equal(swdft_run(plan, data, &job), SWDFT_STOPPED);
    assert_int_equal(w.turns, 1);
    assert_int_equal(w.windows, 0);
    swdft_plan_destroy(plan);
    free(data);
    return w;
}

static void within_the_first_column_of_a_map(void **state)
{
    (void)state;
    const swdft_feature centroid = {sizeof centroid, .kind = SWDFT_FEATURE_CENTROID};
    const swdft_desc desc = {sizeof desc,           .rank = 2,
                             .type = SWDFT_FLOAT32, .shape = {900, 260},
                             .window = {251, 251},  .features = &centroid,
                             .feature_count = 1,    .threads = 1};
    const watch w = run_until_turn(&desc, 1);
    assert_true(w.fraction > 1e-9 && w.fraction < 1);
}

/* Before that the window's work is not counted, so the fraction is still next to 0. */
static void between_the_steps_of_one_window(void **state)
{
    (void)state;
    const swdft_desc desc = {sizeof desc,     .rank = 1,        .type = SWDFT_FLOAT32,
                             .shape = {8000}, .window = {8000}, .nfft = {(size_t)1 << 23},
                             .threads = 1};
    assert_true(run_until_turn(&desc, 1).fraction < 1e-9);
}

static void while_holes_are_filled(void **state)
{
    (void)state;
    const swdft_desc desc = {sizeof desc,        .rank = 1,      .type = SWDFT_FLOAT32,
                             .shape = {3500000}, .window = {16}, .missing = SWDFT_MISSING_FILL,
                             .threads = 1};
    assert_true(run_until_turn(&desc, NAN).fraction < 1e-9);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(within_the_first_column_of_a_map),
        cmocka_unit_test(between_the_steps_of_one_window),
        cmocka_unit_test(while_holes_are_filled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
