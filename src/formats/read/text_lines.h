/* The lines of a text table, and what kinds of cell each has. */
#ifndef SWDFT_CLI_TEXT_LINES_H
#define SWDFT_CLI_TEXT_LINES_H

#include "cells.h"
#include "read_options.h"

#define CLI_BLANKS " \t"

enum { CLI_PROBE_LINES = 1000 }; /* that are looked at to tell a table's form */

typedef struct cli_text_style {
    const cli_read_options *options;
    const char *delimiters;
    char decimal;
} cli_text_style;

typedef struct cli_text_line {
    cli_span text;
    const char *next;
    size_t number; /* from 1 */
    size_t breaks; /* inside its quoted cells, each of which is one more line of the file */
    size_t empty;  /* an empty line between the line before and this one, or 0 */
} cli_text_line;

/* What a line starts with: a label, something like a date, or a number. */
typedef enum cli_line_key { CLI_KEY_WORD, CLI_KEY_DIGITS, CLI_KEY_NUMBER } cli_line_key;

typedef struct cli_cell_counts {
    size_t all, read, empty;
    size_t numbers;     /* among those that are read */
    size_t number_like; /* numbers, and what starts like one or like a spreadsheet's error */
    size_t gaps;        /* empty cells, and words that people write for a missing value */
    cli_line_key key;   /* of the first cell, read or not */
} cli_cell_counts;

/* Steps to the next line that is neither skipped, empty nor a comment. */
bool cli_next_line(cli_text_line *line, const cli_read_options *options);

cli_line_key cli_key_of(cli_span cell, char decimal);

/* Whether a row's label is a word such as Total or Mean. */
bool cli_is_summary(cli_span label);

bool cli_column_is_read(const cli_read_options *options, size_t column);

cli_cell_counts cli_count_cells(cli_span line, const char *delimiters, const cli_text_style *style);

#endif
