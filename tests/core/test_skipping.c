/* Skipping rows changes no bit of a peak. Each plan runs with its bounds and without. */
#include "support.h"

#include "plan/plan.h"

enum { AS_IT_IS, FRINGES, TEXTURE, TIES, FLAT_PARTS, PICTURES };

static problem p;
static swdft_feature features[3];

/* The bounds that were tested, and those that ruled their bundles out. */
static size_t tested, ruled_out;
static uint64_t (*contenders)(const sw_contest *contest);

static uint64_t count_contenders(const sw_contest *contest)
{
    const uint64_t found = contenders(contest);
    const size_t bounds = sw_ceil_div(contest->count, contest->together);
    tested += bounds;
    ruled_out += bounds - (size_t)__builtin_popcountll(found);
    return found;
}

static exact sample_of(int picture, const size_t *index, const double *waves, exact old)
{
    double phase = 0, slow = 0, parity = 0;
    for (size_t a = 0; a < p.desc.rank; a++) {
        phase += (double)index[a] * (3 * waves[a] + 0.002 * (double)index[a]);
        slow += (double)index[a] * 0.2 * waves[a];
        parity += index[a] % (2 + 2 * a) == 0;
    }
    switch (picture) {
    case FRINGES:
        return 60 + 50 * cexp(I * phase) + 5 * uniform();
    case TEXTURE:
        return 60 + 30 * sin(slow) + 15 * cos(3 * slow) * cexp(I * phase) +
               10 * (sin(5 * slow) > 0) + uniform();
    case TIES:
        return parity;
    case FLAT_PARTS:
        return sin(slow) > 0.5 ? 40 + 30 * cexp(I * phase) : sin(slow) > -0.5 ? 0 : 7;
    default:
        return old;
    }
}

static void paint(int picture)
{
    double waves[SWDFT_MAX_RANK];
    for (size_t a = 0; a < SWDFT_MAX_RANK; a++)
        waves[a] = uniform();
    for (size_t i = 0; i < product(p.desc.shape, p.desc.rank); i++) {
        size_t index[SWDFT_MAX_RANK];
        unravel(i, p.desc.shape, p.desc.rank, index);
        char *sample = sample_address(&p, index);
        value_set(sample, p.desc.type, 0,
                  sample_of(picture, index, waves, value_get(sample, p.desc.type, 0)));
    }
}

/* Peaks of one search or of several. */
static void ask_for_peaks(swdft_desc *d)
{
    d->output = SWDFT_OUTPUT_COMPLEX;
    d->schedule = SWDFT_SCHEDULE_TILED;
    d->threads = 1;
    d->features = features;
    d->feature_count = 1 + below(COUNT(features));
    for (size_t i = 0; i < d->feature_count; i++) {
        features[i] = (swdft_feature){sizeof *features, .refine = below(3) == 0};
        features[i].min_frequency = below(4) ? 0 : 0.1 / spacing_of(d, 0);
        features[i].max_frequency = below(4) ? 0 : 0.4 / spacing_of(d, 0);
        if (i && below(3))
            features[i] = features[0];
        features[i].kind = (swdft_feature_kind)below(SWDFT_FEATURE_PEAK_PHASE + 1);
    }
}

static void *run(const swdft_plan *plan)
{
    void *out = allocate(plan->layout.output_bytes);
    assert_ok(swdft_execute(plan, p.data, out));
    return out;
}

/* False if the plan has no bounds. */
static bool compare(void)
{
    swdft_plan *plan;
    if (swdft_plan_create(&plan, &p.desc))
        return false;
    sw_program *program = &plan->program;
    const bool planned = program->rows.bounds.planned;
    sw_position_kernels positions = *program->kernels->positions;
    sw_kernels kernels = *program->kernels;
    contenders = positions.contenders;
    positions.contenders = count_contenders;
    kernels.positions = &positions;
    program->kernels = &kernels;
    void *with = run(plan);
    program->rows.bounds.planned = false;
    if (program->twin)
        ((sw_program *)program->twin)->rows.bounds.planned = false;
    void *without = run(plan);
    if (memcmp(with, without, plan->layout.output_bytes) != 0)
        fail_with_plan(&p.desc, "skipping rows changed a result", 0);
    free(with);
    free(without);
    swdft_plan_destroy(plan);
    return planned;
}

static void spoil_sometimes(void)
{
    const bool single = p.desc.type == SWDFT_FLOAT32 || p.desc.type == SWDFT_COMPLEX64;
    if (p.desc.type <= SWDFT_FLOAT32 && below(4) == 0)
        problem_scale(&p, powl(10, uniform() * (single ? 34 : 300)), 0);
    else if (p.desc.type <= SWDFT_FLOAT32 && below(4) == 0)
        problem_make_awkward(&p);
    if (below(4) == 0)
        problem_spoil(&p);
}

static void with_any_options(void **state)
{
    (void)state;
    FOR_EACH_ISA
    {
        size_t compared = 0;
        tested = ruled_out = 0;
        for (size_t i = 0; i < cases(300); i++) {
            seed(3 * i + isa);
            problem_random(&p, 100000);
            ask_for_peaks(&p.desc);
            paint((int)(i % PICTURES));
            spoil_sometimes();
            compared += compare();
            problem_free(&p);
        }
        assert_true(compared > cases(300) / 4);
        assert_true(ruled_out > tested / 20);
    }
}

static void draw_image(size_t window, swdft_type type)
{
    p.desc =
        (swdft_desc){sizeof p.desc, 2, {window + 300, window + 20}, {window, window}, .type = type};
    problem_fill(&p, false);
    ask_for_peaks(&p.desc);
}

/* Their columns are long enough for many bounds. */
static void on_images(void **state)
{
    (void)state;
    static const size_t windows[] = {8, 16, 23, 32, 41};
    FOR_EACH_ISA
    {
        tested = ruled_out = 0;
        for (size_t i = 0; i < cases(40); i++) {
            seed(3 * i + isa);
            draw_image(windows[below(COUNT(windows))], (swdft_type)below(SWDFT_FLOAT32 + 1));
            p.desc.detrend = (swdft_detrend)below(3);
            p.desc.hop[0] = below(2) ? 1 : 1 + below(9);
            for (size_t a = 0; a < 2; a++)
                if (below(2))
                    random_taper(&p.desc, a, NULL);
            paint(1 + (int)(i % (PICTURES - 1)));
            spoil_sometimes();
            compare();
            problem_free(&p);
        }
        assert_true(ruled_out > tested / 5);
    }
}

static void most_rows_of_fringes_are_skipped(void **state)
{
    (void)state;
    FOR_EACH_ISA
    {
        seed(1);
        tested = ruled_out = 0;
        draw_image(32, SWDFT_FLOAT32);
        features[0] = (swdft_feature){.size = sizeof *features};
        p.desc.feature_count = 1;
        paint(FRINGES);
        assert_true(compare());
        assert_true(ruled_out > tested * 2 / 3);
        problem_free(&p);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(with_any_options),
        cmocka_unit_test(on_images),
        cmocka_unit_test(most_rows_of_fringes_are_skipped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
