#include "spec.h"

#include "image_file.h"
#include "support.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Positions a side. In a smaller map the edges of tiles would count for more than they do in use.
 */
#define SMALLEST_MAP 256
/* Samples a side of a map of fringes or a texture, whose local frequencies depend on it. */
#define PICTURE 512
/* A filter recomputes the windows that reach over the edge of a tile, so it needs a whole picture:
 * this many positions a side, unless the hop spreads them over more samples than the second. */
#define FILTERED_POSITIONS 512
#define FILTERED_SAMPLES 2048

const char spec_help[] =
    "a case is a window such as 256, 32x32 or 8x8x8, then any of these words:\n"
    "  c128 c64 f64 f32 u8   the input (c128); u8 is computed in single precision\n"
    "  callback stored       what becomes of the spectra (callback), or a map of one feature:\n"
    "  peak power band-power centroid entropy orientation\n"
    "  refine, min=F, max=F  the feature's options; F is in cycles per sample\n"
    "  phase                 a peak's phase as well as its frequency\n"
    "  average               the mean power spectrum\n"
    "  filter                samples back, with coefficients below their rms size set to 0\n"
    "  inverse               samples back from stored spectra\n"
    "  hann hamming blackman gaussian, sigma=S (a sixth of the window), detrend\n"
    "  hop=N, nfft=N         on every axis that has a window\n"
    "  chosen=N              N frequencies about 0, evenly spaced up to 0.366\n"
    "  tree scan direct, whole\n"
    "  noise                 the data, on which a peak map's time depends: white noise (the "
    "default),\n"
    "  fringes               cos(0.6 x + 0.0006 r^2) with noise of deviation 0.5,\n"
    "  texture               a random field whose spectrum falls as 1/f, like a photograph's, or\n"
    "  file=PATH             as the last word, an array in any format of the swdft program\n"
    "  positions=N           on each axis, before --scale; or shape=RxC, which --scale leaves\n"
    "  offset=BYTES          by which a stored output misses a cache line\n"
    "a last word of +linear, +blackmanharris or +flattop, or for a map +average or +rings (20), "
    "times\n"
    "swdft with that option against swdft without it\n";

typedef struct word {
    const char *text;
    int meaning;
} word;

static const word types[] = {{"c128", SWDFT_COMPLEX128}, {"c64", SWDFT_COMPLEX64},
                             {"f64", SWDFT_FLOAT64},     {"f32", SWDFT_FLOAT32},
                             {"u8", SWDFT_UINT8},        {0}};
static const word sinks[] = {{"stored", STORED},   {"callback", CALLBACK}, {"filter", FILTER},
                             {"inverse", INVERSE}, {"average", AVERAGE},   {0}};
static const word data_kinds[] = {
    {"noise", NOISE}, {"fringes", FRINGES}, {"texture", TEXTURE}, {0}};
static const word features[] = {{"peak", SWDFT_FEATURE_PEAK_FREQUENCY},
                                {"power", SWDFT_FEATURE_POWER},
                                {"band-power", SWDFT_FEATURE_BAND_POWER},
                                {"centroid", SWDFT_FEATURE_CENTROID},
                                {"entropy", SWDFT_FEATURE_ENTROPY},
                                {"orientation", SWDFT_FEATURE_ORIENTATION},
                                {0}};
static const word tapers[] = {{"hann", SWDFT_TAPER_HANN},
                              {"hamming", SWDFT_TAPER_HAMMING},
                              {"blackman", SWDFT_TAPER_BLACKMAN},
                              {"gaussian", SWDFT_TAPER_GAUSSIAN},
                              {0}};
static const word methods[] = {
    {"tree", SWDFT_METHOD_TREE}, {"scan", SWDFT_METHOD_SCAN}, {"direct", SWDFT_METHOD_DIRECT}, {0}};

/* What the words say before it is spread over the axes. Zero where they say nothing. */
typedef struct wishes {
    int type, taper, method;
    bool names_data, phase;
    double hop, nfft, chosen, sigma, positions, offset;
} wishes;

