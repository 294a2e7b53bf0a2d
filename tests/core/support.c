#include "support.h"

#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

const size_t type_bytes[] = {16, 8, 8, 4, 1, 1, 2, 2, 4, 4};
static uint64_t state;

void check_ok(swdft_status status, const char *file, int line)
{
    if (status)
        fail_msg("%s:%d: status %d: %s", file, line, (int)status, swdft_last_error());
}

void check_near(long double got, long double wanted, long double tolerance, const char *file,
                int line)
{
    if (!(fabsl(got - wanted) <= tolerance))
        fail_msg("%s:%d: %.17Lg is not within %Lg of %.17Lg", file, line, got, tolerance, wanted);
}

void seed(uint64_t value)
{
    state = value * 0x9e3779b97f4a7c15U + 1;
}

static uint32_t next_random(void)
{
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(state >> 32);
}

size_t below(size_t n)
{
    return (size_t)((uint64_t)next_random() * n >> 32);
}

double uniform(void)
{
    double high = next_random();
    return (high + next_random() * 0x1p-32) * 0x1p-31 - 1;
}

double not_finite(void)
{
    return below(2) ? NAN : below(2) ? INFINITY : -INFINITY;
}

void *allocate(size_t bytes)
{
    void *memory = calloc(bytes ? bytes : 1, 1);
    if (!memory)
        abort();
    return memory;
}

fenced fence(size_t bytes, bool at_end)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE), inner = (bytes / page + 1) * page;
    fenced f = {.mapped = inner + 2 * page};
    f.pages = mmap(NULL, f.mapped, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    assert_int_equal(mprotect(f.pages + page, inner, PROT_READ | PROT_WRITE), 0);
    f.start = f.pages + page + (at_end ? inner - bytes : 0);
    return f;
}

void fenced_free(fenced f)
{
    munmap(f.pages, f.mapped);
}

enum { LINE = 64, GUARD_BYTES = 4 * LINE, GUARD_MARK = 0x5a };

guarded guard(size_t bytes, size_t offset)
{
    char *memory = memset(allocate(bytes + GUARD_BYTES), GUARD_MARK, bytes + GUARD_BYTES);
    return (guarded){memory, memory + LINE + -(uintptr_t)memory % LINE + offset, bytes};
}

void guarded_free(guarded g)
{
    for (size_t b = 0; b < GUARD_BYTES; b++)
        assert_int_equal(g.memory[g.memory + b < g.start ? b : b + g.bytes], GUARD_MARK);
    free(g.memory);
}

size_t cases(size_t usual)
{
    const char *scale = getenv("SWDFT_TEST_SCALE");
    return scale ? (size_t)ceil((double)usual * strtod(scale, NULL)) : usual;
}

void note_skipped(const char *what)
{
    printf("skipped: %s\n", what);
    fflush(stdout);
}

bool skips_case(skip_count *count, bool skipped)
{
    count->met++;
    count->skipped += skipped;
    return skipped;
}

void report_skips(skip_count *count, const char *what, double most)
{
    const skip_count c = *count;
    *count = (skip_count){0};
    char line[256];
    snprintf(line, sizeof line, "%zu of %zu %s", c.skipped, c.met, what);
    if (c.skipped)
        note_skipped(line);
    if (!c.met || (double)c.skipped > most * (double)c.met)
        fail_msg("the test shows too little, since it skipped %s", line);
}

bool next_isa(size_t *index)
{
#ifdef __x86_64__
    static const char *const names[] = {"baseline", "avx2", "avx512"};
#else
    static const char *const names[] = {"baseline"};
#endif
    static bool noted[COUNT(names)];
    for (; *index < COUNT(names); ++*index) {
        unsetenv("SWDFT_ISA");
        if (strstr(strstr(swdft_machine_describe(), "supported:"), names[*index]))
            return !setenv("SWDFT_ISA", names[*index], 1);
        if (*index == 0)
            fail_msg("not even the baseline is supported:\n%s", swdft_machine_describe());
        char line[64];
        snprintf(line, sizeof line, "%s, which this processor or build lacks", names[*index]);
        if (!noted[*index])
            note_skipped(line);
        noted[*index] = true;
    }
    unsetenv("SWDFT_ISA");
    return false;
}

