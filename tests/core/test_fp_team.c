/* A team works in the floating-point environment of the thread that starts it. */
#include "support.h"

#include "platform/fp_env.h"
#include "run/team.h"

#include <float.h>

enum { WORKERS = 3 };

static void note_flushing(void *flushes, const sw_member *member)
{
    volatile float least = FLT_MIN, half = least / 2;
    ((bool *)flushes)[member->worker] = half == 0;
}

static size_t workers_that_flush(void)
{
    bool flushes[WORKERS];
    size_t count = 0;
    sw_team_run(WORKERS, note_flushing, flushes);
    for (size_t w = 0; w < WORKERS; w++)
        count += flushes[w];
    return count;
}

static void flushing_can_be_suspended(void **state)
{
    (void)state;
    sw_fp_call call;
    sw_fp_enter(&call, SW_FP_EXECUTION);
    const size_t before = workers_that_flush();
    const sw_fp_env flushing = sw_fp_suspend_flushing();
    const size_t during = workers_that_flush();
    sw_fp_swap(flushing);
    const size_t after = workers_that_flush();
    sw_fp_leave(&call);
#if defined(__x86_64__) || defined(__aarch64__)
    assert_int_equal(before, WORKERS);
#else
    note_skipped("flushing of subnormals, which this architecture is not asked for");
#endif
    assert_int_equal(during, 0);
    assert_int_equal(after, before);
    assert_int_equal(workers_that_flush(), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(flushing_can_be_suspended)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
