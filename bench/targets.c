/* The plain races: their cases and speed targets. */
#include "groups.h"

#include <limits.h>
#include <math.h>
#include <string.h>

/* A target of 0 is none. They hold for one thread, with AVX2 and with AVX-512. */
typedef struct entry {
    const char *group;
    double over_release;
    double over_peers; /* the fastest of them */
    double times_fill;
    /* Separated by semicolons. One that ends in PHOTOS runs on the texture and on each --image. */
    const char *cases;
} entry;

#define PHOTOS "photos"

static const entry entries[] = {
    {"peak", 2, 0, 0, "32x32 f32 peak photos;32x32 f32 peak hann detrend photos"},
    {"peak", 3.5, 0, 0, "64x64 f32 peak photos;64x64 f32 peak hann detrend photos"},
    {"peak", 3, 0, 0, "16x16 f32 peak fringes"},
    {"peak", 5, 0, 0, "32x32 f32 peak fringes"},
    {"peak", 7, 0, 0, "64x64 f32 peak fringes"},
    {"peak", 3, 0, 0, "32x32 f32 peak hann detrend refine phase fringes"},
    {"peak", 5, 0, 0, "41x41 f32 peak gaussian sigma=7 nfft=64 fringes"},
    {"peak", 4, 0, 0, "61x61 c64 peak gaussian sigma=10 chosen=47 fringes"},
    {"peak", 0.95, 0, 0,
     "8x8 f32 peak;16x16 f32 peak;32x32 f32 peak;64x64 f32 peak;32x32 f64 peak"},
    {"peak", 1.4, 0, 0, "32x32 f32 peak hann;64x64 f32 peak hann"},
    {"refined", 1, 0, 0, "32x32 f32 peak hann detrend refine;32x32 u8 peak hann detrend refine"},
    {"features", 1, 0, 0,
     "16x16 f32 orientation;32x32 f32 orientation;16x16 f32 centroid;32x32 f32 centroid;"
     "16x16 f32 entropy;32x32 f32 entropy;"
     "16x16 f32 band-power min=0.1 max=0.4;32x32 f32 band-power min=0.1 max=0.4"},
    {"shapes", 0.95, 0, 0, "31x31 f32 peak;8x8x8 f32 peak"},
    {"shapes", 1, 0, 0, "256 f32 peak;1x64 f32 peak;31x31 f32 peak texture;8x8x8 f32 peak texture"},
    {"fringe", 1, 0, 0,
     "41x41 f32 peak gaussian sigma=7 nfft=64;"
     "61x61 c64 peak gaussian sigma=10 chosen=47 positions=128"},
    {"band", 1, 0, 0, "32x32 f32 peak max=0.07;32x32 f32 power"},
    {"peak-hops", 1, 0, 0, "32x32 f32 peak hop=2;32x32 f32 peak hop=4;16x16 f32 peak hop=3"},
    {"peak-hops", 1.3, 0, 0,
     "16x16 f32 peak hop=4;16x16 f32 peak hop=8;32x32 f32 peak hop=8;32x32 f32 peak hop=16;"
     "64x64 f32 peak hop=16 positions=128;64x64 f32 peak hop=32 positions=128"},
    {"feature-hops", 1.3, 0, 0,
     "16x16 f32 centroid hann hop=4;16x16 f32 centroid hann hop=8;"
     "32x32 f32 centroid hann hop=8;32x32 f32 centroid hann hop=16;"
     "64x64 f32 centroid hann hop=16 positions=128;64x64 f32 centroid hann hop=32 positions=128;"
     "32x32 f32 band-power hop=8;32x32 f32 entropy hann detrend hop=16;"
     "32x32 c64 centroid hann hop=8;32x32 c64 centroid hann hop=16"},
    {"average-hops", 1.3, 0, 0,
     "16x16 f32 average hann hop=4;16x16 f32 average hann hop=8;32x32 f32 average hann hop=8;"
     "32x32 f32 average hann hop=16;64x64 f32 average hann hop=16;64x64 f32 average hann hop=32;"
     "32x32 f32 average hann detrend hop=16;32x32 c64 average hann hop=8;"
     "32x32 c64 average hann hop=16"},
    {"stored", 1, 0, 1.25,
     "16x16 stored;32x32 stored;64x64 stored;16x64 stored;32x32 f32 stored;4x4 stored;8x8 stored;"
     "15x15 stored;8x8x8 stored"},
    {"stored", 1, 0, 0, "32x32 hop=16 stored"},
    {"callback", 1, 0, 0,
     "16x16;32x32;64x64;128x128;32x32 c64;16x16 f32;32x32 f32;64x64 f32;128x128 f32"},
    {"primes", 1, 0, 0, "17x17;31x31;61x61"},
    {"sizes", 1, 0, 0, "15x15;24x24;33x33;48x48;64x10"},
    {"hann", 1, 0, 0, "16x16 hann;32x32 hann;64x64 hann"},
    {"ranks", 1, 0, 0, "64;1024;1x64;8x8x8;16x16x16"},
    {"hops", 1, 0, 0,
     "32x32 hop=4;32x32 hop=32;32x32 hop=8 hamming f32;41x41 gaussian f64;32x32 gaussian;"
     "64 hop=64;1024 hop=256 hann f32;1009"},
    {"filter", 1, 0, 0,
     "16x16 f32 filter;32x32 f32 filter;64x64 f32 filter;"
     "16x16 f32 filter hann;32x32 f32 filter hann;64x64 f32 filter hann"},
    {"filter-hops", 2, 2.5, 0,
     "16x16 f32 filter hann hop=4;16x16 f32 filter hann hop=8;32x32 f32 filter hann hop=8;"
     "32x32 f32 filter hann hop=16;48x48 f32 filter hann hop=12;64x64 f32 filter hann hop=16;"
     "64x64 f32 filter hann hop=32;"
     "16x16 c64 filter hann hop=4;16x16 c64 filter hann hop=8;32x32 c64 filter hann hop=8;"
     "32x32 c64 filter hann hop=16;64x64 c64 filter hann hop=16;64x64 c64 filter hann hop=32"},
    {"filter-hops", 1, 0, 0, "32x32 f32 filter hop=8;32x32 f32 filter hop=16"},
    {"inverse", 1, 0, 0,
     "16x16 f32 inverse;32x32 f32 inverse;64x64 f32 inverse;32x32 f32 inverse hann;32x32 inverse;"
     "32x32 f32 inverse hann hop=8"},
    {"signal", 1.5, 1.5, 0, "1024 f32 filter hann hop=256;1024 f32 inverse hann hop=256"},
};

