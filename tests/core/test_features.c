/* Features of signals with known answers, and against plain reductions of the reference. */
#include "reference.h"

/* The kinds of one input that look at its spectrum are below KINDS. */
enum { KINDS = SWDFT_FEATURE_COVERAGE, RINGS = 5 };

/* All features of one window. */
typedef struct summary {
    long double frequency[SWDFT_MAX_RANK];
    long double value[KINDS]; /* by kind */
    long double rings[RINGS];
    long double loosest; /* what magnifies errors in the flatness: the mean of 1 / |X|, times rms */
} summary;

static swdft_feature features[KINDS];
static size_t feature_count;

/* All that the options allow: rings need edges, and directions need a `plane`. */
static void ask_for_all(swdft_desc *d, swdft_feature options, bool plane)
{
    options.size = sizeof options;
    feature_count = 0;
    for (size_t k = 0; k < KINDS; k++) {
        options.kind = (swdft_feature_kind)k;
        const bool of_plane = k == SWDFT_FEATURE_ORIENTATION || k == SWDFT_FEATURE_ANISOTROPY;
        if (k == SWDFT_FEATURE_RINGS ? options.edges != NULL : plane || !of_plane)
            features[feature_count++] = options;
    }
    d->size = sizeof *d;
    d->features = features;
    d->feature_count = feature_count;
}

static size_t values_of(swdft_feature_kind kind, size_t rank)
{
    return kind == SWDFT_FEATURE_PEAK_FREQUENCY ? rank : kind == SWDFT_FEATURE_RINGS ? RINGS : 1;
}

static summary summary_at(const result *r, size_t window)
{
    summary s = {0};
    size_t at = window * r->layout.window_values;
    for (const swdft_feature *f = features; at < (window + 1) * r->layout.window_values; f++) {
        long double *own = f->kind == SWDFT_FEATURE_PEAK_FREQUENCY ? s.frequency
                           : f->kind == SWDFT_FEATURE_RINGS        ? s.rings
                                                                   : &s.value[f->kind];
        for (size_t i = 0; i < values_of(f->kind, r->layout.rank); i++)
            own[i] = creall(value_get(r->values, r->layout.type, at++));
    }
    return s;
}

static long double angle_between(long double a, long double b, long double period)
{
    return remainderl(a - b, period);
}

static bool in_sector(const swdft_feature *o, long double x, long double y)
{
    return fabsl(angle_between(atan2l(y, x), o->sector_angle, PI)) <= o->sector_width / 2;
}

static bool at_nyquist(const swdft_desc *d, size_t a, size_t bin)
{
    return !d->frequencies[a] && fabsl(reference_cycles(d, a, bin)) == 0.5L;
}

/* Windows are at least 2 long here, so the plane of directions is the last two axes. The spectrum
 * is two-sided wherever its bins have mirror images. */
