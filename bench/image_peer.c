#include "image_peer.h"

#include "synthesis.h"
#include "taper.h"

#include <stdlib.h>
#include <string.h>

#define BAND 256 /* rows of samples, in which the windows that share row transforms start */
#define ROW_BATCH 16

/* The first two take samples: of whole windows, or of rows. */
enum { THERE, BACK, COLUMNS_THERE, COLUMNS_BACK, TRANSFORMS };

typedef struct lane {
    void *plans[TRANSFORMS];
    char *samples, *spectra;
    char *rows, *sums, *columns; /* SHARED: a band's rows, their sums, and one window's */
} lane;

struct image_peer {
    workload *w;
    const backend *library;
    const filter_loop *loop;
    strategy how;
    size_t abreast;
    size_t parts;         /* of a sample */
    bool in_place;        /* an inverse transforms the spectra where they are stored */
    size_t slot;          /* SHARED: bins from one window's row to the next one's */
    size_t band;          /* positions */
    size_t row_bytes;     /* SHARED: of the bins of one row, for all the windows abreast */
    size_t spectra_bytes; /* of the windows abreast, in whole cache lines */
    fft_batch batches[TRANSFORMS];
    char *weights, *column_weights; /* the taper, for `samples` and for `columns`; or null */
    char *down, *across;            /* reciprocals of the denominator, along each axis */
    lane *lanes;
};

static void transform(const image_peer *p, const lane *own, size_t which, char *in, char *out)
{
    p->library->execute(own->plans[which], &p->batches[which], in, out);
}

/* Between `height` rows of the image from `top` on, and lane.samples, for `count` windows from
 * `column` on. Shared rows lie side by side there, and whole windows one after another. */
static void exchange(const image_peer *p, const lane *own, size_t top, size_t height, size_t column,
                     size_t count, bool back)
{
    const workload *w = p->w;
    const size_t n = w->desc->window[1] * p->parts, image = w->stride[0] * p->parts;
    const bool shared = p->how == SHARED;
    const size_t packed = shared ? p->abreast * n : n, apart = shared ? n : height * n;
    const rows r = {height,        n, back ? image : packed, back ? packed : image, p->weights,
                    shared ? 0 : n};
    /* What is left there of windows that this call lacks would grow without bound. */
    if (!back && count < p->abreast)
        memset(own->samples, 0, p->abreast * height * n * w->real_bytes);
    for (size_t i = 0; i < count; i++) {
        const size_t at = (top * image + (column + i) * w->desc->hop[1] * p->parts) * w->real_bytes;
        char *samples = own->samples + i * apart * w->real_bytes;
        if (back)
            p->loop->add(&r, w->out + at, samples);
        else
            p->loop->copy(&r, samples, w->in + at);
    }
}

/* The stored spectra of `count` windows, as the first transform back takes them. */
static char *fetch_spectra(const image_peer *p, const lane *own, size_t position, size_t column,
                           size_t count)
{
    const workload *w = p->w;
    const size_t bytes = w->layout.window_bytes, reals = 2 * w->layout.bins[1];
    char *stored = (char *)w->spectra + (position * w->layout.positions[1] + column) * bytes;
    if (p->in_place)
        return stored;
    if (count < p->abreast)
        memset(own->spectra, 0, p->spectra_bytes);
    if (p->how != SHARED)
        return memcpy(own->spectra, stored, count * bytes);
    const rows r = {w->desc->window[0], reals, p->row_bytes / w->real_bytes, .from_stride = reals};
    for (size_t i = 0; i < count; i++)
        p->loop->copy(&r, own->spectra + i * p->slot * 2 * w->real_bytes, stored + i * bytes);
    return own->spectra;
}

/* The thresholded spectra of these samples, or rows. */
static char *filter_spectra(const image_peer *p, const lane *own, size_t which, char *in)
{
    transform(p, own, which, in, own->spectra);
    p->loop->threshold(own->spectra, p->spectra_bytes, p->w->threshold);
    return own->spectra;
}

static void run_windows(const image_peer *p, const lane *own, size_t position, size_t column,
                        size_t count)
{
    const size_t top = position * p->w->desc->hop[0], n = p->w->desc->window[0];
    const bool filters = p->w->problem.sink == FILTER;
    if (filters)
        exchange(p, own, top, n, column, count, false);
    char *spectra = filters ? filter_spectra(p, own, THERE, own->samples)
                            : fetch_spectra(p, own, position, column, count);
    transform(p, own, BACK, spectra, own->samples);
    exchange(p, own, top, n, column, count, true);
}

