#include "trip.h"

#include "reference.h"

#include <float.h>
#include <stdio.h>

static void measure(trip *t)
{
    const swdft_desc *d = &t->p.desc;
    t->bins = 1;
    for (size_t a = 0; a < d->rank; a++) {
        const size_t count = reference_positions(d, a);
        const bool falls_short = d->pad[a] && (count - 1) * hop_of(d, a) + 1 < d->shape[a];
        t->positions[a] = count + (t->kind != INVERSE && falls_short);
        t->bins *= reference_bins(d, a);
    }
    t->windows = product(t->positions, d->rank);
    t->samples = product(d->shape, d->rank);
    const bool single = d->precision ? d->precision == SWDFT_PRECISION_SINGLE
                                     : d->type == SWDFT_FLOAT32 || d->type == SWDFT_COMPLEX64;
    const bool real = t->kind == INVERSE ? d->onesided : !is_complex(d->type);
    t->spectrum_type = single ? SWDFT_COMPLEX64 : SWDFT_COMPLEX128;
    t->sample_type = !real ? t->spectrum_type : single ? SWDFT_FLOAT32 : SWDFT_FLOAT64;
}

static void choose_rule(trip *t)
{
    const swdft_desc *d = &t->p.desc;
    const double sample = d->type > SWDFT_FLOAT32 ? ldexp(0.3, 8 * (int)type_bytes[d->type]) : 0.6;
    long double coefficient = sample * reference_scale(d);
    for (size_t a = 0; a < d->rank; a++) {
        long double energy = 0;
        for (size_t j = 0; j < d->window[a]; j++)
            energy += powl(reference_taper(d, a, j), 2);
        coefficient *= sqrtl(energy);
    }
    t->gain = allocate(2 * t->bins * sizeof *t->gain);
    for (size_t k = 0; k < 2 * t->bins; k++)
        t->gain[k] = uniform();
    static const double alphas[] = {0, 0.5, 1, 2};
    swdft_rule *r = &t->rule;
    *r = (swdft_rule){sizeof *r, (swdft_rule_kind)t->kind, (int)below(2), .gain = t->gain};
    r->threshold = (double)coefficient * (1 + uniform() / 2);
    r->noise_power = r->threshold * r->threshold / 2;
    r->floor = below(2) ? 0 : 0.3 + uniform() / 4;
    r->alpha = below(2) ? alphas[below(COUNT(alphas))] : 0.7 + uniform() / 2;
    r->sigma = sample / 2;
}

static void fill(trip *t, bool strided)
{
    if (t->kind == INVERSE)
        t->p.desc.detrend = SWDFT_DETREND_NONE;
    problem_fill(&t->p, strided);
    measure(t);
    t->gain = t->alphas = t->sigmas = NULL;
    t->spectra = NULL;
    t->rule = (swdft_rule){0};
    if (t->kind != INVERSE) {
        choose_rule(t);
        return;
    }
    t->spectra = allocate(t->windows * t->bins * type_bytes[t->spectrum_type]);
    for (size_t i = 0; i < t->windows * t->bins; i++) {
        const double re = uniform(), im = uniform();
        value_set(t->spectra, t->spectrum_type, i, re + im * I);
    }
}

void trip_open(trip *t, swdft_desc desc, int kind)
{
    t->p.desc = desc;
    t->kind = kind;
    t->own_synthesis = false;
    t->synthesis = (swdft_synthesis){.size = sizeof t->synthesis};
    fill(t, false);
}

static void space_frequencies(trip *t, size_t a, bool lossless)
{
    swdft_desc *d = &t->p.desc;
    const size_t count = lossless ? d->window[a] + 1 + below(2) - (d->window[a] > 1) : 2 + below(7);
    const double first = below(3) ? uniform() : 0, direction = below(4) ? 1 : -1;
    const double step = direction * (lossless ? 1 : 0.6 + 0.4 * uniform()) / (double)count;
    for (size_t k = 0; k < count; k++)
        t->frequencies[a][k] = (first + (double)k * step) / spacing_of(d, a);
    d->frequencies[a] = t->frequencies[a];
    d->frequency_count[a] = count;
    if (count > 150)
        d->method[a] = SWDFT_METHOD_AUTO;
}

/* With two different tapers, negative weights could cancel exactly in the denominator. */
static void choose_synthesis(trip *t, size_t a)
{
    swdft_desc d = t->p.desc;
    random_taper(&d, a, t->weights[a]);
    swdft_synthesis *s = &t->synthesis;
    s->taper[a] = d.taper[a];
    s->sigma[a] = d.sigma[a];
    s->weights[a] = d.weights[a];
    s->taper_parameter[a] = d.taper_parameter[a];
    for (size_t j = 0; j < d.window[a]; j++) {
        t->weights[a][j] = 1 + 0.8 * uniform();
        t->p.weights[a][j] = 0.1 + fabs(t->p.weights[a][j]);
    }
}

