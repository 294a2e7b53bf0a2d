#include "text_lines.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#define SEPARATORS " \t,;|"

/* The quote that closes the cell which this one opens, or null if it is a stray one. */
static const char *closing_quote(const char *quote)
{
    while ((quote = strchr(quote + 1, '"')) && quote[1] == '"')
        quote++;
    return quote && strchr(SEPARATORS "\n", quote[1]) ? quote : NULL;
}

/* A quoted cell may hold line breaks (RFC 4180). */
static void take_quoted_breaks(cli_text_line *line)
{
    cli_span *text = &line->text;
    for (const char *at = text->start; (at = memchr(at, '"', (size_t)(text->end - at))); at++) {
        const char *closing =
            at == text->start || strchr(SEPARATORS, at[-1]) ? closing_quote(at) : NULL;
        if (!closing)
            continue;
        for (at = closing; text->end < closing; line->breaks++)
            text->end += 1 + strcspn(text->end + 1, "\n");
    }
    line->next = text->end + (*text->end == '\n');
}

bool cli_next_line(cli_text_line *line, const cli_read_options *options)
{
    line->number += line->breaks;
    line->empty = line->breaks = 0;
    while (*line->next) {
        const char *end = line->next + strcspn(line->next, "\n");
        line->text = (cli_span){line->next, end};
        line->next = end + (*end == '\n');
        cli_span content = cli_trim(line->text, SEPARATORS);
        if (++line->number <= options->skip_rows)
            continue;
        if (content.start == content.end) {
            line->empty = line->number;
            continue;
        }
        char first = *cli_trim(line->text, CLI_BLANKS).start;
        /* A spreadsheet's #N/A or #DIV/0! is a cell. */
        bool error_cell = first == '#' && isupper((unsigned char)content.start[1]) &&
                          strcspn(content.start, "/!?") < strcspn(content.start, SEPARATORS "\n");
        if ((first != '#' && first != '%') || error_cell) {
            take_quoted_breaks(line);
            return true;
        }
    }
    return false;
}

static bool starts_like_number(cli_span cell)
{
    cell = cli_trim(cell, "+-.($'\"");
    return cell.start < cell.end && strchr("0123456789#", *cell.start);
}

static bool is_among(cli_span cell, const char *const *words)
{
    size_t length = (size_t)(cell.end - cell.start);
    for (; *words; words++)
        if (strlen(*words) == length && strncasecmp(cell.start, *words, length) == 0)
            return true;
    return false;
}

static bool is_gap(cli_span cell)
{
    static const char *const words[] = {"", "null", "none", "missing", "<na>", NULL};
    return is_among(cli_trim(cell, "-.*"), words);
}

bool cli_is_summary(cli_span label)
{
    static const char *const words[] = {"total", "totals",  "subtotal", "grand total", "sum",
                                        "mean",  "average", "avg",      "median",      NULL};
    return is_among(cli_trim(label, ":. "), words);
}

cli_line_key cli_key_of(cli_span cell, char decimal)
{
    return cli_parse_number(cell, decimal, &(cli_number){0}) ? CLI_KEY_NUMBER
           : starts_like_number(cell)                        ? CLI_KEY_DIGITS
                                                             : CLI_KEY_WORD;
}

bool cli_column_is_read(const cli_read_options *options, size_t column)
{
    return column >= options->skip_columns &&
           (options->channel < 0 || column - options->skip_columns == (size_t)options->channel);
}

cli_cell_counts cli_count_cells(cli_span line, const char *delimiters, const cli_text_style *style)
{
    cli_cell_counts counts = {0};
    cli_number number;
    for (cli_span cell; cli_next_cell(&line, delimiters, &cell);) {
        if (!counts.all)
            counts.key = cli_key_of(cell, style->decimal);
        if (!cli_column_is_read(style->options, counts.all++))
            continue;
        bool is_number = cli_parse_number(cell, style->decimal, &number);
        counts.read++;
        counts.empty += cell.start == cell.end;
        counts.gaps += is_gap(cell);
        counts.numbers += is_number;
        counts.number_like += is_number || starts_like_number(cell);
    }
    return counts;
}
