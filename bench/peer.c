#include "peer.h"

#include "peak_search.h"
#include "taper.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define STRIP 256 /* windows that share one set of row transforms */
#define ROW_BATCH 16

typedef struct lane {
    void *first, *second; /* plans: of whole windows or rows, and of the columns after rows */
    char *copies, *rows, *tapered, *spectra;
} lane;

struct peer {
    workload *w;
    const backend *library;
    strategy how;
    fft_batch first, second;
    size_t from;   /* the first axis of `first` */
    size_t pitch;  /* values between the spectra in `spectra` */
    size_t reals;  /* in the input of one transform of `first`, with its padding */
    char *weights; /* for each of those reals but the padding, or null */
    char *column_weights;
    bool in_place;       /* spectra go straight to the output */
    peak_search *search; /* or null */
    lane *lanes;
};

#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__)
#define WIDEST __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define WIDEST
#endif

/* Rows of `reals` values, times their weights if there are any. Strides are in bytes. */
WIDEST static void copy_rows(char *restrict to, size_t to_stride, const char *restrict from,
                             size_t from_stride, size_t rows, size_t reals,
                             const char *restrict weights, size_t real_bytes)
{
    const size_t bytes = reals * real_bytes;
    for (size_t r = 0; r < rows; r++, to += to_stride, from += from_stride) {
        if (!weights)
            memcpy(to, from, bytes);
        for (size_t i = 0; weights && real_bytes == sizeof(float) && i < reals; i++)
            ((float *)to)[i] = ((const float *)from)[i] * ((const float *)weights)[r * reals + i];
        for (size_t i = 0; weights && real_bytes == sizeof(double) && i < reals; i++)
            ((double *)to)[i] =
                ((const double *)from)[i] * ((const double *)weights)[r * reals + i];
    }
}

static size_t transform_length(const workload *w, size_t axis)
{
    return larger(w->desc->window[axis], w->desc->nfft[axis]);
}

/* Copies the part of a window that the first plan transforms. The padding stays zero. */
static void gather(const peer *p, char *to, const char *from)
{
    const workload *w = p->w;
    const size_t last = w->desc->rank - 1, bytes = w->desc->window[last] * w->sample_bytes;
    const size_t planes = p->first.rank > 2 ? w->desc->window[0] : 1;
    const size_t rows = p->first.rank > 1 ? w->desc->window[last - 1] : 1;
    const size_t row_stride = transform_length(w, last) * w->sample_bytes;
    for (size_t i = 0; i < planes; i++)
        copy_rows(to + i * p->first.in_stride[0] * w->sample_bytes, row_stride,
                  from + i * w->stride[0] * w->sample_bytes, w->desc->shape[last] * w->sample_bytes,
                  rows, bytes / w->real_bytes, p->weights ? p->weights + i * rows * bytes : NULL,
                  w->real_bytes);
}

static const char *window_address(const workload *w, size_t window)
{
    size_t offset = 0;
    for (size_t a = w->desc->rank; a-- > 1; window /= w->layout.positions[a])
        offset += window % w->layout.positions[a] * w->desc->hop[a] * w->stride[a];
    return w->in + (offset + window * w->desc->hop[0] * w->stride[0]) * w->sample_bytes;
}

static char *destination(const peer *p, size_t thread, size_t window)
{
    return p->in_place ? p->w->out + window * p->w->layout.window_bytes : p->lanes[thread].spectra;
}

/* Takes the last `count` spectra of a batch of `batch`. */
static void deliver(const peer *p, size_t thread, size_t window, size_t batch, size_t count)
{
    workload *w = p->w;
    const size_t bytes = p->pitch * 2 * w->real_bytes;
    const char *spectra = p->lanes[thread].spectra + (batch - count) * bytes;
    char *out = w->out ? w->out + (window + batch - count) * w->layout.window_bytes : NULL;
    if (!out)
        workload_consume(w, thread, window + batch - count, spectra, count, bytes);
    else if (p->search)
        for (size_t i = 0; i < count; i++)
            peak_search_run(p->search, spectra + i * bytes, out + i * w->layout.window_bytes);
    else if (!p->in_place)
        memcpy(out, spectra, count * bytes);
}

