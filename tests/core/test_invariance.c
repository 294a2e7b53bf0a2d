/* However a result is obtained, it has the same bits. */
#include "support.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct trial {
    problem p;
    swdft_feature features[3];
    result whole;
} trial;

static skip_count refused_features, uncut_pieces, wrapped_streams;

/* Unless the problem has no bins for them. */
static void ask_for_features(trial *t)
{
    static const double edges[] = {0, 0.1, 0.15, 0.3, 0.5};
    swdft_desc d = t->p.desc;
    const bool only_power = !below(8);
    for (swdft_feature *f = t->features; f < t->features + COUNT(t->features); f++)
        *f = (swdft_feature){sizeof *f,
                             only_power ? SWDFT_FEATURE_POWER
                                        : (swdft_feature_kind)below(SWDFT_FEATURE_COVERAGE + 1),
                             (int)below(2),
                             below(3) ? 0 : 0.2,
                             .max_frequency = below(2) ? 0 : 0.26,
                             .edges = edges,
                             .edge_count = COUNT(edges)};
    d.features = t->features;
    d.feature_count = 1 + below(COUNT(t->features));
    d.output = SWDFT_OUTPUT_COMPLEX;
    random_scaling(&d);
    swdft_plan *plan;
    if (!skips_case(&refused_features, swdft_plan_create(&plan, &d)))
        t->p.desc = d;
    swdft_plan_destroy(plan);
}

static void run_stream(trial *t);

static void for_random_problems(size_t count, size_t coefficients, void (*check)(trial *))
{
    static trial t;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(count); i++) {
            seed(1000 + i * 3 + isa);
            setenv("SWDFT_STORES", i % 2 ? "cached" : "streamed", 1);
            problem_random(&t.p, coefficients);
            swdft_desc *d = &t.p.desc;
            if (!below(3))
                ask_for_features(&t);
            if (d->type <= SWDFT_FLOAT32 && (d->detrend || d->features) && below(3))
                problem_make_awkward(&t.p);
            if (!below(3))
                problem_with_holes(&t.p, below(2) ? SWDFT_MISSING_ZERO : SWDFT_MISSING_FILL);
            if (d->missing == SWDFT_MISSING_FILL && check == run_stream)
                d->missing = SWDFT_MISSING_ZERO;
            random_ends(d);
            d->threads = 1;
            t.whole = transform(d, t.p.data);
            check(&t);
            free(t.whole.values);
            problem_free(&t.p);
        }
    }
}

static bool same_window(const trial *t, const size_t *position, const void *values)
{
    const swdft_layout *layout = &t->whole.layout;
    const size_t window = ravel(position, layout->positions, layout->rank);
    return window < t->whole.windows &&
           !memcmp(values, t->whole.values + window * layout->window_bytes, layout->window_bytes);
}

static void check_box(const trial *t, const size_t *first, const size_t *count, const char *values)
{
    const size_t rank = t->p.desc.rank;
    size_t position[SWDFT_MAX_RANK];
    for (size_t i = 0; i < product(count, rank); i++) {
        unravel(i, count, rank, position);
        for (size_t a = 0; a < rank; a++)
            position[a] += first[a];
        if (!same_window(t, position, values + i * t->whole.layout.window_bytes))
            fail_with_plan(&t->p.desc, "the bits differ in the box's window", (double)i);
    }
}

static size_t threaded_runs;

static void vary_threads_and_schedule(trial *t)
{
    static const size_t origin[SWDFT_MAX_RANK];
    for (swdft_schedule s = SWDFT_SCHEDULE_TILED; s <= SWDFT_SCHEDULE_WHOLE; s++) {
        t->p.desc.schedule = s;
        t->p.desc.threads = 2 + below(6);
        result r = transform(&t->p.desc, t->p.data);
        threaded_runs += r.layout.workers > 1;
        check_box(t, origin, r.layout.positions, r.values);
        free(r.values);
    }
}

static void threads_and_schedules(void **state)
{
    (void)state;
    for_random_problems(100, 300000, vary_threads_and_schedule);
    assert_true(threaded_runs > 0);
}

static swdft_job random_region(const trial *t)
{
    swdft_job job = {.size = sizeof job};
    for (size_t a = 0; a < t->p.desc.rank; a++) {
        job.first[a] = below(t->whole.layout.positions[a]);
        job.count[a] = 1 + below(t->whole.layout.positions[a] - job.first[a]);
    }
    return job;
}