static void add_gain(row *r, const char *name, double rival, double target)
{
    row_add_figure(r, name, rival / r->values[OURS], target > 0 ? AT_LEAST : NO_TARGET, target);
}

static void add_cost(row *r, const char *name, entrant floor, double target)
{
    row_add_figure(r, name, r->values[OURS] / r->values[floor], target > 0 ? AT_MOST : NO_TARGET,
                   target);
}

static void run_case(const settings *s, const entry *e, const char *spec)
{
    for (size_t t = 0; t < s->thread_counts; t++) {
        workload w;
        workload_open(&w, spec, s->threads[t], s->scale);
        row r = row_new(e->group, w.name, w.threads, "ns/coef");
        race(&w, &s->rules, r.values);
        /* MKL alone would be a weak yardstick on processors for which it has only generic code. */
        double fastest_peer = NAN;
        for (size_t rival = 0; rival < ENTRANTS; rival++)
            if (PEERS & 1U << rival)
                fastest_peer = fmin(fastest_peer, r.values[rival]);
        add_gain(&r, "x release", r.values[RELEASE], e->over_release);
        add_gain(&r, "x peers", fastest_peer, e->over_peers);
        add_cost(&r, "x fill's time", FILL, e->times_fill);
        add_cost(&r, "x read's time", READ, 0);
        add_cost(&r, "x peak map's time", PEAK_MAP, 0);
        report(s->csv, &r);
        workload_close(&w);
    }
}

/* The case is the first `length` characters of `words`, which end in a space. */
static void run_photos(const settings *s, const entry *e, const char *words, int length)
{
    char spec[PATH_MAX];
    snprintf(spec, sizeof spec, "%.*stexture", length, words);
    run_case(s, e, spec);
    for (size_t i = 0; i < s->image_count; i++) {
        snprintf(spec, sizeof spec, "%.*sfile=%s", length, words, s->images[i]);
        run_case(s, e, spec);
    }
}

static void run_entry(const settings *s, const entry *e)
{
    char cases[1024], *rest;
    snprintf(cases, sizeof cases, "%s", e->cases);
    for (char *spec = strtok_r(cases, ";", &rest); spec; spec = strtok_r(NULL, ";", &rest)) {
        const char *photos = strstr(spec, PHOTOS);
        if (photos)
            run_photos(s, e, spec, (int)(photos - spec));
        else
            run_case(s, e, spec);
    }
}