/* Batches never cross the end of a line of positions: the last one steps back instead. */
static void run_windows(const peer *p, size_t thread)
{
    const workload *w = p->w;
    const lane *own = &p->lanes[thread];
    const size_t last = w->desc->rank - 1, line = w->layout.positions[last], batch = p->first.count;
    const size_t per_line = ceil_div(line, batch), total = w->windows / line * per_line;
    const size_t begin = share(total, thread, w->threads),
                 end = share(total, thread + 1, w->threads);
    const size_t hop = w->desc->hop[last] * w->sample_bytes;
    size_t start = begin / per_line * line, column = begin % per_line * batch;
    const char *row = window_address(w, start);
    for (size_t item = begin; item < end; item++, column += batch) {
        if (column >= line) {
            column = 0;
            row = window_address(w, start += line);
        }
        const size_t first = smaller(column, line - batch);
        char *in = (char *)row + first * hop;
        for (size_t i = 0; p->how == COPIED && i < batch; i++)
            gather(p, own->copies + i * p->reals * w->real_bytes, in + i * hop);
        p->library->execute(own->first, &p->first, p->how == COPIED ? own->copies : in,
                            destination(p, thread, start + first));
        deliver(p, thread, start + first, batch, first + batch - column);
    }
}

static void run_strip(const peer *p, size_t thread, size_t column, size_t top, size_t count)
{
    const workload *w = p->w;
    const lane *own = &p->lanes[thread];
    const size_t columns = w->windows / w->layout.positions[0], n = w->desc->window[0],
                 hop = w->desc->hop[0];
    const size_t row_bytes = p->first.out_distance * 2 * w->real_bytes,
                 rows = (count - 1) * hop + n;
    const char *in = window_address(w, top * columns + column);
    for (size_t r = 0; r < rows; r += ROW_BATCH) {
        for (size_t i = 0; i < smaller(ROW_BATCH, rows - r); i++)
            gather(p, own->copies + i * p->reals * w->real_bytes,
                   in + (r + i) * w->stride[0] * w->sample_bytes);
        p->library->execute(own->first, &p->first, own->copies, own->rows + r * row_bytes);
    }
    const bool copied = p->column_weights || p->second.length[0] > n;
    for (size_t i = 0; i < count; i++) {
        const size_t window = (top + i) * columns + column;
        char *samples = own->rows + i * hop * row_bytes;
        if (copied)
            copy_rows(own->tapered, 0, samples, 0, 1, n * row_bytes / w->real_bytes,
                      p->column_weights, w->real_bytes);
        p->library->execute(own->second, &p->second, copied ? own->tapered : samples,
                            destination(p, thread, window));
        deliver(p, thread, window, 1, 1);
    }
}

static void run_strips(const peer *p, size_t thread)
{
    const workload *w = p->w;
    const size_t height = w->layout.positions[0], columns = w->windows / height;
    const size_t strip = ceil_div(height, ceil_div(height, STRIP));
    for (size_t top = 0; top < height; top += strip)
        for (size_t c = share(columns, thread, w->threads);
             c < share(columns, thread + 1, w->threads); c++)
            run_strip(p, thread, c, top, smaller(strip, height - top));
}

void peer_run(peer *p)
{
#pragma omp parallel for num_threads((int)p->w->threads)
    for (size_t thread = 0; thread < p->w->threads; thread++) {
        if (p->how == SHARED)
            run_strips(p, thread);
        else
            run_windows(p, thread);
    }
}

static void describe_batches(peer *p, size_t batch_bytes)
{
    const workload *w = p->w;
    const size_t last = w->desc->rank - 1;
    fft_batch *b = &p->first;
    *b = (fft_batch){.single = w->real_bytes == sizeof(float),
                     .real = w->desc->onesided,
                     .rank = w->desc->rank - p->from};
    size_t samples = 1, bins = 1;
    for (size_t a = last + 1; a-- > p->from;
         samples *= transform_length(w, a), bins *= w->layout.bins[a]) {
        b->length[a - p->from] = transform_length(w, a);
        b->in_stride[a - p->from] = p->how == STRIDED ? w->stride[a] : samples;
        b->out_stride[a - p->from] = bins;
    }
    p->reals = samples * w->sample_bytes / w->real_bytes;
    b->in_distance = p->how == STRIDED ? w->desc->hop[last] : samples;
    if (p->how == SHARED) {
        b->count = ROW_BATCH;
        b->out_distance = round_up(bins, b->single ? 2 : 1);
        p->second = (fft_batch){b->single, false, 1, {transform_length(w, 0)}, {b->out_distance},
                                {bins},    bins,  1, .out_distance = 1};
        p->column_weights = taper_table(w, 0, 1, 2 * b->out_distance);
    } else {
        b->count = smaller(larger(batch_bytes / (p->pitch * 2 * w->real_bytes), 1),
                           w->layout.positions[last]);
        b->out_distance = p->pitch;
    }
    p->weights = taper_table(w, p->from, last + 1, w->sample_bytes / w->real_bytes);
}