swdft_desc trip_synthesis_desc(const trip *t)
{
    swdft_desc d = t->p.desc;
    if (t->own_synthesis) {
        memcpy(d.taper, t->synthesis.taper, sizeof d.taper);
        memcpy(d.sigma, t->synthesis.sigma, sizeof d.sigma);
        memcpy(d.weights, t->synthesis.weights, sizeof d.weights);
        memcpy(d.taper_parameter, t->synthesis.taper_parameter, sizeof d.taper_parameter);
    }
    return d;
}

/* Shortens the hop until it leaves no gap, and keeps the number of windows. */
static void close_gaps(trip *t, size_t a)
{
    swdft_desc *d = &t->p.desc;
    const swdft_desc synthesis = trip_synthesis_desc(t);
    const size_t n = d->window[a], positions = reference_positions(d, a);
    const size_t longest = n - (reference_taper(d, a, 0) * reference_taper(&synthesis, a, 0) == 0);
    if (d->hop[a] <= longest)
        return;
    d->hop[a] = longest;
    d->shape[a] = (positions - 1) * longest + (d->pad[a] ? 1 : n) + below(longest);
}

void trip_random(trip *t, int kind, size_t coefficients, bool lossless)
{
    swdft_desc *d = &t->p.desc;
    problem_random(&t->p, coefficients);
    problem_free(&t->p);
    d->output = SWDFT_OUTPUT_COMPLEX;
    d->scaling = SWDFT_SCALING_NONE;
    d->threads = 1;
    t->kind = kind;
    t->own_synthesis = !below(3);
    t->synthesis = (swdft_synthesis){.size = sizeof t->synthesis};
    for (size_t a = 0; a < d->rank; a++) {
        if (d->frequencies[a])
            space_frequencies(t, a, lossless);
        if (t->own_synthesis && a + d->channel_axes < d->rank)
            choose_synthesis(t, a);
        close_gaps(t, a);
    }
    random_ends(d);
    fill(t, d->strides);
}

void trip_random_batch(trip *t, int kind)
{
    swdft_desc d = {.rank = 2 + below(3), .type = (swdft_type)below(5), .threads = 1};
    const size_t batch = below(2) ? 0 : below(d.rank), spare = below(4) ? 0 : 3;
    for (size_t a = 0; a < d.rank; a++) {
        d.window[a] =
            a == batch || (a && batch && !below(4)) ? 1 : 2 + below(d.rank > 2 ? 12 / d.rank : 24);
        d.shape[a] = a == batch ? 30 + below(d.rank > 2 ? 60 : 400)
                                : d.window[a] + below(spare + 1) + (d.window[a] == 1);
        d.taper[a] = d.window[a] > 2 && below(2) ? (swdft_taper)below(SWDFT_TAPER_GAUSSIAN) : 0;
        d.method[a] = d.window[a] > 1 ? (swdft_method)below(4) : 0;
    }
    d.detrend = (swdft_detrend)below(3);
    d.onesided = !is_complex(d.type) && below(2);
    trip_open(t, d, kind);
}

size_t trip_items(const trip *t, size_t *shape)
{
    const swdft_desc *d = &t->p.desc;
    for (size_t a = 0; a < d->rank; a++)
        shape[a] = d->window[a] > 1 ? 1 : d->shape[a];
    return product(shape, d->rank);
}

void trip_vary_rule(trip *t)
{
    const swdft_desc *d = &t->p.desc;
    size_t shape[SWDFT_MAX_RANK];
    if (t->kind == SWDFT_RULE_DENOISE) {
        const size_t items = trip_items(t, shape);
        t->sigmas = allocate(items * sizeof *t->sigmas);
        for (size_t i = 0; i < items; i++)
            t->sigmas[i] = t->rule.sigma * exp(uniform());
    }
    if (t->kind != SWDFT_RULE_GOLDSTEIN)
        return;
    static const size_t widths[] = {1, 3, 3, 5, 9, 41};
    t->rule.smooth = widths[below(COUNT(widths))];
    for (size_t a = 0; a < d->rank; a++)
        t->rule.smooth = d->frequencies[a] ? 0 : t->rule.smooth;
    t->rule.normalize = (int)below(2);
    t->alphas = below(2) ? allocate(t->samples * sizeof *t->alphas) : NULL;
    for (size_t i = 0; t->alphas && i < t->samples; i++)
        t->alphas[i] = below(4) ? 1 + uniform() : 0;
}