static summary reduce(const swdft_desc *d, const exact *spectrum, const swdft_feature *o,
                      bool real_grid, bool doubles_peak)
{
    size_t bins[SWDFT_MAX_RANK], bin[SWDFT_MAX_RANK];
    for (size_t a = 0; a < d->rank; a++)
        bins[a] = reference_bins(d, a);
    summary s = {0};
    long double largest = 0, total = 0, moment = 0, logs = 0, cosines = 0, sines = 0;
    long double squares = 0, directed = 0, members = 0, all_logs = 0, inverses = 0;
    for (size_t k = 0; k < product(bins, d->rank); k++) {
        unravel(k, bins, d->rank, bin);
        long double f[SWDFT_MAX_RANK] = {0}, radius = 0, sign = 0, distance = 0;
        for (size_t a = 0; a < d->rank; a++) {
            f[a] = reference_frequency(d, a, bin[a]);
            radius = hypotl(radius, f[a]);
            const long double side = at_nyquist(d, a, bin[a]) && o->near[a] ? o->near[a] : f[a];
            distance = hypotl(distance, copysignl(f[a], side) - o->near[a]);
            sign = f[a] != 0 && !at_nyquist(d, a, bin[a]) ? f[a] : sign;
        }
        const size_t last = d->rank - 1;
        const long double power = powl(cabsl(spectrum[k]), 2), x = f[last],
                          y = last ? f[last - 1] : 0;
        const long double doubled = power * reference_doubling(d, k);
        const bool nyquist =
            at_nyquist(d, last, bin[last]) || (last && at_nyquist(d, last - 1, bin[last - 1]));
        s.value[SWDFT_FEATURE_POWER] += doubled;
        if (radius < o->min_frequency || (o->max_frequency && radius > o->max_frequency) ||
            (o->radius && distance > o->radius) ||
            (o->sector_width &&
             !((x || y) && (in_sector(o, x, y) || (nyquist && in_sector(o, -x, y))))))
            continue;
        s.value[SWDFT_FEATURE_BAND_POWER] += doubled * (o->weights ? o->weights[k] : 1);
        for (size_t i = 0; i < RINGS; i++)
            s.rings[i] += radius >= o->edges[i] && radius < o->edges[i + 1] ? doubled : 0;
        if (radius == 0 && !o->include_dc)
            continue;
        total += power;
        moment += power * radius;
        squares += power * radius * radius;
        logs += power * log2l(power);
        all_logs += logl(power);
        inverses += 1 / sqrtl(power);
        members++;
        directed += x || y ? power : 0;
        cosines += x || y ? power * cosl(2 * atan2l(y, x)) : 0;
        sines += nyquist ? 0 : power * sinl(2 * atan2l(y, x));
        long double along = 0;
        for (size_t a = 0; a < d->rank; a++) {
            along += at_nyquist(d, a, bin[a]) ? 0 : f[a] * o->near[a];
            f[a] = !at_nyquist(d, a, bin[a]) ? f[a]
                   : o->near[a]              ? copysignl(f[a], o->near[a])
                   : real_grid && a == last  ? fabsl(f[a])
                                             : f[a];
        }
        if (power > largest && !(real_grid && (along ? along : sign) < 0)) {
            largest = power;
            s.value[SWDFT_FEATURE_PEAK_POWER] =
                power * (doubles_peak && x != 0 && !at_nyquist(d, last, bin[last]) ? 2 : 1);
            s.value[SWDFT_FEATURE_PEAK_PHASE] = cargl(spectrum[k]);
            memcpy(s.frequency, f, sizeof f);
        }
    }
    s.value[SWDFT_FEATURE_CENTROID] = moment / total;
    s.value[SWDFT_FEATURE_ENTROPY] = log2l(total) - logs / total;
    s.value[SWDFT_FEATURE_ORIENTATION] = atan2l(sines, cosines) / 2;
    s.value[SWDFT_FEATURE_SPREAD] = sqrtl(fmaxl(squares / total - powl(moment / total, 2), 0));
    s.value[SWDFT_FEATURE_FLATNESS] = expl(all_logs / members) / (total / members);
    s.value[SWDFT_FEATURE_ANISOTROPY] = directed ? hypotl(sines, cosines) / directed : 0;
    s.loosest = inverses / members * sqrtl(s.value[SWDFT_FEATURE_POWER] / product(bins, d->rank));
    return s;
}

/* For a feature that may be far smaller than its own error suggests. */
static long double natural_size(const summary *s, size_t kind)
{
    if (kind == SWDFT_FEATURE_SPREAD)
        return s->value[SWDFT_FEATURE_CENTROID] / 10;
    if (kind == SWDFT_FEATURE_FLATNESS)
        return s->value[kind] * fminl(s->loosest, 1e20L) / 10;
    return kind == SWDFT_FEATURE_ENTROPY || kind == SWDFT_FEATURE_ANISOTROPY;
}

static void assert_same(const summary *got, const summary *wanted, const swdft_desc *d,
                        double tolerance)
{
    for (size_t a = 0; a < d->rank; a++)
        assert_near(got->frequency[a], wanted->frequency[a], tolerance / spacing_of(d, a));
    /* A ring may hold a single faint bin, whose error follows the whole spectrum's size. */
    for (size_t i = 0; i < RINGS; i++)
        assert_near(sqrtl(got->rings[i]), sqrtl(wanted->rings[i]),
                    wanted->rings[i] ? tolerance * sqrtl(wanted->value[SWDFT_FEATURE_POWER]) / 4
                                     : 0);
    for (size_t i = 1; i < feature_count; i++) {
        const size_t k = features[i].kind;
        if (k == SWDFT_FEATURE_PEAK_PHASE || k == SWDFT_FEATURE_ORIENTATION)
            assert_near(angle_between(got->value[k], wanted->value[k],
                                      k == SWDFT_FEATURE_PEAK_PHASE ? 2 * PI : PI),
                        0, 30 * tolerance);
        else
            assert_near(got->value[k], wanted->value[k],
                        tolerance * (fabsl(wanted->value[k]) + natural_size(wanted, k)));
    }
}

