/* A live filter gives the slices of the whole array's filter, bit for bit and in time. */
#include "trip.h"

/* The trip comes first, since its edit callback takes this for one. */
static struct listener {
    trip t;
    char *values;
    size_t slices, slice_bytes;
    size_t last; /* a batch that goes beyond this many slices stops the stream */
} heard;

static trip *const t = &heard.t;

static int listen(void *user, const swdft_batch *batch)
{
    struct listener *l = user;
    const swdft_desc *d = &l->t.p.desc;
    assert_in_range(batch->count, 1, d->shape[0] - l->slices);
    for (size_t i = 0; i < batch->count * d->rank; i++)
        if (batch->positions[i] != (i % d->rank ? 0 : l->slices + i / d->rank))
            fail_msg("entry %zu of the positions is %zu", i, batch->positions[i]);
    memcpy(l->values + l->slices * l->slice_bytes, batch->values, batch->count * l->slice_bytes);
    l->slices += batch->count;
    return l->slices > l->last;
}

static swdft_stream *open_stream(swdft_losses *losses)
{
    swdft_desc d = t->p.desc;
    swdft_job job = trip_job(t);
    swdft_stream *stream;
    d.strides = t->p.strides;
    d.shape[0] = 0;
    job.visit = listen;
    job.losses = losses;
    assert_ok(swdft_stream_create_filter(&stream, &d, &t->rule,
                                         t->own_synthesis ? &t->synthesis : NULL, &job));
    heard.slice_bytes = t->samples / t->p.desc.shape[0] * type_bytes[t->sample_type];
    heard.values = allocate(t->samples * type_bytes[t->sample_type]);
    heard.slices = 0;
    heard.last = SIZE_MAX;
    return stream;
}

static void close_stream(swdft_stream *stream)
{
    swdft_stream_destroy(stream);
    free(heard.values);
    trip_free(t);
}

static void push_all(swdft_stream *stream, size_t most)
{
    const swdft_desc *d = &t->p.desc;
    heard.slices = 0;
    for (size_t done = 0, count; done < d->shape[0]; done += count) {
        count = below(most + 1);
        count = count < d->shape[0] - done ? count : d->shape[0] - done;
        assert_ok(swdft_stream_push(stream, t->p.data + (ptrdiff_t)done * t->p.strides[0], count));
        assert_true(heard.slices <= done + count && done + count < heard.slices + d->window[0] + 1);
    }
    assert_ok(swdft_stream_flush(stream));
    assert_int_equal(heard.slices, d->shape[0]);
}

/* The second time, the stream has a history that must not show. */
static void check_trip(size_t least_push)
{
    swdft_desc *d = &t->p.desc;
    swdft_losses losses = {.size = sizeof losses}, wanted = losses;
    d->pad[0] = d->pad[0] == SWDFT_PAD_WRAP ? SWDFT_PAD_REFLECT : d->pad[0];
    if (below(2) && (t->kind != SWDFT_RULE_DENOISE || d->window[0] > 1))
        trip_vary_rule(t);
    free(t->alphas);
    t->alphas = NULL;
    if (!below(4))
        trip_spoil(t);
    else if (!below(4))
        problem_with_holes(&t->p, SWDFT_MISSING_ZERO);
    swdft_plan *plan = trip_plan(t, d);
    swdft_job job = trip_job(t);
    const size_t bytes = type_bytes[t->sample_type];
    char *whole = job.out = allocate(t->samples * bytes);
    job.losses = &wanted;
    assert_ok(swdft_run(plan, t->p.data, &job));
    d->threads = below(4);
    swdft_stream *stream = open_stream(&losses);
    for (int again = 0; again < 2; again++) {
        push_all(stream, again ? 2 * d->shape[0] : least_push + below(3 * d->window[0]));
        for (size_t i = 0; i < t->samples; i++)
            if (memcmp(heard.values + i * bytes, whole + i * bytes, bytes) != 0)
                trip_fail(t, i, "the bits differ, and the values by",
                          (double)cabsl(value_get(heard.values, t->sample_type, i) -
                                        value_get(whole, t->sample_type, i)));
        assert_int_equal(losses.unfiltered_samples, wanted.unfiltered_samples);
    }
    free(whole);
    swdft_plan_destroy(plan);
    close_stream(stream);
}

static void random_filters_in_random_pushes(void **state)
{
    (void)state;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(80); i++) {
            seed(90000 + i * 3 + isa);
            trip_random(t, (int)(i % (SWDFT_RULE_EDIT + 1)), 8000, false);
            check_trip(1);
        }
    }
}

