/* Walks windows of every size in search of cases that are slow or large out of proportion. */
#include "backend.h"
#include "groups.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define COEFFICIENTS 1e6 /* in a case, unless its fewest windows have more */
#define MOST_ROUNDS 3
#define PLANNING_SECONDS 0.02 /* for each of FFTW's plans */
#define CHANNELS 3
#define MOST_APART 3
#define MIB 1048576.0
#define MOST_SIZES 192

/* Samples in a window. Planning a large one that is no power of two takes far longer than running
 * it, so beyond these it gets fewer cases. */
#define EVERY_ARRANGEMENT_UP_TO ((size_t)1 << 14)
#define EVERY_OPERATION_UP_TO ((size_t)1 << 17)

enum { DENSE, HOPS, BATCH, CHANNELS_LAST };

static const char *const ranks[] = {"1d", "2d", "3d"};
static const char *const arrangements[] = {"dense", "hops", "batch", "channels"};
static const char *const operations[] = {"stored", "peak", "average", "filter", "inverse"};
static const size_t longest[] = {(size_t)1 << 22, 2048, 64};

/* Masks over those lists, in which 0 stands for all, and the range of the window's side. */
typedef struct part {
    unsigned ranks, arrangements, operations;
    size_t least, most;
} part;

/* Cases that differ only in the window's side. */
typedef struct walk {
    size_t rank, arrangement, operation, threads;
} walk;

typedef struct findings {
    size_t cases, behind, apart, large;
} findings;

static bool choose(unsigned *mask, const char *word, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!strcmp(word, names[i])) {
            *mask |= 1U << i;
            return true;
        }
    }
    return false;
}

static bool is_chosen(unsigned mask, size_t i)
{
    return !mask || mask >> i & 1;
}

static bool is_limit(size_t *limit, const char *word, const char *prefix)
{
    char *end;
    return !strncmp(word, prefix, strlen(prefix)) &&
           (*limit = strtoul(word + strlen(prefix), &end, 10)) && !*end;
}

static part parse_part(const char *text)
{
    part p = {.most = SIZE_MAX};
    char words[256], *rest;
    snprintf(words, sizeof words, "%s", text);
    for (char *word = strtok_r(words, ":", &rest); word; word = strtok_r(NULL, ":", &rest))
        if (!choose(&p.ranks, word, ranks, COUNT(ranks)) &&
            !choose(&p.arrangements, word, arrangements, COUNT(arrangements)) &&
            !choose(&p.operations, word, operations, COUNT(operations)) &&
            !is_limit(&p.least, word, "min=") && !is_limit(&p.most, word, "max="))
            give_up("cliffs has no part called %s: see --help", word);
    return p;
}

static bool is_prime(size_t n)
{
    for (size_t d = 2; d * d <= n; d++)
        if (n % d == 0)
            return false;
    return true;
}

static size_t prime_up_to(size_t n)
{
    while (!is_prime(n))
        n--;
    return n;
}

static size_t index_of(size_t n, const size_t *sides, size_t count)
{
    size_t i = 0;
    while (i < count && sides[i] != n)
        i++;
    return i;
}

/* Each power of two, its neighbours and the prime below it. Twice an odd side follows an octave
 * later, as the nearest size with the same largest prime factor. */
static size_t list_sides(size_t most, size_t *sides)
{
    size_t count = 0;
    for (size_t power = 2; power <= most; power *= 2) {
        const size_t octave[] = {2 * prime_up_to(power / 2),
                                 prime_up_to(power),
                                 power - 2,
                                 power - 1,
                                 power,
                                 power + 1,
                                 power + 2};
        for (const size_t *n = octave; n < octave + COUNT(octave); n++)
            if (*n >= 2 && *n <= most && index_of(*n, sides, count) == count)
                sides[count++] = *n;
    }
    return count;
}

static size_t samples_of(const walk *k, size_t side)
{
    return product((size_t[]){side, side, side}, k->rank);
}

static bool is_affordable(const walk *k, size_t side)
{
    const size_t samples = samples_of(k, side);
    return !(side & (side - 1)) || samples <= EVERY_ARRANGEMENT_UP_TO ||
           (k->arrangement == HOPS && (samples <= EVERY_OPERATION_UP_TO || !k->operation));
}

/* Sizes joined by x: `side` on each windowed axis, and `other` on a batch or channel axis. */
static void join_sizes(char *text, size_t room, const walk *k, size_t side, size_t other)
{
    const size_t count = k->rank + (k->arrangement >= BATCH);
    const size_t odd_one = k->arrangement == BATCH ? 0 : k->rank;
    for (size_t a = 0, used = 0; a < count; a++)
        used += (size_t)snprintf(text + used, room - used, a ? "x%zu" : "%zu",
                                 a == odd_one ? other : side);
}

