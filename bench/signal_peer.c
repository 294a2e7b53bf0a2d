#include "signal_peer.h"

#include "filter_loop.h"
#include "synthesis.h"
#include "taper.h"

#include <stdlib.h>
#include <string.h>

typedef struct lane {
    void *there, *back; /* plans */
    char *samples, *spectra;
    char *sums; /* of the samples from the start of the batch's first window on */
} lane;

struct signal_peer {
    workload *w;
    const backend *library;
    const filter_loop *loop;
    fft_batch there, back;
    size_t reach;                     /* the earlier windows that overlap a window */
    size_t window_reals, hop_reals;   /* of samples */
    size_t spectrum_reals, sum_reals; /* from one spectrum in a lane to the next; in its sums */
    char *weights;                    /* the taper, or null */
    /* The denominator repeats between its ends, so it is kept for a signal of fewer positions. */
    size_t kept_positions;
    char *reciprocals;
    lane *lanes;
};

/* Returns the spectra of a batch, whose first `count` are those of the windows from `first` on. */
static char *find_spectra(const signal_peer *p, const lane *own, size_t first, size_t count)
{
    const workload *w = p->w;
    const bool full = count == p->back.count;
    if (w->problem.sink == FILTER) {
        const rows r = {count, p->window_reals, p->window_reals, p->hop_reals, p->weights, 0};
        if (!full)
            memset(own->samples, 0, p->back.count * p->window_reals * w->real_bytes);
        p->loop->copy(&r, own->samples, w->in + first * p->hop_reals * w->real_bytes);
        p->library->execute(own->there, &p->there, own->samples, own->spectra);
        p->loop->threshold(own->spectra, count * p->spectrum_reals * w->real_bytes, w->threshold);
        return own->spectra;
    }
    char *stored = (char *)w->spectra + first * w->layout.window_bytes;
    if (full && p->back.keeps_input)
        return stored;
    if (!full)
        memset(own->spectra, 0, p->back.count * p->spectrum_reals * w->real_bytes);
    const rows r = {count, 2 * w->bins, p->spectrum_reals, .from_stride = 2 * w->bins};
    p->loop->copy(&r, own->spectra, stored);
    return own->spectra;
}

/* Writes the samples that no later window reaches. */
static void finish(const signal_peer *p, const lane *own, size_t first, size_t count)
{
    const workload *w = p->w;
    const size_t hop_bytes = p->hop_reals * w->real_bytes, at = first * hop_bytes;
    const size_t left_out =
        smaller(first - smaller(first, p->reach), w->windows - p->kept_positions);
    const size_t bytes =
        first + count < w->windows ? count * hop_bytes : w->layout.output_bytes - at;
    p->loop->finish(w->out + at, own->sums, w->problem.sink == FILTER ? w->in + at : NULL,
                    p->reciprocals + (first - left_out) * hop_bytes, 1 / (double)w->desc->window[0],
                    bytes / w->real_bytes);
}

/* A thread redoes the batches that reach into its share, and so writes no other's samples. */
static void run_share(const signal_peer *p, size_t thread)
{
    const workload *w = p->w;
    const lane *own = &p->lanes[thread];
    const size_t batch = p->back.count, batches = ceil_div(w->windows, batch);
    const size_t begin = share(batches, thread, w->threads),
                 end = share(batches, thread + 1, w->threads);
    const size_t done = batch * p->hop_reals * w->real_bytes,
                 open = p->sum_reals * w->real_bytes - done;
    memset(own->sums, 0, open + done);
    for (size_t b = begin - smaller(begin, ceil_div(p->reach, batch)); b < end; b++) {
        const size_t first = b * batch, count = smaller(batch, w->windows - first);
        p->library->execute(own->back, &p->back, find_spectra(p, own, first, count), own->samples);
        const rows r = {count, p->window_reals, p->hop_reals, p->window_reals, p->weights, 0};
        p->loop->add(&r, own->sums, own->samples);
        if (b >= begin)
            finish(p, own, first, count);
        memmove(own->sums, own->sums + done, open);
        memset(own->sums + open, 0, done);
    }
}

void signal_peer_run(signal_peer *p)
{
#pragma omp parallel for num_threads((int)p->w->threads)
    for (size_t thread = 0; thread < p->w->threads; thread++)
        run_share(p, thread);
}

static void describe(signal_peer *p, strategy how, size_t batch_bytes)
{
    const workload *w = p->w;
    const size_t n = w->desc->window[0], hop = w->desc->hop[0], parts = parts_of(w->desc->type);
    const size_t pitch =
        how == STRIDED ? w->bins : round_up(w->bins, CACHE_LINE / 2 / w->real_bytes);
    /* An even number of stored spectra keeps the next batch aligned. */
    const size_t batch =
        round_up(ceil_div(batch_bytes, w->layout.window_bytes), how == STRIDED ? 2 : 1);
    p->there = (fft_batch){w->real_bytes == sizeof(float), parts == 1, 1, {n}, {1}, {1}, batch, n,
                           .out_distance = pitch};
    p->back = reversed(p->there);
    p->back.keeps_input = how == STRIDED;
    p->reach = (n - 1) / hop;
    p->window_reals = n * parts;
    p->hop_reals = hop * parts;
    p->spectrum_reals = 2 * pitch;
    p->sum_reals = batch * p->hop_reals + p->window_reals;
    p->weights = taper_table(w, 0, 1, parts);
    p->kept_positions = smaller(w->windows, p->reach + batch);
    p->reciprocals = taper_reciprocals(w, 0, p->kept_positions, parts);
}

static bool open_lane(const signal_peer *p, lane *own)
{
    const workload *w = p->w;
    const size_t spectra_bytes = p->back.count * p->spectrum_reals * w->real_bytes;
    own->samples = must_allocate(p->back.count * p->window_reals * w->real_bytes);
    own->spectra = must_allocate(spectra_bytes);
    own->sums = must_allocate(p->sum_reals * w->real_bytes);
    if (w->problem.sink == FILTER)
        own->there = p->library->plan(&p->there, own->samples, own->spectra);
    own->back = p->library->plan(&p->back, own->spectra, own->samples);
    /* Planning may have written over the slots that no bin uses. */
    memset(own->spectra, 0, spectra_bytes);
    return own->back && (own->there || w->problem.sink != FILTER);
}

signal_peer *signal_peer_open(workload *w, const backend *library, strategy how, size_t batch_bytes)
{
    if (w->desc->rank != 1 || !suits_synthesis(&w->problem) || how == SHARED ||
        (how == STRIDED && w->problem.sink != INVERSE))
        return NULL;
    signal_peer *p = must_allocate(sizeof *p);
    *p = (signal_peer){w, library, synthesis_loop(w),
                       .lanes = must_allocate(w->threads * sizeof *p->lanes)};
    describe(p, how, batch_bytes);
    for (size_t t = 0; t < w->threads; t++) {
        if (!open_lane(p, &p->lanes[t])) {
            signal_peer_close(p);
            return NULL;
        }
    }
    return p;
}

void signal_peer_close(signal_peer *p)
{
    for (lane *own = p->lanes; own < p->lanes + p->w->threads; own++) {
        if (own->there)
            p->library->destroy(own->there, &p->there);
        if (own->back)
            p->library->destroy(own->back, &p->back);
        free(own->samples);
        free(own->spectra);
        free(own->sums);
    }
    free(p->lanes);
    free(p->weights);
    free(p->reciprocals);
    free(p);
}
