/* However the samples of an inverse or a filter are obtained, they have the same bits. */
#include "trip.h"

static trip t;
static result whole;
static size_t threaded_runs;
static skip_count unlike_nans, idle_pieces;

/* Arrays of many tiles, which random problems seldom are. */
static const swdft_desc large[] = {
    {.rank = 1, .shape = {40000}, .window = {16}, .taper = {SWDFT_TAPER_HANN}},
    {.rank = 1, .shape = {90001}, .window = {60}, .hop = {15}, .pad = {SWDFT_PAD_REFLECT}},
    {.rank = 1, .shape = {20000}, .window = {17}, .method = {SWDFT_METHOD_SCAN}},
    {.rank = 1, .shape = {700}, .window = {96}, .hop = {2}, .taper = {SWDFT_TAPER_HAMMING}},
    {.rank = 1, .shape = {900}, .window = {163}, .method = {SWDFT_METHOD_SCAN}},
    {.rank = 2,
     .shape = {240, 5},
     .window = {163, 3},
     .taper = {SWDFT_TAPER_HAMMING},
     .method = {SWDFT_METHOD_SCAN}},
    {.rank = 2, .shape = {20, 2300}, .window = {4, 4}, .detrend = SWDFT_DETREND_MEAN},
    {.rank = 2, .shape = {1500, 21}, .window = {6, 3}, .pad = {SWDFT_PAD_WRAP, SWDFT_PAD_EDGE}},
    {.rank = 2,
     .shape = {70, 150},
     .window = {8, 8},
     .taper = {SWDFT_TAPER_HANN, SWDFT_TAPER_HANN}},
    {.rank = 2, .shape = {45, 75}, .window = {32, 32}},
    {.rank = 2, .shape = {620, 17}, .window = {16, 16}, .method = {SWDFT_METHOD_TREE}},
    {.rank = 2, .shape = {620, 17}, .window = {17, 16}, .method = {SWDFT_METHOD_SCAN}},
    {.rank = 2,
     .shape = {90, 170},
     .window = {7, 5},
     .method = {SWDFT_METHOD_SCAN, SWDFT_METHOD_SCAN}},
    {.rank = 2,
     .shape = {150, 290},
     .window = {16, 12},
     .hop = {4, 6},
     .nfft = {20, 16},
     .taper = {SWDFT_TAPER_GAUSSIAN},
     .sigma = {4}},
    {.rank = 2, .shape = {40, 700}, .window = {1, 24}, .hop = {1, 2}},
    {.rank = 2, .shape = {900, 19}, .window = {12, 1}, .pad = {SWDFT_PAD_ZERO}},
    {.rank = 3, .shape = {203, 9, 8}, .window = {1, 8, 8}, .taper = {0, SWDFT_TAPER_HANN}},
    {.rank = 3, .shape = {12, 11, 35}, .window = {4, 6, 1}, .hop = {2, 3}},
    {.rank = 3, .shape = {20, 22, 60}, .window = {4, 2, 3}},
};

static void check_trip(void (*check)(void))
{
    if (!below(4))
        trip_spoil(&t);
    else if (t.kind != INVERSE && !below(5))
        problem_with_holes(&t.p, SWDFT_MISSING_ZERO);
    if (below(2))
        trip_vary_rule(&t);
    else if (below(2))
        t.rule.sigma = 0;
    setenv("SWDFT_STORES", below(2) ? "cached" : "streamed", 1);
    t.p.desc.threads = 1;
    whole = trip_run(&t, &t.p.desc, trip_input(&t));
    check();
    free(whole.values);
    trip_free(&t);
}

static int random_kind(void)
{
    return below(4) ? (int)below(SWDFT_RULE_EDIT + 1) : INVERSE;
}

static void for_trips(uint64_t first_seed, size_t count, size_t coefficients, void (*check)(void))
{
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(count); i++) {
            seed(first_seed + i * 3 + isa);
            trip_random(&t, random_kind(), coefficients, false);
            check_trip(check);
        }
        for (size_t i = 0; i < cases(count) / 4; i++) {
            seed(first_seed + i * 3 + isa);
            trip_random_batch(&t, random_kind());
            check_trip(check);
        }
        for (size_t i = 0; i < cases(COUNT(large)); i++) {
            seed(first_seed + i * 3 + isa);
            swdft_desc d = large[(i + isa) % COUNT(large)];
            d.type = (swdft_type)below(4);
            d.onesided = !is_complex(d.type) && below(4);
            d.detrend = below(4) ? d.detrend : SWDFT_DETREND_LINEAR;
            d.phase_origin = (swdft_phase_origin)below(2);
            trip_open(&t, d, random_kind());
            check_trip(check);
        }
    }
    report_skips(&unlike_nans, "samples whose bits differ, but which are not finite", 0.1);
}

