/* Threads: ours, the caller's, too few and too many. */
#include "support.h"

#include <omp.h>
#include <pthread.h>
#include <stdatomic.h>
#include <time.h>
#include <unistd.h>

enum { CALLERS = 4, FEW_ROWS = 20 /* still work enough for two threads */ };

static problem image;
static result expected;

static int set_up(void **state)
{
    (void)state;
    seed(1);
    image.desc = (swdft_desc){.rank = 2,
                              .shape = {150, 160},
                              .window = {12, 16},
                              .type = SWDFT_FLOAT32,
                              .taper = {SWDFT_TAPER_HANN},
                              .detrend = SWDFT_DETREND_MEAN,
                              .threads = 1};
    problem_fill(&image, false);
    expected = transform(&image.desc, image.data);
    return 0;
}

static int tear_down(void **state)
{
    (void)state;
    free(expected.values);
    problem_free(&image);
    return 0;
}

static swdft_plan *image_plan(size_t threads, swdft_schedule schedule)
{
    swdft_desc d = image.desc;
    d.threads = threads;
    d.schedule = schedule;
    swdft_plan *plan;
    return swdft_plan_create(&plan, &d) ? NULL : plan;
}

/* In the first `rows` of positions. cmocka's assertions belong to the main thread, so other threads
 * only report. */
static bool gives_expected(const swdft_plan *plan, size_t rows)
{
    const size_t bytes = expected.layout.output_bytes / expected.layout.positions[0] * rows;
    swdft_job job = {sizeof job, .count = {rows}};
    const bool same = !swdft_alloc_output(plan, &job.out) && !swdft_run(plan, image.data, &job) &&
                      !memcmp(job.out, expected.values, bytes);
    swdft_free(job.out);
    return same;
}

static void *plan_and_execute(void *shared)
{
    swdft_plan *own = image_plan(2, SWDFT_SCHEDULE_WHOLE);
    const bool right = gives_expected(shared, FEW_ROWS) && gives_expected(own, FEW_ROWS) &&
                       gives_expected(shared, FEW_ROWS);
    swdft_plan_destroy(own);
    return right ? shared : NULL;
}

static void callers_share_a_plan(void **state)
{
    (void)state;
    swdft_plan *plan = image_plan(2, SWDFT_SCHEDULE_TILED);
    pthread_t callers[CALLERS];
    for (size_t i = 0; i < CALLERS; i++)
        assert_int_equal(pthread_create(&callers[i], NULL, plan_and_execute, plan), 0);
    for (size_t i = 0; i < CALLERS; i++) {
        void *right;
        pthread_join(callers[i], &right);
        assert_non_null(right);
    }
    int wrong = 0;
#pragma omp parallel for num_threads(CALLERS) reduction(+ : wrong)
    for (size_t i = 0; i < CALLERS; i++)
        wrong += !plan_and_execute(plan);
    assert_int_equal(wrong, 0);
    swdft_plan_destroy(plan);
}

static void sixty_four_threads(void **state)
{
    (void)state;
    for (swdft_schedule s = SWDFT_SCHEDULE_TILED; s <= SWDFT_SCHEDULE_WHOLE; s++) {
        swdft_plan *plan = image_plan(64, s);
        assert_in_range(layout_of(plan).workers, 32, 64);
        assert_true(gives_expected(plan, expected.layout.positions[0]));
        swdft_plan_destroy(plan);
    }
}

static size_t workers_for(size_t rows, size_t columns, size_t threads)
{
    swdft_plan *plan =
        plan_of(&(swdft_desc){sizeof(swdft_desc), 2, {rows, columns}, {8, 8}, .threads = threads});
    const size_t workers = layout_of(plan).workers;
    swdft_plan_destroy(plan);
    return workers;
}

static void the_thread_count_follows_openmp_the_plan_and_the_work(void **state)
{
    (void)state;
    const int initial = omp_get_max_threads();
    omp_set_num_threads(initial + 1);
    assert_int_equal(workers_for(9000, 9000, 0), initial + 1);
    omp_set_num_threads(1);
    assert_int_equal(workers_for(9000, 9000, 0), initial);
    assert_int_equal(workers_for(1000, 1000, 5), 5);
    assert_int_equal(workers_for(20, 20, 5), 1);
    omp_set_num_threads(initial);
}

static void absurd_thread_counts_are_capped(void **state)
{
    (void)state;
    const size_t cpus = (size_t)sysconf(_SC_NPROCESSORS_CONF), cap = cpus > 32 ? 2 * cpus : 64;
    const int initial = omp_get_max_threads();
    omp_set_num_threads(100000);
    const size_t by_default = workers_for(9000, 9000, 0);
    omp_set_num_threads(initial);
    assert_in_range(by_default, 64, cap);
    assert_in_range(workers_for(9000, 9000, 100000), 64, cap);
    assert_in_range(workers_for(9000, 9000, SIZE_MAX), 64, cap);
}

