/* swdft-bench: the command line. */
#include "groups.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>

static const char usage[] =
    "usage: swdft-bench [options] [GROUP | CASE]...\n"
    "  --release FILE  another build's libswdft.so, to race it too\n"
    "  --threads LIST  thread counts (1,2)\n"
    "  --rounds N      turns for each contender, of which the best counts (7)\n"
    "  --scale X       multiplies the size of each problem (1)\n"
    "  --csv FILE      also write the rows there\n"
    "  --alone         leave out the other FFT libraries\n"
    "  --image FILE    a photograph, for which peak and overview get rows; may be repeated\n"
    "groups of feature maps: peak refined features shapes fringe band peak-hops feature-hops\n"
    "       of averages:     average-hops\n"
    "       of spectra:      stored callback primes sizes hann ranks hops\n"
    "       of samples:      filter filter-hops inverse signal\n"
    "       of the recursive sliding DFT: recursive (its speed), drift (its error)\n"
    "       others:          options siblings threads stream latency memory large accuracy paper\n"
    "       only when named: overview sweep cpu-time (in a run with which all threads wait "
    "asleep)\n"
    "                        cliffs, or a part of it such as cliffs:2d:filter:max=256; the words "
    "are\n"
    "                        1d 2d 3d, dense hops batch channels, stored peak average filter "
    "inverse,\n"
    "                        and min=N max=N for the window's side\n";

static const struct {
    const char *name;
    void (*run)(const settings *);
    bool only_when_named;
} specials[] = {{"options", bench_options, false},     {"threads", bench_threads, false},
                {"stream", bench_stream, false},       {"latency", bench_latency, false},
                {"memory", bench_memory, false},       {"large", bench_large, false},
                {"accuracy", bench_accuracy, false},   {"paper", bench_paper, false},
                {"recursive", bench_recursive, false}, {"drift", bench_drift, false},
                {"overview", bench_overview, true},    {"sweep", bench_sweep, true},
                {"siblings", bench_siblings, false},   {"cpu-time", bench_cpu_time, true}};

/* A group's name or a case; null for every group that need not be named. */
static void run(const settings *s, const char *name)
{
    bool known = bench_races(s, name);
    for (size_t i = 0; i < COUNT(specials); i++) {
        if (name ? !strcmp(name, specials[i].name) : !specials[i].only_when_named) {
            specials[i].run(s);
            known = true;
        }
    }
    if (known || !name)
        return;
    if (!strcmp(name, "cliffs") || !strncmp(name, "cliffs:", strlen("cliffs:")))
        bench_cliffs(s, name + strlen("cliffs"));
    else if (strstr(name, " +"))
        bench_option(s, name);
    else if (name[0] >= '1' && name[0] <= '9')
        bench_case(s, name);
    else
        give_up("there is no group called %s: see --help", name);
}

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
    static const struct option options[] = {
        {"release", 1, NULL, 'l'}, {"threads", 1, NULL, 't'}, {"rounds", 1, NULL, 'r'},
        {"scale", 1, NULL, 's'},   {"csv", 1, NULL, 'c'},     {"alone", 0, NULL, 'a'},
        {"image", 1, NULL, 'i'},   {"help", 0, NULL, 'h'},    {0}};
    for (int i = 1; i < argc; i++)
        if (!strcmp(argv[i], "cpu-time"))
            wait_passively(argv);
    settings s = {{1, 2}, 2, .scale = 1, .rules = {.rivals = EVERYONE, .rounds = 7}};
    build release;
    for (int option; (option = getopt_long(argc, argv, "", options, NULL)) != -1;) {
        switch (option) {
        case 'l':
            release = build_load(optarg);
            s.rules.release = &release;
            break;
        case 't':
            parse_threads(&s, optarg);
            break;
        case 'r':
            s.rules.rounds = strtoul(optarg, NULL, 10);
            break;
        case 's':
            s.scale = strtod(optarg, NULL);
            break;
        case 'a':
            s.rules.rivals &= ~PEERS;
            break;
        case 'i':
            if (s.image_count == COUNT(s.images))
                give_up("--image can be given at most %zu times", COUNT(s.images));
            s.images[s.image_count++] = optarg;
            break;
        case 'c':
            if (!(s.csv = fopen(optarg, "w")))
                give_up("cannot write %s", optarg);
            break;
        default:
            fprintf(option == 'h' ? stdout : stderr, "%s%s", usage, spec_help);
            return option != 'h';
        }
    }
    if (!s.rules.rounds || !(s.scale > 0))
        give_up("--rounds and --scale take positive numbers");
    fputs(swdft_machine_describe(), stdout);
    race_prepare(&s.rules, stdout);
    report_header(s.csv);
    if (optind == argc)
        run(&s, NULL);
    for (int i = optind; i < argc; i++)
        run(&s, argv[i]);
    return s.csv && fclose(s.csv);
}