/* Which NaN an operation on two of them gives is the compiler's choice. */
static void check_sample(const size_t *index, const char *values, size_t i)
{
    const size_t sample = ravel(index, t.p.desc.shape, t.p.desc.rank);
    const size_t bytes = type_bytes[t.sample_type];
    if (!skips_case(&unlike_nans,
                    memcmp(values + i * bytes, whole.values + sample * bytes, bytes) != 0))
        return;
    const exact got = value_get(values, t.sample_type, i);
    const exact wanted = value_get(whole.values, t.sample_type, sample);
    if (is_finite(got) || is_finite(wanted))
        trip_fail(&t, sample, "the bits differ, and the values by", (double)cabsl(got - wanted));
}

static void check_box(const size_t *first, const size_t *count, const char *values)
{
    const size_t rank = t.p.desc.rank, samples = product(count, rank);
    size_t index[SWDFT_MAX_RANK];
    for (size_t i = 0; i < samples; i++) {
        unravel(i, count, rank, index);
        for (size_t a = 0; a < rank; a++)
            index[a] += first[a];
        check_sample(index, values, i);
    }
}

static const size_t corner[SWDFT_MAX_RANK];

static void vary_threads(void)
{
    t.p.desc.threads = 2 + below(6);
    result r = trip_run(&t, &t.p.desc, trip_input(&t));
    threaded_runs += r.layout.workers > 1;
    check_box(corner, t.p.desc.shape, r.values);
    free(r.values);
}

static void threads(void **state)
{
    (void)state;
    for_trips(0, 30, 200000, vary_threads);
    assert_true(threaded_runs > 0);
}

/* Into a buffer of any natural alignment, whose surroundings must stay as they were. */
static void run_regions(void)
{
    const swdft_desc *d = &t.p.desc;
    swdft_plan *plan = trip_plan(&t, d);
    for (size_t i = 0; i < 3; i++) {
        swdft_job job = trip_job(&t);
        size_t count[SWDFT_MAX_RANK];
        for (size_t a = 0; a < d->rank; a++) {
            job.first[a] = below(d->shape[a]);
            const size_t rest = d->shape[a] - job.first[a];
            job.count[a] = below(rest + 1);
            count[a] = job.count[a] ? job.count[a] : rest;
        }
        const size_t bytes = product(count, d->rank) * type_bytes[t.sample_type];
        const guarded out = guard(bytes, i ? type_bytes[t.spectrum_type] / 2 * below(8) : 0);
        job.out = out.start;
        assert_ok(swdft_run(plan, trip_input(&t), &job));
        check_box(job.first, count, job.out);
        guarded_free(out);
    }
    swdft_plan_destroy(plan);
}

static void regions_and_alignments(void **state)
{
    (void)state;
    for_trips(1000000, 80, 30000, run_regions);
}

/* The spectra of a box of positions, without gaps. */
static char *cut_spectra(const size_t *first, const size_t *count)
{
    const size_t rank = t.p.desc.rank, bytes = whole.layout.window_bytes;
    char *spectra = allocate(product(count, rank) * bytes);
    size_t position[SWDFT_MAX_RANK];
    for (size_t i = 0; i < product(count, rank); i++) {
        unravel(i, count, rank, position);
        for (size_t a = 0; a < rank; a++)
            position[a] += first[a];
        memcpy(spectra + i * bytes, t.spectra + ravel(position, t.positions, rank) * bytes, bytes);
    }
    return spectra;
}

/* Replaces one of the job's arrays, if it has that, by a box of it. */
static void cut_amounts(double **amounts, const size_t *shape, const size_t *first,
                        const size_t *count)
{
    const size_t rank = t.p.desc.rank;
    double *cut = *amounts ? allocate(product(count, rank) * sizeof *cut) : NULL;
    for (size_t i = 0, index[SWDFT_MAX_RANK]; cut && i < product(count, rank); i++) {
        unravel(i, count, rank, index);
        for (size_t a = 0; a < rank; a++)
            index[a] = (index[a] + first[a]) % shape[a];
        cut[i] = (*amounts)[ravel(index, shape, rank)];
    }
    free(*amounts);
    *amounts = cut;
}

