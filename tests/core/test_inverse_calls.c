/* What the inverse and the filters refuse, how they call back, and the memory that they ask for. */
#include "trip.h"

#include <stdatomic.h>

/* An 8x9 array with a 4x5 window, after the given change. */
#define REFUSED(call, status, words, change)                                                       \
    do {                                                                                           \
        swdft_desc d = {sizeof d, 2, {8, 9}, .window = {4, 5}};                                    \
        swdft_synthesis s = {.size = sizeof s};                                                    \
        swdft_rule r = {sizeof r, .kind = SWDFT_RULE_THRESHOLD};                                   \
        swdft_plan *plan = (swdft_plan *)&r;                                                       \
        (change);                                                                                  \
        assert_fails(call, SWDFT_##status, words);                                                 \
        assert_null(plan);                                                                         \
    } while (0)
#define NO_INVERSE(...) REFUSED(swdft_plan_inverse(&plan, &d, &s), __VA_ARGS__)
#define NO_FILTER(...) REFUSED(swdft_plan_filter(&plan, &d, &r, &s), __VA_ARGS__)
#define NEITHER(...)                                                                               \
    NO_INVERSE(__VA_ARGS__);                                                                       \
    NO_FILTER(__VA_ARGS__)

static trip t;

static void options_that_cannot_be_undone(void **state)
{
    (void)state;
    static const swdft_feature peak = {.size = sizeof peak};
    static const double uneven[] = {0.1, 0.2, 0.31}, repeated[] = {0.1, 0.1};
    static const double early[] = {1, 1, 0, 0}, late[] = {0, 0, 1, 1};
    for (swdft_output output = SWDFT_OUTPUT_MAGNITUDE; output <= SWDFT_OUTPUT_PHASE; output++) {
        NEITHER(ERROR_ARGUMENT, "complex", d.output = output);
    }
    NEITHER(ERROR_ARGUMENT, "features", (d.features = &peak, d.feature_count = 1));
    NEITHER(ERROR_ARGUMENT, "whole-array", d.schedule = SWDFT_SCHEDULE_WHOLE);
    NEITHER(ERROR_ARGUMENT, "even", (d.frequencies[1] = uneven, d.frequency_count[1] = 3));
    NEITHER(ERROR_ARGUMENT, "axis 1", (d.frequencies[1] = uneven, d.frequency_count[1] = 1));
    NEITHER(ERROR_ARGUMENT, "axis 1", (d.frequencies[1] = repeated, d.frequency_count[1] = 2));
    NEITHER(ERROR_ARGUMENT, "hop", (d.shape[1] = 30, d.hop[1] = 6));
    NEITHER(ERROR_ARGUMENT, "axis 0", (d.window[0] = 1, d.hop[0] = 2));
    NEITHER(ERROR_ARGUMENT, "hop", (d.hop[0] = 4, d.taper[0] = SWDFT_TAPER_HANN));
    NEITHER(ERROR_ARGUMENT, "hop", (d.hop[0] = 4, s.taper[0] = SWDFT_TAPER_BLACKMAN));
    NEITHER(
        ERROR_ARGUMENT, "taper",
        (d.taper[0] = s.taper[0] = SWDFT_TAPER_WEIGHTS, d.weights[0] = early, s.weights[0] = late));
    NO_INVERSE(ERROR_ARGUMENT, "detrend", d.detrend = SWDFT_DETREND_MEAN);
    NO_INVERSE(ERROR_ARGUMENT, "detrend", d.detrend = SWDFT_DETREND_LINEAR);
    NEITHER(ERROR_ARGUMENT, "scaling", d.scaling = SWDFT_SCALING_DENSITY);
}

static void bad_descriptions_and_synthesis_tapers(void **state)
{
    (void)state;
    static const double list[] = {1, 1, NAN, 1};
    NEITHER(ERROR_ARGUMENT, "desc.size is 0", d.size = 0);
    NEITHER(ERROR_ARGUMENT, "axis 1: the window (10) is larger than the array (9)",
            d.window[1] = 10);
    NEITHER(ERROR_OVERFLOW, "axis 0", d.shape[0] = SIZE_MAX);
    NO_INVERSE(ERROR_OVERFLOW, "", d.shape[0] = d.shape[1] = (size_t)1 << 29);
    NEITHER(ERROR_MEMORY, "tables",
            (d.shape[1] = d.window[1] = (size_t)1 << 50, d.taper[1] = SWDFT_TAPER_HANN));
    NEITHER(ERROR_ARGUMENT, "synthesis.size is 0", s.size = 0);
    NEITHER(ERROR_ARGUMENT, "taper 14", s.taper[1] = (swdft_taper)14);
    NEITHER(ERROR_ARGUMENT, "synthesis, axis 0: a tukey",
            (s.taper[0] = SWDFT_TAPER_TUKEY, s.taper_parameter[0] = 2));
    NEITHER(ERROR_ARGUMENT, "taper_parameter", s.taper_parameter[0] = 2);
    NEITHER(ERROR_ARGUMENT, "sigma", s.taper[0] = SWDFT_TAPER_GAUSSIAN);
    NEITHER(ERROR_ARGUMENT, "sigma", s.sigma[0] = 2);
    NEITHER(ERROR_NULL, "weights", s.taper[0] = SWDFT_TAPER_WEIGHTS);
    NEITHER(ERROR_ARGUMENT, "weights", s.weights[0] = list);
    NEITHER(
        ERROR_ARGUMENT, "axis 1: one of channel_axes",
        (d.channel_axes = d.window[1] = 1, s.taper[1] = SWDFT_TAPER_WEIGHTS, s.weights[1] = list));
    NEITHER(ERROR_ARGUMENT, "entry 2", (s.taper[0] = SWDFT_TAPER_WEIGHTS, s.weights[0] = list));
}

static void bad_rules(void **state)
{
    (void)state;
    static const double gain[40] = {[39] = NAN};
    NO_FILTER(ERROR_ARGUMENT, "rule.size is 0", r.size = 0);
    NO_FILTER(ERROR_ARGUMENT, "unknown", r.kind = (swdft_rule_kind)6);
    NO_FILTER(ERROR_NULL, "gain", r.kind = SWDFT_RULE_GAIN);
    NO_FILTER(ERROR_ARGUMENT, "gain", (r.kind = SWDFT_RULE_GAIN, r.gain = gain + 20));
    NO_FILTER(ERROR_ARGUMENT, "gain",
              (r.kind = SWDFT_RULE_GAIN, r.gain = gain, r.complex_gain = 1));
    for (int i = 0; i < 2; i++) {
        const double bad = i ? NAN : -1;
        NO_FILTER(ERROR_ARGUMENT, "threshold", r.threshold = bad);
        NO_FILTER(ERROR_ARGUMENT, "noise", (r.kind = SWDFT_RULE_SUBTRACT, r.noise_power = bad));
        NO_FILTER(ERROR_ARGUMENT, "floor", (r.kind = SWDFT_RULE_SUBTRACT, r.floor = bad));
        NO_FILTER(ERROR_ARGUMENT, "alpha", (r.kind = SWDFT_RULE_GOLDSTEIN, r.alpha = bad));
        NO_FILTER(ERROR_ARGUMENT, "sigma", (r.kind = SWDFT_RULE_DENOISE, r.sigma = bad));
    }
    const swdft_desc d = {sizeof d, 1, {8}, .window = {4}};
    const swdft_rule unused = {sizeof unused, SWDFT_RULE_THRESHOLD, .alpha = NAN, .sigma = -1};
    swdft_plan *plan;
    assert_ok(swdft_plan_filter(&plan, &d, &unused, NULL));
    swdft_plan_destroy(plan);
}

static int visit(void *user, const swdft_batch *batch)
{
    (void)user;
    (void)batch;
    return 0;
}

static void bad_calls(void **state)
{
    (void)state;
    static double complex memory[1000];
    double complex *in = memory + 400; /* 16 samples, or their 36 coefficients */
    const swdft_desc d = {sizeof d, 2, {4, 4}, .window = {2, 2}};
    const swdft_rule rule = {sizeof rule, .kind = SWDFT_RULE_EDIT};
    swdft_plan *plan;
    assert_fails(swdft_plan_inverse(NULL, &d, NULL), SWDFT_ERROR_NULL, "plan");
    assert_fails(swdft_plan_inverse(&plan, NULL, NULL), SWDFT_ERROR_NULL, "desc");
    assert_fails(swdft_plan_filter(NULL, &d, &rule, NULL), SWDFT_ERROR_NULL, "plan");
    assert_fails(swdft_plan_filter(&plan, NULL, &rule, NULL), SWDFT_ERROR_NULL, "desc");
    assert_fails(swdft_plan_filter(&plan, &d, NULL, NULL), SWDFT_ERROR_NULL, "rule");

    assert_ok(swdft_plan_inverse(&plan, &d, NULL));
    assert_fails(swdft_execute(plan, in, in + 35), SWDFT_ERROR_OVERLAP, "overlap");
    assert_fails(swdft_execute(plan, in, in - 15), SWDFT_ERROR_OVERLAP, "overlap");
    assert_ok(swdft_execute(plan, in, in + 36));
    assert_ok(swdft_execute(plan, in, in - 16));
    assert_fails(swdft_execute(plan, (char *)in + 4, memory), SWDFT_ERROR_ARGUMENT, "aligned");
    swdft_job job = {sizeof job, .visit = visit};
    assert_fails(swdft_run(plan, in, &job), SWDFT_ERROR_ARGUMENT, "visit");
    job = (swdft_job){sizeof job, .first = {0, 1}, .count = {0, 3}, .out = memory};
    assert_ok(swdft_run(plan, in, &job));
    job.count[1] = 4;
    assert_fails(swdft_run(plan, in, &job), SWDFT_ERROR_ARGUMENT, "axis 1: the region");
    swdft_plan_destroy(plan);

    assert_ok(swdft_plan_filter(&plan, &d, &rule, NULL));
    assert_fails(swdft_execute(plan, in, memory), SWDFT_ERROR_NULL, "edit");
    swdft_plan_destroy(plan);
    assert_ok(swdft_plan_filter(&plan, &d, &(swdft_rule){sizeof rule, .kind = SWDFT_RULE_THRESHOLD},
                                NULL));
    assert_fails(swdft_execute(plan, in, in), SWDFT_ERROR_OVERLAP, "overlap");
    assert_ok(swdft_execute(plan, in, in + 16));
    swdft_plan_destroy(plan);
}

static void a_plan_keeps_its_own_gains_and_weights(void **state)
{
    (void)state;
    double weights[] = {1, 2, 3, 1};
    seed(0);
    trip_open(&t, (swdft_desc){.rank = 1, .shape = {30}, .window = {4}}, SWDFT_RULE_GAIN);
    t.own_synthesis = true;
    t.synthesis.taper[0] = SWDFT_TAPER_WEIGHTS;
    t.synthesis.weights[0] = weights;
    result r = trip_run(&t, &t.p.desc, t.p.data);
    swdft_plan *plan = trip_plan(&t, &t.p.desc);
    memset(weights, 0, sizeof weights);
    memset(t.gain, 0, t.bins * sizeof *t.gain);
    double complex out[30];
    assert_ok(swdft_execute(plan, t.p.data, out));
    assert_memory_equal(out, r.values, sizeof out);
    swdft_plan_destroy(plan);
    free(r.values);
    trip_free(&t);
}

typedef struct witness {
    reports reports;           /* first, for count_report */
    size_t workers, last_edit; /* which stops */
    atomic_size_t edits, faults;
    atomic_bool busy[3];
} witness;

static int count_edit(void *user, const swdft_batch *batch, void *values)
{
    witness *w = user;
    if (batch->worker >= w->workers || atomic_exchange(&w->busy[batch->worker], true)) {
        w->faults++;
        return 1;
    }
    w->faults += values != batch->values || !batch->count;
    for (size_t i = 0; i < 2 * batch->count; i++)
        w->faults += batch->positions[i] >= t.positions[i % 2];
    w->busy[batch->worker] = false;
    return ++w->edits == w->last_edit;
}

static swdft_status run_watched(const swdft_plan *plan, void *out, witness *w)
{
    w->reports.caller = pthread_self();
    w->workers = layout_of(plan).workers;
    assert_true(w->workers <= COUNT(w->busy));
    const swdft_job job = {sizeof job, .out = out, .progress = count_report, .user = w,
                           .edit = t.kind == SWDFT_RULE_EDIT ? count_edit : NULL};
    const swdft_status status = swdft_run(plan, trip_input(&t), &job);
    assert_int_equal(w->faults + w->reports.faults, 0);
    return status;
}

static void callbacks_report_and_stop(void **state)
{
    (void)state;
    static const int kinds[] = {INVERSE, SWDFT_RULE_THRESHOLD, SWDFT_RULE_EDIT};
    for (size_t i = 0; i < COUNT(kinds); i++) {
        const size_t side = kinds[i] == INVERSE ? 150 : 500;
        seed(i);
        trip_open(&t,
                  (swdft_desc){.rank = 2,
                               .shape = {side, side},
                               .window = {16, 16},
                               .type = SWDFT_FLOAT32,
                               .onesided = 1},
                  kinds[i]);
        float *first = allocate(t.samples * sizeof *first),
              *out = allocate(t.samples * sizeof *out);
        for (t.p.desc.threads = 1; t.p.desc.threads <= 3; t.p.desc.threads += 2) {
            swdft_plan *plan = trip_plan(&t, &t.p.desc);
            witness all = {0}, by_progress = {.reports.last = 1}, by_edit = {.last_edit = 2},
                    again = {0};
            assert_ok(run_watched(plan, first, &all));
            assert_near(all.reports.fraction, 1, 0);
            if (kinds[i] != INVERSE && t.p.desc.threads == 1)
                assert_true(all.reports.count > 2);
            assert_int_equal(run_watched(plan, out, &by_progress), SWDFT_STOPPED);
            assert_int_equal(by_progress.reports.count, 1);
            if (kinds[i] == SWDFT_RULE_EDIT) {
                assert_int_equal(run_watched(plan, out, &by_edit), SWDFT_STOPPED);
                assert_true(by_edit.reports.fraction < 1);
                if (t.p.desc.threads == 1)
                    assert_int_equal(by_edit.edits, 2);
            }
            assert_ok(run_watched(plan, out, &again));
            assert_memory_equal(out, first, t.samples * sizeof *out);
            swdft_plan_destroy(plan);
        }
        free(first);
        free(out);
        trip_free(&t);
    }
}

static int stop_at_first_news(void *user, double fraction)
{
    return (*(double *)user = fraction) > 0;
}

/* One task holds all the windows here, and the callback must not have to wait for its end. */
static void long_windows_report_early(void **state)
{
    (void)state;
    static float samples[30000], out[COUNT(samples)];
    static const size_t windows[] = {4096, 4099, 16384};
    for (size_t i = 0; i < COUNT(windows); i++) {
        const swdft_desc d = {sizeof d,
                              1,
                              {COUNT(samples)},
                              .window = {windows[i]},
                              .taper = {SWDFT_TAPER_HANN},
                              .type = SWDFT_FLOAT32,
                              .threads = 1};
        const swdft_rule rule = {sizeof rule, .kind = SWDFT_RULE_DENOISE};
        double fraction = 1;
        const swdft_job job = {sizeof job, .out = out, .progress = stop_at_first_news,
                               .user = &fraction};
        swdft_plan *plan;
        assert_ok(swdft_plan_filter(&plan, &d, &rule, NULL));
        assert_int_equal(swdft_run(plan, samples, &job), SWDFT_STOPPED);
        assert_true(fraction < 0.02);
        swdft_plan_destroy(plan);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(options_that_cannot_be_undone),
        cmocka_unit_test(bad_descriptions_and_synthesis_tapers),
        cmocka_unit_test(bad_rules),
        cmocka_unit_test(bad_calls),
        cmocka_unit_test(a_plan_keeps_its_own_gains_and_weights),
        cmocka_unit_test(callbacks_report_and_stop),

        cmocka_unit_test(long_windows_report_early),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