/* Returns whether all axes have a grid. Spacings are within a factor of 1.5 of the unit. */
static bool random_problem(problem *p, double unit)
{
    swdft_desc *d = &p->desc;
    *d = (swdft_desc){.rank = 1 + below(3), .type = (swdft_type)below(4), .shift = (int)below(2)};
    d->detrend = (swdft_detrend)below(3);
    d->norm = (swdft_norm)below(3);
    d->phase_origin = (swdft_phase_origin)below(2);
    /* A density in more extreme units would not fit single precision. */
    if (fabs(log10(unit)) < 8)
        random_scaling(d);
    bool grid = true;
    for (size_t a = 0; a < d->rank; a++) {
        d->window[a] = 4 + below(d->rank == 1 ? 200 : 36 / d->rank);
        d->hop[a] = below(2) ? 1 : 1 + below(d->window[a] + 2);
        d->shape[a] = d->window[a] + d->hop[a] * below(d->rank == 1 ? 40 : 20 / d->rank);
        d->pad[a] = below(4) ? SWDFT_PAD_NONE : SWDFT_PAD_WRAP;
        d->spacing[a] = unit == 1 ? 0 : unit * pow(1.5, uniform());
        if (below(2))
            random_taper(d, a, NULL);
        d->method[a] =
            !has_taps(d->taper[a]) || below(2) ? SWDFT_METHOD_AUTO : (swdft_method)(2 + below(2));
        d->nfft[a] = below(3) ? 0 : d->window[a] + below(9);
        if (d->nfft[a] || below(5))
            continue;
        grid = false;
        d->frequencies[a] = p->frequencies[a];
        d->frequency_count[a] = 6;
        for (size_t k = 0; k < 6; k++)
            p->frequencies[a][k] = ((double)k - 2.7 + uniform() / 10) / 8 / spacing_of(d, a);
    }
    d->onesided = !is_complex(d->type) && !d->frequencies[d->rank - 1] && below(2);
    problem_fill(p, below(2));
    return grid;
}

/* It is wide enough to hold some bins of any band. */
static void random_disc(swdft_feature *options, size_t rank, double unit)
{
    options->radius = (0.5 + 0.1 * uniform()) / unit;
    for (size_t a = 0; a < rank; a++)
        options->near[a] = below(4) ? 0.3 * uniform() / unit : 0;
}

static void features_match_plain_reductions(void **state)
{
    (void)state;
    static problem p;
    static double weights[20000];
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(150); i++) {
            seed(i * 3 + isa);
            const double unit = below(2) ? 1 : pow(10, (below(2) ? 5 : 29) * uniform());
            const bool real_grid = random_problem(&p, unit) && !is_complex(p.desc.type),
                       mirrored = real_grid && p.desc.onesided;
            double edges[RINGS + 1] = {below(2) ? 0 : 0.0503 / unit};
            for (size_t k = 1; k <= RINGS; k++)
                edges[k] = edges[k - 1] + (0.12 + 0.05 * uniform()) / unit;
            swdft_feature options = {.weights = !mirrored && below(2) ? weights : NULL,
                                     .edges = edges,
                                     .edge_count = COUNT(edges)};
            for (size_t k = 0; options.weights && k < COUNT(weights); k++)
                weights[k] = 1 + uniform();
            options.min_frequency = below(2) ? 0 : 0.1003 / unit;
            options.max_frequency = below(2) ? 0 : 0.4503 / unit;
            options.sector_angle = 4 * uniform();
            options.sector_width = p.desc.rank > 1 && below(2) ? 1.7 : 0;
            options.include_dc = !p.desc.detrend && below(2);
            if (!options.sector_width && below(2))
                random_disc(&options, p.desc.rank, unit);
            ask_for_all(&p.desc, options, p.desc.rank > 1);
            result r = transform(&p.desc, p.data);
            size_t position[SWDFT_MAX_RANK], window = below(r.windows);
            long double size;
            unravel(window, r.layout.positions, p.desc.rank, position);
            const bool doubles_peak = p.desc.scaling && p.desc.onesided;
            p.desc.onesided &= !mirrored;
            exact *spectrum = reference_window(&p, position, &size);
            const summary wanted = reduce(&p.desc, spectrum, &options, real_grid, doubles_peak),
                          got = summary_at(&r, window);
            assert_same(&got, &wanted, &p.desc, r.layout.type == SWDFT_FLOAT32 ? 2e-5 : 1e-12);
            free(spectrum);
            free(r.values);
            problem_free(&p);
        }
    }
}