static bool open_lane(const peer *p, lane *own)
{
    const workload *w = p->w;
    const size_t complex_bytes = 2 * w->real_bytes, n = w->desc->window[0];
    const size_t reach =
        p->how == STRIDED ? w->stride[0] * n + p->first.count * p->first.in_distance : 0;
    const size_t copy_bytes =
        larger(p->first.count * p->reals * w->real_bytes, reach * w->sample_bytes);
    own->copies = must_allocate(copy_bytes);
    const size_t spectra_bytes = p->first.count * p->pitch * complex_bytes;
    own->spectra = must_allocate(spectra_bytes);
    const size_t row_bytes = p->first.out_distance * complex_bytes;
    if (p->how == SHARED) {
        const size_t rows = larger(STRIP * w->desc->hop[0] + n + ROW_BATCH, p->second.length[0]);
        own->rows = must_allocate(rows * row_bytes);
        own->tapered = must_allocate(p->second.length[0] * row_bytes);
        own->second = p->library->plan(&p->second, own->rows, own->spectra);
    }
    own->first = p->library->plan(&p->first, own->copies, own->rows ? own->rows : own->spectra);
    /* Planning may have written over the padding. */
    memset(own->copies, 0, copy_bytes);
    memset(own->spectra, 0, spectra_bytes);
    return own->first && (own->second || p->how != SHARED);
}

static bool is_job_for_peers(const problem *job)
{
    const swdft_desc *d = &job->desc;
    const bool plain_peak = is_peak_map(job) && !job->features->refine && d->feature_count == 1;
    bool on_grid = true;
    for (size_t a = 0; a < d->rank; a++)
        on_grid &= !d->frequencies[a];
    return on_grid && d->type != SWDFT_UINT8 && !d->detrend && job->sink != AVERAGE &&
           (job->sink != FEATURE_MAP || plain_peak);
}

static bool is_padded(const workload *w)
{
    bool padded = false;
    for (size_t a = 0; a < w->desc->rank; a++)
        padded |= transform_length(w, a) > w->desc->window[a];
    return padded;
}

peer *peer_open(workload *w, const backend *library, strategy how, size_t batch_bytes)
{
    const size_t last = w->desc->rank - 1;
    const bool batch_axis = last && w->desc->window[0] == 1;
    const bool aligned = w->desc->hop[last] * w->sample_bytes % 16 == 0 &&
                         (!last || w->stride[last - 1] * w->sample_bytes % 16 == 0);
    if (!is_job_for_peers(&w->problem) || (how == SHARED && (!last || batch_axis)) ||
        (how == STRIDED && (is_tapered(w) || is_padded(w) || !aligned)))
        return NULL;
    peer *p = must_allocate(sizeof *p);
    *p = (peer){w, library, how, .from = how == SHARED || batch_axis};
    p->search = w->problem.sink == FEATURE_MAP ? peak_search_open(w) : NULL;
    p->pitch = p->search ? round_up(w->bins, PEAK_SEARCH_BINS) : w->bins;
    p->in_place =
        w->problem.sink == STORED && ((uintptr_t)w->out | w->layout.window_bytes) % 16 == 0;
    p->lanes = must_allocate(w->threads * sizeof *p->lanes);
    describe_batches(p, batch_bytes);
    for (size_t t = 0; t < w->threads; t++) {
        if (!open_lane(p, &p->lanes[t])) {
            peer_close(p);
            return NULL;
        }
    }
    return p;
}

void peer_close(peer *p)
{
    for (lane *own = p->lanes; own < p->lanes + p->w->threads; own++) {
        if (own->first)
            p->library->destroy(own->first, &p->first);
        if (own->second)
            p->library->destroy(own->second, &p->second);
        free(own->copies);
        free(own->rows);
        free(own->tapered);
        free(own->spectra);
    }
    peak_search_close(p->search);
    free(p->lanes);
    free(p->weights);
    free(p->column_weights);
    free(p);
}
