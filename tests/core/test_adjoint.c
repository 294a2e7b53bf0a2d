/* The dot-product test: each kind of pass, transposed, is its adjoint.
 *
 * With T the transform, D the definition's denominator and B the inverse DFT's factor on each bin,
 * the inverse is D^-1 T* B. So <x, D inverse(Y)> = <T x, B Y> for any x and Y. A gain filter is the
 * inverse of Y = gain T z, by other kernels. */
#include "reference.h"
#include "reference_inverse.h"

typedef struct pass {
    const char *words; /* of the plan's description */
    swdft_method method;
    swdft_taper taper;
    size_t window, nfft, frequencies;
} pass;

static trip t;

static swdft_desc describe(const pass *p, size_t rank, size_t axis)
{
    swdft_desc d = {
        .rank = rank, .type = (swdft_type)below(4), .shift = (int)below(2), .threads = 1};
    for (size_t a = 0; a < rank; a++) {
        const size_t n = d.window[a] = a == axis ? p->window : 2 + below(3);
        d.hop[a] = below(2) ? 1 : 1 + below(below(2) && n > 4 ? 4 : n - 1);
        d.shape[a] = n + (1 + below(rank == 1 ? 150 : a == axis ? 24 : 6)) * d.hop[a];
    }
    d.phase_origin = (swdft_phase_origin)below(2);
    d.method[axis] = p->method;
    d.taper[axis] = p->taper;
    d.sigma[axis] = p->taper == SWDFT_TAPER_GAUSSIAN ? (double)p->window / 3 : 0;
    d.nfft[axis] = p->nfft;
    d.frequency_count[axis] = p->frequencies;
    d.frequencies[axis] = p->frequencies ? t.frequencies[axis] : NULL;
    for (size_t k = 0; k < p->frequencies; k++)
        t.frequencies[axis][k] = 0.031 * (double)k - 0.1;
    d.onesided = !is_complex(d.type) && !d.frequencies[rank - 1] && below(2);
    return d;
}

typedef struct dot {
    exact sum;
    long double squares; /* of the terms, whose root the sum's rounding error follows */
} dot;

static void add_term(dot *d, exact term)
{
    d->sum += term;
    d->squares += creall(term * conjl(term));
}

static dot over_samples(const void *x, const void *back)
{
    long double *weights = reference_weights(&t);
    dot d = {0};
    for (size_t i = 0; i < t.samples; i++)
        add_term(&d, conjl(value_get(x, t.p.desc.type, i)) * weights[i] *
                         value_get(back, t.sample_type, i));
    free(weights);
    return d;
}

static dot over_spectra(const result *of_x, const void *y)
{
    const size_t rank = t.p.desc.rank;
    size_t bin[SWDFT_MAX_RANK];
    dot d = {0};
    for (size_t k = 0; k < t.bins; k++) {
        exact factor = t.gain ? t.gain[2 * k] + t.gain[2 * k + 1] * I : 1;
        unravel(k, of_x->layout.bins, rank, bin);
        for (size_t a = 0; a < rank; a++)
            factor *= reference_bin_weight(&t.p.desc, a, bin[a]);
        for (size_t i = k; i < t.windows * t.bins; i += t.bins)
            add_term(&d, conjl(value_get(of_x->values, t.spectrum_type, i)) * factor *
                             value_get(y, t.spectrum_type, i));
    }
    return d;
}

static void check_adjoint(void)
{
    static problem x;
    x.desc = t.p.desc;
    problem_fill(&x, false);
    t.rule.complex_gain = 1;
    result of_x = transform(&x.desc, x.data), of_z = transform(&t.p.desc, t.p.data);
    result back = trip_run(&t, &t.p.desc, trip_input(&t));
    const dot left = over_samples(x.data, back.values);
    const dot right = over_spectra(&of_x, t.spectra ? t.spectra : of_z.values);
    const exact gap = left.sum - right.sum;
    const long double error = (is_complex(t.sample_type) ? cabsl(gap) : fabsl(creall(gap))) /
                              sqrtl(left.squares + right.squares) / trip_unit(&t);
    if (!(error <= 30))
        trip_fail(&t, 0, "the dot products differ, in units of the last place", (double)error);
    free(back.values);
    free(of_x.values);
    free(of_z.values);
    problem_free(&x);
}

static bool plan_says(const char *words)
{
    swdft_plan *plan = trip_plan(&t, &t.p.desc);
    const bool says = strstr(swdft_plan_describe(plan), words);
    swdft_plan_destroy(plan);
    return says;
}

static void transposes_into_its_adjoint(void **state)
{
    const pass *p = *state;
    bool reached = false;
    FOR_EACH_ISA
    {
        for (size_t i = 0; i < 6 + cases(3); i++) {
            seed(p->window * 1000 + i * 3 + isa);
            const size_t rank = i % 3 ? 2 : 1;
            trip_open(&t, describe(p, rank, i % 3 / 2), i % 2 ? SWDFT_RULE_GAIN : INVERSE);
            reached |= plan_says(p->words);
            check_adjoint();
            trip_free(&t);
        }
    }
    if (!reached)
        fail_msg("no plan says \"%s\"", p->words);
}

#define PASS(title, ...)                                                                           \
    {                                                                                              \
        title, transposes_into_its_adjoint, .initial_state = &(pass)                               \
        {                                                                                          \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }

int main(void)
{
    const swdft_method tree = SWDFT_METHOD_TREE, scan = SWDFT_METHOD_SCAN,
                       direct = SWDFT_METHOD_DIRECT;
    const struct CMUnitTest tests[] = {
        PASS("tree", "tree, radices", tree, .window = 32),
        PASS("tree of mixed radices", "tree, radices", tree, .window = 30),
        PASS("tree with a large radix", "tree, radices", tree, .window = 39),
        PASS("tree with three taps", "3 taps", tree, SWDFT_TAPER_HANN, .window = 16),
        PASS("tree with five taps", "5 taps", tree, SWDFT_TAPER_BLACKMAN, .window = 15),
        PASS("tree with nine taps", "9 taps", tree, SWDFT_TAPER_FLATTOP, .window = 12),
        PASS("scan", "in blocks of 17", scan, .window = 17),
        PASS("scan with a middle", "blocks of 32, Bluestein", scan, .window = 163),
        PASS("scan with a middle of levels", "blocks of 32, radices", scan, .window = 160),
        PASS("scan with a middle and taps", "3 taps", scan, SWDFT_TAPER_HAMMING, .window = 167),
        PASS("padded scan with taps", "3 taps", scan, SWDFT_TAPER_HAMMING, 12, .nfft = 20),
        PASS("scan of chosen frequencies", "in blocks of 21", scan, .window = 21, .frequencies = 9),
        PASS("FFT", "direct, radices", direct, .window = 64),
        PASS("tapered FFT", "direct, radices", direct, SWDFT_TAPER_GAUSSIAN, .window = 48),
        PASS("tapered and padded FFT", "direct, radices", direct, SWDFT_TAPER_HANN, 41, .nfft = 64),
        PASS("matrix", "sums of 19", direct, SWDFT_TAPER_GAUSSIAN, 19, .frequencies = 7),
        PASS("Bluestein", "Bluestein", direct, .window = 251),
        PASS("tapered and padded Bluestein", "Bluestein", direct, SWDFT_TAPER_HANN, 240,
             .nfft = 263),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