/* `power` needs every bin, so with it nothing is pruned; and on its own it needs no spectrum. */
static void a_feature_is_the_same_alone_as_in_company(void **state)
{
    (void)state;
    static problem p;
    static const double edges[] = {0, 0.1, 0.2, 0.3, 0.35, 0.5};
    skip_count refused = {0};
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < cases(400); i++) {
            seed(7000 + i * 3 + isa);
            random_problem(&p, below(2) ? 1 : 0.9);
            swdft_desc *d = &p.desc;
            const double low = below(2) ? 0 : 0.2 + 0.2 * uniform();
            const swdft_feature options = {.refine = (int)below(2),
                                           low,
                                           low + 0.12 + 0.1 * uniform(),
                                           .edges = edges,
                                           .edge_count = COUNT(edges)};
            d->precision = SWDFT_PRECISION_DOUBLE;
            ask_for_all(d, options, d->rank > 1);
            const size_t chosen = i % feature_count;
            swdft_plan *plan;
            if (!skips_case(&refused, swdft_plan_create(&plan, d))) {
                const result all = transform(d, p.data);
                const swdft_feature_kind kind = features[chosen].kind;
                d->features = &features[chosen];
                d->feature_count = 1;
                const result one = transform(d, p.data);
                const size_t values = one.layout.window_values;
                size_t first = 0;
                for (size_t k = 0; k < chosen; k++)
                    first += values_of(features[k].kind, d->rank);
                for (size_t k = 0; k < one.windows * values; k++) {
                    const double got = ((double *)one.values)[k];
                    const double wanted =
                        ((double *)all
                             .values)[k / values * all.layout.window_values + first + k % values];
                    const double period = kind == SWDFT_FEATURE_PEAK_PHASE    ? 2 * M_PI
                                          : kind == SWDFT_FEATURE_ORIENTATION ? M_PI
                                                                              : INFINITY;
                    if (!(isnan(got) && isnan(wanted)) &&
                        !(fabs(remainder(got - wanted, period)) <= 1e-9 * (1 + fabs(wanted))))
                        fail_with_plan(d, "the feature differs by", got - wanted);
                }
                free(all.values);
                free(one.values);
            }
            swdft_plan_destroy(plan);
            problem_free(&p);
        }
    }
    report_skips(&refused, "features alone and in company, whose plan is refused", 0.3);
}

static void cost_follows_the_band(void **state)
{
    (void)state;
    if (getenv("SWDFT_BUNDLES")) {
        note_skipped("the pruning of trees, which lone windows do not have");
        return;
    }
    const swdft_feature low = {sizeof low, .max_frequency = 0.07};
    swdft_plan *plan = plan_of(&(swdft_desc){sizeof(swdft_desc),
                                             2,
                                             {99, 99},
                                             {32, 32},
                                             .type = SWDFT_FLOAT32,
                                             .features = &low,
                                             .feature_count = 1});
    assert_non_null(strstr(swdft_plan_describe(plan), " 5 bins"));
    assert_non_null(strstr(swdft_plan_describe(plan), " 3 bins"));
    swdft_plan_destroy(plan);
}

/* Real input is computed one-sided whatever is asked, so the same values typed as complex are the
 * independent two-sided computation. */
static void one_sided_and_two_sided_agree(void **state)
{
    (void)state;
    static double real[20 * 20];
    static double complex as_complex[20 * 20];
    for (size_t i = 0; i < 16; i++) {
        seed(i);
        for (size_t k = 0; k < COUNT(real); k++)
            as_complex[k] = real[k] = uniform();
        swdft_desc d = {.rank = 2, .shape = {20, 20}, .window = {6 + i % 4, 8 + i / 4}};
        ask_for_all(&d, (swdft_feature){.sector_angle = 0.4, .sector_width = i % 3 ? 0 : 1.3},
                    true);
        result two = transform(&d, as_complex);
        d.type = SWDFT_FLOAT64;
        result implied = transform(&d, real);
        d.onesided = 1;
        result one = transform(&d, real);
        assert_memory_equal(one.values, implied.values, one.layout.output_bytes);
        for (size_t w = 0; w < one.windows; w++) {
            summary a = summary_at(&one, w), b = summary_at(&two, w);
            /* Complex data may have its peak at either of the two equal bins. */
            const bool opposite = fabsl(angle_between(a.frequency[0], b.frequency[0], 1)) +
                                      fabsl(angle_between(a.frequency[1], b.frequency[1], 1)) >
                                  1e-9;
            for (size_t axis = 0; axis < 2; axis++)
                b.frequency[axis] = a.frequency[axis] +
                                    angle_between(opposite ? -b.frequency[axis] : b.frequency[axis],
                                                  a.frequency[axis], 1);
            b.value[SWDFT_FEATURE_PEAK_PHASE] *= opposite ? -1 : 1;
            assert_same(&a, &b, &d, 1e-12);
        }
        free(one.values);
        free(two.values);
        free(implied.values);
    }
}

static void one_sided_weights_serve_both_signs(void **state)
{
    (void)state;
    double x[8], weights[5] = {0, 0, 3, 0, 0};
    for (size_t j = 0; j < 8; j++)
        x[j] = cos(2 * M_PI * 2 * (double)j / 8);
    const swdft_feature band = {sizeof band, SWDFT_FEATURE_BAND_POWER, .weights = weights};
    result r = transform(&(swdft_desc){sizeof(swdft_desc),
                                       1,
                                       {8},
                                       {8},
                                       .type = SWDFT_FLOAT64,
                                       .onesided = 1,
                                       .features = &band,
                                       .feature_count = 1},
                         x);
    assert_near(*(double *)r.values, 3 * 2 * 16, 1e-12);
    free(r.values);
}