/* Their pushes have from less than a window to several blocks. */
static void signals_at_common_hops(void **state)
{
    (void)state;
    static const size_t windows[] = {4, 8, 12, 15, 32, 64, 100, 256};
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(48); i++) {
            seed(91000 + i * 3 + isa);
            const size_t window = windows[i % COUNT(windows)];
            swdft_desc d = {
                .rank = 1 + below(2), .window = {window, 1}, .type = (swdft_type)below(4)};
            d.hop[0] = below(2) ? window / 4 : 1 + below(window);
            d.shape[0] = window + d.hop[0] * (100 + below(100));
            d.shape[1] = 2;
            d.pad[0] = (swdft_pad)below(SWDFT_PAD_WRAP);
            d.taper[0] = below(3) ? SWDFT_TAPER_HAMMING : SWDFT_TAPER_NONE;
            d.method[0] = below(2) ? SWDFT_METHOD_DIRECT : SWDFT_METHOD_AUTO;
            trip_open(t, d, i % 3 ? SWDFT_RULE_THRESHOLD : SWDFT_RULE_GOLDSTEIN);
            check_trip(1 + below(100) * d.hop[0]);
        }
    }
}

static void streams_that_outlast_their_buffers(void **state)
{
    (void)state;
    static const swdft_desc long_ones[] = {
        {.rank = 1, .shape = {300001}, .window = {16}, .hop = {8}, .taper = {SWDFT_TAPER_HANN}},
        {.rank = 2, .shape = {5003, 60}, .window = {9, 1}, .hop = {7}},
        {.rank = 2, .shape = {301, 1000}, .window = {6, 4}, .hop = {5, 4}},
    };
    for (size_t i = 0; i < cases(2 * COUNT(long_ones)); i++) {
        seed(i);
        swdft_desc d = long_ones[i / 2 % COUNT(long_ones)];
        d.type = SWDFT_FLOAT32;
        d.pad[0] = i % 2 ? SWDFT_PAD_REFLECT : SWDFT_PAD_NONE;
        trip_open(t, d, SWDFT_RULE_THRESHOLD);
        check_trip(i % 2 ? d.shape[0] / 300 : d.shape[0] / 5);
    }
}

static void slices_too_few_for_a_window_stay_as_they_are(void **state)
{
    (void)state;
    const swdft_desc d = {.rank = 2, .shape = {8, 5}, .window = {8, 2}, .type = SWDFT_INT16};
    trip_open(t, d, SWDFT_RULE_THRESHOLD);
    swdft_stream *stream = open_stream(NULL);
    assert_ok(swdft_stream_flush(stream));
    assert_ok(swdft_stream_push(stream, t->p.data, 7));
    assert_int_equal(heard.slices, 0);
    assert_ok(swdft_stream_flush(stream));
    assert_int_equal(heard.slices, 7);
    for (size_t i = 0; i < 7 * d.shape[1]; i++)
        assert_near(((double *)heard.values)[i], ((int16_t *)t->p.data)[i], 0);
    close_stream(stream);
}

static void a_stopped_stream_waits_for_its_reset(void **state)
{
    (void)state;
    const swdft_desc d = {.rank = 1, .shape = {100}, .window = {8}, .pad = {SWDFT_PAD_EDGE}};
    trip_open(t, d, SWDFT_RULE_GOLDSTEIN);
    const result whole = trip_run(t, &t->p.desc, t->p.data);
    swdft_stream *stream = open_stream(NULL);
    /* In a push, and in the flush. */
    for (size_t last = 10; last < 100; last += 89) {
        heard.slices = 0;
        heard.last = last;
        swdft_stream_push(stream, t->p.data, 100);
        assert_fails(swdft_stream_flush(stream), SWDFT_STOPPED, "reset");
        assert_fails(swdft_stream_push(stream, t->p.data, 1), SWDFT_STOPPED, "reset");
        assert_ok(swdft_stream_reset(stream));
        heard.last = SIZE_MAX;
        push_all(stream, 30);
        assert_memory_equal(heard.values, whole.values, whole.layout.output_bytes);
    }
    free(whole.values);
    close_stream(stream);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_filters_in_random_pushes),
        cmocka_unit_test(signals_at_common_hops),
        cmocka_unit_test(streams_that_outlast_their_buffers),
        cmocka_unit_test(slices_too_few_for_a_window_stay_as_they_are),
        cmocka_unit_test(a_stopped_stream_waits_for_its_reset),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
