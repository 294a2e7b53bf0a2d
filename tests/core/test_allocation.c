/* Fails each allocation in turn. The linker sends the static library's calls here. */
#include "trip.h"

#include <stdatomic.h>
#include <sys/mman.h>

void *__real_calloc(size_t count, size_t size);
void __real_free(void *memory);
void *__real_mmap64(void *at, size_t bytes, int protection, int flags, int file, off_t offset);
int __real_munmap(void *at, size_t bytes);

static atomic_long attempts, live;
static long doomed = -1;

void *__wrap_calloc(size_t count, size_t size)
{
    if (attempts++ == doomed)
        return NULL;
    live++;
    return __real_calloc(count, size);
}

void __wrap_free(void *memory)
{
    live -= memory != NULL;
    __real_free(memory);
}

void *__wrap_mmap64(void *at, size_t bytes, int protection, int flags, int file, off_t offset)
{
    if (attempts++ == doomed)
        return MAP_FAILED; // NOLINT(performance-no-int-to-ptr)
    live++;
    return __real_mmap64(at, bytes, protection, flags, file, offset);
}

int __wrap_munmap(void *at, size_t bytes)
{
    live--;
    return __real_munmap(at, bytes);
}

static int ignore(void *user, const swdft_batch *batch)
{
    *(size_t *)user += batch->count;
    return 0;
}

/* Takes the outcome of planning, and destroys the plan. */
static swdft_status execute_twice(const problem *p, swdft_plan *plan, swdft_status status)
{
    void *out = NULL;
    if (!status)
        status = swdft_alloc_output(plan, &out);
    if (!status)
        status = swdft_execute(plan, p->data, out);
    const long before = attempts;
    if (!status)
        assert_ok(swdft_execute(plan, p->data, out));
    assert_int_equal(attempts, before);
    swdft_plan_destroy(plan);
    swdft_free(out);
    return status;
}

static swdft_status run_batch(const void *subject)
{
    const problem *p = subject;
    swdft_plan *plan;
    const swdft_status status = swdft_plan_create(&plan, &p->desc);
    return execute_twice(p, plan, status);
}

static swdft_status run_average(const void *subject)
{
    const problem *p = subject;
    swdft_plan *plan;
    const swdft_status status = swdft_plan_average(&plan, &p->desc, 0);
    return execute_twice(p, plan, status);
}

static swdft_status run_stream(const void *subject)
{
    const problem *p = subject;
    swdft_stream *stream;
    size_t windows = 0;
    const swdft_status status = swdft_stream_create(&stream, &p->desc, ignore, &windows);
    const long before = attempts;
    if (!status) {
        assert_ok(swdft_stream_push(stream, p->data, p->desc.shape[0]));
        assert_ok(swdft_stream_flush(stream));
        assert_true(windows > 0);
    }
    assert_int_equal(attempts, before);
    swdft_stream_destroy(stream);
    return status;
}

static swdft_status run_trip(const void *subject)
{
    const trip *t = subject;
    swdft_plan *plan;
    swdft_job job = trip_job(t);
    swdft_status status = trip_try_plan(t, &t->p.desc, &plan);
    if (!status)
        status = swdft_alloc_output(plan, &job.out);
    if (!status)
        status = swdft_run(plan, trip_input(t), &job);
    const long before = attempts;
    if (!status)
        assert_ok(swdft_run(plan, trip_input(t), &job));
    assert_int_equal(attempts, before);
    swdft_plan_destroy(plan);
    swdft_free(job.out);
    return status;
}

static int ignore_slices(void *user, const swdft_batch *batch)
{
    (void)user, (void)batch;
    return 0;
}

static swdft_status run_live(const void *subject)
{
    const trip *t = subject;
    swdft_stream *stream;
    swdft_job job = trip_job(t);
    job.visit = ignore_slices;
    const swdft_status status =
        swdft_stream_create_filter(&stream, &t->p.desc, &t->rule, NULL, &job);
    const long before = attempts;
    if (!status) {
        assert_ok(swdft_stream_push(stream, t->p.data, t->p.desc.shape[0]));
        assert_ok(swdft_stream_flush(stream));
    }
    assert_int_equal(attempts, before);
    swdft_stream_destroy(stream);
    return status;
}