bool bench_races(const settings *s, const char *group)
{
    bool known = false;
    for (const entry *e = entries; e < entries + COUNT(entries); e++) {
        if (group && strcmp(group, e->group) != 0)
            continue;
        known = true;
        run_entry(s, e);
    }
    return known;
}

/* The cases of docs/performance.md: some of each kind of job, those that swdft loses included. */
void bench_overview(const settings *s)
{
    static const entry overview[] = {
        {"maps", .cases =
                     "8x8 f32 peak;8x8 f32 peak texture;"
                     "16x16 f32 peak;16x16 f32 peak photos;16x16 f32 peak fringes;"
                     "32x32 f32 peak;32x32 f32 peak photos;32x32 f32 peak fringes;"
                     "64x64 f32 peak;64x64 f32 peak photos;64x64 f32 peak fringes;"
                     "32x32 f32 peak hann;32x32 f32 peak hann photos;32x32 f32 peak hann fringes;"
                     "32x32 f64 peak;32x32 f64 peak texture;31x31 f32 peak;31x31 f32 peak texture;"
                     "8x8x8 f32 peak;8x8x8 f32 peak texture;256 f32 peak;256 f32 peak texture;"
                     "41x41 f32 peak gaussian sigma=7 nfft=64;"
                     "41x41 f32 peak gaussian sigma=7 nfft=64 texture;"
                     "41x41 f32 peak gaussian sigma=7 nfft=64 fringes;"
                     "32x32 f32 peak max=0.07;32x32 f32 peak max=0.07 texture;"
                     "32x32 f32 peak hop=4;32x32 f32 peak hop=4 texture;"
                     "32x32 f32 peak hop=16;32x32 f32 peak hop=16 texture"},
        {"filters",
         .cases = "16x16 f32 filter;32x32 f32 filter;16x16 f32 filter hann;32x32 f32 filter hann;"
                  "32x32 f32 filter hann hop=8;32x32 f32 filter hann hop=16;"
                  "32x32 c64 filter hann hop=16;64x64 f32 filter hann hop=32;"
                  "1024 f32 filter hann hop=256"},
        {"spectra",
         .cases = "16x16;32x32;64x64;32x32 f32;64x64 f32;15x15;24x24;31x31;16x16 hann;32x32 hann;"
                  "32x32 gaussian;8x8x8;1024;32x32 hop=4;32x32 hop=32;1024 f32 hann hop=256;"
                  "8x8 stored;32x32 stored;32x32 f32 stored;15x15 stored"},
        {"inverses",
         .cases = "32x32 f32 inverse;32x32 f32 inverse hann hop=8;1024 f32 inverse hann hop=256"},
    };
    for (size_t i = 0; i < COUNT(overview); i++)
        run_entry(s, &overview[i]);
}

void bench_case(const settings *s, const char *spec)
{
    run_case(s, &(entry){.group = "case"}, spec);
}

/* Every length from 2 to 130 in six settings, to find cliffs. */
void bench_sweep(const settings *given)
{
    static const char *const types[] = {"c128", "f32", "c64", "f64"};
    const entry e = {"sweep", 1, 0, 0, ""};
    settings s = *given;
    s.scale /= 8;
    s.rules.rivals &= BOTH_FFTW | 1U << RELEASE | 1U << FILL;
    for (size_t n = 2; n <= 130; n++) {
        const size_t other = 2 + n * 37 % 129, hop = n % 3 == 0 ? n : n % 3 == 1 ? 2 : (n + 3) / 4;
        char specs[6][64];
        snprintf(specs[0], sizeof *specs, "%zux%zu c128", n, n);
        snprintf(specs[1], sizeof *specs, "%zux%zu f32", n, n);
        snprintf(specs[2], sizeof *specs, "%zux%zu %s", n, other, types[n % 4]);
        snprintf(specs[3], sizeof *specs, "%zux%zu %s hop=%zu", n, n, types[n / 3 % 4], hop);
        snprintf(specs[4], sizeof *specs, "%zux%zu c128 stored offset=16", n, n);
        snprintf(specs[5], sizeof *specs, "%zux%zu f32 peak", n, n);
        for (size_t i = 0; i < COUNT(specs); i++)
            run_case(&s, &e, specs[i]);
    }
}
