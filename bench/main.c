/* swdft-bench: the cases, their targets, and the command line. */
#include "report.h"

#include <getopt.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define COEFFICIENTS 3.4e7 /* stored as complex double, a little over 512 MiB */

typedef enum yardstick { TIMES_FILL, OVER_FFTW, OVER_FFTW_WINDOW } yardstick;

typedef struct entry {
    const char *group;
    yardstick yardstick;
    double target;
    const char *cases; /* separated by semicolons */
} entry;

static const entry entries[] = {
    {"stored", TIMES_FILL, 1.25, "16x16 stored;32x32 stored;64x64 stored;16x64 stored"},
    {"stored", TIMES_FILL, 1.5, "4x4 stored;8x8 stored"},
    {"callback", OVER_FFTW, 4,
     "16x16;32x32;64x64;128x128;16x16 f32;32x32 f32;64x64 f32;128x128 f32"},
    {"primes", OVER_FFTW_WINDOW, 8, "17x17;31x31;61x61"},
    {"sizes", OVER_FFTW, 3, "15x15;24x24;33x33;48x48;64x10"},
    {"hann", OVER_FFTW, 3, "16x16 hann;32x32 hann;64x64 hann"},
    {"ranks", OVER_FFTW, 3, "64;1024;1x64;8x8x8;16x16x16"},
    {"peak", OVER_FFTW, 5, "32x32 f64 peak;32x32 f32 peak"},
    {"hops", OVER_FFTW, 1,
     "32x32 hop=4;32x32 hop=32;32x32 hop=8 hamming f32;41x41 gaussian f64;32x32 gaussian;"
     "64 hop=64;1024 hop=256 hann f32;1009"},
};

static void run_case(const settings *s, const entry *e, const char *spec)
{
    for (size_t t = 0; t < s->thread_counts; t++) {
        workload w;
        workload_open(&w, spec, s->threads[t], COEFFICIENTS * s->scale);
        row r = row_new(e->group, spec, w.threads, "ns/coef");
        race(&w, s->rivals, s->rounds, r.values);
        const double *v = r.values, fftw = fmin(v[FFTW_WINDOW], v[FFTW_SHARED]);
        if (e->yardstick == TIMES_FILL)
            row_set_figure(&r, "x fill", v[OURS] / v[FILL], AT_MOST, e->target);
        else if (e->yardstick == OVER_FFTW_WINDOW)
            row_set_figure(&r, "x FFTW per window", v[FFTW_WINDOW] / v[OURS], AT_LEAST, e->target);
        else
            row_set_figure(&r, "x FFTW", fftw / v[OURS], AT_LEAST, e->target);
        if (isnan(r.figure))
            r.bound = NO_TARGET;
        report(s, &r);
        workload_close(&w);
    }
}

static void run_entry(const settings *s, const entry *e)
{
    char cases[512], *rest;
    snprintf(cases, sizeof cases, "%s", e->cases);
    for (char *spec = strtok_r(cases, ";", &rest); spec; spec = strtok_r(NULL, ";", &rest))
        run_case(s, e, spec);
}

/* Every length from 2 to 130 in five settings, to find cliffs. */
static void bench_sweep(const settings *given)
{
    static const char *const types[] = {"c128", "f32", "c64", "f64"};
    const entry e = {"sweep", OVER_FFTW, 1, ""};
    settings s = *given;
    s.scale /= 8;
    s.rivals &= BOTH_FFTW | 1U << FILL;
    for (size_t n = 2; n <= 130; n++) {
        const size_t other = 2 + n * 37 % 129, hop = n % 3 == 0 ? n : n % 3 == 1 ? 2 : (n + 3) / 4;
        char specs[5][64];
        snprintf(specs[0], sizeof *specs, "%zux%zu c128", n, n);
        snprintf(specs[1], sizeof *specs, "%zux%zu f32", n, n);
        snprintf(specs[2], sizeof *specs, "%zux%zu %s", n, other, types[n % 4]);
        snprintf(specs[3], sizeof *specs, "%zux%zu %s hop=%zu", n, n, types[n / 3 % 4], hop);
        snprintf(specs[4], sizeof *specs, "%zux%zu c128 stored offset=16", n, n);
        for (size_t i = 0; i < COUNT(specs); i++)
            run_case(&s, &e, specs[i]);
    }
}