static void fail_each(const void *subject, swdft_status (*run)(const void *))
{
    for (long turn = 0;; turn++) {
        attempts = live = 0;
        doomed = turn;
        const swdft_status status = run(subject);
        doomed = -1;
        assert_int_equal(live, 0);
        if (attempts <= turn) {
            assert_ok(status);
            assert_true(turn > 4);
            return;
        }
        assert_int_equal(status, SWDFT_ERROR_MEMORY);
        assert_non_null(strstr(swdft_last_error(), "cannot allocate"));
        assert_null(strstr(swdft_last_error(), " 0 bytes"));
    }
}

static void every_failure_returns_a_status_and_leaks_nothing(void **state)
{
    (void)state;
    static problem p;
    static const double chosen[] = {0.1, 0.2}, edges[] = {0, 0.2, 0.4};
    static const swdft_feature features[] = {
        {.size = sizeof *features},
        {sizeof *features, .kind = SWDFT_FEATURE_ENTROPY},
        {sizeof *features, SWDFT_FEATURE_RINGS, .edges = edges, .edge_count = COUNT(edges)}};
    const swdft_desc descs[] = {
        {.rank = 2,
         .shape = {60, 60},
         .window = {32, 32},
         .threads = 3,
         .schedule = SWDFT_SCHEDULE_WHOLE},
        {.rank = 2, .shape = {140, 140}, .window = {128, 128}, .threads = 2},
        {.rank = 1, .shape = {1100}, .window = {1009}, .method = {SWDFT_METHOD_DIRECT}},
        {.rank = 3,
         .shape = {9, 9, 30},
         .window = {5, 7, 15},
         .frequencies = {chosen},
         .frequency_count = {2},
         .taper = {SWDFT_TAPER_HANN, SWDFT_TAPER_HANN},
         .method = {SWDFT_METHOD_SCAN, SWDFT_METHOD_TREE},
         .detrend = SWDFT_DETREND_MEAN,
         .features = features,
         .feature_count = COUNT(features)},
        {.rank = 2,
         .shape = {9, 30},
         .window = {5, 8},
         .taper = {SWDFT_TAPER_KAISER, SWDFT_TAPER_FLATTOP},
         .type = SWDFT_FLOAT32,
         .detrend = SWDFT_DETREND_LINEAR,
         .phase_origin = SWDFT_PHASE_CENTER},
    };
    for (size_t i = 0; i < COUNT(descs); i++) {
        p.desc = descs[i];
        problem_fill(&p, false);
        fail_each(&p, run_batch);
        p.desc.schedule = SWDFT_SCHEDULE_TILED;
        fail_each(&p, run_stream);
        p.desc.feature_count = 0;
        fail_each(&p, run_average);
        problem_free(&p);
    }
}

static void the_same_holds_for_synthesis(void **state)
{
    (void)state;
    static trip t;
    static const double chosen[] = {0.1, 0.2, 0.3};
    const swdft_desc descs[] = {
        {.rank = 2, .shape = {70, 90}, .window = {16, 16}, .type = SWDFT_FLOAT32, .threads = 3},
        {.rank = 1, .shape = {300}, .window = {263}, .method = {SWDFT_METHOD_DIRECT}},
        {.rank = 3,
         .shape = {7, 9, 20},
         .window = {5, 7, 15},
         .hop = {1, 1, 4},
         .frequencies = {chosen},
         .frequency_count = {3},
         .pad = {SWDFT_PAD_NONE, SWDFT_PAD_NONE, SWDFT_PAD_REFLECT},
         .taper = {SWDFT_TAPER_HANN, SWDFT_TAPER_HANN},
         .method = {SWDFT_METHOD_SCAN, SWDFT_METHOD_TREE},
         .detrend = SWDFT_DETREND_LINEAR,
         .phase_origin = SWDFT_PHASE_CENTER},
    };
    for (size_t i = 0; i < COUNT(descs); i++) {
        for (int kind = INVERSE; kind <= SWDFT_RULE_EDIT; kind++) {
            seed(i);
            trip_open(&t, descs[i], kind);
            t.synthesis.taper[0] = SWDFT_TAPER_HAMMING;
            t.own_synthesis = kind % 2;
            t.rule.sigma = 0;
            fail_each(&t, run_trip);
            t.rule.normalize = 1;
            if (kind == SWDFT_RULE_DENOISE)
                trip_estimate_sigmas(&t);
            if (kind >= SWDFT_RULE_GOLDSTEIN)
                fail_each(&t, run_live);
            trip_free(&t);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_failure_returns_a_status_and_leaks_nothing),
        cmocka_unit_test(the_same_holds_for_synthesis),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
