/* The command line, parsed but not yet related to an input. Nothing here opens a file. */
#ifndef SWDFT_CLI_OPTIONS_H
#define SWDFT_CLI_OPTIONS_H

#include "formats/read/read_options.h"
#include "formats/result.h"
#include "options/features.h"

#include <stdbool.h>

#define CLI_MAX_LIST 32 /* features, bands or sectors */

typedef enum cli_command {
    CLI_COMMAND_NONE, /* only with help or version */
    CLI_COMMAND_TRANSFORM,
    CLI_COMMAND_MAP,
    CLI_COMMAND_AVERAGE,
    CLI_COMMAND_INVERSE,
    CLI_COMMAND_FILTER,
    CLI_COMMAND_CSD,
    CLI_COMMAND_COHERENCE,
    CLI_COMMAND_CORRELATION,
    CLI_COMMAND_PLAN,
    CLI_COMMAND_INFO,
    CLI_COMMAND_SAMPLE
} cli_command;

/* Per-axis options hold `count` values: none, one for every axis of the window, or one each. */
typedef struct cli_sizes {
    size_t count;
    size_t values[SWDFT_MAX_RANK];
} cli_sizes;

/* Which of such an option's values serves this axis of the window. An option that was not given has
 * zero there, which is the library's default. */
static inline size_t cli_pick(size_t count, size_t window_axis)
{
    return count > 1 ? window_axis : 0;
}

typedef struct cli_axes {
    size_t count;
    ptrdiff_t values[SWDFT_MAX_RANK]; /* negative: from the end */
} cli_axes;

typedef struct cli_spacings {
    size_t count;
    cli_spacing values[SWDFT_MAX_RANK];
    bool from_file; /* with a count of 0 */
} cli_spacings;

typedef struct cli_tapers {
    size_t count;
    swdft_synthesis values;      /* without the weights */
    char *paths[SWDFT_MAX_RANK]; /* of weights; owned */
} cli_tapers;

typedef struct cli_frequencies {
    size_t count;
    double *values[SWDFT_MAX_RANK]; /* owned; null: all bins */
    size_t lengths[SWDFT_MAX_RANK];
} cli_frequencies;

typedef struct cli_rule {
    bool given;
    swdft_rule values; /* without the gain */
    char *path;        /* of the gain, or of a map of alpha; owned */
    double *sigmas;    /* one for each batch item, or null; owned */
    size_t sigma_count;
} cli_rule;

typedef struct cli_pairs {
    size_t count;
    double values[CLI_MAX_LIST][2];
} cli_pairs;

/* Strings that are not marked as owned point into argv. */
typedef struct cli_options {
    cli_command command;
    bool help, version; /* when one is set, nothing else has been checked */
    bool quiet;
    bool pages;
    const char *input; /* "-": standard input */
    cli_read_options read;
    const char *second; /* the other input, or null */
    int second_channel;
    const char *second_dataset;
    const char *out;   /* "-": standard output */
    cli_format format; /* from the ending of out */
    size_t slab_bytes; /* the most of a result to hold at once; 0 if not given */

    /* The fields that flags set directly. Entry i of one that is per axis is for the window's axis
     * i. */
    swdft_desc desc;
    swdft_feature feature;

    cli_sizes window;
    cli_axes axes;
    cli_spacings spacing, rate;
    cli_tapers taper;
    cli_frequencies frequencies;
    bool average; /* the command, its plan, or a cross-spectrum */

    size_t feature_count;
    swdft_feature_kind features[CLI_MAX_LIST];
    cli_pairs bands, sectors;
    cli_frequencies edges; /* one list */
    const char *band_weights;

    cli_rule rule;
    cli_tapers synthesis;
    bool live;

    cli_pairs range; /* of a picture's colours */
    /* Of a raw input or a live one's slice, the sample, the inverse's result, or a plan's input
     * without a file. */
    cli_sizes shape;
    cli_scalar type;
} cli_options;

/* Whether the rule is denoise without sigma, which the library would estimate anew for each slab.
 */
bool cli_rule_lacks_sigma(const cli_rule *rule);

/* Whether the result is that of an inverse or a filter. */
bool cli_makes_samples(const cli_options *options);

/* Whether the result is a mean over the spectra of two inputs. */
bool cli_makes_cross(const cli_options *options);

/* Whether the result is drawn; a filtered PNG is not. */
bool cli_makes_picture(const cli_options *options);

/* Whether any of the features uses this field of swdft_feature. */
#define CLI_FEATURES_USE(options, member) cli_features_use(options, offsetof(swdft_feature, member))
bool cli_features_use(const cli_options *options, size_t offset);

/* A name from the library's tables as the command line has it, with - for _. */
cli_words cli_spelling(const char *name);

/* The same as the help has it, for a value. */
cli_words cli_capitals(const char *name);

#endif