/* Into a buffer of any natural alignment, whose surroundings must stay as they were. */
static void run_region(trial *t)
{
    t->p.desc.schedule = (swdft_schedule)below(2);
    swdft_plan *plan = plan_of(&t->p.desc);
    for (size_t i = 0; i < 3; i++) {
        swdft_job job = random_region(t);
        const size_t bytes = product(job.count, t->p.desc.rank) * t->whole.layout.window_bytes;
        const size_t scalar = t->whole.layout.precision == SWDFT_PRECISION_SINGLE ? 4 : 8;
        const guarded out = guard(bytes, i ? scalar * below(8) : 0);
        job.out = out.start;
        assert_ok(swdft_run(plan, t->p.data, &job));
        check_box(t, job.first, job.count, job.out);
        guarded_free(out);
    }
    swdft_plan_destroy(plan);
}

static void regions_and_alignments(void **state)
{
    (void)state;
    for_random_problems(200, 40000, run_region);
}

static void run_fenced(trial *t)
{
    static const size_t origin[SWDFT_MAX_RANK];
    swdft_desc d = t->p.desc;
    const size_t samples = product(d.shape, d.rank), bytes = type_bytes[d.type];
    const bool at_end = below(4);
    const fenced in = fence(samples * bytes, at_end);
    const fenced out = fence(t->whole.layout.output_bytes, at_end);
    size_t index[SWDFT_MAX_RANK];
    for (size_t i = 0; i < samples; i++) {
        unravel(i, d.shape, d.rank, index);
        memcpy(in.start + i * bytes, sample_address(&t->p, index), bytes);
    }
    d.strides = NULL;
    swdft_plan *plan = plan_of(&d);
    assert_ok(swdft_execute(plan, in.start, out.start));
    check_box(t, origin, t->whole.layout.positions, out.start);
    swdft_plan_destroy(plan);
    fenced_free(in);
    fenced_free(out);
}

static void buffers_that_touch_unmapped_pages(void **state)
{
    (void)state;
    for_random_problems(250, 5000, run_fenced);
}

static void run_piece(trial *t)
{
    const swdft_job job = random_region(t);
    swdft_desc d = t->p.desc;
    size_t first[SWDFT_MAX_RANK] = {0}, start[SWDFT_MAX_RANK] = {0};
    swdft_job inner = {.size = sizeof inner};
    d.strides = t->p.strides;
    for (size_t a = 0; a < d.rank; a++) {
        const size_t hop = d.hop[a] ? d.hop[a] : 1;
        inner.count[a] = t->whole.layout.positions[a];
        if (d.pad[a])
            continue;
        /* A piece needs the samples that fill its holes, and these windows around it hold them. */
        const size_t halo = d.missing == SWDFT_MISSING_FILL ? (d.window[a] + hop - 1) / hop : 0;
        inner.first[a] = job.first[a] < halo ? job.first[a] : halo;
        inner.count[a] = job.count[a];
        first[a] = job.first[a];
        d.origin[a] = first[a] - inner.first[a];
        start[a] = d.origin[a] * hop;
        const size_t end = (first[a] + job.count[a] + halo - 1) * hop + d.window[a];
        d.shape[a] = (end < d.shape[a] ? end : d.shape[a]) - start[a];
    }
    skips_case(&uncut_pieces, !memcmp(d.shape, t->p.desc.shape, sizeof d.shape));
    swdft_plan *plan = plan_of(&d);
    inner.out = allocate(layout_of(plan).output_bytes);
    assert_ok(swdft_run(plan, sample_address(&t->p, start), &inner));
    check_box(t, first, inner.count, inner.out);
    free(inner.out);
    swdft_plan_destroy(plan);
}

static void pieces_with_an_origin(void **state)
{
    (void)state;
    for_random_problems(100, 40000, run_piece);
    report_skips(&uncut_pieces, "pieces of a transform, which are the whole array", 0.6);
}

typedef struct witness {
    const trial *t;
    atomic_size_t seen, wrong, index_sum;
    size_t workers;
    bool in_order;
    pthread_t caller;
} witness;

static int compare_batch(void *user, const swdft_batch *batch)
{
    witness *w = user;
    const swdft_layout *layout = &w->t->whole.layout;
    for (size_t i = 0; i < batch->count; i++) {
        const size_t *position = batch->positions + i * layout->rank;
        const size_t window = ravel(position, layout->positions, layout->rank), turn = w->seen++;
        w->index_sum += window * window;
        w->wrong +=
            batch->worker >= w->workers ||
            (w->in_order && (window != turn || !pthread_equal(w->caller, pthread_self()))) ||
            !same_window(w->t, position, (const char *)batch->values + i * layout->window_bytes);
    }
    return 0;
}

