#include "values.h"

#include "formats/words.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

int cli_check_room(size_t axes, cli_error *error)
{
    return axes < SWDFT_MAX_RANK
               ? CLI_OK
               : cli_fail(error, CLI_USAGE, "an array has at most %d axes", SWDFT_MAX_RANK);
}

int cli_parse_count(char *text, size_t least, size_t *count, cli_error *error)
{
    char *end;
    errno = 0;
    unsigned long long value = strtoull(text, &end, 10);
    if (!isdigit((unsigned char)*text) || *end || value < least)
        return cli_fail(error, CLI_USAGE, "'%s' is not a whole number of %zu or more", text, least);
    if (errno || value > PTRDIFF_MAX)
        return cli_fail(error, CLI_USAGE, "%s is too large", text);
    *count = (size_t)value;
    return CLI_OK;
}

int cli_parse_bytes(char *text, size_t *bytes, cli_error *error)
{
    static const char units[] = "KMGT";
    char *end;
    double value = strtod(text, &end);
    const char *unit = *end ? strchr(units, toupper((unsigned char)*end)) : NULL;
    if (unit) {
        value = ldexp(value, 10 * (int)(unit - units + 1));
        end += 1 + (end[1] == 'i');
    }
    if ((*end && strcasecmp(end, "B") != 0) || !(value >= 1 && value < (double)PTRDIFF_MAX))
        return cli_fail(error, CLI_USAGE, "expected a size such as 512M or 2G");
    *bytes = (size_t)value;
    return CLI_OK;
}

static int parse_size(char *text, size_t *size, cli_error *error)
{
    return cli_parse_count(text, 1, size, error)
               ? cli_fail(error, CLI_USAGE, "%s; sizes look like 32x32", error->message)
               : CLI_OK;
}

int cli_parse_sizes(char *text, cli_sizes *sizes, cli_error *error)
{
    for (sizes->count = 0; text; sizes->count++)
        if (cli_check_room(sizes->count, error) ||
            parse_size(strsep(&text, "xX,"), &sizes->values[sizes->count], error))
            return CLI_USAGE;
    return CLI_OK;
}

int cli_parse_real(const char *text, double *value, cli_error *error)
{
    char *end;
    *value = strtod(text, &end);
    if (end != text && *end == '/')
        *value /= strtod(end + 1, &end);
    if (end == text || *end || !isfinite(*value))
        return cli_fail(error, CLI_USAGE, "'%s' is not a finite number", text);
    return CLI_OK;
}

int cli_parse_axes(char *text, cli_axes *axes, cli_error *error)
{
    axes->count = 0;
    while (text) {
        if (cli_check_room(axes->count, error))
            return CLI_USAGE;
        char *item = strsep(&text, "xX,");
        bool negative = *item == '-';
        size_t number;
        if (cli_parse_count(item + negative, negative, &number, error))
            return cli_fail(error, CLI_USAGE, "'%s' is not an axis; axes look like 0 or -3,-1",
                            item);
        axes->values[axes->count++] = negative ? -(ptrdiff_t)number : (ptrdiff_t)number;
    }
    return CLI_OK;
}

/* A number that the letters of a unit may follow. */
static bool parse_step(char *text, bool rate, cli_spacing *spacing)
{
    char *unit = text + strlen(text);
    while (unit > text && (isalpha((unsigned char)unit[-1]) || !isascii(unit[-1])))
        unit--;
    bool fits = !rate || !*unit || strcasecmp(unit, "Hz") == 0;
    *spacing = cli_spacing_of(1, rate ? "s" : unit);
    *unit = '\0';
    double value;
    if (!fits || cli_parse_real(text, &value, &(cli_error){""}) || value <= 0)
        return false;
    spacing->step = rate ? 1 / value : value;
    return true;
}

