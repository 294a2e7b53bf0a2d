/* The caller's floating-point environment changes no result, is what its callbacks run in, and is
 * as it was afterwards. */
#include "support.h"

#include <fenv.h>
#include <float.h>
#include <omp.h>
#include <stdatomic.h>
#ifdef __x86_64__
#include <xmmintrin.h>
#endif

enum { THREADS = 3, ROWS = 40, COLUMNS = 700, ROOM = 16 << 20 };

typedef struct setting {
    int rounding, traps, flags;
    bool flush;
} setting;

static const setting usual = {FE_TONEAREST, 0, 0, false};
static const setting unusual[] = {
    {FE_UPWARD, 0, FE_OVERFLOW, false},
    {FE_TOWARDZERO, 0, FE_DIVBYZERO | FE_INEXACT, true},
    {FE_TONEAREST, FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW, 0, false},
    {FE_DOWNWARD, FE_ALL_EXCEPT, 0, true},
};

/* Not every processor can trap. */
static void apply(setting s)
{
    fesetenv(FE_DFL_ENV);
    fesetround(s.rounding);
    feraiseexcept(s.flags);
#if defined(__x86_64__)
    _mm_setcsr((_mm_getcsr() & ~0x8040U) | (s.flush ? 0x8040U : 0));
#elif defined(__aarch64__)
    uint64_t fpcr;
    __asm__ volatile("mrs %0, fpcr" : "=r"(fpcr));
    __asm__ volatile("msr fpcr, %0" : : "r"(fpcr | (uint64_t)s.flush << 24));
#endif
#ifdef __GLIBC__
    feenableexcept(s.traps);
#endif
}

static bool can_trap(void)
{
    bool traps = false;
#ifdef __GLIBC__
    apply(unusual[2]);
    traps = fegetexcept() == unusual[2].traps;
    apply(usual);
#endif
    return traps;
}

/* All modes and flags, in one number. */
static uint64_t environment(void)
{
    uint64_t controls = 0;
#if defined(__x86_64__)
    controls = _mm_getcsr();
#elif defined(__aarch64__)
    __asm__ volatile("mrs %0, fpcr" : "=r"(controls));
#endif
#ifdef __GLIBC__
    controls = controls * 257 + (uint64_t)fegetexcept();
#endif
    return (controls * 257 + (uint64_t)fetestexcept(FE_ALL_EXCEPT)) * 257 + (uint64_t)fegetround();
}

/* Everything that the calls gave. Nothing here may compute, or assert, until the setting is gone.
 */
typedef struct record {
    uint64_t caller;
    atomic_size_t faults, callbacks;
    size_t used, window_bytes;
    char *bytes;
} record;

static void note(record *r, swdft_status status)
{
    r->faults += status || environment() != r->caller;
}

static void *take(record *r, size_t bytes)
{
    if (bytes > ROOM - r->used)
        abort();
    r->used += bytes;
    return r->bytes + r->used - bytes;
}

/* What a callback does to the environment must not reach the library's arithmetic either. */
static int called_back(record *r)
{
    note(r, SWDFT_OK);
    r->callbacks++;
    fesetround(FE_DOWNWARD);
    return 0;
}

static int on_visit(void *user, const swdft_batch *batch)
{
    (void)batch;
    return called_back(user);
}

static int on_progress(void *user, double fraction)
{
    (void)fraction;
    return called_back(user);
}

static int on_edit(void *user, const swdft_batch *batch, void *values)
{
    (void)values;
    return on_visit(user, batch);
}

static int on_stream(void *user, const swdft_batch *batch)
{
    record *r = user;
    const size_t bytes = batch->count * r->window_bytes;
    memcpy(take(r, bytes), batch->values, bytes);
    return called_back(r);
}

static void *run(record *r, swdft_plan *plan, const void *in, swdft_edit_fn edit)
{
    swdft_layout layout = {.size = sizeof layout};
    note(r, swdft_plan_layout(plan, &layout));
    const swdft_job job = {sizeof job, .out = take(r, layout.output_bytes), .progress = on_progress,
                           .user = r, .edit = edit};
    note(r, swdft_run(plan, in, &job));
    swdft_plan_destroy(plan);
    return job.out;
}