static void check_witness(const witness *w)
{
    const size_t n = w->t->whole.windows;
    if (w->wrong || w->seen != n || w->index_sum != (n - 1) * n * (2 * n - 1) / 6)
        fail_with_plan(&w->t->p.desc, "windows are wrong, missing or repeated", (double)w->wrong);
}

static void run_callback(trial *t)
{
    t->p.desc.schedule = (swdft_schedule)below(2);
    t->p.desc.threads = 3;
    swdft_plan *plan = plan_of(&t->p.desc);
    witness w = {.t = t, .workers = layout_of(plan).workers};
    assert_ok(swdft_run(plan, t->p.data,
                        &(swdft_job){sizeof(swdft_job), .visit = compare_batch, .user = &w}));
    check_witness(&w);
    swdft_plan_destroy(plan);
}

static void callbacks(void **state)
{
    (void)state;
    for_random_problems(60, 100000, run_callback);
}

/* The windows along axis 0 whose samples are all among the first `pushed`. */
static size_t complete_rows(const swdft_desc *d, size_t pushed)
{
    const size_t n = d->window[0], before = d->pad[0] ? n / 2 : 0;
    if (pushed + before < n || (d->pad[0] == SWDFT_PAD_REFLECT && pushed <= before))
        return 0;
    return (pushed + before - n) / (d->hop[0] ? d->hop[0] : 1) + 1;
}

static void run_stream(trial *t)
{
    swdft_desc d = t->p.desc;
    const size_t length = d.shape[0], columns = t->whole.windows / t->whole.layout.positions[0];
    if (skips_case(&wrapped_streams, d.pad[0] == SWDFT_PAD_WRAP))
        return;
    d.shape[0] = 0;
    d.threads = below(4);
    witness w = {.t = t, .workers = 1, .in_order = true, .caller = pthread_self()};
    swdft_stream *stream;
    assert_ok(swdft_stream_create(&stream, &d, compare_batch, &w));
    threaded_runs += layout_of(swdft_stream_plan(stream)).workers > 1;
    assert_ok(swdft_stream_push(stream, t->p.data, below(length)));
    assert_ok(swdft_stream_reset(stream));
    const size_t largest[] = {1, 7, length};
    for (size_t round = 0; round < COUNT(largest); round++) {
        w.seen = w.index_sum = 0;
        for (size_t pushed = 0; pushed < length;) {
            size_t count = below(largest[round] + 1);
            count = count < length - pushed ? count : length - pushed;
            assert_ok(
                swdft_stream_push(stream, t->p.data + (ptrdiff_t)pushed * t->p.strides[0], count));
            pushed += count;
            assert_int_equal(w.seen, complete_rows(&d, pushed) * columns);
        }
        assert_ok(swdft_stream_flush(stream));
        check_witness(&w);
    }
    swdft_stream_destroy(stream);
}

static void streams_in_any_chunks(void **state)
{
    (void)state;
    wrapped_streams = (skip_count){0};
    for_random_problems(250, 30000, run_stream);
    report_skips(&wrapped_streams, "streams, which would wrap around", 0.3);
}

static void check_trial(trial *t, swdft_desc d, bool features, void (*check)(trial *))
{
    t->p.desc = d;
    problem_fill(&t->p, false);
    if (features)
        ask_for_features(t);
    t->p.desc.threads = 1;
    t->whole = transform(&t->p.desc, t->p.data);
    check(t);
    free(t->whole.values);
    problem_free(&t->p);
}

/* Beyond 16 MiB a batch is streamed out while the next one is computed. */
static void outputs_beyond_the_caches(void **state)
{
    (void)state;
    static const swdft_desc large[] = {
        {.rank = 2, .shape = {70, 60}, .window = {32, 32}, .type = SWDFT_COMPLEX128},
        {.rank = 2, .shape = {90, 95}, .window = {48, 48}, .type = SWDFT_FLOAT32, .onesided = 1},
        {.rank = 2, .shape = {90, 90}, .window = {32, 37}, .output = SWDFT_OUTPUT_POWER}};
    static trial t;
    setenv("SWDFT_STORES", "streamed", 1);
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < COUNT(large); i++) {
            seed(i * 3 + isa);
            check_trial(&t, large[i], false, run_callback);
            assert_true(t.whole.layout.output_bytes > 16 << 20);
        }
    }
}