static void run_piece(void)
{
    swdft_desc d = t.p.desc;
    size_t count[SWDFT_MAX_RANK], start[SWDFT_MAX_RANK] = {0}, index[SWDFT_MAX_RANK];
    /* The piece's samples from `low` up to `high` have all their windows in it. */
    size_t low[SWDFT_MAX_RANK] = {0}, high[SWDFT_MAX_RANK];
    d.strides = t.p.strides;
    if (t.kind == SWDFT_RULE_DENOISE && t.rule.sigma == 0)
        trip_estimate_sigmas(&t);
    for (size_t a = 0; a < d.rank; a++) {
        const size_t hop = hop_of(&d, a);
        count[a] = t.positions[a];
        high[a] = d.shape[a];
        if (d.pad[a])
            continue;
        d.origin[a] = below(t.positions[a] / 2 + 1);
        const size_t after = below((t.positions[a] - d.origin[a] + 1) / 2);
        count[a] -= d.origin[a] + after;
        start[a] = d.origin[a] * hop;
        d.shape[a] = (count[a] - 1) * hop + d.window[a];
        low[a] = d.origin[a] ? d.window[a] - hop : 0;
        high[a] = after ? count[a] * hop : d.shape[a];
    }
    size_t items[SWDFT_MAX_RANK], own_items[SWDFT_MAX_RANK];
    trip_items(&t, items);
    for (size_t a = 0; a < d.rank; a++)
        own_items[a] = d.window[a] > 1 ? 1 : d.shape[a];
    cut_amounts(&t.sigmas, items, start, own_items);
    cut_amounts(&t.alphas, t.p.desc.shape, start, d.shape);
    char *spectra = t.kind == INVERSE ? cut_spectra(d.origin, count) : NULL;
    result r = trip_run(&t, &d, spectra ? spectra : sample_address(&t.p, start));
    size_t checked = 0;
    for (size_t i = 0, samples = product(d.shape, d.rank); i < samples; i++) {
        bool complete = true;
        unravel(i, d.shape, d.rank, index);
        for (size_t a = 0; a < d.rank; a++) {
            complete &= index[a] >= low[a] && index[a] < high[a];
            index[a] += start[a];
        }
        if (complete)
            check_sample(index, r.values, i);
        checked += complete;
    }
    skips_case(&idle_pieces, !checked || checked == t.samples);
    free(r.values);
    free(spectra);
}

static void pieces_with_an_origin(void **state)
{
    (void)state;
    for_trips(2000000, 80, 40000, run_piece);
    report_skips(&idle_pieces, "pieces of a synthesis that complete no sample or all", 0.6);
}

static void run_fenced(void)
{
    swdft_desc d = t.p.desc;
    const size_t bytes = type_bytes[d.type];
    const size_t in_bytes = t.spectra ? t.windows * whole.layout.window_bytes : t.samples * bytes;
    const bool at_end = below(3);
    const fenced in = fence(in_bytes, at_end), out = fence(whole.layout.output_bytes, at_end);
    size_t index[SWDFT_MAX_RANK];
    if (t.spectra)
        memcpy(in.start, t.spectra, in_bytes);
    for (size_t i = 0; !t.spectra && i < t.samples; i++) {
        unravel(i, d.shape, d.rank, index);
        memcpy(in.start + i * bytes, sample_address(&t.p, index), bytes);
    }
    d.strides = NULL;
    swdft_plan *plan = trip_plan(&t, &d);
    swdft_job job = trip_job(&t);
    job.out = out.start;
    /* The second run finds what the first left in the workspace. */
    for (int run = 0; run < 2; run++) {
        assert_ok(swdft_run(plan, in.start, &job));
        check_box(corner, d.shape, out.start);
    }
    if (t.spectra)
        assert_memory_equal(in.start, t.spectra, in_bytes);
    swdft_plan_destroy(plan);
    fenced_free(in);
    fenced_free(out);
}

static void buffers_that_touch_unmapped_pages(void **state)
{
    (void)state;
    for_trips(3000000, 150, 4000, run_fenced);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads),
        cmocka_unit_test(regions_and_alignments),
        cmocka_unit_test(pieces_with_an_origin),
        cmocka_unit_test(buffers_that_touch_unmapped_pages),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
