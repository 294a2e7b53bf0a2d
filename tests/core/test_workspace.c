/* Up to 64x64, every tiled job works in 8 MiB a thread, however large its array is. */
#include "support.h"

#define MOST_BYTES ((size_t)8 << 20)
#define RINGS 20

/* A job is one of these, FIRST_FEATURE plus a feature's kind, or FIRST_RULE plus a rule's. */
enum {
    SPECTRA,
    AVERAGE,
    INVERSE,
    REFINED_PEAKS,
    FIRST_FEATURE,
    FIRST_RULE = FIRST_FEATURE + SWDFT_FEATURE_RINGS + 1,
    JOBS = FIRST_RULE + SWDFT_RULE_EDIT + 1
};

static swdft_plan *plan_job(swdft_desc d, int job)
{
    static double gains[64 * 64], edges[RINGS + 1];
    for (size_t i = 0; i <= RINGS; i++)
        edges[i] = 0.75 * (double)i / RINGS;
    swdft_feature features[] = {
        {sizeof *features, SWDFT_FEATURE_PEAK_FREQUENCY, 1, .edges = edges, RINGS + 1},
        {sizeof *features, SWDFT_FEATURE_PEAK_PHASE, .refine = 1}};
    swdft_plan *plan = NULL;
    if (job >= FIRST_RULE) {
        const swdft_rule rule = {sizeof rule, (swdft_rule_kind)(job - FIRST_RULE), .gain = gains};
        assert_ok(swdft_plan_filter(&plan, &d, &rule, NULL));
    } else if (job == INVERSE) {
        d.detrend = SWDFT_DETREND_NONE;
        assert_ok(swdft_plan_inverse(&plan, &d, NULL));
    } else if (job == AVERAGE) {
        assert_ok(swdft_plan_average(&plan, &d, d.window[0] == 1));
    } else {
        if (job >= FIRST_FEATURE) {
            features->kind = (swdft_feature_kind)(job - FIRST_FEATURE);
            features->refine = 0;
        }
        d.features = features;
        d.feature_count = job == SPECTRA ? 0 : job == REFINED_PEAKS ? 2 : 1;
        assert_ok(swdft_plan_create(&plan, &d));
    }
    return plan;
}

static size_t workspace_for(swdft_desc d, int job, size_t side)
{
    for (size_t a = 0; a < d.rank; a++)
        d.shape[a] = side;
    swdft_plan *plan = plan_job(d, job);
    const size_t bytes = layout_of(plan).workspace_bytes;
    if (!bytes || bytes > MOST_BYTES) {
        print_options(&d);
        fail_msg("job %d takes %zu bytes:\n%s", job, bytes, swdft_plan_describe(plan));
    }
    swdft_plan_destroy(plan);
    return bytes;
}

static swdft_desc square(size_t window, swdft_type type)
{
    return (swdft_desc){sizeof(swdft_desc), 2, .window = {window, window}, .type = type,
                        .threads = 1};
}

/* Those sizes take every method. */
static void the_largest_windows_fit(void **state)
{
    (void)state;
    static const swdft_type types[] = {SWDFT_COMPLEX128, SWDFT_COMPLEX64};
    FOR_EACH_ISA
    {
        for (size_t window = 61; window <= 64; window++) {
            for (size_t i = 0; i < JOBS * COUNT(types); i++) {
                swdft_desc d = square(window, types[i % COUNT(types)]);
                d.taper[0] = d.taper[1] = SWDFT_TAPER_HANN;
                d.detrend = SWDFT_DETREND_LINEAR;
                workspace_for(d, (int)(i / COUNT(types)), 1 << 17);
            }
        }
    }
}

static void any_options_fit_and_the_array_does_not_matter(void **state)
{
    (void)state;
    seed(1);
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(10 * JOBS); i++) {
            swdft_desc d = square(0, (swdft_type)below(SWDFT_UINT32 + 1));
            const int job = (int)(i % JOBS);
            d.rank = job != FIRST_FEATURE + SWDFT_FEATURE_ORIENTATION && below(8) == 0 ? 1 : 2;
            d.precision = (swdft_precision)below(3);
            d.detrend = (swdft_detrend)below(3);
            for (size_t a = 0; a < d.rank; a++) {
                d.window[a] = below(2) ? 64 - below(6) : 4 + below(60);
                d.hop[a] = below(2) ? 1 : 1 + below(d.window[a] / 2);
                d.pad[a] = (swdft_pad)below(SWDFT_PAD_WRAP + 1);
                d.taper[a] = (swdft_taper)below(SWDFT_TAPER_GAUSSIAN + 1);
                d.sigma[a] = d.taper[a] == SWDFT_TAPER_GAUSSIAN ? (double)d.window[a] / 5 : 0;
                d.method[a] =
                    d.sigma[a] > 0 || below(4) ? SWDFT_METHOD_AUTO : (swdft_method)below(4);
            }
            if (job == AVERAGE && below(4) == 0)
                d.window[0] = d.hop[0] = 1;
            d.onesided = !is_complex(d.type) && below(2);
            assert_int_equal(workspace_for(d, job, 1 << 22), workspace_for(d, job, 1 << 23));
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_largest_windows_fit),
        cmocka_unit_test(any_options_fit_and_the_array_does_not_matter),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