/* Rows without gaps are read in place, and the others gathered. */
static void maps_of_dense_and_strided_images(void **state)
{
    (void)state;
    static const size_t windows[] = {12, 16, 32, 128};
    static const swdft_feature peak = {sizeof peak, .kind = SWDFT_FEATURE_PEAK_POWER};
    static trial t;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < 2 * COUNT(windows); i++) {
            seed(i * 3 + isa);
            const size_t n = windows[i / 2];
            t.p.desc = (swdft_desc){.rank = 2,
                                    .shape = {40, n + 96},
                                    .window = {4, n},
                                    .type = i % 2 ? SWDFT_FLOAT32 : SWDFT_FLOAT64,
                                    .features = &peak,
                                    .feature_count = 1};
            problem_fill(&t.p, true);
            t.whole = transform(&t.p.desc, t.p.data);
            run_fenced(&t);
            free(t.whole.values);
            problem_free(&t.p);
        }
    }
}

static void scans_of_long_windows(void **state)
{
    (void)state;
    static void (*const checks[])(trial *) = {vary_threads_and_schedule, run_region, run_piece,
                                              run_stream, run_fenced};
    static trial t;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(30); i++) {
            seed(7000 + i * 3 + isa);
            (i % 3 == 2 ? problem_many_frequencies : problem_long_scan)(&t.p);
            problem_free(&t.p);
            check_trial(&t, t.p.desc, i % 2, checks[i % COUNT(checks)]);
        }
    }
}

static size_t openings;

static void run_first_windows(trial *t)
{
    swdft_desc d = t->p.desc;
    const size_t axis = below(d.rank), first[SWDFT_MAX_RANK] = {0};
    d.strides = t->p.strides;
    d.shape[axis] = d.window[axis] + below(2);
    const result r = transform(&d, t->p.data);
    check_box(t, first, r.layout.positions, r.values);
    openings += t->whole.layout.method[axis] == SWDFT_METHOD_SCAN &&
                r.layout.method[axis] == SWDFT_METHOD_DIRECT;
    free(r.values);
}

static void a_single_window_needs_no_scan_for_the_same_bits(void **state)
{
    (void)state;
    static void (*const checks[])(trial *) = {run_first_windows, run_piece, run_first_windows,
                                              run_stream, vary_threads_and_schedule};
    static const size_t windows[] = {31, 47, 61, 254, 263};
    static trial t;
    FOR_EACH_ISA
    {
        openings = 0;
        for (size_t i = 0; i < 10 + cases(40); i++) {
            seed(7500 + i * 3 + isa);
            swdft_desc d = {.rank = 1 + below(2), .type = (swdft_type)below(4), .shift = below(2)};
            d.onesided = !is_complex(d.type) && below(3);
            d.detrend = (swdft_detrend)(below(2) ? 0 : below(3));
            for (size_t a = 0; a < d.rank; a++) {
                d.window[a] = a && below(2) ? 1 : windows[below(d.rank > 1 ? 2 : COUNT(windows))];
                d.shape[a] = d.window[a] + 1 + below(d.rank > 1 ? 6 : 70);
                d.taper[a] = d.window[a] > 1 && below(2) ? SWDFT_TAPER_HANN : SWDFT_TAPER_NONE;
            }
            check_trial(&t, d, i % 3 == 2, checks[i % COUNT(checks)]);
        }
        assert_true(openings);
    }
}

/* Single precision cannot hold the offset of some stretches, whose windows are done in double. */
static void fill_nearly_constant(problem *p)
{
    const swdft_desc *d = &p->desc;
    const bool narrow = type_bytes[d->type] == 1, fractions = d->type <= SWDFT_FLOAT32;
    const double offset = narrow ? (double)(1 + 100 * below(2)) : 500;
    const size_t samples = product(d->shape, d->rank), calm = below(2) ? samples : below(samples);
    for (size_t i = 0, index[SWDFT_MAX_RANK]; i < samples; i++) {
        const double change = i >= calm   ? (double)below(20)
                              : fractions ? 1.5 * uniform()
                                          : !below(narrow ? 30 : 3);
        unravel(i, d->shape, d->rank, index);
        value_set(sample_address(p, index), d->type, 0, offset + change);
    }
}