bool is_complex(swdft_type type)
{
    return type <= SWDFT_COMPLEX64;
}

bool is_finite(exact value)
{
    return isfinite(creall(value)) && isfinite(cimagl(value));
}

#define TYPES(X)                                                                                   \
    X(SWDFT_COMPLEX128, double complex)                                                            \
    X(SWDFT_COMPLEX64, float complex)                                                              \
    X(SWDFT_FLOAT64, double)                                                                       \
    X(SWDFT_FLOAT32, float)                                                                        \
    X(SWDFT_INT8, int8_t)                                                                          \
    X(SWDFT_UINT8, uint8_t)                                                                        \
    X(SWDFT_INT16, int16_t)                                                                        \
    X(SWDFT_UINT16, uint16_t)                                                                      \
    X(SWDFT_INT32, int32_t)                                                                        \
    X(SWDFT_UINT32, uint32_t)

exact value_get(const void *values, swdft_type type, size_t index)
{
#define GET(name, c_type)                                                                          \
    if (type == (name))                                                                            \
        return ((const c_type *)values)[index];
    TYPES(GET)
    return NAN;
}

void value_set(void *values, swdft_type type, size_t index, exact value)
{
#define SET(name, c_type)                                                                          \
    if (type == (name))                                                                            \
        ((c_type *)values)[index] = (c_type)value;
    TYPES(SET)
}

size_t hop_of(const swdft_desc *d, size_t a)
{
    return d->hop[a] ? d->hop[a] : 1;
}

size_t nfft_of(const swdft_desc *d, size_t a)
{
    return d->nfft[a] ? d->nfft[a] : d->window[a];
}

double spacing_of(const swdft_desc *d, size_t a)
{
    return d->spacing[a] ? d->spacing[a] : 1;
}

bool is_halved(const swdft_desc *d, size_t a)
{
    return d->onesided && a + 1 + d->channel_axes == d->rank;
}

size_t product(const size_t *sizes, size_t rank)
{
    return rank ? sizes[0] * product(sizes + 1, rank - 1) : 1;
}

void unravel(size_t flat, const size_t *sizes, size_t rank, size_t *index)
{
    for (size_t a = rank; a-- > 0; flat /= sizes[a])
        index[a] = flat % sizes[a];
}

size_t ravel(const size_t *index, const size_t *sizes, size_t rank)
{
    size_t flat = 0;
    for (size_t a = 0; a < rank; a++)
        flat = flat * sizes[a] + index[a];
    return flat;
}

char *sample_address(const problem *p, const size_t *index)
{
    char *address = p->data;
    for (size_t a = 0; a < p->desc.rank; a++)
        address += (ptrdiff_t)index[a] * p->strides[a];
    return address;
}

static exact random_value(swdft_type type)
{
    const double re = uniform(), im = uniform();
    if (type <= SWDFT_FLOAT32)
        return re + im * I;
    const bool is_signed = (type - SWDFT_INT8) % 2 == 0;
    return floor(ldexp(is_signed ? re : re + 1, 8 * (int)type_bytes[type] - 1));
}

void problem_fill(problem *p, bool strided)
{
    swdft_desc *d = &p->desc;
    size_t bytes = type_bytes[d->type], start = 0, index[SWDFT_MAX_RANK];
    const size_t turn = strided ? below(d->rank) : 0;
    for (size_t i = d->rank; i-- > 0;) {
        const size_t a = (i + turn) % d->rank;
        bytes *= strided && d->rank < 4 && !below(3) ? 2 : 1;
        const bool reversed = strided && !below(3);
        p->strides[a] = reversed ? -(ptrdiff_t)bytes : (ptrdiff_t)bytes;
        start += reversed ? (d->shape[a] - 1) * bytes : 0;
        bytes *= d->shape[a] + (strided && d->rank < 4 ? below(3) : 0);
    }
    d->size = sizeof *d;
    d->strides = strided ? p->strides : NULL;
    p->memory = allocate(bytes);
    p->data = p->memory + start;
    for (size_t i = 0, count = product(d->shape, d->rank); i < count; i++) {
        unravel(i, d->shape, d->rank, index);
        value_set(sample_address(p, index), d->type, 0, random_value(d->type));
    }
}