static void a_trailing_channel_has_the_features_of_its_own_signal(void **state)
{
    (void)state;
    static problem p;
    static const double edges[RINGS + 1] = {0, 0.1, 0.2, 0.3, 0.4, 0.6};
    for (size_t i = 0; i < 4; i++) {
        seed(i);
        p.desc = (swdft_desc){.rank = 2,
                              .shape = {40, 3},
                              .window = {8 + i % 2, 1},
                              .type = SWDFT_FLOAT64,
                              .onesided = 1,
                              .scaling = SWDFT_SCALING_DENSITY,
                              .channel_axes = 1};
        problem_fill(&p, false);
        ask_for_all(&p.desc,
                    (swdft_feature){.refine = i > 1, .edges = edges, .edge_count = COUNT(edges)},
                    false);
        swdft_desc alone = p.desc;
        alone.rank = 1;
        alone.channel_axes = 0;
        alone.strides = p.strides;
        const result all = transform(&p.desc, p.data),
                     one = transform(&alone, p.data + p.strides[1]);
        for (size_t w = 0; w < one.windows; w++) {
            const summary got = summary_at(&all, 3 * w + 1), wanted = summary_at(&one, w);
            assert_same(&got, &wanted, &p.desc, 1e-12);
        }
        free(all.values);
        free(one.values);
        problem_free(&p);
    }
}

/* An impulse makes every bin 1, so the rings count bins. The fourth ring has none. Most edges are
 * on bins, although their decimals round to either side. */
static void a_bin_on_an_edge_belongs_to_the_ring_above(void **state)
{
    (void)state;
    static const double x[10] = {1}, counts[RINGS] = {1, 2, 2, 0, 5};
    static const double spacings[] = {1, 0.1, 0.3, 1 / 44100.0, 7e20};
    for (size_t i = 0; i < COUNT(spacings); i++) {
        double edges[RINGS + 1] = {0, 0.1, 0.2, 0.25, 0.1 + 0.2, INFINITY};
        for (size_t k = 0; k <= RINGS; k++)
            edges[k] /= spacings[i];
        const swdft_feature rings = {sizeof rings, SWDFT_FEATURE_RINGS, .edges = edges,
                                     .edge_count = COUNT(edges)};
        const swdft_desc d = {sizeof d,
                              1,
                              {10},
                              {10},
                              .type = SWDFT_FLOAT64,
                              .features = &rings,
                              .feature_count = 1,
                              .spacing = {spacings[i]}};
        result r = transform(&d, x);
        assert_int_equal(r.layout.window_values, RINGS);
        for (size_t k = 0; k < RINGS; k++)
            assert_near(((double *)r.values)[k], counts[k], 1e-14 * counts[k]);
        free(r.values);
    }
}

enum { SIDE = 40 };
static double complex image[SIDE * SIDE]; /* of the latest plane wave */

static result plane_wave_in(swdft_desc d, double fy, double fx, swdft_feature options)
{
    for (size_t y = 0; y < SIDE; y++)
        for (size_t x = 0; x < SIDE; x++)
            value_set(image, d.type, y * SIDE + x,
                      3 * cexp(I * (2 * M_PI * (fy * (double)y + fx * (double)x) + 0.7)));
    d.rank = 2;
    d.shape[0] = d.shape[1] = SIDE;
    d.window[0] = d.window[1] = 32;
    ask_for_all(&d, options, true);
    return transform(&d, image);
}

static result plane_wave(swdft_desc d, double fy, double fx, int refine)
{
    return plane_wave_in(d, fy, fx, (swdft_feature){.refine = refine});
}

/* The wave's frequencies are in cycles per sample. */
static void check_wave_in(const swdft_desc *d, double fy, double fx, swdft_feature options,
                          double power, double tolerance)
{
    const result r = plane_wave_in(*d, fy, fx, options);
    const size_t origin = d->phase_origin == SWDFT_PHASE_CENTER ? 16 : 0;
    for (size_t w = 0; w < r.windows; w++) {
        const size_t row = w / r.layout.positions[1], column = w % r.layout.positions[1];
        const summary s = summary_at(&r, w);
        assert_near(s.frequency[0] * spacing_of(d, 0), fy, tolerance);
        assert_near(s.frequency[1] * spacing_of(d, 1), fx, tolerance);
        assert_near(s.value[SWDFT_FEATURE_PEAK_POWER] / power, 1, 200 * tolerance);
        assert_near(angle_between(s.value[SWDFT_FEATURE_PEAK_PHASE],
                                  0.7 + 2 * PI *
                                            (fy * (long double)(row + origin) +
                                             fx * (long double)(column + origin)),
                                  2 * PI),
                    0, 200 * tolerance);
    }
    free(r.values);
}

static void check_wave(const swdft_desc *d, double fy, double fx, int refine, double power,
                       double tolerance)
{
    check_wave_in(d, fy, fx, (swdft_feature){.refine = refine}, power, tolerance);
}