static void streams_of_channels_with_an_offset(void **state)
{
    (void)state;
    static const swdft_type types[] = {SWDFT_FLOAT32, SWDFT_COMPLEX64, SWDFT_UINT8, SWDFT_INT8,
                                       SWDFT_INT16};
    static const size_t windows[] = {8, 32, 37}, channels[] = {1, 2, 3, 17};
    static trial t;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(60); i++) {
            seed(5000 + i * 3 + isa);
            swdft_desc *d = &t.p.desc;
            *d = (swdft_desc){.rank = 2, .type = types[i % COUNT(types)], .threads = 1};
            d->precision = SWDFT_PRECISION_SINGLE;
            d->shape[0] = 100 + below(100);
            d->shape[1] = channels[i % COUNT(channels)];
            d->window[0] = windows[i % COUNT(windows)];
            d->window[1] = 1;
            d->hop[0] = below(2) ? 1 : 1 + below(9);
            d->pad[0] = (swdft_pad)below(SWDFT_PAD_WRAP);
            d->taper[0] = below(2) ? SWDFT_TAPER_NONE : SWDFT_TAPER_HANN;
            d->detrend = below(2) ? SWDFT_DETREND_MEAN : SWDFT_DETREND_LINEAR;
            d->channel_axes = d->onesided = !is_complex(d->type) && below(2);
            problem_fill(&t.p, below(2));
            fill_nearly_constant(&t.p);
            if (below(2))
                ask_for_features(&t);
            t.whole = transform(d, t.p.data);
            run_stream(&t);
            free(t.whole.values);
            problem_free(&t.p);
        }
    }
}

/* A push is then several tasks, of which the twin takes the first ones whole. */
static void streams_of_wide_slices_with_an_offset(void **state)
{
    (void)state;
    static trial t;
    for (size_t i = 0; i < cases(4); i++) {
        seed(i);
        swdft_desc *d = &t.p.desc;
        *d = (swdft_desc){.rank = 2,
                          .shape = {26, 17000},
                          .window = {16, 1},
                          .type = SWDFT_FLOAT32,
                          .method = {SWDFT_METHOD_TREE},
                          .detrend = SWDFT_DETREND_MEAN,
                          .threads = 1,
                          .features = t.features,
                          .feature_count = 1};
        t.features[0] = (swdft_feature){sizeof *t.features, .kind = SWDFT_FEATURE_CENTROID};
        problem_fill(&t.p, false);
        for (size_t j = 0; j < (17 + i % 4) * d->shape[1]; j++)
            ((float *)t.p.data)[j] = (float)(1e4 + uniform());
        t.whole = transform(d, t.p.data);
        run_stream(&t);
        free(t.whole.values);
        problem_free(&t.p);
    }
}

/* Few of the random problems are signals with a tree, and those have short windows. */
static void streams_of_signals_by_the_sample(void **state)
{
    (void)state;
    static const size_t windows[] = {2,  3,   8,   12,  30,  35,  61,  64,   70,
                                     96, 100, 147, 176, 251, 256, 600, 1021, 1024};
    static const swdft_taper tapers[] = {SWDFT_TAPER_NONE, SWDFT_TAPER_HANN, SWDFT_TAPER_FLATTOP,
                                         SWDFT_TAPER_GAUSSIAN};
    static const double chosen[] = {0.11, -0.3, 0, 0.3, 0.47};
    static trial t;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(200); i++) {
            seed(7000 + i * 3 + isa);
            swdft_desc *d = &t.p.desc;
            *d = (swdft_desc){.rank = 1, .type = (swdft_type)below(8), .threads = 1};
            d->window[0] = windows[i % COUNT(windows)];
            d->hop[0] = below(2) ? 1 : 1 + below(5);
            d->shape[0] = d->window[0] + 20 + below(100);
            d->pad[0] = d->window[0] < 200 ? (swdft_pad)below(SWDFT_PAD_WRAP) : SWDFT_PAD_NONE;
            d->taper[0] = tapers[below(COUNT(tapers))];
            d->detrend = below(2) ? SWDFT_DETREND_NONE : (swdft_detrend)below(3);
            d->shift = (int)below(2);
            if (d->taper[0] == SWDFT_TAPER_GAUSSIAN) {
                d->sigma[0] = (double)d->window[0] / 5;
            } else if (d->window[0] < 200 && !below(3)) {
                d->method[0] = SWDFT_METHOD_TREE;
            }
            if (!d->method[0] && !below(3)) {
                d->nfft[0] = below(2) ? 2 * d->window[0] : d->window[0] + below(60);
            } else if (!d->method[0] && !below(4)) {
                d->frequencies[0] = chosen;
                d->frequency_count[0] = 1 + below(COUNT(chosen));
                d->shift = 0;
            }
            problem_fill(&t.p, below(2));
            if (below(5))
                ask_for_features(&t);
            if (d->type <= SWDFT_FLOAT32 && !below(3))
                problem_make_awkward(&t.p);
            if (!below(8))
                problem_with_holes(&t.p, SWDFT_MISSING_ZERO);
            t.whole = transform(d, t.p.data);
            run_stream(&t);
            free(t.whole.values);
            problem_free(&t.p);
        }
    }
}