static bool is_one_of(const char *text, const word *words, int *meaning)
{
    for (; words->text; words++) {
        if (!strcmp(text, words->text)) {
            *meaning = words->meaning;
            return true;
        }
    }
    return false;
}

static bool is_number(const char *text, const char *prefix, double *value)
{
    if (strncmp(text, prefix, strlen(prefix)) != 0)
        return false;
    char *end;
    *value = strtod(text + strlen(prefix), &end);
    if (*end || end[-1] == '=' || !(*value >= 0 && *value < 1e9))
        give_up("bad number in a case: %s", text);
    return true;
}

/* Returns the rank. */
static size_t parse_sizes(const char *text, size_t *sizes)
{
    char *end;
    for (size_t rank = 0; rank < MOST_RANK; rank++) {
        sizes[rank] = strtoul(rank ? end + 1 : text, &end, 10);
        if (sizes[rank] && !*end)
            return rank + 1;
        if (!sizes[rank] || *end != 'x')
            break;
    }
    give_up("a window or shape is 1 to %d positive sizes joined by x, not %s", MOST_RANK, text);
}

static bool parse_word(problem *p, wishes *w, const char *text)
{
    int meaning;
    if (is_one_of(text, sinks, &meaning)) {
        p->sink = (sink)meaning;
    } else if (is_one_of(text, features, &meaning)) {
        p->sink = FEATURE_MAP;
        p->features->kind = (swdft_feature_kind)meaning;
    } else if (is_one_of(text, data_kinds, &meaning)) {
        p->data = (data_kind)meaning;
        w->names_data = true;
    } else if (!strcmp(text, "refine")) {
        p->features->refine = 1;
    } else if (!strcmp(text, "phase")) {
        w->phase = true;
    } else if (!strcmp(text, "detrend")) {
        p->desc.detrend = SWDFT_DETREND_MEAN;
    } else if (!strcmp(text, "whole")) {
        p->desc.schedule = SWDFT_SCHEDULE_WHOLE;
    } else if (!strncmp(text, "shape=", 6)) {
        if (parse_sizes(text + 6, p->desc.shape) != p->desc.rank)
            give_up("%s has not the window's rank", text);
    } else {
        return is_one_of(text, types, &w->type) || is_one_of(text, tapers, &w->taper) ||
               is_one_of(text, methods, &w->method) || is_number(text, "hop=", &w->hop) ||
               is_number(text, "nfft=", &w->nfft) || is_number(text, "chosen=", &w->chosen) ||
               is_number(text, "sigma=", &w->sigma) || is_number(text, "offset=", &w->offset) ||
               is_number(text, "positions=", &w->positions) ||
               is_number(text, "min=", &p->features->min_frequency) ||
               is_number(text, "max=", &p->features->max_frequency);
    }
    return true;
}

/* With 47 of them the step is 0.1 radians a sample, as is usual in fringe analysis. */
static void choose_frequencies(problem *p, size_t count)
{
    if (count > MOST_FREQUENCIES)
        give_up("a case can choose at most %d frequencies", MOST_FREQUENCIES);
    const double half = (double)(count - 1) / 2, step = 2.3 / fmax(half, 1) / (2 * M_PI);
    for (size_t k = 0; k < count; k++)
        p->frequencies[k] = ((double)k - half) * step;
}

static void describe_axis(problem *p, const wishes *w, size_t a)
{
    swdft_desc *d = &p->desc;
    d->hop[a] = 1;
    if (d->window[a] == 1)
        return;
    d->hop[a] = larger((size_t)w->hop, 1);
    d->nfft[a] = (size_t)w->nfft;
    d->frequency_count[a] = (size_t)w->chosen;
    d->frequencies[a] = d->frequency_count[a] ? p->frequencies : NULL;
    d->method[a] = (swdft_method)w->method;
    d->taper[a] = (swdft_taper)w->taper;
    if (d->taper[a] == SWDFT_TAPER_GAUSSIAN)
        d->sigma[a] = w->sigma > 0 ? w->sigma : (double)d->window[a] / 6;
}

