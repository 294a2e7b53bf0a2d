/* The language of cases: a window such as 32x32, then words that say what to do with it. */
#ifndef BENCH_SPEC_H
#define BENCH_SPEC_H

#include <stdbool.h>
#include <swdft.h>

#define MOST_RANK 3
#define MOST_FREQUENCIES 256

typedef enum sink { STORED, CALLBACK, FEATURE_MAP, AVERAGE, FILTER, INVERSE } sink;
typedef enum data_kind { NOISE, FRINGES, TEXTURE, FROM_FILE } data_kind;

/* The description points into the struct, which therefore must not be moved. */
typedef struct problem {
    swdft_desc desc;           /* real input is one-sided, unless frequencies are chosen */
    swdft_feature features[2]; /* the case's, and a peak's phase if it asks for that */
    double frequencies[MOST_FREQUENCIES];
    sink sink;
    data_kind data;
    const char *path; /* of FROM_FILE; it points into the case's text */
    char name[128]; /* the case; of a path only the last part, and of a peak map always the data */
    size_t offset;  /* bytes by which the output misses a cache line */
} problem;

static inline bool makes_samples(const problem *p)
{
    return p->sink == FILTER || p->sink == INVERSE;
}

static inline bool is_peak_map(const problem *p)
{
    return p->sink == FEATURE_MAP && p->features->kind == SWDFT_FEATURE_PEAK_FREQUENCY;
}

/* The words and their meanings, for --help. */
extern const char spec_help[];

/* `scale` multiplies the number of windows, unless the case gives a shape. At a scale of 1 a case
 * has USUAL_COEFFICIENTS, or more if it is a feature map or a filter of an image, or the shape of
 * its file. Exits on a bad word. */
void spec_parse(problem *p, const char *spec, double scale);

#define USUAL_COEFFICIENTS 3.4e7 /* stored as complex double, a little over 512 MiB */

#endif