/* Few of the random problems have lines that fill several bundles. */
static void streams_of_maps_by_the_line(void **state)
{
    (void)state;
    static const size_t windows[] = {2, 4, 6, 8, 15, 16, 32};
    static const swdft_taper tapers[] = {SWDFT_TAPER_NONE, SWDFT_TAPER_HANN, SWDFT_TAPER_BLACKMAN};
    static trial t;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(80); i++) {
            seed(9000 + i * 3 + isa);
            swdft_desc *d = &t.p.desc;
            *d = (swdft_desc){.rank = 2 + !below(3), .type = (swdft_type)below(5), .threads = 1};
            const size_t wide = 1 + below(d->rank - 1);
            for (size_t a = 0; a < d->rank; a++) {
                d->window[a] = a ? 1 + below(4) * below(2) : windows[i % COUNT(windows)];
                d->hop[a] = below(3) ? 1 : 1 + below(5);
                d->shape[a] = d->window[a] + d->hop[a] * (a == wide ? 70 + below(230) : below(7));
                d->pad[a] = below(3) ? SWDFT_PAD_NONE : SWDFT_PAD_ZERO;
            }
            d->method[0] = below(2)   ? SWDFT_METHOD_TREE
                           : below(2) ? SWDFT_METHOD_SCAN
                                      : SWDFT_METHOD_DIRECT;
            d->taper[0] = d->window[0] > 4 ? tapers[below(COUNT(tapers))] : SWDFT_TAPER_NONE;
            d->detrend = below(2) ? SWDFT_DETREND_NONE : (swdft_detrend)below(3);
            d->output = SWDFT_OUTPUT_POWER;
            problem_fill(&t.p, below(2));
            if (below(4))
                ask_for_features(&t);
            if (d->type <= SWDFT_FLOAT32 && !below(3))
                problem_make_awkward(&t.p);
            if (!below(4))
                problem_with_holes(&t.p, SWDFT_MISSING_ZERO);
            t.whole = transform(d, t.p.data);
            run_stream(&t);
            free(t.whole.values);
            problem_free(&t.p);
        }
    }
}

/* Random problems have slices too small to be worth a thread. */
static void streams_of_wide_slices_use_threads(void **state)
{
    (void)state;
    static const swdft_desc wide[] = {
        {.rank = 2, .shape = {24, 2500}, .window = {8, 12}, .pad = {SWDFT_PAD_REFLECT}},
        {.rank = 3,
         .shape = {9, 40, 70},
         .window = {4, 4, 6},
         .taper = {SWDFT_TAPER_HANN},
         .detrend = SWDFT_DETREND_LINEAR},
        {.rank = 2,
         .shape = {60, 3000},
         .window = {17, 1},
         .hop = {5},
         .method = {SWDFT_METHOD_SCAN}},
        {.rank = 2, .shape = {7, 6000}, .window = {1, 48}, .hop = {2}},
    };
    static trial t;
    threaded_runs = 0;
    for (size_t i = 0; i < cases(16) + 3; i++) {
        swdft_desc d = wide[i % COUNT(wide)];
        seed(i);
        d.type = (swdft_type)below(4);
        check_trial(&t, d, i / COUNT(wide) % 2, run_stream);
    }
    assert_true(threaded_runs > 0);
}

static void powers_on_bundles(void **state)
{
    (void)state;
    static void (*const checks[])(trial *) = {
        vary_threads_and_schedule, run_region, run_fenced, run_piece, run_callback, run_stream};
    static trial t;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(90); i++) {
            seed(7000 + i * 3 + isa);
            setenv("SWDFT_STORES", below(2) ? "cached" : "streamed", 1);
            problem_random_powers(&t.p, 40000);
            swdft_desc *d = &t.p.desc;
            if (d->type <= SWDFT_FLOAT32 && d->detrend)
                problem_make_awkward(&t.p);
            if (!below(3))
                problem_with_holes(&t.p, SWDFT_MISSING_ZERO);
            d->threads = 1;
            t.whole = transform(d, t.p.data);
            checks[i % COUNT(checks)](&t);
            free(t.whole.values);
            problem_free(&t.p);
        }
    }
}

