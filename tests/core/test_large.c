/* More than 2^32 coefficients in one run. */
#include "support.h"

enum { WINDOW = 64, SIDE = 1100, POSITIONS = SIDE - WINDOW + 1, WORKERS = 2 };

typedef struct census {
    _Alignas(64) size_t windows, wrong;
} census;

/* The image is row + 2 column, so a window's sum tells where it is. */
static int check_sums(void *user, const swdft_batch *batch)
{
    census *own = (census *)user + batch->worker;
    for (size_t i = 0; i < batch->count; i++) {
        const size_t *at = batch->positions + 2 * i;
        const float complex dc = ((const float complex *)batch->values)[i * WINDOW * WINDOW];
        own->wrong += dc != (float)((at[0] + 2 * at[1] + 1.5 * (WINDOW - 1)) * WINDOW * WINDOW);
    }
    own->windows += batch->count;
    return 0;
}

static void every_window_arrives(void **state)
{
    (void)state;
    static uint16_t image[SIDE][SIDE];
    for (size_t y = 0; y < SIDE; y++)
        for (size_t x = 0; x < SIDE; x++)
            image[y][x] = (uint16_t)(y + 2 * x);
    swdft_plan *plan = plan_of(&(swdft_desc){sizeof(swdft_desc),
                                             2,
                                             {SIDE, SIDE},
                                             {WINDOW, WINDOW},
                                             .type = SWDFT_UINT16,
                                             .precision = SWDFT_PRECISION_SINGLE,
                                             .threads = WORKERS});
    assert_true(layout_of(plan).output_bytes / sizeof(float complex) > UINT32_MAX);
    census counts[WORKERS] = {0};
    assert_ok(swdft_run(plan, image,
                        &(swdft_job){sizeof(swdft_job), .visit = check_sums, .user = counts}));
    assert_int_equal(counts[0].windows + counts[1].windows, POSITIONS * POSITIONS);
    assert_int_equal(counts[0].wrong + counts[1].wrong, 0);
    swdft_plan_destroy(plan);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_window_arrives)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