/* Without a disc, these real waves could be reported as their mirror images. */
static void a_peak_is_reported_on_the_side_of_near(void **state)
{
    (void)state;
    static const double waves[][2] = {{0.2137, -0.1419}, {-0.2137, -0.007}, {-0.2137, 0.007},
                                      {0.007, -0.2137},  {0.2137, -0.49},   {0.49, -0.2137}};
    for (size_t i = 0; i < 2 * COUNT(waves); i++) {
        const double fy = waves[i / 2][0], fx = waves[i / 2][1];
        swdft_desc d = {.type = SWDFT_FLOAT64, .phase_origin = (swdft_phase_origin)(i % 2)};
        swdft_feature disc = {.near = {fy + 0.02, fx - 0.01}, .radius = 0.08};
        const double on_y = round(32 * fy) / 32, on_x = round(32 * fx) / 32;
        check_wave_in(&d, on_y, on_x, disc, pow(3 * 1024, 2) / 4, 1e-14);
        d.taper[0] = d.taper[1] = SWDFT_TAPER_HANN;
        disc.refine = 1;
        check_wave_in(&d, fy, fx, disc, pow(3 * 1024, 2) / 64, 6e-4);

        /* A frequency alone is looked up in a table of its own. */
        disc = (swdft_feature){sizeof disc, .near = {fy, fx}, .radius = 0.08};
        const result r = transform(&(swdft_desc){sizeof d,
                                                 2,
                                                 {SIDE, SIDE},
                                                 {32, 32},
                                                 .type = SWDFT_FLOAT64,
                                                 .features = &disc,
                                                 .feature_count = 1},
                                   image);
        assert_true(((double *)r.values)[0] == on_y && ((double *)r.values)[1] == on_x);
        free(r.values);
    }
}

static void with_dc_a_peak_may_lie_at_it_or_beside_it(void **state)
{
    (void)state;
    const swdft_desc d = {.type = SWDFT_COMPLEX128};
    const swdft_feature options = {.refine = 1, .include_dc = 1};
    check_wave_in(&d, 0.004, -0.011, options, pow(3 * 1024, 2), 1e-13);
    check_wave_in(&d, 0.004, 0.0217, options, pow(3 * 1024, 2), 1e-13);
}

/* The mean of |f|^2 less the centroid's square would leave 1e-4. */
static void a_pure_tone_has_no_spread(void **state)
{
    (void)state;
    FOR_EACH_ISA
    {
        result r = plane_wave((swdft_desc){.type = SWDFT_FLOAT32}, 0.34375, -0.15625, 0);
        for (size_t w = 0; w < r.windows; w++) {
            const summary s = summary_at(&r, w);
            assert_near(s.value[SWDFT_FEATURE_SPREAD], 0, 2e-7);
            assert_near(s.value[SWDFT_FEATURE_ANISOTROPY], 1, 5e-7);
            assert_near(s.value[SWDFT_FEATURE_FLATNESS], 0, 1e-9);
        }
        free(r.values);
    }
}

static void bad_discs_are_named(void **state)
{
    (void)state;
    swdft_feature f = {sizeof f, .near = {0, 0.3}};
    const swdft_desc d = {sizeof d, 2, {3, 40}, {1, 8}, .features = &f, .feature_count = 1};
    swdft_plan *plan;
    assert_fails(swdft_plan_create(&plan, &d), SWDFT_ERROR_ARGUMENT, "needs a radius");
    f.radius = 0.01;
    assert_fails(swdft_plan_create(&plan, &d), SWDFT_ERROR_ARGUMENT, "radius 0.01 around near");
    f.near[0] = 0.3;
    assert_fails(swdft_plan_create(&plan, &d), SWDFT_ERROR_ARGUMENT, "axis 0, which has no window");
}

static void plane_waves_give_frequency_power_and_phase(void **state)
{
    (void)state;
    const double full = pow(3 * 1024, 2);
    swdft_desc d = {.type = SWDFT_COMPLEX128};
    result r = plane_wave(d, -0.25, 0.125, 0);
    assert_near(summary_at(&r, 5).value[SWDFT_FEATURE_ENTROPY], 0, 1e-12);
    assert_near(summary_at(&r, 5).value[SWDFT_FEATURE_CENTROID], hypot(0.25, 0.125), 1e-12);
    free(r.values);
    check_wave(&d, -0.25, 0.125, 0, full, 1e-14);
    check_wave(&d, 0.2137, -0.1419, 1, full, 1e-13);
    d.type = SWDFT_FLOAT64;
    r = plane_wave(d, -0.25, 0.125, 0);
    assert_near(summary_at(&r, 5).value[SWDFT_FEATURE_ENTROPY], 1, 1e-12);
    free(r.values);
    check_wave(&d, -0.25, 0.125, 0, full / 4, 1e-14);
    d.taper[0] = d.taper[1] = SWDFT_TAPER_HANN;
    check_wave(&d, -0.2137, 0.1419, 1, full / 64, 6e-4);
    /* One of the peak's neighbours lies in the half that is not computed. */
    check_wave(&d, 0.2137, -0.007, 1, full / 64, 6e-4);
    static const double fine[] = {0.19, 0.2, 0.21, 0.22, 0.235};
    d = (swdft_desc){.frequencies = {fine, fine},
                     .frequency_count = {5, 5},
                     .taper = {SWDFT_TAPER_HANN, SWDFT_TAPER_HANN}};
    check_wave(&d, 0.2137, 0.2222, 1, full / 16, 5e-5);
}