/* Few of the random problems have lines that leave most of a bundle empty. */
static void streams_of_powers_of_short_lines(void **state)
{
    (void)state;
    static const size_t windows[] = {2, 5, 8, 12, 13, 16, 31, 32};
    static trial t;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(60); i++) {
            seed(8000 + i * 3 + isa);
            swdft_desc *d = &t.p.desc;
            *d = (swdft_desc){.rank = 2, .type = (swdft_type)below(6), .threads = 1};
            d->output = SWDFT_OUTPUT_POWER;
            d->shift = (int)below(2);
            d->onesided = !is_complex(d->type) && below(2);
            for (size_t a = 0; a < 2; a++) {
                d->window[a] = windows[below(COUNT(windows))];
                d->hop[a] = below(2) ? 1 : 1 + below(7);
                d->shape[a] = d->window[a] + d->hop[a] * (a ? below(2) * below(12) : 20);
                d->pad[a] = below(4) ? SWDFT_PAD_NONE : SWDFT_PAD_ZERO;
                d->taper[a] = d->window[a] > 4 && below(2) ? SWDFT_TAPER_HANN : SWDFT_TAPER_NONE;
                d->method[a] = (swdft_method)below(4);
            }
            random_scaling(d);
            problem_fill(&t.p, below(2));
            if (!below(5))
                problem_with_holes(&t.p, SWDFT_MISSING_ZERO);
            t.whole = transform(d, t.p.data);
            run_stream(&t);
            free(t.whole.values);
            problem_free(&t.p);
        }
    }
}

static size_t stacked_runs;

static void run_items_alone(trial *t, size_t axis)
{
    swdft_desc d = t->p.desc;
    size_t first[SWDFT_MAX_RANK] = {0};
    d.strides = t->p.strides;
    d.shape[axis] = 1;
    swdft_plan *plan = plan_of(&d), *batch = plan_of(&t->p.desc);
    const swdft_layout layout = layout_of(plan);
    char *values = allocate(layout.output_bytes);
    for (; first[axis] < t->p.desc.shape[axis]; first[axis]++) {
        assert_ok(swdft_execute(plan, sample_address(&t->p, first), values));
        check_box(t, first, layout.positions, values);
    }
    /* Only a stack has a tile with several items. */
    const char *tile = strstr(swdft_plan_describe(batch), "tiles of ");
    stacked_runs += !axis && strtoul(tile + strlen("tiles of "), NULL, 10) > 1;
    free(values);
    swdft_plan_destroy(plan);
    swdft_plan_destroy(batch);
}

static void batches_of_tiny_items(void **state)
{
    (void)state;
    static const size_t longest[] = {40, 9, 4};
    static void (*const checks[])(trial *) = {run_region, run_callback, run_fenced, run_piece};
    static trial t;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(60); i++) {
            seed(6000 + i * 3 + isa);
            swdft_desc *d = &t.p.desc;
            *d = (swdft_desc){.rank = 2 + i % COUNT(longest), .type = (swdft_type)below(6)};
            const size_t batch = below(2) ? 0 : below(d->rank);
            for (size_t a = 0; a < d->rank; a++) {
                d->window[a] = a == batch ? 1 : 2 + below(longest[d->rank - 2]);
                d->shape[a] = a == batch ? 20 + below(130) : d->window[a] + below(2) * below(3);
                if (a == batch)
                    continue;
                d->hop[a] = 1 + below(2) * below(5);
                d->taper[a] = below(2) ? SWDFT_TAPER_NONE : SWDFT_TAPER_HANN;
                d->method[a] = below(2) ? SWDFT_METHOD_AUTO : (swdft_method)below(4);
                d->pad[a] = d->window[a] < 5 ? (swdft_pad)below(SWDFT_PAD_WRAP) : SWDFT_PAD_NONE;
            }
            d->detrend = (swdft_detrend)below(3);
            d->output = below(3) ? SWDFT_OUTPUT_COMPLEX : SWDFT_OUTPUT_POWER;
            d->onesided = !is_complex(d->type) && batch + 1 < d->rank && below(2);
            problem_fill(&t.p, below(2));
            if (d->type <= SWDFT_FLOAT32 && d->detrend)
                problem_make_awkward(&t.p);
            if (!below(3))
                problem_with_holes(&t.p, SWDFT_MISSING_ZERO);
            t.whole = transform(d, t.p.data);
            run_items_alone(&t, batch);
            (i % 5 < COUNT(checks) ? checks[i % 5] : run_stream)(&t);
            free(t.whole.values);
            problem_free(&t.p);
        }
    }
    assert_true(stacked_runs > 0);
}