static void write_case(char *spec, size_t room, const walk *k, size_t side, const char *operation,
                       double scale)
{
    const bool hops = k->arrangement == HOPS || k->arrangement == CHANNELS_LAST;
    const size_t hop = hops ? larger(side / 4, 1) : 1;
    const size_t windows = larger((size_t)(COEFFICIENTS * scale) / samples_of(k, side), 2);
    const size_t own = k->arrangement == CHANNELS_LAST ? windows / CHANNELS : windows;
    const size_t positions =
        k->arrangement == BATCH ? 1 : larger((size_t)pow((double)own, 1 / (double)k->rank), 2);
    char window[96], shape[96];
    join_sizes(window, sizeof window, k, side, 1);
    join_sizes(shape, sizeof shape, k, (positions - 1) * hop + side,
               k->arrangement == BATCH ? windows : CHANNELS);
    snprintf(spec, room, "%s f32 %s%s hop=%zu shape=%s", window, operation, hops ? " hann" : "",
             hop, shape);
}

/* For a job that no peer does, the time of the transforms alone that it would take. */
static double time_bare_transforms(const settings *s, const walk *k, size_t side, sink job)
{
    char spec[256];
    double times[ENTRANTS];
    workload w;
    write_case(spec, sizeof spec, k, side, "callback", s->scale);
    workload_open(&w, spec, k->threads, 1);
    race(&w, &s->rules, times);
    workload_close(&w);
    return times[FFTW_WINDOW] * (job == FILTER ? 2 : 1);
}

/* In MiB a thread. */
static double memory_target(size_t samples, size_t real_bytes)
{
    return samples <= (size_t)64 * 64 ? 8 : fmax(32, 32 * 2 * (double)(samples * real_bytes) / MIB);
}

/* Returns its time. `of_half` is that of half the side, or NaN. */
static double run_case(const settings *s, const walk *k, size_t side, double of_half, findings *f)
{
    char spec[256];
    workload w;
    write_case(spec, sizeof spec, k, side, operations[k->operation], s->scale);
    workload_open(&w, spec, k->threads, 1);
    row r = row_new("cliffs", spec, k->threads, "ns/coef");
    race(&w, &s->rules, r.values);
    const double ours = r.values[OURS];
    const double mib = (double)w.layout.workspace_bytes / (double)w.layout.workers / MIB;
    const double most_mib = memory_target(samples_of(k, side), w.real_bytes);
    const sink job = w.problem.sink;
    workload_close(&w);

    const bool bare = isnan(r.values[FFTW_WINDOW]) && s->rules.rivals & 1U << FFTW_WINDOW;
    if (bare)
        r.values[FFTW_WINDOW] = time_bare_transforms(s, k, side, job);
    const double gain = r.values[FFTW_WINDOW] / ours, apart = fmax(ours / of_half, of_half / ours);
    row_add_figure(&r, bare ? "x bare FFTs" : "x per-window FFT", gain, AT_LEAST, 1);
    row_add_figure(&r, "x apart from half the side", apart, AT_MOST, MOST_APART);
    row_add_figure(&r, "MiB a thread", mib, AT_MOST, most_mib);
    report(s->csv, &r);
    f->cases++;
    f->behind += gain < 1;
    f->apart += apart > MOST_APART;
    f->large += mib > most_mib;
    return ours;
}

static void run_walk(const settings *s, const part *p, const walk *k, findings *f)
{
    size_t sides[MOST_SIZES];
    double times[MOST_SIZES];
    const size_t count = list_sides(longest[k->rank - 1], sides);
    for (size_t i = 0; i < count; i++) {
        const size_t side = sides[i], half = side % 2 ? i : index_of(side / 2, sides, i);
        times[i] = NAN;
        if (side >= p->least && side <= p->most && is_affordable(k, side))
            times[i] = run_case(s, k, side, times[half], f);
    }
}

static void run_rank(const settings *s, const part *p, walk k, findings *f)
{
    /* A case has no room for a fourth axis. */
    const size_t count = k.rank < MOST_RANK ? COUNT(arrangements) : BATCH;
    for (k.arrangement = 0; k.arrangement < count; k.arrangement++)
        for (k.operation = 0; k.operation < COUNT(operations); k.operation++)
            if (is_chosen(p->arrangements, k.arrangement) && is_chosen(p->operations, k.operation))
                run_walk(s, p, &k, f);
}

void bench_cliffs(const settings *given, const char *words)
{
    const part p = parse_part(words);
    settings s = *given;
    s.rules.rivals &= 1U << FFTW_WINDOW;
    s.rules.rounds = smaller(s.rules.rounds, MOST_ROUNDS);
    s.rules.unchecked = true;
    findings f = {0};
    limit_fftw_planning(PLANNING_SECONDS);
    for (size_t t = 0; t < s.thread_counts; t++)
        for (size_t rank = 1; rank <= MOST_RANK; rank++)
            if (is_chosen(p.ranks, rank - 1))
                run_rank(&s, &p, (walk){rank, .threads = s.threads[t]}, &f);
    limit_fftw_planning(0);
    printf(
        "cliffs: of %zu cases, %zu are behind the FFT, %zu far from a neighbour and %zu over the "
        "memory target\n",
        f.cases, f.behind, f.apart, f.large);
}