static void forwards(record *r, swdft_desc d, const float *in)
{
    static const swdft_feature features[] = {
        {sizeof *features, SWDFT_FEATURE_PEAK_PHASE, .refine = 1},
        {sizeof *features, .kind = SWDFT_FEATURE_ENTROPY}};
    static const swdft_output outputs[] = {SWDFT_OUTPUT_PHASE, SWDFT_OUTPUT_DB,
                                           SWDFT_OUTPUT_COMPLEX};
    for (size_t i = 0; i < COUNT(outputs); i++) {
        swdft_plan *plan;
        void *out;
        d.output = outputs[i];
        d.schedule = i == 1 ? SWDFT_SCHEDULE_WHOLE : SWDFT_SCHEDULE_TILED;
        d.features = features;
        d.feature_count = i == 2 ? COUNT(features) : 0;
        note(r, swdft_plan_create(&plan, &d));
        note(r, swdft_plan_frequencies(plan, 0, take(r, d.window[0] * sizeof(double))));
        note(r, swdft_plan_coordinates(plan, 0, take(r, ROWS * sizeof(double))));
        note(r, swdft_alloc_output(plan, &out));
        swdft_free(out);
        note(r, swdft_run(plan, in, &(swdft_job){sizeof(swdft_job), .visit = on_visit, .user = r}));
        run(r, plan, in, NULL);
    }
}

static void averaged(record *r, swdft_desc d, const float *in)
{
    swdft_plan *plan;
    d.output = SWDFT_OUTPUT_DB;
    /* Work for every thread: after a smaller team, OpenMP would start the others afresh. */
    d.hop[0] = d.hop[1] = 1;
    note(r, swdft_plan_average(&plan, &d, 0));
    run(r, plan, in, NULL);
}

static void there_and_back(record *r, swdft_desc d, const float *in)
{
    swdft_plan *plan;
    note(r, swdft_estimate_noise(&d, in, take(r, sizeof(double))));
    note(r, swdft_plan_create(&plan, &d));
    const void *spectra = run(r, plan, in, NULL);
    note(r, swdft_plan_inverse(&plan, &d, NULL));
    run(r, plan, spectra, NULL);
    for (swdft_rule_kind kind = SWDFT_RULE_DENOISE; kind <= SWDFT_RULE_EDIT; kind++) {
        note(r,
             swdft_plan_filter(&plan, &d, &(swdft_rule){sizeof(swdft_rule), .kind = kind}, NULL));
        run(r, plan, in, kind == SWDFT_RULE_EDIT ? on_edit : NULL);
    }
}

static void streamed(record *r, swdft_desc d, const float *in)
{
    swdft_stream *stream;
    swdft_layout layout = {.size = sizeof layout};
    d.pad[0] = SWDFT_PAD_REFLECT;
    note(r, swdft_stream_create(&stream, &d, on_stream, r));
    note(r, swdft_plan_layout(swdft_stream_plan(stream), &layout));
    r->window_bytes = layout.window_bytes;
    for (size_t row = 0; row < ROWS; row++)
        note(r, swdft_stream_push(stream, in + row * COLUMNS, 1));
    note(r, swdft_stream_flush(stream));
    swdft_stream_destroy(stream);
}

static record record_calls(setting s, size_t threads, const float *in)
{
    const swdft_desc d = {sizeof d,
                          2,
                          {ROWS, COLUMNS},
                          {6, 10},
                          {2, 2},
                          .taper = {SWDFT_TAPER_GAUSSIAN, SWDFT_TAPER_HAMMING},
                          .sigma = {1.3},
                          .type = SWDFT_FLOAT32,
                          .norm = SWDFT_NORM_ORTHO,
                          .threads = threads};
    record r = {.bytes = allocate(ROOM)};
    apply(s);
    r.caller = environment();
    note(&r, swdft_machine_describe() ? SWDFT_OK : SWDFT_ERROR_NULL);
    forwards(&r, d, in);
    averaged(&r, d, in);
    there_and_back(&r, d, in);
    streamed(&r, d, in);
    swdft_plan *refused;
    const swdft_desc bad = {sizeof bad,    1, {8}, {4}, .taper = {SWDFT_TAPER_GAUSSIAN},
                            .sigma = {NAN}};
    note(&r, swdft_plan_create(&refused, &bad) ? SWDFT_OK : SWDFT_ERROR_ARGUMENT);
    apply(usual);
    assert_int_equal(r.faults, 0);
    assert_true(r.callbacks > 0);
    return r;
}

