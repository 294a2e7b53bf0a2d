#include "race.h"

#include "check.h"
#include "image_peer.h"
#include "machine_limits.h"
#include "peer.h"
#include "sample_check.h"
#include "signal_peer.h"

#include <math.h>
#include <string.h>

/* A way of doing the job that takes this much longer than the same entrant's best is dropped. */
#define HOPELESS 1.5

const char *const entrant_names[ENTRANTS] = {"swdft", "release", "fftw_window", "fftw_shared",
                                             "mkl",   "ducc0",   "recursive",   "fill",
                                             "read",  "peak_map"};

typedef struct way {
    const backend *library;
    entrant team;
    strategy how;
    size_t batch; /* KiB of spectra, or in image_ways the windows abreast */
} way;

/* Batches for the level-1 cache suit compiled transforms; ducc0 needs larger ones, since it has
 * more to set up in each call. */
static const way ways[] = {
    {&fftw_backend, FFTW_WINDOW, COPIED, 8}, {&fftw_backend, FFTW_WINDOW, STRIDED, 8},
    {&fftw_backend, FFTW_SHARED, SHARED, 0},
#ifdef HAVE_MKL
    {&mkl_backend, MKL, COPIED, 8},          {&mkl_backend, MKL, STRIDED, 8},
    {&mkl_backend, MKL, STRIDED, 128},       {&mkl_backend, MKL, SHARED, 0},
#endif
#ifdef HAVE_DUCC0
    {&ducc0_backend, DUCC0, COPIED, 256},    {&ducc0_backend, DUCC0, STRIDED, 256},
    {&ducc0_backend, DUCC0, SHARED, 0},
#endif
};

/* For filters and inverses. */
static const way image_ways[] = {
    {&fftw_backend, FFTW_WINDOW, COPIED, 1}, {&fftw_backend, FFTW_SHARED, SHARED, 1},
    {&fftw_backend, FFTW_SHARED, SHARED, 4},
#ifdef HAVE_MKL
    {&mkl_backend, MKL, COPIED, 1},          {&mkl_backend, MKL, COPIED, 8},
    {&mkl_backend, MKL, SHARED, 1},          {&mkl_backend, MKL, SHARED, 4},
#endif
#ifdef HAVE_DUCC0
    {&ducc0_backend, DUCC0, COPIED, 32},     {&ducc0_backend, DUCC0, SHARED, 16},
#endif
};

static const way signal_ways[] = {
    {&fftw_backend, FFTW_WINDOW, COPIED, 4},  {&fftw_backend, FFTW_WINDOW, COPIED, 16},
    {&fftw_backend, FFTW_WINDOW, STRIDED, 4},
#ifdef HAVE_MKL
    {&mkl_backend, MKL, COPIED, 4},           {&mkl_backend, MKL, COPIED, 64},
    {&mkl_backend, MKL, STRIDED, 4},          {&mkl_backend, MKL, STRIDED, 64},
#endif
#ifdef HAVE_DUCC0
    {&ducc0_backend, DUCC0, COPIED, 64},      {&ducc0_backend, DUCC0, COPIED, 256},
    {&ducc0_backend, DUCC0, STRIDED, 256},
#endif
};

/* A peer of any kind, a build of swdft with its plan, or a limit of the machine. */
typedef struct runner {
    entrant team;
    peer *peer;
    image_peer *image_peer;
    signal_peer *signal_peer;
    const build *build;
    swdft_plan *plan;
    void *map; /* the output of PEAK_MAP */
    double best;
} runner;

void race_prepare(const race_rules *rules, FILE *notes)
{
    if (rules->release && notes)
        fprintf(notes, "release:    %s\n", rules->release->path);
    const backend *prepared = NULL;
    for (size_t i = 0; i < COUNT(ways); i++) {
        if (!(rules->rivals & 1U << ways[i].team) || ways[i].library == prepared)
            continue;
        prepared = ways[i].library;
        const char *note = prepared->prepare(isa_in_use());
        if (notes)
            fprintf(notes, "%s:%*s%s\n", prepared->name, 11 - (int)strlen(prepared->name), "",
                    note);
    }
}

static runner peak_map_runner(const workload *w)
{
    const swdft_feature peak = {sizeof peak, .kind = SWDFT_FEATURE_PEAK_FREQUENCY};
    swdft_desc desc = *w->desc;
    desc.features = &peak;
    desc.feature_count = 1;
    runner r = {PEAK_MAP, .build = &linked_build, .plan = build_plan(&linked_build, &desc),
                .best = NAN};
    must(swdft_alloc_output(r.plan, &r.map));
    must(swdft_execute(r.plan, w->in, r.map));
    return r;
}