static int note_worker(void *user, const swdft_batch *batch)
{
    atomic_fetch_or((atomic_uint *)user, 1U << batch->worker % 32);
    return 0;
}

static int note_editor(void *user, const swdft_batch *batch, void *values)
{
    (void)values;
    return note_worker(user, batch);
}

/* Every worker has a first task that no other takes. */
static int workers_under(int limit, const swdft_plan *plan, void *filtered)
{
    atomic_uint seen = 0;
    const swdft_job job = {sizeof job, .out = filtered, .visit = filtered ? NULL : note_worker,
                           .user = &seen, .edit = filtered ? note_editor : NULL};
    omp_set_num_threads(limit);
    assert_ok(swdft_run(plan, image.data, &job));
    return __builtin_popcount(seen);
}

static void each_execution_follows_openmp(void **state)
{
    (void)state;
    enum { PLANS = 3 };
    const int initial = omp_get_max_threads();
    swdft_desc d = image.desc;
    d.threads = 0;
    omp_set_num_threads(4);
    swdft_plan *plans[PLANS] = {image_plan(0, SWDFT_SCHEDULE_TILED),
                                image_plan(0, SWDFT_SCHEDULE_WHOLE), NULL};
    assert_ok(swdft_plan_filter(&plans[2], &d,
                                &(swdft_rule){sizeof(swdft_rule), .kind = SWDFT_RULE_EDIT}, NULL));
    void *samples = allocate(layout_of(plans[2]).output_bytes);
    for (size_t i = 0; i < PLANS; i++) {
        void *filtered = i == 2 ? samples : NULL;
        assert_int_equal(workers_under(1, plans[i], filtered), 1);
        assert_int_equal(workers_under(3, plans[i], filtered), 3);
        assert_int_equal(workers_under(2, plans[i], filtered), 2);
        assert_true(filtered || gives_expected(plans[i], FEW_ROWS));
        assert_in_range(workers_under(1000, plans[i], filtered), 4, layout_of(plans[i]).workers);
        swdft_plan_destroy(plans[i]);
    }
    free(samples);

    omp_set_num_threads(1);
    swdft_plan *lowered = image_plan(0, SWDFT_SCHEDULE_TILED);
    swdft_plan *fixed = image_plan(3, SWDFT_SCHEDULE_TILED);
    assert_int_equal(workers_under(1, lowered, NULL), 1);
    assert_int_equal(workers_under(2, lowered, NULL), initial > 1 ? 2 : 1);
    assert_int_equal(workers_under(1, fixed, NULL), 3);
    swdft_plan_destroy(lowered);
    swdft_plan_destroy(fixed);
    omp_set_num_threads(initial);
}

enum { WORKERS = 5 };

typedef struct census {
    atomic_size_t windows[WORKERS], started, total;
    size_t stalled, until; /* that worker waits in its first call until so many windows are done */
    double fraction;
    atomic_bool caller_idle, released;
} census;

/* Stops the run if it has not come true in a minute. */
#define AWAIT(condition)                                                                           \
    for (int turns = 0; !(condition); usleep(1000))                                                \
        if (++turns == 60000)                                                                      \
    return 1

/* No worker goes on before all have begun, or the first could take the tiles of the others. */
static int count_together(void *user, const swdft_batch *batch)
{
    census *c = user;
    const bool first = !atomic_fetch_add(&c->windows[batch->worker], batch->count);
    c->total += batch->count;
    c->started += first;
    AWAIT(c->started == WORKERS);
    AWAIT(!first || batch->worker != c->stalled || c->total >= c->until);
    return 0;
}

/* Fewer threads would wait for each other for ever. */
static void skip_without_full_teams(void)
{
    if (omp_get_dynamic() || omp_get_thread_limit() < WORKERS)
        skip();
}

static void every_shape_is_shared_out_and_a_stalled_worker_is_helped(void **state)
{
    (void)state;
    static const size_t shapes[][4] = {
        {8, 200000, 8, 8}, {10, 60000, 8, 8}, {200000, 8, 8, 8}, {1, 200000, 1, 16}};
    const swdft_feature peak = {.size = sizeof peak};
    skip_without_full_teams();
    float *in = allocate(1600000 * sizeof *in);
    for (size_t i = 0; i < 3 * COUNT(shapes); i++) {
        const size_t *s = shapes[i / 3], longer = i % 3 == 2 && s[0] == 1 ? 8 : 1;
        swdft_plan *plan = plan_of(&(swdft_desc){sizeof(swdft_desc),
                                                 2,
                                                 {s[0], s[1] * longer},
                                                 {s[2], s[3]},
                                                 .type = SWDFT_FLOAT32,
                                                 .schedule = (swdft_schedule)(i % 3 == 1),
                                                 .threads = WORKERS,
                                                 .features = &peak,
                                                 .feature_count = i % 3 == 2});
        const size_t windows = product(layout_of(plan).positions, 2);
        /* The others' own boxes are four fifths. */
        census c = {.stalled = i % WORKERS, .until = windows / 100 * 85};
        assert_ok(swdft_run(plan, in,
                            &(swdft_job){sizeof(swdft_job), .visit = count_together, .user = &c}));
        assert_int_equal(c.total, windows);
        swdft_plan_destroy(plan);
    }
    free(in);
}

