/* What the rules and live filters refuse, each by its name. */
#include "support.h"

#define REFUSES(call, words) assert_fails(call, SWDFT_ERROR_ARGUMENT, words)

static const swdft_desc usual = {sizeof usual, 2, {40, 3}, .window = {4, 1}, .type = SWDFT_FLOAT64};

static void smoothing_needs_a_middle_and_a_grid(void **state)
{
    (void)state;
    static const double frequencies[] = {0.1, 0.2, 0.3};
    swdft_rule rule = {sizeof rule, SWDFT_RULE_GOLDSTEIN, .alpha = 1, .smooth = 4};
    swdft_desc d = usual;
    swdft_plan *plan;
    REFUSES(swdft_plan_filter(&plan, &d, &rule, NULL), "smooth is 4");
    rule.smooth = 3;
    d.frequencies[0] = frequencies;
    d.frequency_count[0] = COUNT(frequencies);
    REFUSES(swdft_plan_filter(&plan, &d, &rule, NULL), "axis 0 has chosen frequencies");
}

static void amounts_are_finite_and_not_negative(void **state)
{
    (void)state;
    static const double in[40][3], bad[] = {-1, NAN, INFINITY};
    static double out[40][3], amounts[40 * 3];
    for (size_t i = 0; i < 2 * COUNT(bad); i++) {
        const bool alphas = i % 2;
        const swdft_rule rule = {sizeof rule,
                                 .kind = alphas ? SWDFT_RULE_GOLDSTEIN : SWDFT_RULE_DENOISE};
        const swdft_job job = {sizeof job, .out = out, .alphas = alphas ? amounts : NULL,
                               .sigmas = alphas ? NULL : amounts};
        swdft_plan *plan;
        assert_ok(swdft_plan_filter(&plan, &usual, &rule, NULL));
        assert_ok(swdft_run(plan, in, &job));
        amounts[alphas ? 119 : 2] = bad[i / 2];
        REFUSES(swdft_run(plan, in, &job), alphas ? "entry 119 of alphas" : "entry 2 of sigmas");
        memset(amounts, 0, sizeof amounts);
        swdft_plan_destroy(plan);
    }
}

static int ignore(void *user, const swdft_batch *batch)
{
    (void)user, (void)batch;
    return 0;
}

static swdft_status try_live(swdft_desc d, swdft_rule_kind kind, swdft_job job)
{
    swdft_stream *stream;
    job.size = sizeof job;
    const swdft_status status = swdft_stream_create_filter(
        &stream, &d, &(swdft_rule){sizeof(swdft_rule), .kind = kind}, NULL, &job);
    assert_true(!status == !!stream);
    swdft_stream_destroy(stream);
    return status;
}

static void live_filters_refuse_what_needs_the_future(void **state)
{
    (void)state;
    static double numbers[] = {1, 2, 3, -4};
    const swdft_rule_kind plain = SWDFT_RULE_GOLDSTEIN, denoise = SWDFT_RULE_DENOISE;
    const swdft_job job = {.visit = ignore}, with_sigmas = {.visit = ignore, .sigmas = numbers};
    swdft_desc d = usual;
    assert_ok(try_live(d, plain, job));
    assert_ok(try_live(d, denoise, with_sigmas));
    REFUSES(try_live(d, denoise, job), "sigma");
    REFUSES(try_live(d, plain, with_sigmas), "sigmas");
    REFUSES(try_live(d, denoise, (swdft_job){.visit = ignore, .sigmas = numbers + 1}), "entry 2");
    REFUSES(try_live(d, plain, (swdft_job){.visit = ignore, .alphas = numbers}), "alphas");
    REFUSES(try_live(d, plain, (swdft_job){.visit = ignore, .out = numbers}), "out");
    REFUSES(try_live(d, plain, (swdft_job){.visit = ignore, .progress = count_report}), "progress");
    REFUSES(try_live(d, plain, (swdft_job){.visit = ignore, .first = {0, 1}}), "region");
    assert_fails(try_live(d, plain, (swdft_job){0}), SWDFT_ERROR_NULL, "visit");
    assert_fails(try_live(d, SWDFT_RULE_EDIT, job), SWDFT_ERROR_NULL, "edit");
    d.window[0] = 1;
    REFUSES(try_live(d, denoise, with_sigmas), "axis 0 is a batch axis");
    d = usual;
    d.missing = SWDFT_MISSING_FILL;
    REFUSES(try_live(d, plain, job), "fill");
    d = usual;
    d.pad[0] = SWDFT_PAD_WRAP;
    REFUSES(try_live(d, plain, job), "wrap");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(smoothing_needs_a_middle_and_a_grid),
        cmocka_unit_test(amounts_are_finite_and_not_negative),
        cmocka_unit_test(live_filters_refuse_what_needs_the_future),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
