#include "cells.h"

#include "encoding.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char spaces[] = {' ', '\t', CLI_NO_BREAK_SPACE, '\0'};

cli_span cli_trim(cli_span text, const char *characters)
{
    while (text.start < text.end && strchr(characters, *text.start))
        text.start++;
    while (text.start < text.end && strchr(characters, text.end[-1]))
        text.end--;
    return text;
}

bool cli_next_cell(cli_span *line, const char *delimiters, cli_span *cell)
{
    while (line->start < line->end &&
           (strchr(delimiters, line->end[-1]) || strchr(spaces, line->end[-1])))
        line->end--;
    if (strchr(delimiters, ' '))
        *line = cli_trim(*line, delimiters);
    if (line->start == line->end)
        return false;
    const char *at = line->start;
    /* A quote that no other follows is a plain character, as for inches. */
    for (bool quoted = false; at < line->end && (quoted || !strchr(delimiters, *at)); at++)
        quoted ^= *at == '"' && (quoted || memchr(at + 1, '"', (size_t)(line->end - at - 1)));
    *cell = cli_trim((cli_span){line->start, at}, spaces);
    if (cell->end - cell->start >= 2 && strchr("\"'", *cell->start) &&
        cell->end[-1] == *cell->start)
        *cell = cli_trim((cli_span){cell->start + 1, cell->end - 1}, spaces);
    line->start = at + (at < line->end);
    return true;
}

static bool parse_word(const char *text, double *value)
{
    static const char *const missing[] = {"nan", "na", "n/a", "#n/a"};
    const char *word = text + (*text == '-' || *text == '+');
    *value = *text == '-' ? -INFINITY : INFINITY;
    if (strcasecmp(word, "inf") == 0 || strcasecmp(word, "infinity") == 0)
        return true;
    *value = NAN;
    for (size_t i = 0; i < sizeof missing / sizeof *missing; i++)
        if (strcasecmp(word, missing[i]) == 0)
            return true;
    return false;
}

static size_t count_digits(const char *text)
{
    return strspn(text, "0123456789");
}

bool cli_parse_number(cli_span cell, char decimal, cli_number *number)
{
    char text[512]; /* %f of the largest double has 309 digits */
    size_t length = (size_t)(cell.end - cell.start);
    *number = (cli_number){0};
    if (!length || length >= sizeof text)
        return false;
    memcpy(text, cell.start, length);
    text[length] = '\0';

    char *digits = text + (*text == '-' || *text == '+'), *at = digits + count_digits(digits);
    if (at == digits && *at != '.' && *at != ',')
        return parse_word(text, &number->value);
    bool leads_group = at > digits && at - digits <= 3 && *digits != '0';
    const char groupers[] = {' ', '\'', CLI_NO_BREAK_SPACE, (char)(decimal == '.' ? ',' : '.'),
                             '\0'};
    for (; decimal && leads_group && *at && strchr(groupers, *at) && count_digits(at + 1) == 3;
         at += 3)
        memmove(at, at + 1, strlen(at));
    if (decimal ? *at == decimal : *at == '.' || *at == ',') {
        number->mark = *at;
        number->may_be_group = leads_group && count_digits(at + 1) == 3 && !at[4];
        *at = '.';
        at += 1 + count_digits(at + 1);
    }
    if (tolower((unsigned char)*at) == 'd') /* Fortran's exponent letter */
        *at = 'e';
    if (*at && tolower((unsigned char)*at) != 'e')
        return false;
    char *end;
    number->value = strtod(text, &end);
    return !*end && isfinite(number->value);
}