static size_t random_window(size_t most)
{
    static const size_t notable[] = {1, 1, 2, 4, 8, 16, 32, 64, 128, 256, 131, 48, 61, 600, 105};
    const size_t window = below(2) ? notable[below(COUNT(notable))] : 1 + below(70);
    return window <= most ? window : 1 + below(most);
}

/* Returns the number of bins. */
static size_t random_bins(problem *p, size_t a)
{
    swdft_desc *d = &p->desc;
    const size_t choice = below(8);
    if (choice == 0)
        return d->nfft[a] = d->window[a] + below(d->window[a] + 2);
    if (choice == 1)
        return d->nfft[a] = d->window[a] * (1 + below(2));
    if (choice > 2 || is_halved(d, a))
        return d->window[a];
    d->frequencies[a] = p->frequencies[a];
    d->frequency_count[a] = 1 + below(COUNT(p->frequencies[a]));
    for (size_t k = 0; k < d->frequency_count[a]; k++)
        p->frequencies[a][k] =
            (below(3) ? uniform() : (double)below(4) / (double)d->window[a]) / spacing_of(d, a);
    return d->frequency_count[a];
}

void random_taper(swdft_desc *d, size_t a, const double *weights)
{
    swdft_taper taper = (swdft_taper)below(SWDFT_TAPER_KAISER + 1);
    if (taper == SWDFT_TAPER_WEIGHTS && !weights)
        taper = SWDFT_TAPER_HANN;
    const double fraction = below(4) ? (1 + uniform()) / 2 : (double)below(2);
    d->taper[a] = taper;
    d->weights[a] = taper == SWDFT_TAPER_WEIGHTS ? weights : NULL;
    d->sigma[a] =
        taper == SWDFT_TAPER_GAUSSIAN ? (double)d->window[a] * (0.15 + 0.4 * fraction) : 0;
    d->taper_parameter[a] = taper == SWDFT_TAPER_TUKEY    ? fraction
                            : taper == SWDFT_TAPER_KAISER ? 12 * fraction
                                                          : 0;
}

void random_scaling(swdft_desc *d)
{
    if (below(2))
        return;
    d->scaling = below(2) ? SWDFT_SCALING_DENSITY : SWDFT_SCALING_SPECTRUM;
    d->norm = SWDFT_NORM_BACKWARD;
}

bool has_taps(swdft_taper taper)
{
    return taper <= SWDFT_TAPER_BLACKMAN ||
           (taper >= SWDFT_TAPER_BLACKMANHARRIS && taper <= SWDFT_TAPER_FLATTOP);
}

static void random_taper_and_method(problem *p, size_t a)
{
    swdft_desc *d = &p->desc;
    if (below(2))
        random_taper(d, a, p->weights[a]);
    for (size_t j = 0; j < d->window[a]; j++)
        p->weights[a][j] = 0.5 + uniform();
    d->method[a] = (swdft_method)below(4);
    const bool on_window = !d->frequencies[a] && d->nfft[a] <= d->window[a] && d->window[a] != 131;
    if (!has_taps(d->taper[a]) || (d->method[a] == SWDFT_METHOD_TREE && !on_window) ||
        (d->method[a] == SWDFT_METHOD_TREE && d->window[a] > 131 && d->window[a] % 8) ||
        (d->method[a] == SWDFT_METHOD_SCAN && d->window[a] > 150 && !d->frequencies[a]))
        d->method[a] = SWDFT_METHOD_AUTO;
}

