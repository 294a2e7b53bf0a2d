#include "workload.h"

#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void give_up(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    exit(EXIT_FAILURE);
}

void must(swdft_status status)
{
    if (status)
        give_up("swdft: %s", swdft_last_error());
}

void *must_allocate(size_t bytes)
{
    void *memory = aligned_alloc(64, (bytes / 64 + 1) * 64);
    if (!memory)
        give_up("cannot allocate %zu bytes", bytes);
    return memset(memory, 0, bytes);
}

void fill_with_noise(void *values, size_t count, size_t real_bytes)
{
    uint64_t state = 1;
    for (size_t i = 0; i < count; i++) {
        state = state * 6364136223846793005U + 1442695040888963407U;
        const double value = (double)(state >> 11) * 0x1p-52 - 1;
        if (real_bytes == sizeof(float))
            ((float *)values)[i] = (float)value;
        else
            ((double *)values)[i] = value;
    }
}

static size_t parse_sizes(const char *text, size_t *sizes)
{
    size_t rank = 0;
    for (char *end; rank < MOST_RANK; text = end + 1) {
        sizes[rank++] = strtoul(text, &end, 10);
        if (*end != 'x')
            break;
    }
    return rank;
}

/* The word's place in the list, counted from 1, or 0. */
static int place_of(const char *word, const char *list)
{
    const size_t length = strlen(word);
    for (int place = 1; *list; place++) {
        const size_t span = strcspn(list, " ");
        if (span == length && !strncmp(word, list, length))
            return place;
        list += span + (list[span] != 0);
    }
    return 0;
}

static void parse_word(workload *w, const char *word, size_t *offset)
{
    swdft_desc *d = &w->desc;
    const int type = place_of(word, "c128 c64 f64 f32"),
              kind = place_of(word, "stored callback peak");
    const int taper = place_of(word, "hann hamming blackman gaussian");
    const int method = place_of(word, "tree scan direct");
    const bool hop = !strncmp(word, "hop=", 4);
    for (size_t a = 0; a < d->rank; a++) {
        d->taper[a] = taper ? (swdft_taper)taper : d->taper[a];
        d->sigma[a] = d->taper[a] == SWDFT_TAPER_GAUSSIAN ? (double)d->window[a] / 6 : 0;
        d->method[a] = method ? (swdft_method)method : d->method[a];
        d->hop[a] = hop ? strtoul(word + 4, NULL, 10) : d->hop[a];
    }
    if (type)
        d->type = (swdft_type)(type - 1);
    else if (kind)
        w->sink = (sink)(kind - 1);
    else if (!strcmp(word, "whole"))
        d->schedule = SWDFT_SCHEDULE_WHOLE;
    else if (!strncmp(word, "shape=", 6))
        parse_sizes(word + 6, d->shape);
    else if (!strncmp(word, "offset=", 7))
        *offset = strtoul(word + 7, NULL, 10) % 64;
    else if (!taper && !method && !hop)
        give_up("unknown word in a case: %s", word);
}

static void choose_shape(swdft_desc *d, double coefficients)
{
    double windows = coefficients * (d->onesided ? 2 : 1);
    for (size_t a = 0; a < d->rank; a++)
        windows /= (double)d->window[a];
    for (size_t a = 0; a < d->rank; a++)
        d->shape[a] = (size_t)pow(windows, 1 / (double)d->rank) * d->hop[a] + d->window[a];
}

/* Only the spectra are needed from a plan for a callback, so there the output stays null. */
static void allocate_buffers(workload *w, size_t offset)
{
    const size_t rank = w->desc.rank;
    size_t samples = 1;
    w->windows = w->bins = 1;
    for (size_t a = rank; a-- > 0; samples *= w->desc.shape[a]) {
        w->stride[a] = samples;
        w->windows *= w->layout.positions[a];
        w->bins *= w->layout.bins[a];
    }
    w->real_bytes = w->layout.precision == SWDFT_PRECISION_SINGLE ? sizeof(float) : sizeof(double);
    w->sample_bytes = w->real_bytes * (w->desc.onesided ? 1 : 2);
    w->in = must_allocate(samples * w->sample_bytes);
    fill_with_noise(w->in, samples * w->sample_bytes / w->real_bytes, w->real_bytes);
    w->tallies = must_allocate(w->threads * sizeof *w->tallies);
    if (w->sink == CALLBACK)
        return;
    /* An offset needs room, which a plan for a slightly longer array provides. */
    swdft_desc longer = w->desc;
    longer.shape[0] += offset ? 8 * longer.hop[0] : 0;
    swdft_plan *plan;
    void *out;
    must(swdft_plan_create(&plan, &longer));
    must(swdft_alloc_output(plan, &out));
    swdft_plan_destroy(plan);
    w->allocation = out;
    w->out = memset(w->allocation + offset, 0, w->layout.output_bytes);
}

void workload_open(workload *w, const char *spec, size_t threads, double coefficients)
{
    *w = (workload){.desc = {.size = sizeof w->desc, .hop = {1, 1, 1}, .threads = threads},
                    .peak = {.size = sizeof w->peak},
                    .sink = CALLBACK,
                    .threads = threads,
                    .layout = {.size = sizeof w->layout}};
    swdft_desc *d = &w->desc;
    char words[256], *rest;
    size_t offset = 0;
    snprintf(words, sizeof words, "%s", spec);
    d->rank = parse_sizes(words, d->window);
    strtok_r(words, " ", &rest);
    for (const char *word; (word = strtok_r(NULL, " ", &rest));)
        parse_word(w, word, &offset);
    d->onesided = d->type > SWDFT_COMPLEX64;
    d->features = &w->peak;
    d->feature_count = w->sink == PEAK_MAP;
    if (!d->shape[0] && d->window[0])
        choose_shape(d, coefficients);
    must(swdft_plan_create(&w->plan, d));
    must(swdft_plan_layout(w->plan, &w->layout));
    allocate_buffers(w, offset);
}

void workload_close(workload *w)
{
    swdft_plan_destroy(w->plan);
    swdft_free(w->allocation);
    free(w->in);
    free(w->tallies);
}

static double real_at(const workload *w, const void *values, size_t index)
{
    return w->real_bytes == sizeof(float) ? ((const float *)values)[index]
                                          : ((const double *)values)[index];
}

void workload_consume(workload *w, size_t worker, const void *spectra, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += fabs(real_at(w, spectra, 2 * (i * w->bins + w->bins * 5 / 7)));
    w->tallies[worker].sum += sum;
}

static int visit(void *user, const swdft_batch *batch)
{
    workload_consume(user, batch->worker, batch->values, batch->count);
    return 0;
}

void workload_run(workload *w)
{
    const swdft_job job = {sizeof job, .out = w->out, .visit = w->out ? NULL : visit, .user = w};
    must(swdft_run(w->plan, w->in, &job));
}

double workload_digest(workload *w)
{
    double sum = 0;
    for (size_t t = 0; t < w->threads; t++) {
        sum += w->tallies[t].sum;
        w->tallies[t].sum = 0;
    }
    const size_t values = w->out ? w->layout.output_bytes / w->real_bytes : 0;
    for (size_t i = 0, n = 0; i < values; i += (values / 4001) | 1, n++) {
        sum += fabs(real_at(w, w->out, i)) * (double)(1 + n % 13);
        memset(w->out + i * w->real_bytes, 0, w->real_bytes);
    }
    return sum;
}