int cli_parse_spacing(char *text, bool rate, cli_spacings *spacings, cli_error *error)
{
    *spacings = (cli_spacings){.from_file = !rate && strcasecmp(text, "auto") == 0};
    while (text && !spacings->from_file) {
        if (cli_check_room(spacings->count, error))
            return CLI_USAGE;
        if (!parse_step(strsep(&text, "xX,"), rate, &spacings->values[spacings->count++]))
            return cli_fail(
                error, CLI_USAGE, "expected %s",
                rate ? "samples per second, above 0; for a file's own, use --spacing auto"
                     : "auto, or steps above 0 such as 0.5, 1/3, 30m or 2x0.5um");
    }
    /* In 2x0.5um, the unit is that of both. */
    for (size_t i = spacings->count; i-- > 1;)
        if (!*spacings->values[i - 1].unit)
            memcpy(spacings->values[i - 1].unit, spacings->values[i].unit,
                   sizeof spacings->values[i].unit);
    return CLI_OK;
}

static int parse_angle(char *text, double *radians, cli_error *error)
{
    size_t length = strlen(text);
    bool degrees = length > 3 && strcmp(text + length - 3, "deg") == 0;
    if (degrees)
        text[length - 3] = '\0';
    int code = cli_parse_real(text, radians, error);
    if (degrees)
        *radians = *radians / 180 * M_PI;
    return code;
}

int cli_parse_pair(char *text, bool angles, cli_pairs *pairs, cli_error *error)
{
    if (pairs->count == CLI_MAX_LIST)
        return cli_fail(error, CLI_USAGE, "given more than %d times", CLI_MAX_LIST);
    char *parts[2] = {strsep(&text, ":"), NULL};
    parts[1] = text;
    if (!text)
        return cli_fail(error, CLI_USAGE, "expected two numbers with a colon between them");
    for (size_t i = 0; i < 2; i++) {
        double *value = &pairs->values[pairs->count][i];
        if (angles ? parse_angle(parts[i], value, error) : cli_parse_real(parts[i], value, error))
            return CLI_USAGE;
    }
    pairs->count++;
    return CLI_OK;
}

bool cli_is_name(const char *text, const char *name)
{
    return strcasecmp(cli_spelling(text).text, cli_spelling(name).text) == 0;
}

cli_words cli_choice_words(const sw_choices *choices)
{
    cli_words words = {""};
    for (size_t i = 0; i < choices->count; i++)
        cli_words_add(&words, "%s%s", i ? ", " : "", sw_choice_name(choices, i));
    if (choices->alias)
        cli_words_add(&words, ", %s", choices->alias);
    return cli_spelling(words.text);
}

int cli_parse_choice(const char *text, const sw_choices *choices, int *choice, cli_error *error)
{
    for (*choice = 0; (size_t)*choice < choices->count; ++*choice)
        if (cli_is_name(text, sw_choice_name(choices, (size_t)*choice)))
            return CLI_OK;
    *choice = choices->aliased;
    return choices->alias && cli_is_name(text, choices->alias)
               ? CLI_OK
               : cli_fail(error, CLI_USAGE, "'%s' is not one of %s", text,
                          cli_choice_words(choices).text);
}

static int parse_entry(char *text, const sw_field *field, sw_value *value, cli_error *error)
{
    if (field->type == SW_FIELD_CHOICE)
        return cli_parse_choice(text, &field->choices, &value->number, error);
    if (field->type == SW_FIELD_REAL)
        return cli_parse_real(text, &value->real, error);
    return field->per_axis ? parse_size(text, &value->count, error)
                           : cli_parse_count(text, 0, &value->count, error);
}

int cli_parse_field(char *text, const sw_field *field, void *owner, size_t *count, cli_error *error)
{
    const char *separators = !field->per_axis ? "" : field->type == SW_FIELD_CHOICE ? "," : "xX,";
    for (*count = 0; text; ++*count) {
        sw_value value = {.real = 0};
        if (cli_check_room(*count, error) ||
            parse_entry(strsep(&text, separators), field, &value, error))
            return CLI_USAGE;
        /* So that one value serves all axes. */
        for (size_t axis = *count; axis < SWDFT_MAX_RANK; axis++)
            sw_field_set(field, owner, axis, value);
    }
    return CLI_OK;
}