static void refined_peaks_follow_spacing_scaling_and_phase_origin(void **state)
{
    (void)state;
    swdft_desc d = {.spacing = {30, 0.002},
                    .scaling = SWDFT_SCALING_SPECTRUM,
                    .phase_origin = SWDFT_PHASE_CENTER};
    check_wave(&d, 0.2137, -0.1419, 1, 3 * 3, 1e-13);
    d.taper[0] = d.taper[1] = SWDFT_TAPER_HANN;
    d.type = SWDFT_FLOAT64;
    check_wave(&d, -0.2137, 0.1419, 1, 3 * 3 / 4.0, 6e-4);
    d.onesided = 1;
    check_wave(&d, -0.2137, 0.1419, 1, 3 * 3 / 2.0, 6e-4);
    double fine[5];
    for (size_t k = 0; k < COUNT(fine); k++)
        fine[k] = (0.19 + 0.01 * (double)k) / d.spacing[0];
    d.frequencies[0] = fine;
    d.frequency_count[0] = COUNT(fine);
    check_wave(&d, 0.2137, 0.1419, 1, 3 * 3 / 2.0, 6e-4);
}

static void stripes_give_their_direction(void **state)
{
    (void)state;
    const swdft_desc d = {.type = SWDFT_FLOAT32,
                          .taper = {SWDFT_TAPER_HANN, SWDFT_TAPER_HANN},
                          .detrend = SWDFT_DETREND_MEAN};
    for (int degrees = -75; degrees <= 90; degrees += 15) {
        const double angle = degrees * M_PI / 180;
        result r = plane_wave(d, 0.2 * sin(angle), 0.2 * cos(angle), 0);
        assert_near(angle_between(summary_at(&r, 7).value[SWDFT_FEATURE_ORIENTATION], angle, PI), 0,
                    1e-3);
        free(r.values);
    }
}

static void a_chirp_gives_its_instantaneous_frequency(void **state)
{
    (void)state;
    enum { N = 8000 };
    static float x[N];
    const double rate = 0.3 / N;
    for (size_t j = 0; j < N; j++)
        x[j] = (float)cos(2 * M_PI * (0.1 + rate * (double)j / 2) * (double)j);
    swdft_desc d = {.rank = 1,
                    .shape = {N},
                    .window = {101},
                    .type = SWDFT_FLOAT32,
                    .taper = {SWDFT_TAPER_GAUSSIAN},
                    .sigma = {14}};
    ask_for_all(&d, (swdft_feature){.refine = 1}, false);
    d.feature_count = 1;
    result r = transform(&d, x);
    for (size_t w = 0; w < r.windows; w++)
        assert_near(summary_at(&r, w).frequency[0], 0.1 + rate * (double)(w + 50), 2e-5);
    free(r.values);
}

static summary of_one_window(swdft_desc d, const void *data)
{
    d.rank = 2;
    memcpy(d.shape, d.window, sizeof d.shape);
    static const double edges[RINGS + 1] = {0, 0.1, 0.2, 0.3, 8, 9};
    ask_for_all(&d, (swdft_feature){.edges = edges, .edge_count = COUNT(edges)}, true);
    result r = transform(&d, data);
    const summary s = summary_at(&r, 0);
    free(r.values);
    return s;
}

