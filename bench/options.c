/* What an option costs: swdft with it against swdft without it, taking turns on the same input
 * with the release. */
#include "groups.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define RINGS 20
#define MOST_COST 1.3

static const char *const cases[] = {
    "32x32 f32 peak detrend noise +linear",
    "16x16 f32 peak detrend noise +linear",
    "32x32 f32 peak hann detrend noise +linear",
    "16x16 f32 band-power hann detrend +linear",
    "41x41 f32 peak gaussian sigma=7 nfft=64 detrend noise +linear",
    "8x8x8 f32 peak hann detrend noise +linear",
    "256 f32 peak hann detrend noise +linear",
    "256 f32 peak detrend noise +linear",
    "32x32 f32 stored detrend +linear",
    "32x32 f32 detrend +linear",
    "32x32 f32 hann detrend +linear",
    "32x32 f32 filter hann detrend +linear",
    "16x16 f32 band-power +average",
    "32x32 f32 band-power +average",
    "32x32 f64 band-power hann detrend +average",
    "256 f32 band-power hann detrend hop=128 +average",
    "16x16 f32 band-power +rings",
    "32x32 f32 band-power +rings",
    "32x32 f32 band-power hann detrend +rings",
    "64x64 f32 band-power +rings",
    "32x32 f32 peak hann noise +blackmanharris",
    "32x32 f32 peak hann noise +flattop",
};

static swdft_plan *plan_with(const workload *w, const build *b, const char *option)
{
    swdft_desc desc = *w->desc;
    double edges[RINGS + 1];
    const swdft_feature rings = {sizeof rings, SWDFT_FEATURE_RINGS, .edges = edges,
                                 .edge_count = COUNT(edges)};
    const bool flattop = !strcmp(option, "flattop"), average = !strcmp(option, "average");
    if (!strcmp(option, "linear")) {
        desc.detrend = SWDFT_DETREND_LINEAR;
    } else if (!strcmp(option, "rings") && desc.feature_count) {
        /* Together they hold every bin. */
        for (size_t i = 0; i <= RINGS; i++)
            edges[i] = 0.501 * sqrt((double)desc.rank) * (double)i / RINGS;
        desc.features = &rings;
    } else if (flattop || !strcmp(option, "blackmanharris")) {
        for (size_t a = 0; a < desc.rank; a++) {
            desc.taper[a] = flattop ? SWDFT_TAPER_FLATTOP : SWDFT_TAPER_BLACKMANHARRIS;
            desc.sigma[a] = 0;
        }
    } else if (average && desc.feature_count) {
        desc.feature_count = 0;
    } else {
        give_up("%s cannot take +%s: see --help", w->name, option);
    }
    if (!average)
        return workload_plan(w, b, &desc);
    swdft_plan *plan;
    build_must(b, b->plan_average(&plan, &desc, 0));
    return plan;
}

/* The contenders, in the order of their turns. */
enum { WITHOUT, WITH, RELEASE_WITH, CONTENDERS };

static void time_option(workload *w, const race_rules *rules, const char *option,
                        double best[CONTENDERS])
{
    /* A build from before averages has none of these options. */
    const build *release = rules->release && rules->release->plan_average ? rules->release : NULL;
    const build *builds[] = {&linked_build, &linked_build, release};
    swdft_plan *plans[] = {w->plan, plan_with(w, &linked_build, option),
                           release ? plan_with(w, release, option) : NULL};
    void *outs[] = {w->out, NULL};
    if (w->out)
        must(swdft_alloc_output(plans[WITH], &outs[WITH]));
    /* The first round only touches the pages. */
    for (size_t round = 0; round <= rules->rounds; round++) {
        for (size_t c = 0; c < CONTENDERS && builds[c]; c++) {
            w->out = outs[c != WITHOUT];
            const double start = seconds_now();
            workload_run_build(w, builds[c], plans[c]);
            best[c] = round ? fmin(best[c], workload_time_since(w, start)) : NAN;
        }
    }
    for (size_t c = WITH; c < CONTENDERS && builds[c]; c++)
        builds[c]->plan_destroy(plans[c]);
    swdft_free(outs[WITH]);
}

void bench_option(const settings *s, const char *spec)
{
    char base[PATH_MAX], name[192];
    const char *option = strstr(spec, " +") + 2;
    snprintf(base, sizeof base, "%.*s", (int)(option - spec - 2), spec);
    for (size_t t = 0; t < s->thread_counts; t++) {
        workload w;
        workload_open(&w, base, s->threads[t], s->scale);
        double best[] = {NAN, NAN, NAN};
        time_option(&w, &s->rules, option, best);
        snprintf(name, sizeof name, "%s +%s", w.name, option);
        row r = row_new("options", name, w.threads, "ns/coef");
        const bool is_taper = !strcmp(option, "flattop") || !strcmp(option, "blackmanharris");
        r.values[OURS] = best[WITH];
        r.values[RELEASE] = best[RELEASE_WITH];
        row_add_figure(&r, "x release", best[RELEASE_WITH] / best[WITH], AT_LEAST, 1);
        row_add_figure(&r, "x the time without", best[WITH] / best[WITHOUT],
                       is_taper ? NO_TARGET : AT_MOST, MOST_COST);
        report(s->csv, &r);
        workload_close(&w);
    }
}

void bench_options(const settings *s)
{
    for (size_t i = 0; i < COUNT(cases); i++)
        bench_option(s, cases[i]);
}
