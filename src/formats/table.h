/* The one table of the formats that are read. */
#ifndef SWDFT_CLI_TABLE_H
#define SWDFT_CLI_TABLE_H

#include "read/formats.h"
#include "read/signatures.h"

/* The options that have a meaning for a format. cli_read refuses the others. */
enum {
    CLI_TAKES_CHANNEL = 1,
    CLI_TAKES_DATASET = 2,
    CLI_TAKES_SKIPS = 4,
    CLI_TAKES_SLICE = 8 /* --dataset is an index along the first axis, which cli_read picks */
};

typedef struct cli_file_format {
    const char *name; /* for people */
    const char *word; /* in the list that `swdft info` prints; null for a variant */
    /* A file is of the first format whose magic it starts with and whose test, if any, it passes.
     */
    const char *magic;
    size_t magic_length;
    cli_signature *test;
    cli_decoder *decode; /* null: refused by name, or left out of this build */
    const char *codec;   /* the build option that brings the decoder */
    unsigned takes;
    const char *remedy; /* how to convert it if there is no decoder; may be null with a codec */
} cli_file_format;

/* Never null: what is nothing else is text. */
const cli_file_format *cli_format_of(const cli_bytes *file, const cli_read_options *options);

/* The words of the formats that this build reads, and writes, each after a space. */
cli_words cli_formats_read(void);
cli_words cli_formats_written(void);

#endif