/* Worker 1 holds a tile until the caller has run out of work, and then goes on slowly. */
static int finish_last(void *user, const swdft_batch *batch)
{
    census *c = user;
    const bool first = !atomic_fetch_add(&c->windows[batch->worker], batch->count);
    if (batch->worker == 0) {
        AWAIT(c->windows[1]);
    } else if (first) {
        for (size_t seen = 0; seen != c->windows[0] || !seen; usleep(200000))
            seen = c->windows[0];
        c->caller_idle = true;
    } else if (!c->released) {
        usleep(1000);
    }
    return 0;
}

static int stop_when_idle(void *user, double fraction)
{
    census *c = user;
    c->fraction = fraction;
    const bool idle = c->caller_idle;
    c->released = idle;
    return idle;
}

static void an_idle_caller_still_reports_and_can_stop(void **state)
{
    (void)state;
    enum { LENGTH = 20000, WINDOW = 8192 };
    skip_without_full_teams();
    float *in = allocate(LENGTH * sizeof *in);
    swdft_plan *plan = plan_of(&(swdft_desc){
        sizeof(swdft_desc), 1, {LENGTH}, {WINDOW}, .type = SWDFT_FLOAT32, .threads = 2});
    census c = {0};
    const swdft_job job = {sizeof job, .visit = finish_last, .progress = stop_when_idle,
                           .user = &c};
    assert_int_equal(swdft_run(plan, in, &job), SWDFT_STOPPED);
    assert_true(c.fraction > 0.5 && c.fraction < 1);
    swdft_plan_destroy(plan);
    free(in);
}

typedef struct watcher {
    pthread_t caller;
    double fraction, stop_at;
    size_t faults;
    atomic_size_t reports, windows;
} watcher;

static int watch_progress(void *user, double fraction)
{
    watcher *w = user;
    w->faults +=
        !pthread_equal(pthread_self(), w->caller) || fraction <= w->fraction || fraction > 1;
    w->fraction = fraction;
    w->reports++;
    return fraction >= w->stop_at;
}

static int count_windows(void *user, const swdft_batch *batch)
{
    watcher *w = user;
    /* On a busy machine the other thread could finish before the caller has had its turns. */
    if (w->stop_at > 1 && w->reports <= 3 && !pthread_equal(pthread_self(), w->caller))
        nanosleep(&(struct timespec){.tv_nsec = 10000000}, NULL);
    return atomic_fetch_add(&w->windows, batch->count) > 1000 && w->stop_at < 0;
}

static void progress_rises_and_callbacks_can_stop(void **state)
{
    (void)state;
    enum { SIDE = 600, WINDOWS = (SIDE - 15) * (SIDE - 7) };
    float *in = allocate(sizeof *in * SIDE * SIDE);
    for (swdft_schedule s = SWDFT_SCHEDULE_TILED; s <= SWDFT_SCHEDULE_WHOLE; s++) {
        swdft_plan *plan = plan_of(&(swdft_desc){sizeof(swdft_desc),
                                                 2,
                                                 {SIDE, SIDE},
                                                 {16, 8},
                                                 .type = SWDFT_FLOAT32,
                                                 .schedule = s,
                                                 .threads = 2});
        watcher w = {.caller = pthread_self(), .stop_at = 2};
        swdft_job job = {sizeof job, .visit = count_windows, .progress = watch_progress,
                         .user = &w};
        assert_ok(swdft_run(plan, in, &job));
        assert_true(w.fraction == 1 && w.reports > 3 && !w.faults && w.windows == WINDOWS);
        w = (watcher){.caller = pthread_self(), .stop_at = 0};
        assert_int_equal(swdft_run(plan, in, &job), SWDFT_STOPPED);
        assert_true(w.reports == 1 && w.windows < WINDOWS);
        w = (watcher){.stop_at = -1};
        job.progress = NULL;
        assert_int_equal(swdft_run(plan, in, &job), SWDFT_STOPPED);
        assert_in_range(w.windows, 1000, 2000);
        swdft_plan_destroy(plan);
    }
    free(in);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(callers_share_a_plan),
        cmocka_unit_test(the_thread_count_follows_openmp_the_plan_and_the_work),
        cmocka_unit_test(absurd_thread_counts_are_capped),
        cmocka_unit_test(each_execution_follows_openmp),
        cmocka_unit_test(every_shape_is_shared_out_and_a_stalled_worker_is_helped),
        cmocka_unit_test(an_idle_caller_still_reports_and_can_stop),
        cmocka_unit_test(progress_rises_and_callbacks_can_stop),
        cmocka_unit_test(sixty_four_threads),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