void problem_random(problem *p, size_t coefficients)
{
    swdft_desc *d = &p->desc;
    memset(d, 0, sizeof *d);
    d->rank = below(12) ? 1 + below(3) : 4 + below(5);
    d->type = (swdft_type)(below(2) ? below(4) : below(10));
    d->precision = below(2) ? SWDFT_PRECISION_AUTO : (swdft_precision)below(3);
    d->detrend = below(2) ? SWDFT_DETREND_NONE : (swdft_detrend)below(3);
    d->norm = below(2) ? SWDFT_NORM_BACKWARD : (swdft_norm)below(3);
    d->output = below(3) ? SWDFT_OUTPUT_COMPLEX : (swdft_output)below(5);
    d->onesided = !is_complex(d->type) && below(2);
    d->shift = !below(3);
    d->channel_axes = d->onesided && !below(3) ? below(d->rank) : 0;
    d->phase_origin = (swdft_phase_origin)!below(3);
    if (d->output == SWDFT_OUTPUT_POWER || d->output == SWDFT_OUTPUT_DB)
        random_scaling(d);
    double bins_left = fmin((double)coefficients / 12, 1500), left = (double)coefficients;
    const size_t turn = below(d->rank);
    for (size_t i = 0; i < d->rank; i++) {
        const size_t a = (i + turn) % d->rank;
        const double share = pow(bins_left, fmin(1, 1.3 / (double)(d->rank - i)));
        d->spacing[a] = below(3) ? 0 : pow(10, uniform());
        d->window[a] = 1;
        if (a + d->channel_axes >= d->rank)
            continue;
        d->window[a] = random_window((size_t)fmax(fmin(share, 600), 2));
        const double cost = fmax((double)random_bins(p, a), (double)d->window[a]);
        bins_left /= cost;
        left /= cost;
        random_taper_and_method(p, a);
    }
    for (size_t a = 0; a < d->rank; a++) {
        const size_t window = d->window[a];
        const size_t positions =
            1 + below((size_t)fmax(1.3 * pow(left, 1 / (double)(d->rank - a)), 1));
        left /= (double)positions;
        d->hop[a] = below(2) ? below(2) : 1 + below(below(2) ? 4 : window + 3);
        d->pad[a] = below(2) ? SWDFT_PAD_NONE : (swdft_pad)below(5);
        const size_t hop = d->hop[a] ? d->hop[a] : 1;
        d->shape[a] = (positions - 1) * hop + (d->pad[a] ? 1 : window) + below(hop);
    }
    problem_fill(p, below(2));
}

void problem_random_powers(problem *p, size_t coefficients)
{
    for (;; problem_free(p)) {
        problem_random(p, coefficients);
        size_t windowed = 0;
        for (size_t a = 0; a < p->desc.rank; a++)
            windowed += p->desc.window[a] > 1;
        if (windowed == 2)
            break;
    }
    p->desc.output = SWDFT_OUTPUT_POWER;
    random_scaling(&p->desc);
}

void problem_long_scan(problem *p)
{
    static const size_t windows[] = {509, 516, 526, 607, 1018};
    static const swdft_taper tapers[] = {SWDFT_TAPER_NONE, SWDFT_TAPER_HANN, SWDFT_TAPER_FLATTOP};
    swdft_desc *d = &p->desc;
    *d = (swdft_desc){.rank = below(3) ? 1 : 2, .method = {SWDFT_METHOD_SCAN}};
    d->type = (swdft_type)below(4);
    d->window[0] = windows[below(COUNT(windows) + 1 - d->rank)];
    d->hop[0] = below(2) ? 1 : 1 + below(3);
    d->shape[0] = d->window[0] + below(90) * d->hop[0];
    d->taper[0] = tapers[below(COUNT(tapers))];
    d->nfft[0] = d->hop[0] > 1 || below(2) ? 0
                 : d->taper[0]             ? 2 * d->window[0]
                                           : d->window[0] + below(9);
    d->window[1] = d->rank > 1 ? 1 + below(3) : 0;
    d->shape[1] = d->rank > 1 ? d->window[1] + below(2) : 0;
    d->detrend = below(2) ? SWDFT_DETREND_NONE : (swdft_detrend)below(3);
    d->onesided = !is_complex(d->type) && below(2);
    d->shift = below(2);
    problem_fill(p, below(2));
    swdft_plan *plan = plan_of(d);
    if (!strstr(swdft_plan_describe(plan), d->hop[0] == 3 ? "blocks of 33," : "blocks of 32,"))
        fail_with_plan(d, "the scan has no middle", 0);
    swdft_plan_destroy(plan);
}