/* Positions on each axis at a scale of 1. */
static double usual_positions(const problem *p)
{
    const swdft_desc *d = &p->desc;
    if (p->sink == FILTER && d->rank == 2)
        return fmin(FILTERED_POSITIONS, FILTERED_SAMPLES / (double)larger(d->hop[0], d->hop[1]));
    double windows = USUAL_COEFFICIENTS * (d->onesided ? 2 : 1);
    for (size_t a = 0; a < d->rank; a++)
        windows /=
            (double)(d->frequencies[a] ? d->frequency_count[a] : larger(d->window[a], d->nfft[a]));
    const double side = pow(windows, 1 / (double)d->rank);
    if (p->sink != FEATURE_MAP || d->rank != 2)
        return side;
    if (p->data != NOISE)
        return fmax((PICTURE - (double)d->window[1]) / (double)d->hop[1] + 1, SMALLEST_MAP);
    return fmax(side, SMALLEST_MAP);
}

static void choose_shape(problem *p, const wishes *w, double scale)
{
    swdft_desc *d = &p->desc;
    const image_file file = p->path ? image_file_read(p->path, d->rank) : (image_file){0};
    free(file.values);
    for (size_t a = 0; a < d->rank; a++) {
        const double in_file =
            ((double)file.shape[a] - (double)d->window[a]) / (double)d->hop[a] + 1;
        const double usual = w->positions > 0 ? w->positions
                             : p->path        ? in_file
                                              : usual_positions(p);
        const double side = fmax(usual * pow(scale, 1 / (double)d->rank), 2);
        if (!d->shape[a])
            d->shape[a] = ((size_t)side - 1) * d->hop[a] + d->window[a];
    }
}

static void name_case(problem *p, const wishes *w, const char *spec, int length)
{
    const char *slash = p->path ? strrchr(p->path, '/') : NULL;
    const char *data = slash                              ? slash + 1
                       : p->path                          ? p->path
                       : is_peak_map(p) && !w->names_data ? "noise"
                                                          : "";
    while (length && spec[length - 1] == ' ')
        length--;
    snprintf(p->name, sizeof p->name, "%.*s%s%s", length, spec,
             p->path ? " file="
             : *data ? " "
                     : "",
             data);
}

void spec_parse(problem *p, const char *spec, double scale)
{
    *p = (problem){{.size = sizeof p->desc}, {{.size = sizeof *p->features}}, .sink = CALLBACK};
    swdft_desc *d = &p->desc;
    wishes w = {0};
    char words[256], *rest;
    const char *file = strstr(spec, " file=");
    const int length = (int)(file ? (size_t)(file - spec) : strlen(spec));
    snprintf(words, sizeof words, "%.*s", length, spec);
    const char *text = strtok_r(words, " ", &rest);
    d->rank = parse_sizes(text ? text : "", d->window);
    while ((text = strtok_r(NULL, " ", &rest)))
        if (!parse_word(p, &w, text))
            give_up("unknown word in a case: %s", text);
    if (file) {
        p->data = FROM_FILE;
        p->path = file + strlen(" file=");
    }
    name_case(p, &w, spec, length);

    d->type = (swdft_type)w.type;
    d->precision = d->type == SWDFT_UINT8 ? SWDFT_PRECISION_SINGLE : SWDFT_PRECISION_AUTO;
    d->onesided = d->type > SWDFT_COMPLEX64 && w.chosen < 1;
    if (p->sink == INVERSE && (d->type == SWDFT_UINT8 || w.chosen >= 1))
        give_up("an inverse is checked against its signal, so it takes neither u8 nor chosen");
    if (w.phase && !is_peak_map(p))
        give_up("only a peak has a phase: %s", spec);
    p->features[1] = p->features[0];
    p->features[1].kind = SWDFT_FEATURE_PEAK_PHASE;
    d->features = p->features;
    d->feature_count = (p->sink == FEATURE_MAP) + w.phase;
    p->offset = (size_t)w.offset % CACHE_LINE;
    choose_frequencies(p, (size_t)w.chosen);
    for (size_t a = 0; a < d->rank; a++)
        describe_axis(p, &w, a);
    choose_shape(p, &w, scale);
}