static void run_few_windows(trial *t)
{
    static const size_t origin[SWDFT_MAX_RANK];
    t->p.desc.schedule = SWDFT_SCHEDULE_WHOLE;
    t->p.desc.threads = 2 + below(4);
    result r = transform(&t->p.desc, t->p.data);
    assert_true(r.layout.workers > 1);
    check_box(t, origin, r.layout.positions, r.values);
    free(r.values);
}

/* Threads then take parts of each tree. */
static void the_whole_array_schedule_shares_out_single_windows(void **state)
{
    (void)state;
    static const swdft_desc large[] = {
        {.rank = 1, .window = {65536}},
        {.rank = 1, .window = {54000}, .hop = {54000}},
        {.rank = 2, .window = {256, 256}},
        {.rank = 2, .window = {4096, 18}},
        {.rank = 2,
         .window = {240, 250},
         .taper = {SWDFT_TAPER_HANN},
         .detrend = SWDFT_DETREND_MEAN},
        {.rank = 2,
         .window = {131, 256},
         .method = {SWDFT_METHOD_SCAN},
         .output = SWDFT_OUTPUT_POWER},
        {.rank = 3, .window = {32, 40, 48}, .hop = {32, 1, 5}},
    };
    static trial t;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(3 * COUNT(large)); i++) {
            seed(i * 3 + isa);
            swdft_desc d = large[(i + isa) % COUNT(large)];
            setenv("SWDFT_STORES", i % 2 ? "cached" : "streamed", 1);
            d.type = (swdft_type)below(4);
            /* Detrending in single precision always goes by tiles. */
            d.precision = d.detrend ? SWDFT_PRECISION_DOUBLE : SWDFT_PRECISION_AUTO;
            d.detrend = d.detrend && below(2) ? SWDFT_DETREND_LINEAR : d.detrend;
            d.phase_origin = (swdft_phase_origin)!below(4);
            d.onesided = !is_complex(d.type) && below(2);
            for (size_t a = 0; a < d.rank; a++)
                d.shape[a] = d.window[a] + below(2);
            check_trial(&t, d, i % 3 == 2, run_few_windows);
        }
    }
}

/* Where all is zero, only the signs can differ, and they decide a phase. */
static void streams_pad_with_the_same_zeros(void **state)
{
    (void)state;
    static trial t;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(100); i++) {
            swdft_desc *d = &t.p.desc;
            seed(i);
            *d = (swdft_desc){.rank = 2, .type = (swdft_type)below(4), .pad = {SWDFT_PAD_ZERO}};
            d->shift = (int)below(2);
            for (size_t a = 0; a < 2; a++) {
                d->window[a] = 2 + below(8);
                d->shape[a] = d->window[a] + below(3);
                d->method[a] = (swdft_method)below(4);
            }
            problem_fill(&t.p, false);
            memset(t.p.data, 0, product(d->shape, 2) * type_bytes[d->type]);
            t.whole = transform(d, t.p.data);
            run_stream(&t);
            free(t.whole.values);
            problem_free(&t.p);
        }
    }
}

/* It comes last, to count over all the others. */
static void most_requests_for_features_are_honoured(void **state)
{
    (void)state;
    report_skips(&refused_features, "lists of features, which are refused and give way to spectra",
                 0.6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_and_schedules),
        cmocka_unit_test(regions_and_alignments),
        cmocka_unit_test(buffers_that_touch_unmapped_pages),
        cmocka_unit_test(pieces_with_an_origin),
        cmocka_unit_test(callbacks),
        cmocka_unit_test(streams_in_any_chunks),
        cmocka_unit_test(streams_of_channels_with_an_offset),
        cmocka_unit_test(streams_of_wide_slices_with_an_offset),
        cmocka_unit_test(streams_of_signals_by_the_sample),
        cmocka_unit_test(streams_of_maps_by_the_line),
        cmocka_unit_test(streams_of_wide_slices_use_threads),
        cmocka_unit_test(powers_on_bundles),
        cmocka_unit_test(streams_of_powers_of_short_lines),
        cmocka_unit_test(batches_of_tiny_items),
        cmocka_unit_test(scans_of_long_windows),
        cmocka_unit_test(a_single_window_needs_no_scan_for_the_same_bits),
        cmocka_unit_test(maps_of_dense_and_strided_images),
        cmocka_unit_test(outputs_beyond_the_caches),
        cmocka_unit_test(the_whole_array_schedule_shares_out_single_windows),
        cmocka_unit_test(streams_pad_with_the_same_zeros),
        cmocka_unit_test(most_requests_for_features_are_honoured),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
