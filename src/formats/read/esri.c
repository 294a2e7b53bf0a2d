#include "esri.h"

#include "cells.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#define SPACES " \t\n"

enum { COLUMNS, ROWS, X_CORNER, Y_CORNER, X_CENTRE, Y_CENTRE, CELL, DX, DY, NODATA, KEYS };

enum { USUAL_NODATA = -9999 }; /* ESRI's default */

static const char *const key_names[KEYS] = {"ncols",     "nrows",       "xllcorner", "yllcorner",
                                            "xllcenter", "yllcenter",   "cellsize",  "dx",
                                            "dy",        "nodata_value"};

typedef struct esri_header {
    cli_span words[KEYS]; /* null if absent */
    double values[KEYS];
    const char *end;
} esri_header;

/* Empty at the end of the text. */
static cli_span word_at(const char *text)
{
    text += strspn(text, SPACES);
    return (cli_span){text, text + strcspn(text, SPACES)};
}

static int shown_length(cli_span word)
{
    return word.end - word.start < 40 ? (int)(word.end - word.start) : 40;
}

static int key_of(cli_span word)
{
    size_t length = (size_t)(word.end - word.start);
    int key = 0;
    while (key < KEYS && (strlen(key_names[key]) != length ||
                          strncasecmp(word.start, key_names[key], length) != 0))
        key++;
    return key;
}

static esri_header split_header(const char *text)
{
    esri_header header = {.end = text};
    for (int key; (key = key_of(word_at(header.end))) < KEYS;) {
        header.words[key] = word_at(word_at(header.end).end);
        header.end = header.words[key].end;
    }
    return header;
}

bool cli_is_esri(const char *text)
{
    esri_header header = split_header(text);
    return header.words[COLUMNS].start && header.words[ROWS].start;
}

static size_t line_of(const char *text, const char *at)
{
    size_t line = 1;
    for (; text < at; text++)
        line += *text == '\n';
    return line;
}

static int parse(double *value, cli_span word, const char *text, cli_error *error)
{
    cli_number number;
    if (!cli_parse_number(word, 0, &number))
        return cli_fail(error, CLI_FAILURE, "line %zu of this ESRI grid: '%.*s' is not a number",
                        line_of(text, word.start), shown_length(word), word.start);
    *value = number.value;
    return CLI_OK;
}

static cli_geo geo_of(const esri_header *header)
{
    const cli_span *given = header->words;
    const double *values = header->values;
    double dx = values[given[DX].start ? DX : CELL], dy = values[given[DY].start ? DY : CELL];
    double west = given[X_CENTRE].start ? values[X_CENTRE] - dx / 2 : values[X_CORNER];
    double south = given[Y_CENTRE].start ? values[Y_CENTRE] - dy / 2 : values[Y_CORNER];
    double north = south + values[ROWS] * dy;
    return (cli_geo){.has_transform = dx > 0 && dy > 0 && isfinite(west + north + dx),
                     .transform = {west, dx, 0, north, 0, -dy}};
}

/* Line ends mean nothing here: some programs wrap long rows. */
static int read_cells(cli_array *array, const esri_header *header, const char *text,
                      cli_error *error)
{
    double rows = header->values[ROWS], columns = header->values[COLUMNS];
    if (!(rows >= 1 && columns >= 1) || rows != floor(rows) || columns != floor(columns))
        return cli_fail(error, CLI_FAILURE, "an ESRI grid cannot have %g rows and %g columns", rows,
                        columns);
    size_t count = 0;
    for (cli_span word = word_at(header->end); *word.start; word = word_at(word.end))
        count++;
    if ((double)count != rows * columns)
        return cli_fail(error, CLI_FAILURE, "%san ESRI grid of %.15gx%.15g has %zu values",
                        (double)count < rows * columns ? "truncated: " : "too long: ", rows,
                        columns, count);
    array->rank = 2;
    array->shape[0] = (size_t)rows;
    array->shape[1] = (size_t)columns;
    array->type = SWDFT_FLOAT64;
    int code = cli_array_allocate(array, error);
    cli_span word = {header->end, header->end};
    for (size_t i = 0; !code && i < count; i++) {
        word = word_at(word.end);
        code = parse((double *)array->data + i, word, text, error);
    }
    return code;
}

int cli_esri_read(cli_array *array, const char *text, bool header_only, cli_error *error)
{
    esri_header header = split_header(text);
    for (int key = 0; key < KEYS; key++)
        if (header.words[key].start && parse(&header.values[key], header.words[key], text, error))
            return CLI_FAILURE;
    array->format = "ESRI grid";
    array->coding.nodata_count = 1;
    array->coding.nodata[0] = header.words[NODATA].start ? header.values[NODATA] : USUAL_NODATA;
    if (header_only)
        return CLI_OK;
    array->geo = geo_of(&header);
    if (array->geo.has_transform)
        cli_spacing_of_grid(array->spacing, array->geo.transform, NULL);
    return read_cells(array, &header, text, error);
}