static void ties_flat_windows_and_nan(void **state)
{
    (void)state;
    static float x[31 * 31];
    FOR_EACH_ISA
    {
        /* An impulse at the origin makes every bin exactly 1. */
        memset(x, 0, sizeof x);
        x[0] = 1;
        summary s =
            of_one_window((swdft_desc){.window = {16, 32}, .type = SWDFT_FLOAT32, .shift = 1}, x);
        assert_true(s.frequency[0] == 0 && s.frequency[1] == 1 / 32.0);
        assert_near(s.value[SWDFT_FEATURE_FLATNESS], 1, 2e-6);
        /* A pair makes the bins at Nyquist exactly 0. */
        x[1] = 1;
        s = of_one_window((swdft_desc){.window = {16, 32}, .type = SWDFT_FLOAT32}, x);
        assert_true(s.value[SWDFT_FEATURE_FLATNESS] == 0 && s.value[SWDFT_FEATURE_SPREAD] > 0);
        for (size_t i = 0; i < 8; i++) {
            for (size_t k = 0; k < COUNT(x); k++)
                x[k] = i < 4 ? 1234.567F : 0;
            swdft_desc d = {
                .window = {31, 15}, .type = SWDFT_FLOAT32, .method = {(swdft_method)(i % 4)}};
            d.taper[0] = i % 2 ? SWDFT_TAPER_HANN : SWDFT_TAPER_NONE;
            d.detrend = (swdft_detrend)(i % 2 * (1 + i / 2 % 2));
            s = of_one_window(d, x);
            assert_true(s.frequency[0] == 0 && s.frequency[1] == 0 &&
                        isnan(s.value[SWDFT_FEATURE_ORIENTATION]));
            assert_true(s.value[SWDFT_FEATURE_PEAK_POWER] == 0 &&
                        s.value[SWDFT_FEATURE_PEAK_PHASE] == 0);
            assert_true(s.value[SWDFT_FEATURE_CENTROID] == 0 &&
                        s.value[SWDFT_FEATURE_ENTROPY] == 0);
            for (size_t k = SWDFT_FEATURE_SPREAD; k < KINDS; k++)
                assert_true(s.value[k] == 0);
            x[40] = i % 2 ? NAN : INFINITY;
            s = of_one_window(d, x);
            assert_true(isnan(s.frequency[0]) && isnan(s.frequency[1]));
            for (size_t k = 1; k < KINDS; k++)
                assert_true(k == SWDFT_FEATURE_RINGS || isnan(s.value[k]));
            for (size_t k = 0; k < RINGS; k++)
                assert_true(isnan(s.rings[k]));
        }
    }
}

/* Windows that are done again, louder or in double, must count once. */
static void coverage_and_losses_match_the_reference(void **state)
{
    (void)state;
    static problem p;
    size_t all_omitted = 0;
    for (size_t i = 0; i < cases(150) + 20; i++) {
        seed(9000 + i);
        swdft_desc *d = &p.desc;
        problem_random(&p, 3000);
        d->output = SWDFT_OUTPUT_COMPLEX;
        d->threads = 1 + below(3);
        const swdft_feature_kind kinds[] = {SWDFT_FEATURE_POWER, SWDFT_FEATURE_BAND_POWER};
        const swdft_feature asked[] = {{sizeof *asked, .kind = SWDFT_FEATURE_COVERAGE},
                                       {sizeof *asked, .kind = kinds[i % 2]}};
        if (i % 2 && d->type <= SWDFT_FLOAT32 && !d->precision)
            problem_make_awkward(&p);
        if (below(2))
            problem_with_holes(&p, SWDFT_MISSING_ZERO);
        else
            problem_punch(&p);
        d->features = asked;
        d->feature_count = below(4) ? 2 : 1;
        swdft_plan *plan = plan_of(d);
        const swdft_layout layout = layout_of(plan);
        swdft_losses losses = {.size = sizeof losses};
        const swdft_job job = {sizeof job, .out = allocate(layout.output_bytes), .losses = &losses};
        assert_ok(swdft_run(plan, p.data, &job));
        size_t omitted = 0, position[SWDFT_MAX_RANK];
        for (size_t w = 0; w < product(layout.positions, d->rank); w++) {
            unravel(w, layout.positions, d->rank, position);
            omitted += !reference_is_finite(&p, position);
            assert_near(creall(value_get(job.out, layout.type, w * d->feature_count)),
                        reference_coverage(&p, position), layout.type == SWDFT_FLOAT32 ? 3e-8 : 0);
        }
        assert_int_equal(losses.windows, product(layout.positions, d->rank));
        assert_int_equal(losses.omitted_windows, omitted);
        all_omitted += omitted;
        free(job.out);
        swdft_plan_destroy(plan);
        problem_free(&p);
    }
    assert_true(all_omitted);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(features_match_plain_reductions),
        cmocka_unit_test(a_feature_is_the_same_alone_as_in_company),
        cmocka_unit_test(cost_follows_the_band),
        cmocka_unit_test(one_sided_and_two_sided_agree),
        cmocka_unit_test(one_sided_weights_serve_both_signs),
        cmocka_unit_test(a_trailing_channel_has_the_features_of_its_own_signal),
        cmocka_unit_test(a_bin_on_an_edge_belongs_to_the_ring_above),
        cmocka_unit_test(plane_waves_give_frequency_power_and_phase),
        cmocka_unit_test(refined_peaks_follow_spacing_scaling_and_phase_origin),
        cmocka_unit_test(a_peak_is_reported_on_the_side_of_near),
        cmocka_unit_test(with_dc_a_peak_may_lie_at_it_or_beside_it),
        cmocka_unit_test(a_pure_tone_has_no_spread),
        cmocka_unit_test(bad_discs_are_named),
        cmocka_unit_test(stripes_give_their_direction),
        cmocka_unit_test(a_chirp_gives_its_instantaneous_frequency),
        cmocka_unit_test(ties_flat_windows_and_nan),
        cmocka_unit_test(coverage_and_losses_match_the_reference),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