/* Returns whether the way applies. */
static bool open_peer(workload *w, const way *y, runner *r)
{
    const swdft_desc *d = w->desc;
    *r = (runner){y->team, .best = NAN};
    if (!makes_samples(&w->problem)) {
        /* A call to ducc0 for each small window would take minutes. */
        const bool futile = y->team == DUCC0 && y->how == SHARED && w->bins < 512;
        r->peer = futile ? NULL : peer_open(w, y->library, y->how, y->batch * 1024);
    } else if (d->rank == 1) {
        r->signal_peer = signal_peer_open(w, y->library, y->how, y->batch * 1024);
    } else {
        /* Where a filter shares rows many times, a transform per window takes minutes and never
         * wins. */
        const bool futile =
            w->problem.sink == FILTER && y->how == COPIED && 4 * d->hop[0] < d->window[0];
        r->image_peer = futile ? NULL : image_peer_open(w, y->library, y->how, y->batch);
    }
    return r->peer || r->signal_peer || r->image_peer;
}

static size_t enlist_peers(workload *w, unsigned rivals, const way *list, size_t length,
                           runner *runners)
{
    size_t count = 0;
    for (const way *y = list; y < list + length; y++)
        count += rivals & 1U << y->team && open_peer(w, y, &runners[count]);
    return count;
}

static size_t enlist(workload *w, const race_rules *rules, runner *runners)
{
    const unsigned rivals = rules->rivals;
    const build *builds[] = {
        [OURS] = &linked_build, [RELEASE] = rivals & 1U << RELEASE ? rules->release : NULL};
    size_t count = 0;
    for (entrant team = OURS; team <= RELEASE; team++) {
        swdft_plan *plan = builds[team] ? workload_plan(w, builds[team], w->desc) : NULL;
        if (plan)
            runners[count++] = (runner){team, .build = builds[team], .plan = plan, .best = NAN};
    }
    if (rivals & 1U << FILL && w->problem.sink == STORED)
        runners[count++] = (runner){FILL, .best = NAN};
    if (rivals & 1U << READ && w->problem.sink == INVERSE)
        runners[count++] = (runner){READ, .best = NAN};
    if (rivals & 1U << PEAK_MAP && w->problem.sink == FILTER)
        runners[count++] = peak_map_runner(w);
    if (!makes_samples(&w->problem))
        return count + enlist_peers(w, rivals, ways, COUNT(ways), runners + count);
    if (w->desc->rank == 1)
        return count + enlist_peers(w, rivals, signal_ways, COUNT(signal_ways), runners + count);
    return count + enlist_peers(w, rivals, image_ways, COUNT(image_ways), runners + count);
}

static double run_once(workload *w, const runner *r)
{
    const double start = seconds_now();
    if (r->peer)
        peer_run(r->peer);
    else if (r->image_peer)
        image_peer_run(r->image_peer);
    else if (r->signal_peer)
        signal_peer_run(r->signal_peer);
    else if (r->map)
        must(swdft_execute(r->plan, w->in, r->map));
    else if (r->build)
        workload_run_build(w, r->build, r->plan);
    else if (r->team == READ)
        read_once(w->spectra, w->windows * w->layout.window_bytes, w->threads);
    else
        streaming_fill(w->out, w->layout.output_bytes, w->threads);
    return workload_time_since(w, start);
}

static void check_runners(workload *w, const runner *runners, size_t count)
{
    check *c = check_open(w);
    for (const runner *r = runners; r < runners + count; r++) {
        if (r->team == FILL)
            continue;
        check_begin(c, entrant_names[r->team], w->out);
        run_once(w, r);
        check_end(c);
    }
    check_close(c);
}

static void check_samples(workload *w, const runner *runners, size_t count)
{
    sample_check *c = sample_check_open(w);
    for (const runner *r = runners; r < runners + count; r++) {
        if (r->team == READ || r->team == PEAK_MAP)
            continue;
        /* These bytes are NaN, so the last contender's samples cannot pass for this one's. */
        memset(w->out, 0xff, w->layout.output_bytes);
        run_once(w, r);
        const ptrdiff_t i = first_wrong_real(c, w->out, !r->build);
        if (i >= 0)
            give_up("%s: real %td is %.9g from %s, and should be %.9g\n%s", w->name, i,
                    get_real(w->out, (size_t)i, w->real_bytes), entrant_names[r->team],
                    expected_real(c, (size_t)i), swdft_plan_describe(w->plan));
    }
    sample_check_close(c);
}

void race(workload *w, const race_rules *rules, double times[ENTRANTS])
{
    runner runners[ENTRANTS + COUNT(ways) + COUNT(image_ways) + COUNT(signal_ways)];
    const bool samples = makes_samples(&w->problem);
    const size_t count = enlist(w, rules, runners);
    if (!rules->unchecked)
        (samples ? check_samples : check_runners)(w, runners, count);
    for (size_t e = 0; e < ENTRANTS; e++)
        times[e] = NAN;
    for (size_t round = 0; round < rules->rounds; round++) {
        for (runner *r = runners; r < runners + count; r++) {
            if (r->best > HOPELESS * times[r->team])
                continue;
            r->best = fmin(r->best, run_once(w, r));
            times[r->team] = fmin(times[r->team], r->best);
        }
    }
    for (const runner *r = runners; r < runners + count; r++) {
        if (r->peer)
            peer_close(r->peer);
        else if (r->image_peer)
            image_peer_close(r->image_peer);
        else if (r->signal_peer)
            signal_peer_close(r->signal_peer);
        else if (r->build)
            r->build->plan_destroy(r->plan);
        swdft_free(r->map);
    }
}
