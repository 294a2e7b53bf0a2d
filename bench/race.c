#include "race.h"

#include "machine_limits.h"
#include "peer.h"

#include <math.h>
#include <time.h>

#define MOST_RUNNERS 20
/* A way of doing the job that takes this much longer than the same entrant's best is dropped. */
#define HOPELESS 1.5

typedef struct runner {
    entrant team;
    peer *peer;
    double best;
} runner;

double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static size_t enlist(workload *w, unsigned rivals, runner *runners)
{
    /* Batches for the level-1 cache suit compiled transforms; ducc0 needs larger ones, since it has
     * more to set up in each call. */
    static const struct {
        entrant team;
        const backend *library;
        strategy how;
        size_t batch_kib;
    } ways[] = {
        {FFTW_WINDOW, &fftw_backend, COPIED, 8}, {FFTW_WINDOW, &fftw_backend, STRIDED, 8},
        {FFTW_SHARED, &fftw_backend, SHARED, 0},
#ifdef HAVE_MKL
        {MKL, &mkl_backend, COPIED, 8},          {MKL, &mkl_backend, STRIDED, 8},
        {MKL, &mkl_backend, STRIDED, 128},       {MKL, &mkl_backend, SHARED, 0},
#endif
#ifdef HAVE_DUCC0
        {DUCC0, &ducc0_backend, COPIED, 256},    {DUCC0, &ducc0_backend, STRIDED, 256},
        {DUCC0, &ducc0_backend, SHARED, 0},
#endif
    };
    size_t count = 0;
    runners[count++] = (runner){OURS, NULL, NAN};
    if (rivals & 1U << FILL && w->sink == STORED)
        runners[count++] = (runner){FILL, NULL, NAN};
    for (size_t i = 0; i < sizeof ways / sizeof *ways; i++) {
        /* A call to ducc0 for each small window would take minutes. */
        const bool futile = ways[i].team == DUCC0 && ways[i].how == SHARED && w->bins < 512;
        peer *p = rivals & 1U << ways[i].team && !futile
                      ? peer_open(w, ways[i].library, ways[i].how, ways[i].batch_kib * 1024)
                      : NULL;
        if (p)
            runners[count++] = (runner){ways[i].team, p, NAN};
    }
    return count;
}

static double run_once(workload *w, const runner *r)
{
    const double start = seconds_now();
    if (r->peer)
        peer_run(r->peer);
    else if (r->team == FILL)
        streaming_fill(w->out, w->layout.output_bytes, w->threads);
    else
        workload_run(w);
    return (seconds_now() - start) * 1e9 / (double)w->windows / (double)w->bins;
}

void race(workload *w, unsigned rivals, size_t rounds, double times[ENTRANTS])
{
    runner runners[MOST_RUNNERS];
    const size_t count = enlist(w, rivals, runners);
    /* In single precision a near tie may move one window's peak. */
    const double tolerance = w->real_bytes == sizeof(double) ? 1e-10
                             : w->sink == PEAK_MAP           ? 2e-3
                                                             : 1e-5;
    workload_run(w);
    const double expected = workload_digest(w);
    for (size_t e = 0; e < ENTRANTS; e++)
        times[e] = NAN;
    for (size_t round = 0; round < rounds; round++) {
        for (runner *r = runners; r < runners + count; r++) {
            if (r->best > HOPELESS * times[r->team])
                continue;
            r->best = fmin(r->best, run_once(w, r));
            times[r->team] = fmin(times[r->team], r->best);
            const double digest = workload_digest(w);
            if (r->team != FILL && !(fabs(digest - expected) <= tolerance * expected))
                give_up("results differ: entrant %d has the digest %.15g, and swdft %.15g\n%s",
                        (int)r->team, digest, expected, swdft_plan_describe(w->plan));
        }
    }
    for (size_t i = 0; i < count; i++)
        if (runners[i].peer)
            peer_close(runners[i].peer);
}