static void run_band(const image_peer *p, const lane *own, size_t position, size_t column,
                     size_t count)
{
    const workload *w = p->w;
    const size_t n = w->desc->window[0], hop = w->desc->hop[0], top = position * hop;
    const size_t windows = smaller(p->band, w->layout.positions[0] - position);
    const size_t height = (windows - 1) * hop + n;
    const bool filters = w->problem.sink == FILTER;
    for (size_t r = 0; filters && r < height; r += ROW_BATCH) {
        exchange(p, own, top + r, smaller(ROW_BATCH, height - r), column, count, false);
        transform(p, own, THERE, own->samples, own->rows + r * p->row_bytes);
    }
    memset(own->sums, 0, round_up(height, ROW_BATCH) * p->row_bytes);
    const rows all = {1, n * p->row_bytes / w->real_bytes, .weights = p->column_weights};
    for (size_t i = 0; i < windows; i++) {
        const size_t at = i * hop * p->row_bytes;
        if (filters && all.weights)
            p->loop->copy(&all, own->columns, own->rows + at);
        char *spectra = filters ? filter_spectra(p, own, COLUMNS_THERE,
                                                 all.weights ? own->columns : own->rows + at)
                                : fetch_spectra(p, own, position + i, column, count);
        transform(p, own, COLUMNS_BACK, spectra, own->columns);
        p->loop->add(&all, own->sums + at, own->columns);
    }
    for (size_t r = 0; r < height; r += ROW_BATCH) {
        transform(p, own, BACK, own->sums + r * p->row_bytes, own->samples);
        exchange(p, own, top + r, smaller(ROW_BATCH, height - r), column, count, true);
    }
}

static void run_stripe(const image_peer *p, const lane *own, size_t begin, size_t end)
{
    for (size_t position = 0; position < p->w->layout.positions[0]; position += p->band)
        for (size_t column = begin; column < end; column += p->abreast)
            (p->how == SHARED ? run_band : run_windows)(p, own, position, column,
                                                        smaller(p->abreast, end - column));
}

/* Neighbouring stripes add to the same samples, so the even ones go first and then the odd. */
void image_peer_run(image_peer *p)
{
    const workload *w = p->w;
    const size_t height = w->desc->shape[0], bytes = w->stride[0] * w->sample_bytes;
    const double points = (double)product(w->desc->window, 2);
    const size_t columns = w->layout.positions[1];
    const size_t widths = columns / ceil_div(w->desc->window[1], w->desc->hop[1]);
    const size_t stripes = w->threads > 1 && widths ? smaller(2 * w->threads, widths) : 1;
#pragma omp parallel num_threads((int)w->threads)
    {
#pragma omp for
        for (size_t r = 0; r < height; r++)
            memset(w->out + r * bytes, 0, bytes);
        for (size_t parity = 0; parity < 2; parity++) {
#pragma omp for
            for (size_t s = parity; s < stripes; s += 2)
                run_stripe(p, &p->lanes[s / 2], share(columns, s, stripes),
                           share(columns, s + 1, stripes));
        }
#pragma omp for
        for (size_t r = 0; r < height; r++)
            p->loop->finish(w->out + r * bytes, w->out + r * bytes,
                            w->problem.sink == FILTER ? w->in + r * bytes : NULL, p->across,
                            get_real(p->down, r, w->real_bytes) / points, bytes / w->real_bytes);
    }
}