/* Ordinary values, zeros, subnormals, and values whose squares overflow. */
static float *awkward_image(void)
{
    static const double scales[] = {1, 0, 1e-39, 1e30};
    float *in = allocate(sizeof *in * ROWS * COLUMNS);
    seed(1);
    for (size_t i = 0; i < (size_t)ROWS * COLUMNS; i++)
        in[i] = (float)(uniform() * scales[i % COLUMNS / 50 % COUNT(scales)]);
    return in;
}

static void pool_environments(uint64_t seen[THREADS])
{
#pragma omp parallel num_threads(THREADS)
    seen[omp_get_thread_num()] = environment();
}

/* It comes first, so that the library's call is the one that starts OpenMP's threads. */
static void pool_threads_keep_their_environment(void **state)
{
    (void)state;
    float *in = awkward_image();
    uint64_t before[THREADS] = {0}, after[THREADS] = {0};
    free(record_calls(usual, THREADS, in).bytes);
    const uint64_t callers = environment();
    pool_environments(before);
    for (size_t t = 0; t < THREADS; t++)
        assert_true(!before[t] || before[t] == callers);
    free(record_calls(unusual[1], THREADS, in).bytes);
    pool_environments(after);
    /* LLVM's runtime itself hands the modes of the thread that starts a region to the others. */
#ifdef KMP_VERSION_MAJOR
    note_skipped("the environment of idle threads, which LLVM's OpenMP overwrites");
#else
    assert_memory_equal(before, after, sizeof before);
#endif
    free(in);
}

static void results_do_not_depend_on_the_callers_environment(void **state)
{
    (void)state;
    float *in = awkward_image();
    const record expected = record_calls(usual, 1, in);
    for (size_t i = 0; i < 2 * COUNT(unusual); i++) {
        const record got = record_calls(unusual[i / 2], i % 2 ? THREADS : 1, in);
        assert_int_equal(got.used, expected.used);
        assert_int_equal(memcmp(got.bytes, expected.bytes, got.used), 0);
        free(got.bytes);
    }
    free(expected.bytes);
    free(in);
}

static void phases_of_zeros_and_infinity_do_not_trap(void **state)
{
    (void)state;
    enum { LENGTH = 64, WINDOW = 8 };
    const double in[LENGTH] = {[LENGTH - 2] = INFINITY, -INFINITY};
    double out[(LENGTH - WINDOW + 1) * WINDOW];
    swdft_plan *plan = plan_of(&(swdft_desc){sizeof(swdft_desc),
                                             1,
                                             {LENGTH},
                                             {WINDOW},
                                             .type = SWDFT_FLOAT64,
                                             .output = SWDFT_OUTPUT_PHASE});
    if (!can_trap())
        note_skipped("floating-point traps, which cannot be enabled here");
    apply(unusual[2]);
    const swdft_status status = swdft_execute(plan, in, out);
    apply(usual);
    assert_ok(status);
    for (size_t i = 0; i < LENGTH - WINDOW - 1; i++)
        assert_true(out[i * WINDOW] == 0);
    assert_true(isnan(out[COUNT(out) - WINDOW]));
    swdft_plan_destroy(plan);
}

/* The samples are normal, and bin 1 is their difference, which is not. */
static void executions_flush_subnormals_but_planning_does_not(void **state)
{
    (void)state;
    const double in[] = {1, 1.5 * DBL_MIN, DBL_MIN, 1};
    double out[3][2][2];
    swdft_plan *plan =
        plan_of(&(swdft_desc){sizeof(swdft_desc), 1, {4}, {2}, .type = SWDFT_FLOAT64});
    assert_ok(swdft_execute(plan, in, out));
    swdft_plan_destroy(plan);
#if defined(__x86_64__) || defined(__aarch64__)
    assert_true(out[1][1][0] == 0);
#else
    note_skipped("flushing of subnormals, which this architecture is not asked for");
#endif
    const swdft_rule negative = {sizeof negative, SWDFT_RULE_THRESHOLD, .threshold = -DBL_TRUE_MIN};
    const swdft_desc desc = {sizeof desc, 1, {4}, {2}, .type = SWDFT_FLOAT64};
    apply(unusual[1]);
    const swdft_status status = swdft_plan_filter(&plan, &desc, &negative, NULL);
    apply(usual);
    assert_fails(status, SWDFT_ERROR_ARGUMENT, "not negative");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pool_threads_keep_their_environment),
        cmocka_unit_test(results_do_not_depend_on_the_callers_environment),
        cmocka_unit_test(phases_of_zeros_and_infinity_do_not_trap),
        cmocka_unit_test(executions_flush_subnormals_but_planning_does_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