void trip_estimate_sigmas(trip *t)
{
    swdft_desc d = t->p.desc;
    size_t shape[SWDFT_MAX_RANK], index[SWDFT_MAX_RANK];
    const size_t items = trip_items(t, shape);
    d.strides = t->p.strides;
    for (size_t a = 0; a < d.rank; a++)
        d.shape[a] /= shape[a];
    free(t->sigmas);
    t->sigmas = allocate(items * sizeof *t->sigmas);
    for (size_t i = 0; i < items; i++) {
        unravel(i, shape, d.rank, index);
        assert_ok(swdft_estimate_noise(&d, sample_address(&t->p, index), &t->sigmas[i]));
    }
}

void trip_free(trip *t)
{
    problem_free(&t->p);
    free(t->gain);
    free(t->alphas);
    free(t->sigmas);
    free(t->spectra);
}

void trip_spoil(trip *t)
{
    if (t->kind != INVERSE) {
        problem_spoil(&t->p);
        return;
    }
    const swdft_type part = trip_unit(t) > DBL_EPSILON ? SWDFT_FLOAT32 : SWDFT_FLOAT64;
    for (size_t left = 1 + below(3); left > 0; left--) {
        const double bad = not_finite();
        const size_t i = below(t->windows * t->bins);
        /* In both parts, since a one-sided inverse has no use for some imaginary ones. */
        value_set(t->spectra, part, 2 * i, bad);
        value_set(t->spectra, part, 2 * i + 1, bad);
    }
}

exact edited(const size_t *position, size_t rank, size_t bin, exact x)
{
    static const exact powers[] = {1, I, -1, -I};
    size_t turn = bin;
    for (size_t a = 0; a < rank; a++)
        turn = 2 * turn + position[a];
    turn %= COUNT(powers) + 1;
    return turn < COUNT(powers) ? x * powers[turn] : conjl(x);
}

static int edit(void *user, const swdft_batch *batch, void *values)
{
    const trip *t = user;
    const size_t rank = t->p.desc.rank;
    for (size_t i = 0; i < batch->count; i++) {
        for (size_t k = 0; k < t->bins; k++) {
            const exact x = value_get(batch->values, t->spectrum_type, i * t->bins + k);
            if (!is_finite(x))
                return 1;
            value_set(values, t->spectrum_type, i * t->bins + k,
                      edited(batch->positions + i * rank, rank, k, x));
        }
    }
    return 0;
}

const void *trip_input(const trip *t)
{
    return t->kind == INVERSE ? t->spectra : t->p.data;
}

swdft_job trip_job(const trip *t)
{
    return (swdft_job){sizeof(swdft_job), .user = (void *)t,
                       .edit = t->kind == SWDFT_RULE_EDIT ? edit : NULL, .alphas = t->alphas,
                       .sigmas = t->sigmas};
}

swdft_status trip_try_plan(const trip *t, const swdft_desc *desc, swdft_plan **plan)
{
    const swdft_synthesis *synthesis = t->own_synthesis ? &t->synthesis : NULL;
    return t->kind == INVERSE ? swdft_plan_inverse(plan, desc, synthesis)
                              : swdft_plan_filter(plan, desc, &t->rule, synthesis);
}

swdft_plan *trip_plan(const trip *t, const swdft_desc *desc)
{
    swdft_plan *plan;
    const swdft_status status = trip_try_plan(t, desc, &plan);
    if (status)
        print_options(desc);
    assert_ok(status);
    return plan;
}

result trip_run(const trip *t, const swdft_desc *desc, const void *in)
{
    swdft_plan *plan = trip_plan(t, desc);
    result r = {.layout = layout_of(plan)};
    r.windows = product(r.layout.positions, desc->rank);
    r.values = memset(allocate(r.layout.output_bytes), 0xff, r.layout.output_bytes);
    swdft_job job = trip_job(t);
    job.out = r.values;
    const bool plain = !job.edit && !job.alphas && !job.sigmas;
    assert_ok(plain ? swdft_execute(plan, in, r.values) : swdft_run(plan, in, &job));
    swdft_plan_destroy(plan);
    return r;
}

void trip_fail(const trip *t, size_t sample, const char *what, double value)
{
    const swdft_desc *d = &t->p.desc;
    swdft_plan *plan = trip_plan(t, d);
    fputs(swdft_plan_describe(plan), stderr);
    swdft_plan_destroy(plan);
    print_options(d);
    size_t index[SWDFT_MAX_RANK];
    unravel(sample, d->shape, d->rank, index);
    for (size_t a = 0; a < d->rank; a++)
        fprintf(stderr, "axis %zu: synthesis taper %d, index %zu of %zu\n", a,
                (int)(t->own_synthesis ? t->synthesis.taper[a] : d->taper[a]), index[a],
                d->shape[a]);
    fail_msg("kind %d, norm %d: %s: %g", t->kind, (int)d->norm, what, value);
}

double trip_unit(const trip *t)
{
    return t->spectrum_type == SWDFT_COMPLEX64 ? FLT_EPSILON : DBL_EPSILON;
}