static void describe_batches(image_peer *p)
{
    const workload *w = p->w;
    const size_t n0 = w->desc->window[0], n1 = w->desc->window[1], bins = w->layout.bins[1];
    const bool single = w->real_bytes == sizeof(float), real = p->parts == 1,
               shared = p->how == SHARED;
    /* Columns go fastest in rows of whole vectors, which four windows abreast have anyway. */
    p->slot = shared && p->abreast % 4 ? round_up(bins, 4) : bins;
    const size_t pitch = p->abreast * p->slot, used = pitch - p->slot + bins;
    p->row_bytes = pitch * 2 * w->real_bytes;
    p->spectra_bytes = round_up(n0 * p->row_bytes, CACHE_LINE);
    if (shared) {
        p->batches[THERE] = (fft_batch){
            single, real, 1, {n1}, {1}, {1}, ROW_BATCH * p->abreast, n1, .out_distance = p->slot};
        p->batches[COLUMNS_THERE] =
            (fft_batch){single, false, 1, {n0}, {pitch}, {pitch}, used, 1, .out_distance = 1};
        p->column_weights = taper_table(w, 0, 1, 2 * pitch);
    } else {
        p->batches[THERE] = (fft_batch){single,     real,    2,
                                        {n0, n1},   {n1, 1}, {bins, 1},
                                        p->abreast, n0 * n1, .out_distance = n0 * bins};
    }
    p->batches[BACK] = reversed(p->batches[THERE]);
    p->batches[COLUMNS_BACK] = reversed(p->batches[COLUMNS_THERE]);
    p->weights = taper_table(w, shared, 2, p->parts);
    if (w->problem.sink != INVERSE)
        return;
    p->batches[THERE].rank = p->batches[COLUMNS_THERE].rank = 0;
    /* A c2r transform of two axes would overwrite the spectra. */
    p->in_place = p->abreast == 1 && w->layout.window_bytes % 16 == 0 && (shared || !real);
    if (p->in_place)
        p->batches[COLUMNS_BACK].in_stride[0] = bins;
}

static bool open_lane(const image_peer *p, lane *own)
{
    const swdft_desc *d = p->w->desc;
    const size_t band_bytes = (p->band * d->hop[0] + d->window[0] + ROW_BATCH) * p->row_bytes;
    const size_t sample_bytes = larger(d->window[0], ROW_BATCH) * p->row_bytes;
    char **const buffers[] = {&own->samples, &own->spectra, &own->rows, &own->sums, &own->columns};
    const size_t bytes[] = {sample_bytes, p->spectra_bytes, band_bytes, band_bytes,
                            p->spectra_bytes};
    for (size_t i = 0; i < COUNT(buffers); i++)
        *buffers[i] = must_allocate(bytes[i]);
    char *const transformed = p->how == SHARED ? own->rows : own->spectra;
    char *const ends[TRANSFORMS][2] = {{own->samples, transformed},
                                       {transformed, own->samples},
                                       {own->columns, own->spectra},
                                       {own->spectra, own->columns}};
    for (size_t i = 0; i < TRANSFORMS; i++) {
        if (!p->batches[i].rank)
            continue;
        own->plans[i] = p->library->plan(&p->batches[i], ends[i][0], ends[i][1]);
        if (!own->plans[i])
            return false;
    }
    /* Planning may have written over the slots that no bin uses. */
    for (size_t i = 0; i < COUNT(buffers); i++)
        memset(*buffers[i], 0, bytes[i]);
    return true;
}

image_peer *image_peer_open(workload *w, const backend *library, strategy how, size_t abreast)
{
    if (w->desc->rank != 2 || !suits_synthesis(&w->problem) || how == STRIDED)
        return NULL;
    const size_t height = w->layout.positions[0];
    const size_t bands = ceil_div(height, ceil_div(BAND, w->desc->hop[0]));
    image_peer *p = must_allocate(sizeof *p);
    *p = (image_peer){w,
                      library,
                      synthesis_loop(w),
                      how,
                      abreast,
                      parts_of(w->desc->type),
                      .band = how == SHARED ? ceil_div(height, bands) : 1,
                      .lanes = must_allocate(w->threads * sizeof *p->lanes)};
    describe_batches(p);
    p->down = taper_reciprocals(w, 0, height, 1);
    p->across = taper_reciprocals(w, 1, w->layout.positions[1], p->parts);
    for (size_t t = 0; t < w->threads; t++) {
        if (!open_lane(p, &p->lanes[t])) {
            image_peer_close(p);
            return NULL;
        }
    }
    return p;
}

void image_peer_close(image_peer *p)
{
    for (lane *own = p->lanes; own < p->lanes + p->w->threads; own++) {
        for (size_t i = 0; i < TRANSFORMS; i++)
            if (own->plans[i])
                p->library->destroy(own->plans[i], &p->batches[i]);
        free(own->samples);
        free(own->spectra);
        free(own->rows);
        free(own->sums);
        free(own->columns);
    }
    free(p->lanes);
    free(p->weights);
    free(p->column_weights);
    free(p->down);
    free(p->across);
    free(p);
}