int cli_parse_channel(char *text, int *channel, cli_error *error)
{
    static const char *const names[] = {"index", "luminance", "red", "green", "blue"};
    size_t number;
    if (!cli_parse_count(text, 0, &number, error) && number <= INT_MAX) {
        *channel = (int)number;
        return CLI_OK;
    }
    if (cli_parse_choice(text, &(sw_choices){SW_CHOICES(names)}, channel, error))
        return cli_fail(error, CLI_USAGE, "%s, or a number from 0", error->message);
    *channel += CLI_PALETTE_INDEX;
    return CLI_OK;
}

int cli_parse_nodata(char *text, cli_read_options *read, cli_error *error)
{
    char *end;
    read->nodata = strtod(text, &end);
    read->nodata_from = strcasecmp(text, "none") == 0 ? CLI_NODATA_NONE : CLI_NODATA_VALUE;
    if (read->nodata_from == CLI_NODATA_VALUE && (end == text || *end))
        return cli_fail(error, CLI_USAGE, "expected a number or none");
    return CLI_OK;
}

int cli_parse_type(char *text, cli_scalar *scalar, cli_error *error)
{
    static const char *const names[] = {"complex128", "complex64", "float64", "float32", "float16",
                                        "int8",       "uint8",     "int16",   "uint16",  "int32",
                                        "uint32",     "int64",     "uint64"};
    size_t length = strlen(text);
    char *order = text + (length > 2 ? length - 2 : length);
    bool big = strcasecmp(order, "be") == 0;
    if (big || strcasecmp(order, "le") == 0)
        *order = '\0';
    int choice;
    if (cli_parse_choice(text, &(sw_choices){SW_CHOICES(names)}, &choice, error))
        return CLI_USAGE;
    const char *name = names[choice];
    unsigned long bits = strtoul(name + strcspn(name, "123456789"), NULL, 10);
    *scalar = (cli_scalar){*name, (unsigned)bits / 8, big != CLI_BIG_ENDIAN};
    return CLI_OK;
}

void cli_frequencies_free(cli_frequencies *frequencies)
{
    for (size_t axis = 0; axis < SWDFT_MAX_RANK; axis++)
        free(frequencies->values[axis]);
    *frequencies = (cli_frequencies){0};
}

/* Appends one value, or FIRST:STEP:LAST. */
static int append_frequencies(char *text, double **values, size_t *length, cli_error *error)
{
    double first, step = 0, last, steps = 0;
    if (cli_parse_real(strsep(&text, ":"), &first, error))
        return CLI_USAGE;
    if (text) {
        const char *step_text = strsep(&text, ":");
        if (!text)
            return cli_fail(error, CLI_USAGE, "a range is FIRST:STEP:LAST");
        if (cli_parse_real(step_text, &step, error) || cli_parse_real(text, &last, error))
            return CLI_USAGE;
        /* The allowance keeps LAST when rounding leaves it just out of reach. */
        steps = floor((last - first) / step + 1e-9);
        if (step == 0 || steps < 0)
            return cli_fail(error, CLI_USAGE, "steps of %g do not lead from %g to %g", step, first,
                            last);
    }
    if (steps + (double)*length >= CLI_MAX_FREQUENCIES)
        return cli_fail(error, CLI_USAGE, "more than %d frequencies on an axis",
                        CLI_MAX_FREQUENCIES);
    size_t count = (size_t)steps + 1;
    double *grown = realloc(*values, (*length + count) * sizeof *grown);
    if (!grown)
        return cli_fail(error, CLI_FAILURE, "out of memory");
    *values = grown;
    for (size_t i = 0; i < count; i++)
        grown[(*length)++] = first + (double)i * step;
    return CLI_OK;
}

int cli_parse_frequencies(char *text, cli_frequencies *frequencies, cli_error *error)
{
    cli_frequencies_free(frequencies);
    int code = CLI_OK;
    while (text && !code) {
        if (cli_check_room(frequencies->count, error))
            return CLI_USAGE;
        size_t axis = frequencies->count++;
        char *list = strsep(&text, "xX");
        if (strcmp(list, "all") == 0)
            continue;
        while (list && !code)
            code = append_frequencies(strsep(&list, ","), &frequencies->values[axis],
                                      &frequencies->lengths[axis], error);
    }
    return code;
}