void problem_many_frequencies(problem *p)
{
    static double frequencies[400];
    swdft_desc *d = &p->desc;
    *d = (swdft_desc){.rank = below(3) ? 1 : 2, .method = {SWDFT_METHOD_SCAN}};
    d->type = (swdft_type)below(4);
    d->window[0] = below(3) ? 448 + below(70) : 512;
    d->hop[0] = below(2) ? 1 : 1 + below(3);
    d->shape[0] = d->window[0] + below(d->rank > 1 ? 70 : 200);
    d->taper[0] = SWDFT_TAPER_HANN;
    d->frequencies[0] = frequencies;
    d->frequency_count[0] = COUNT(frequencies) - below(8);
    for (size_t k = 0; k < COUNT(frequencies); k++)
        frequencies[k] = (double)k / 810;
    d->shape[1] = d->window[1] = d->rank > 1 ? 2 : 0;
    d->detrend = below(2) ? SWDFT_DETREND_NONE : (swdft_detrend)below(3);
    problem_fill(p, below(2));
    swdft_plan *plan = plan_of(d);
    if (!strstr(swdft_plan_describe(plan), d->hop[0] == 3 ? "blocks of 63," : "blocks of 64,"))
        fail_with_plan(d, "the scan has no pieces", 0);
    swdft_plan_destroy(plan);
}

void problem_free(problem *p)
{
    free(p->memory);
}

void problem_scale(problem *p, long double factor, long double offset)
{
    const swdft_desc *d = &p->desc;
    for (size_t i = 0, index[SWDFT_MAX_RANK]; i < product(d->shape, d->rank); i++) {
        unravel(i, d->shape, d->rank, index);
        char *sample = sample_address(p, index);
        value_set(sample, d->type, 0, value_get(sample, d->type, 0) * factor + offset);
    }
}

void problem_spoil(problem *p)
{
    const swdft_desc *d = &p->desc;
    const bool single = d->type == SWDFT_FLOAT32 || d->type == SWDFT_COMPLEX64;
    for (size_t left = d->type > SWDFT_FLOAT32 ? 0 : 1 + below(3); left > 0; left--) {
        const double bad = not_finite();
        size_t index[SWDFT_MAX_RANK];
        unravel(below(product(d->shape, d->rank)), d->shape, d->rank, index);
        value_set(sample_address(p, index), single ? SWDFT_FLOAT32 : SWDFT_FLOAT64,
                  below(1 + is_complex(d->type)), bad);
    }
}

void problem_make_awkward(problem *p)
{
    const swdft_desc *d = &p->desc;
    const bool single = d->type == SWDFT_FLOAT32 || d->type == SWDFT_COMPLEX64;
    const long double extreme = single ? 1e20L : 1e180L,
                      scales[] = {1, 1, 1 / extreme, 1 / extreme, extreme, 0};
    const size_t samples = product(d->shape, d->rank);
    for (size_t i = 0, left = 0, kind = 0, index[SWDFT_MAX_RANK]; i < samples; i++, left--) {
        if (!left) {
            left = 1 + below(samples);
            kind = below(d->detrend && below(2) ? 2 : COUNT(scales));
        }
        unravel(i, d->shape, d->rank, index);
        char *sample = sample_address(p, index);
        value_set(sample, d->type, 0,
                  value_get(sample, d->type, 0) * scales[kind] +
                      (kind == 1 ? 1000 * (1 + i % 2 / 400.0) : 0));
    }
}

swdft_plan *plan_of(const swdft_desc *desc)
{
    swdft_plan *plan;
    assert_ok(swdft_plan_create(&plan, desc));
    return plan;
}

swdft_layout layout_of(const swdft_plan *plan)
{
    swdft_layout layout = {.size = sizeof layout};
    assert_ok(swdft_plan_layout(plan, &layout));
    return layout;
}

