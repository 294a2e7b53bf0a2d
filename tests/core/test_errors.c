/* Foolish arguments get a status, and a message that names the cause. */
#include "support.h"

/* An 8x9 array with a 4x5 window, after the given change. */
#define REFUSED_BY(call, status, words, change)                                                    \
    do {                                                                                           \
        swdft_feature f = {.size = sizeof f};                                                      \
        swdft_desc d = {sizeof d, 2, {8, 9}, {4, 5}, .features = &f};                              \
        swdft_plan *plan = (swdft_plan *)&d;                                                       \
        (change);                                                                                  \
        assert_fails(call, status, words);                                                         \
        assert_null(plan);                                                                         \
    } while (0)
#define REFUSED(status, ...)                                                                       \
    REFUSED_BY(swdft_plan_create(&plan, &d), SWDFT_ERROR_##status, __VA_ARGS__)
#define NO_AVERAGE(kept, status, ...)                                                              \
    REFUSED_BY(swdft_plan_average(&plan, &d, kept), SWDFT_ERROR_##status, __VA_ARGS__)

static const double list[] = {0.1, 0.2, 0.3, NAN, 0.5};

static void bad_sizes(void **state)
{
    (void)state;
    static const ptrdiff_t odd[] = {16, 3}, huge[] = {PTRDIFF_MIN, 16};
    REFUSED(ARGUMENT, "axis 1: the window (10) is larger than the array (9)", d.window[1] = 10);
    REFUSED(ARGUMENT, "axis 0: the array's length is 0", d.shape[0] = 0);
    REFUSED(ARGUMENT, "axis 1: the window's length is 0", d.window[1] = 0);
    REFUSED(ARGUMENT, "rank is 0", d.rank = 0);
    REFUSED(ARGUMENT, "rank is 9", d.rank = 9);
    REFUSED(ARGUMENT, "desc.size is 0", d.size = 0);
    REFUSED(ARGUMENT, "axis 1: the stride (3 bytes)", d.strides = odd);
    REFUSED(OVERFLOW, "the input", d.strides = huge);
    REFUSED(OVERFLOW, "axis 0", d.shape[0] = SIZE_MAX);
    REFUSED(OVERFLOW, "axis 1", d.origin[1] = SIZE_MAX);
    REFUSED(OVERFLOW, "axis 1", d.nfft[1] = SIZE_MAX);
    REFUSED(OVERFLOW, "4294967296x4294967296", d.shape[0] = d.shape[1] = (size_t)1 << 32);
    REFUSED(OVERFLOW, "the output", d.shape[0] = d.shape[1] = (size_t)1 << 29);
    REFUSED(OVERFLOW, "bins", d.nfft[0] = d.nfft[1] = (size_t)1 << 32);
    NO_AVERAGE(0, MEMORY, "tables",
               (d.shape[1] = d.window[1] = (size_t)1 << 50, d.scaling = SWDFT_SCALING_DENSITY));
    REFUSED(MEMORY, "tables",
            (d.shape[1] = d.window[1] = (size_t)1 << 50, d.frequencies[1] = list,
             d.frequency_count[1] = 1, d.feature_count = 1));
    NO_AVERAGE(0, MEMORY, "tables",
               (d.shape[1] = d.window[1] = (size_t)1 << 50, d.frequencies[1] = list,
                d.frequency_count[1] = 1));
}

/* No machine has the memory. Planning would take hours before an allocation said so. */
static void hopeless_sizes_are_refused_before_any_table(void **state)
{
    (void)state;
    const size_t vast = (size_t)1 << 46, wide = (size_t)1 << 24;
    const swdft_rule rule = {sizeof rule, SWDFT_RULE_THRESHOLD, .threshold = 1};
    REFUSED(MEMORY, "can have; lower nfft (70368744177664)", d.nfft[1] = vast);
    REFUSED(MEMORY, "can have; lower nfft (16777216)", d.nfft[0] = d.nfft[1] = wide);
    NO_AVERAGE(0, MEMORY, "can have; lower nfft", d.nfft[0] = d.nfft[1] = wide);
    REFUSED(MEMORY, "can have; use a window shorter than 70368744177664",
            (d.window[0] = vast, d.pad[0] = SWDFT_PAD_ZERO, d.feature_count = 1));
    REFUSED(MEMORY, "can have; choose fewer frequencies than 3",
            (d.window[0] = vast, d.pad[0] = SWDFT_PAD_ZERO, d.frequencies[0] = list,
             d.frequency_count[0] = 3));
    REFUSED_BY(swdft_plan_filter(&plan, &d, &rule, NULL), SWDFT_ERROR_MEMORY,
               "can have; lower nfft", d.nfft[0] = vast);
    REFUSED_BY(swdft_plan_inverse(&plan, &d, NULL), SWDFT_ERROR_MEMORY, "can have; lower nfft",
               d.nfft[0] = vast);
}

static void total_power_takes_any_nfft(void **state)
{
    (void)state;
    static const double x[] = {1, 2, 2};
    const swdft_feature power = {sizeof power, .kind = SWDFT_FEATURE_POWER};
    const size_t nfft = (size_t)1 << 46;
    const result r = transform(&(swdft_desc){sizeof(swdft_desc),
                                             1,
                                             {3},
                                             {3},
                                             .nfft = {nfft},
                                             .type = SWDFT_FLOAT64,
                                             .features = &power,
                                             .feature_count = 1},
                               x);
    assert_near(creall(value_get(r.values, SWDFT_FLOAT64, 0)) / (long double)nfft, 9, 1e-14);
    free(r.values);
}

static void meaningless_options(void **state)
{
    (void)state;
    REFUSED(ARGUMENT, "onesided needs real input", d.onesided = 1);
    REFUSED(ARGUMENT, "channel_axes (2)", d.channel_axes = 2);
    REFUSED(ARGUMENT, "axis 1: one of channel_axes", d.channel_axes = 1);
    REFUSED(ARGUMENT, "axis 0: onesided halves a grid",
            (d.type = SWDFT_UINT8, d.onesided = 1, d.channel_axes = d.window[1] = 1,
             d.frequencies[0] = list, d.frequency_count[0] = 1));
    REFUSED(ARGUMENT, "axis 1: nfft (4) is below the window (5)", d.nfft[1] = 4);
    REFUSED(ARGUMENT, "not both",
            (d.nfft[0] = 8, d.frequencies[0] = list, d.frequency_count[0] = 2));
    REFUSED(ARGUMENT, "empty", d.frequencies[0] = list);
    REFUSED(NULL, "frequencies", d.frequency_count[0] = 2);
    REFUSED(ARGUMENT, "entry 3 of frequencies",
            (d.frequencies[0] = list, d.frequency_count[0] = 5));
    REFUSED(
        ARGUMENT, "chosen frequencies",
        (d.type = SWDFT_UINT8, d.onesided = 1, d.frequencies[1] = list, d.frequency_count[1] = 1));
    REFUSED(ARGUMENT, "positive sigma", d.taper[0] = SWDFT_TAPER_GAUSSIAN);
    REFUSED(ARGUMENT, "not gaussian", d.sigma[0] = 2);
    REFUSED(NULL, "weights", d.taper[0] = SWDFT_TAPER_WEIGHTS);
    REFUSED(ARGUMENT, "weights are set", d.weights[0] = list);
    REFUSED(ARGUMENT, "entry 3", (d.taper[0] = SWDFT_TAPER_WEIGHTS, d.weights[0] = list));
    REFUSED(ARGUMENT, "tree method: its nfft", (d.method[0] = SWDFT_METHOD_TREE, d.nfft[0] = 8));
    REFUSED(ARGUMENT, "prime factor",
            (d.method[0] = SWDFT_METHOD_TREE, d.shape[0] = d.window[0] = 131));
    REFUSED(ARGUMENT, "scan method",
            (d.method[0] = SWDFT_METHOD_SCAN, d.taper[0] = SWDFT_TAPER_GAUSSIAN, d.sigma[0] = 1));
    REFUSED(ARGUMENT, "origin", (d.origin[0] = 1, d.pad[0] = SWDFT_PAD_EDGE));
    REFUSED(ARGUMENT, "unknown type 10", d.type = (swdft_type)10);
    REFUSED(ARGUMENT, "unknown norm -1", d.norm = (swdft_norm)-1);
    REFUSED(ARGUMENT, "unknown pad 5", d.pad[1] = (swdft_pad)5);
    REFUSED(ARGUMENT, "unknown taper 14", d.taper[1] = (swdft_taper)14);
    REFUSED(ARGUMENT, "unknown detrend 3", d.detrend = (swdft_detrend)3);
    REFUSED(ARGUMENT, "unknown scaling 3", d.scaling = (swdft_scaling)3);
    REFUSED(ARGUMENT, "unknown phase_origin 2", d.phase_origin = (swdft_phase_origin)2);
    REFUSED(ARGUMENT, "unknown method 4", d.method[1] = (swdft_method)4);
    REFUSED(ARGUMENT, "SWDFT_ISA is \"mmx\"", setenv("SWDFT_ISA", "mmx", 1));
    unsetenv("SWDFT_ISA");
    REFUSED(ARGUMENT, "SWDFT_STORES is \"fast\"", setenv("SWDFT_STORES", "fast", 1));
    unsetenv("SWDFT_STORES");
    REFUSED(ARGUMENT, "SWDFT_BUNDLES is \"2\"", setenv("SWDFT_BUNDLES", "2", 1));
    unsetenv("SWDFT_BUNDLES");
}

static void meaningless_taper_parameters(void **state)
{
    (void)state;
    static const double alphas[] = {-0.1, 1.1, NAN}, betas[] = {-1, 701, NAN};
    for (size_t i = 0; i < COUNT(alphas); i++) {
        REFUSED(ARGUMENT, "axis 1: a tukey taper needs an alpha",
                (d.taper[1] = SWDFT_TAPER_TUKEY, d.taper_parameter[1] = alphas[i]));
        REFUSED(ARGUMENT, "axis 1: a kaiser taper needs a beta",
                (d.taper[1] = SWDFT_TAPER_KAISER, d.taper_parameter[1] = betas[i]));
    }
    REFUSED(ARGUMENT, "taper_parameter (2)", d.taper_parameter[0] = 2);
    for (swdft_taper taper = SWDFT_TAPER_BARTLETT; taper <= SWDFT_TAPER_KAISER; taper++)
        if (!has_taps(taper))
            REFUSED(ARGUMENT, "cosine sum", (d.method[0] = SWDFT_METHOD_TREE, d.taper[0] = taper));
}

static void meaningless_units(void **state)
{
    (void)state;
    static const double spacings[] = {-1, NAN, INFINITY, 0.9e-30, 1.1e30};
    static const double balanced[] = {1, -1, 2, -2}, zeros[4], vast = 1e300;
    for (size_t i = 0; i < COUNT(spacings); i++)
        REFUSED(ARGUMENT, "axis 1: the spacing", d.spacing[1] = spacings[i]);
    swdft_plan_destroy(
        plan_of(&(swdft_desc){sizeof(swdft_desc), 2, {8, 9}, {4, 5}, .spacing = {1e-30, 1e30}}));
    REFUSED(ARGUMENT, "entry 0 of frequencies",
            (d.frequencies[0] = &vast, d.frequency_count[0] = 1, d.spacing[0] = 1e20));
    for (swdft_scaling s = SWDFT_SCALING_DENSITY; s <= SWDFT_SCALING_SPECTRUM; s++) {
        REFUSED(ARGUMENT, "for powers", d.scaling = s);
        REFUSED(ARGUMENT, "for powers", (d.scaling = s, d.output = SWDFT_OUTPUT_MAGNITUDE));
        REFUSED(ARGUMENT, "for powers", (d.scaling = s, d.output = SWDFT_OUTPUT_PHASE));
        REFUSED(ARGUMENT, "scaling and norm",
                (d.scaling = s, d.output = SWDFT_OUTPUT_POWER, d.norm = SWDFT_NORM_ORTHO));
        REFUSED(ARGUMENT, "sum of the taper's",
                (d.scaling = s, d.output = SWDFT_OUTPUT_POWER, d.taper[0] = SWDFT_TAPER_WEIGHTS,
                 d.weights[0] = s == SWDFT_SCALING_DENSITY ? zeros : balanced));
    }
}

#define NO_RINGS(status, words, list, count)                                                       \
    REFUSED_BY(swdft_plan_create(&plan, &d), SWDFT_ERROR_##status, words,                          \
               (d.feature_count = 1, f.kind = SWDFT_FEATURE_RINGS, f.edges = (list),               \
                f.edge_count = (count)))

static void meaningless_rings(void **state)
{
    (void)state;
    static const double edges[] = {-0.1, 0.1, 0.1, 0.05, 8, 12};
    NO_RINGS(ARGUMENT, "two or more edges, not 0", NULL, 0);
    NO_RINGS(ARGUMENT, "two or more edges, not 1", list, 1);
    NO_RINGS(NULL, "edges", NULL, 2);
    NO_RINGS(ARGUMENT, "entry 3 is nan", list, 5);
    NO_RINGS(ARGUMENT, "entry 0 is -0.1", edges, 2);
    NO_RINGS(ARGUMENT, "entry 1 is 0.1", edges + 1, 2);
    NO_RINGS(ARGUMENT, "entry 1 is 0.05", edges + 2, 2);
    NO_RINGS(ARGUMENT, "edges 8 to 12", edges + 4, 2);
}

static void meaningless_features(void **state)
{
    (void)state;
    REFUSED(NULL, "features", (d.feature_count = 1, d.features = NULL));
    REFUSED(ARGUMENT, "feature.size is 0", (d.feature_count = 1, f.size = 0));
    REFUSED(ARGUMENT, "unknown kind 14", (d.feature_count = 1, f.kind = (swdft_feature_kind)14));
    REFUSED(ARGUMENT, "output", (d.feature_count = 1, d.output = SWDFT_OUTPUT_DB));
    REFUSED(ARGUMENT, "no range",
            (d.feature_count = 1, f.min_frequency = 0.3, f.max_frequency = 0.2));
    REFUSED(ARGUMENT, "no bin", (d.feature_count = 1, f.max_frequency = 0.01));
    REFUSED(ARGUMENT, "sector", (d.feature_count = 1, f.sector_width = NAN));
    REFUSED(ARGUMENT, "two windowed axes",
            (d.feature_count = 1, d.window[0] = 1, f.kind = SWDFT_FEATURE_ORIENTATION));
}

/* A copy of a struct's first bytes, which says that it has no more. Reading on would fault. */
static fenced cut_short(const void *whole, size_t size, size_t count, size_t stride)
{
    const fenced f = fence(count * size, true);
    for (size_t i = 0; i < count; i++) {
        memcpy(f.start + i * size, (const char *)whole + i * stride, size);
        memcpy(f.start + i * size, &size, sizeof size);
    }
    return f;
}

static void check_same_output(swdft_plan *now, swdft_plan *then, const void *in, size_t job_size)
{
    const size_t bytes = layout_of(now).output_bytes;
    char *out = allocate(2 * bytes);
    const fenced job = cut_short(&(swdft_job){.out = out + bytes}, job_size, 1, 0);
    assert_int_equal(layout_of(then).output_bytes, bytes);
    assert_ok(swdft_execute(now, in, out));
    assert_ok(swdft_run(then, in, (void *)job.start));
    assert_memory_equal(out, out + bytes, bytes);
    fenced_free(job);
    free(out);
    swdft_plan_destroy(now);
    swdft_plan_destroy(then);
}

static void an_older_callers_structs_mean_what_they_did(void **state)
{
    (void)state;
    static problem p;
    p.desc =
        (swdft_desc){.rank = 2, .shape = {8, 9}, .window = {4, 5}, .detrend = SWDFT_DETREND_MEAN};
    const swdft_feature features[] = {{sizeof *features, .kind = SWDFT_FEATURE_PEAK_PHASE},
                                      {sizeof *features, .kind = SWDFT_FEATURE_CENTROID}};
    const swdft_synthesis s = {sizeof s, .taper = {SWDFT_TAPER_HAMMING}};
    const swdft_rule rule = {sizeof rule, SWDFT_RULE_THRESHOLD, .threshold = 2};
    problem_fill(&p, false);
    const fenced desc = cut_short(&p.desc, offsetof(swdft_desc, spacing), 1, 0),
                 tapers = cut_short(&s, offsetof(swdft_synthesis, taper_parameter), 1, 0),
                 kinds = cut_short(features, offsetof(swdft_feature, edges), 2, sizeof *features);
    swdft_desc *old = (void *)desc.start;
    swdft_plan *now, *then;
    assert_ok(swdft_plan_filter(&now, &p.desc, &rule, &s));
    assert_ok(swdft_plan_filter(&then, old, &rule, (void *)tapers.start));
    check_same_output(now, then, p.data, offsetof(swdft_job, counts));
    assert_ok(swdft_plan_average(&now, &p.desc, 0));
    assert_ok(swdft_plan_average(&then, old, 0));
    check_same_output(now, then, p.data, offsetof(swdft_job, counts));
    p.desc.features = features;
    old->features = (void *)kinds.start;
    p.desc.feature_count = old->feature_count = COUNT(features);
    check_same_output(plan_of(&p.desc), plan_of(old), p.data, offsetof(swdft_job, edit));
    fenced_free(desc);
    fenced_free(tapers);
    fenced_free(kinds);
    problem_free(&p);
}

static void a_newer_callers_struct_works_while_its_new_fields_are_zero(void **state)
{
    (void)state;
    struct {
        swdft_desc known;
        size_t added;
    } newer = {{.size = sizeof newer, .rank = 1, .shape = {8}, .window = {4}}, 0};
    swdft_plan *plan = plan_of(&newer.known);
    assert_int_equal(layout_of(plan).output_bytes, 5 * 4 * 16);
    swdft_plan_destroy(plan);
    newer.added = 1;
    assert_fails(swdft_plan_create(&plan, &newer.known), SWDFT_ERROR_ARGUMENT, "does not have");
}

static int stop(void *user, const swdft_batch *batch)
{
    (void)batch;
    return ++*(int *)user;
}

static void bad_executions(void **state)
{
    (void)state;
    static double complex memory[1000];
    double complex *in = memory + 400, *out = in + 16; /* 16 samples give 36 values */
    swdft_plan *plan;
    assert_fails(swdft_plan_2d(NULL, 4, 4, 2, 2), SWDFT_ERROR_NULL, "plan");
    assert_fails(swdft_plan_create(&plan, NULL), SWDFT_ERROR_NULL, "desc");
    assert_ok(swdft_plan_2d(&plan, 4, 4, 2, 2));
    assert_fails(swdft_execute(NULL, in, out), SWDFT_ERROR_NULL, "plan");
    assert_fails(swdft_execute(plan, NULL, out), SWDFT_ERROR_NULL, "in");
    assert_fails(swdft_execute(plan, in, NULL), SWDFT_ERROR_NULL, "out");
    assert_fails(swdft_run(plan, in, NULL), SWDFT_ERROR_NULL, "job");
    assert_fails(swdft_execute(plan, in, (char *)out + 4), SWDFT_ERROR_ARGUMENT, "aligned");
    assert_fails(swdft_execute(plan, in, out - 1), SWDFT_ERROR_OVERLAP, "overlap");
    assert_fails(swdft_execute(plan, in, in - 35), SWDFT_ERROR_OVERLAP, "overlap");
    assert_ok(swdft_execute(plan, in, out));
    assert_ok(swdft_execute(plan, in, in - 36));
    swdft_job job = {sizeof job, .first = {0, 1}, .count = {0, 3}, .out = out};
    assert_fails(swdft_run(plan, in, &job), SWDFT_ERROR_ARGUMENT,
                 "axis 1: the region (first 1, count 3)");
    job = (swdft_job){sizeof job, .out = out, .visit = stop};
    assert_fails(swdft_run(plan, in, &job), SWDFT_ERROR_ARGUMENT, "both");
    assert_fails(swdft_plan_layout(plan, &(swdft_layout){0}), SWDFT_ERROR_ARGUMENT, "layout.size");
    assert_fails(swdft_plan_frequencies(plan, 2, (double *)out), SWDFT_ERROR_ARGUMENT, "no axis 2");
    assert_fails(swdft_plan_coordinates(plan, 0, NULL), SWDFT_ERROR_NULL, "out");
    assert_fails(swdft_alloc_output(plan, NULL), SWDFT_ERROR_NULL, "out");
    swdft_plan_destroy(plan);

    static const ptrdiff_t backwards[] = {-16};
    plan = plan_of(&(swdft_desc){sizeof(swdft_desc), 1, {16}, {16}, .strides = backwards});
    assert_fails(swdft_execute(plan, in, in - 30), SWDFT_ERROR_OVERLAP, "overlap");
    assert_ok(swdft_execute(plan, in, in + 1));
    swdft_plan_destroy(plan);

    void *vast;
    assert_ok(swdft_plan_2d(&plan, 1 << 22, 1 << 22, 64, 64));
    assert_fails(swdft_alloc_output(plan, &vast), SWDFT_ERROR_MEMORY, "bytes for the output");
    assert_null(vast);
    swdft_plan_destroy(plan);
}

static void bad_averages(void **state)
{
    (void)state;
    NO_AVERAGE(0, ARGUMENT, "desc.size is 0", d.size = 0);
    NO_AVERAGE(0, ARGUMENT, "features", d.feature_count = 1);
    NO_AVERAGE(0, ARGUMENT, "power or db", d.output = SWDFT_OUTPUT_MAGNITUDE);
    NO_AVERAGE(0, ARGUMENT, "power or db", d.output = SWDFT_OUTPUT_PHASE);
    NO_AVERAGE(0, ARGUMENT, "unknown output 5", d.output = (swdft_output)5);
    NO_AVERAGE(2, ARGUMENT, "axis 1: only a batch axis", d.window[0] = 1);
    NO_AVERAGE(1, ARGUMENT, "axis 0: only a batch axis", (d.window[0] = 1, d.nfft[0] = 2));
    NO_AVERAGE(3, ARGUMENT, "the rank is 2", d.window[0] = d.window[1] = 1);
    NO_AVERAGE(SIZE_MAX, ARGUMENT, "the rank is 2", d.window[0] = d.window[1] = 1);
    static const ptrdiff_t still[2];
    NO_AVERAGE(0, OVERFLOW, "positions",
               (d.strides = still, d.shape[0] = d.shape[1] = (size_t)1 << 33));

    static double memory[100];
    double *in = memory + 50; /* 8 samples give 4 means */
    const swdft_desc d = {sizeof d, 1, {8}, {4}, .type = SWDFT_FLOAT64};
    size_t count;
    swdft_plan *plan;
    assert_fails(swdft_plan_average(NULL, &d, 0), SWDFT_ERROR_NULL, "plan");
    assert_fails(swdft_plan_average(&plan, NULL, 0), SWDFT_ERROR_NULL, "desc");
    assert_ok(swdft_plan_average(&plan, &d, 0));
    assert_fails(swdft_execute(plan, in, NULL), SWDFT_ERROR_NULL, "out");
    assert_fails(swdft_execute(plan, in, in - 3), SWDFT_ERROR_OVERLAP, "overlap");
    assert_ok(swdft_execute(plan, in, in - 4));
    swdft_job job = {sizeof job, .visit = stop};
    assert_fails(swdft_run(plan, in, &job), SWDFT_ERROR_ARGUMENT, "visit");
    job = (swdft_job){sizeof job, .first = {5}, .out = memory, .counts = &count};
    assert_fails(swdft_run(plan, in, &job), SWDFT_ERROR_ARGUMENT, "axis 0: the region");
    swdft_plan_destroy(plan);
    plan = plan_of(&d);
    job.first[0] = 0;
    assert_fails(swdft_run(plan, in, &job), SWDFT_ERROR_ARGUMENT, "not an average");
    swdft_plan_destroy(plan);
}

static void bad_streams(void **state)
{
    (void)state;
    static const double complex x[8];
    int calls = 0;
    swdft_stream *stream;
    swdft_desc d = {sizeof d, 1, .window = {4}, .pad = {SWDFT_PAD_WRAP}};
    assert_fails(swdft_stream_create(&stream, &d, stop, &calls), SWDFT_ERROR_ARGUMENT, "wrap");
    d = (swdft_desc){sizeof d, 1, .window = {4}, .schedule = SWDFT_SCHEDULE_WHOLE};
    assert_fails(swdft_stream_create(&stream, &d, stop, &calls), SWDFT_ERROR_ARGUMENT,
                 "whole-array");
    d.schedule = SWDFT_SCHEDULE_TILED;
    assert_fails(swdft_stream_create(&stream, &d, NULL, NULL), SWDFT_ERROR_NULL, "visit");
    assert_ok(swdft_stream_create(&stream, &d, stop, &calls));
    assert_fails(swdft_stream_push(stream, NULL, 1), SWDFT_ERROR_NULL, "slices");
    assert_fails(swdft_stream_push(stream, x, SIZE_MAX), SWDFT_ERROR_OVERFLOW, "overflow");
    assert_fails(swdft_stream_push(stream, x, 8), SWDFT_STOPPED, "reset");
    assert_fails(swdft_stream_push(stream, x, 8), SWDFT_STOPPED, "reset");
    assert_fails(swdft_stream_flush(stream), SWDFT_STOPPED, "reset");
    assert_int_equal(calls, 1);
    assert_ok(swdft_stream_reset(stream));
    assert_ok(swdft_stream_push(stream, x, 3));
    swdft_stream_destroy(stream);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_sizes),
        cmocka_unit_test(hopeless_sizes_are_refused_before_any_table),
        cmocka_unit_test(total_power_takes_any_nfft),
        cmocka_unit_test(meaningless_options),
        cmocka_unit_test(meaningless_taper_parameters),
        cmocka_unit_test(meaningless_units),
        cmocka_unit_test(meaningless_rings),
        cmocka_unit_test(meaningless_features),
        cmocka_unit_test(an_older_callers_structs_mean_what_they_did),
        cmocka_unit_test(a_newer_callers_struct_works_while_its_new_fields_are_zero),
        cmocka_unit_test(bad_executions),
        cmocka_unit_test(bad_averages),
        cmocka_unit_test(bad_streams),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