static const struct {
    const char *name;
    void (*run)(const settings *);
} specials[] = {{"threads", bench_two_threads}, {"memory", bench_memory},
                {"accuracy", bench_accuracy},   {"paper", bench_paper},
                {"large", bench_large},         {"stream", bench_stream}};

/* A group's name or a case; null for every group but the sweep. */
static void run(const settings *s, const char *name)
{
    bool known = false;
    for (size_t i = 0; i < COUNT(entries); i++) {
        if (!name || !strcmp(name, entries[i].group)) {
            run_entry(s, &entries[i]);
            known = true;
        }
    }
    for (size_t i = 0; i < COUNT(specials); i++) {
        if (!name || !strcmp(name, specials[i].name)) {
            specials[i].run(s);
            known = true;
        }
    }
    if (known)
        return;
    if (!strcmp(name, "sweep"))
        bench_sweep(s);
    else if (name[0] >= '1' && name[0] <= '9')
        run_case(s, &(entry){"case", OVER_FFTW, 1, ""}, name);
    else
        give_up("there is no group called %s: see --help", name);
}

static const char usage[] =
    "usage: swdft-bench [options] [GROUP | CASE]...\n"
    "groups: stored callback primes sizes hann ranks peak hops threads memory accuracy paper\n"
    "        large stream, and sweep, which runs only when named\n"
    "a case: a window, then any of c128 c64 f64 f32, stored callback peak, hann hamming\n"
    "        blackman gaussian, tree scan direct, whole, hop=N, shape=RxC, offset=BYTES;\n"
    "        for example '32x32 f32 hop=4 hann stored'\n"
    "  --threads LIST  thread counts (1,2)\n"
    "  --rounds N      turns for each contender, of which the best counts (7)\n"
    "  --scale X       multiplies the size of each problem (1)\n"
    "  --csv FILE      also write the rows there\n"
    "  --alone         leave out the other FFT libraries\n";

static void parse_threads(settings *s, const char *list)
{
    s->thread_counts = 0;
    for (char *end = ""; s->thread_counts < COUNT(s->threads); list = end + 1) {
        if (!(s->threads[s->thread_counts++] = strtoul(list, &end, 10)))
            give_up("--threads takes positive numbers, separated by commas");
        if (*end != ',')
            break;
    }
}

int main(int argc, char **argv)
{
    static const struct option options[] = {{"threads", 1, NULL, 't'},
                                            {"rounds", 1, NULL, 'r'},
                                            {"scale", 1, NULL, 's'},
                                            {"csv", 1, NULL, 'c'},
                                            {"alone", 0, NULL, 'a'},
                                            {"help", 0, NULL, 'h'},
                                            {0}};
    settings s = {{1, 2}, 2, 7, 1, EVERYONE, NULL};
    for (int option; (option = getopt_long(argc, argv, "", options, NULL)) != -1;) {
        if (option == 't')
            parse_threads(&s, optarg);
        else if (option == 'r')
            s.rounds = strtoul(optarg, NULL, 10);
        else if (option == 's')
            s.scale = strtod(optarg, NULL);
        else if (option == 'a')
            s.rivals = 1U << FILL;
        else if (option != 'c')
            return fputs(usage, option == 'h' ? stdout : stderr) < 0 || option != 'h';
        else if (!(s.csv = fopen(optarg, "w")))
            give_up("cannot write %s", optarg);
    }
    if (!s.rounds || !(s.scale > 0))
        give_up("--rounds and --scale take positive numbers");
    report_header(&s);
    if (optind == argc)
        run(&s, NULL);
    for (int i = optind; i < argc; i++)
        run(&s, argv[i]);
    return s.csv && fclose(s.csv);
}