result transform(const swdft_desc *desc, const void *data)
{
    swdft_plan *plan = plan_of(desc);
    result r = {.layout = layout_of(plan)};
    r.windows = product(r.layout.positions, desc->rank);
    r.values = memset(allocate(r.layout.output_bytes), 0xff, r.layout.output_bytes);
    assert_ok(swdft_execute(plan, data, r.values));
    swdft_plan_destroy(plan);
    return r;
}

int count_report(void *user, double fraction)
{
    reports *r = user;
    r->faults +=
        !pthread_equal(r->caller, pthread_self()) || !(fraction >= r->fraction && fraction <= 1);
    r->fraction = fraction;
    return ++r->count == r->last;
}

void print_options(const swdft_desc *d)
{
    for (size_t a = 0; a < d->rank; a++)
        fprintf(stderr,
                "axis %zu: hop %zu, nfft %zu, %zu frequencies, pad %d, taper %d (%g), spacing %g\n",
                a, d->hop[a], d->nfft[a], d->frequency_count[a], (int)d->pad[a], (int)d->taper[a],
                d->sigma[a] + d->taper_parameter[a], d->spacing[a]);
    fprintf(stderr,
            "onesided %d before %zu axes, shift %d, detrend %d, output %d, scaling %d, phase "
            "origin %d\n",
            d->onesided, d->channel_axes, d->shift, (int)d->detrend, (int)d->output,
            (int)d->scaling, (int)d->phase_origin);
}

void fail_with_plan(const swdft_desc *desc, const char *what, double value)
{
    swdft_plan *plan = plan_of(desc);
    fputs(swdft_plan_describe(plan), stderr);
    print_options(desc);
    swdft_plan_destroy(plan);
    fail_msg("%s: %g", what, value);
}

static void punch_box(problem *p, const size_t *first, const size_t *count, double share)
{
    const swdft_desc *d = &p->desc;
    const bool single = d->type == SWDFT_FLOAT32 || d->type == SWDFT_COMPLEX64;
    for (size_t i = 0, index[SWDFT_MAX_RANK]; i < product(count, d->rank); i++) {
        if ((uniform() + 1) / 2 >= share)
            continue;
        unravel(i, count, d->rank, index);
        for (size_t a = 0; a < d->rank; a++)
            index[a] += first[a];
        const double bad = not_finite();
        value_set(sample_address(p, index), single ? SWDFT_FLOAT32 : SWDFT_FLOAT64,
                  below(1 + is_complex(d->type)), bad);
    }
}

void problem_punch(problem *p)
{
    static const double shares[] = {0, 0, 0, 0.002, 0.02, 0.02, 0.3, 0.5, 0.5, 0.9, 1};
    const swdft_desc *d = &p->desc;
    size_t first[SWDFT_MAX_RANK] = {0}, count[SWDFT_MAX_RANK] = {0};
    if (d->type > SWDFT_FLOAT32)
        return;
    punch_box(p, first, d->shape, shares[below(COUNT(shares))]);
    for (size_t boxes = below(3); boxes > 0; boxes--) {
        for (size_t a = 0; a < d->rank; a++) {
            count[a] = 1 + below(below(2) ? d->window[a] : 3 * d->window[a]);
            count[a] = count[a] < d->shape[a] ? count[a] : d->shape[a];
            const size_t room = d->shape[a] - count[a];
            first[a] = below(2) ? below(room + 1) : room * below(2);
        }
        punch_box(p, first, count, 1);
    }
}

void problem_with_holes(problem *p, swdft_missing missing)
{
    swdft_desc *d = &p->desc;
    const size_t samples = product(d->window, d->rank);
    const double attainable = (double)(1 + below(samples)) / (double)samples;
    const double coverages[] = {0, 0, 0.5, 1, 0.97, SWDFT_ANY_COVERAGE, attainable};
    d->missing = missing;
    d->min_coverage = coverages[below(COUNT(coverages))];
    problem_punch(p);
}

void random_ends(swdft_desc *d)
{
    for (size_t a = 0; a < d->rank; a++)
        d->cover_end |= d->pad[a] && !below(3);
}
