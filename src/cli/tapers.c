#include "tapers.h"

#include "options/tapers.h"
#include "values.h"

#include <stdlib.h>
#include <string.h>

#define FIELD(member) sw_field_at(&sw_synthesis_fields, offsetof(swdft_synthesis, member))

/* The field that takes what follows the taper's name; or null. */
static const sw_field *parameter_of(int kind)
{
    for (size_t i = 0; i < sw_synthesis_fields.count; i++)
        if (sw_synthesis_fields.rows[i].kinds & SW_KIND(kind))
            return &sw_synthesis_fields.rows[i];
    return NULL;
}

cli_words cli_taper_forms(void)
{
    const sw_choices *choices = &FIELD(taper)->choices;
    const sw_field *const groups[] = {NULL, FIELD(taper_parameter), FIELD(sigma), FIELD(weights)};
    cli_words words = {""};
    for (size_t group = 0; group < 4; group++) {
        for (int kind = 0; kind < (int)choices->count; kind++) {
            const sw_taper_row *taper = &sw_taper_rows[kind];
            if (parameter_of(kind) != groups[group])
                continue;
            cli_words_add(&words, "%s%s", kind ? ", " : "", cli_spelling(taper->name).text);
            if (kind == choices->aliased)
                cli_words_add(&words, " or %s", choices->alias);
            if (groups[group])
                cli_words_add(&words, ":%s",
                              cli_capitals(taper->parameter ? taper->parameter : "file").text);
        }
    }
    return words;
}

void cli_tapers_free(cli_tapers *tapers)
{
    for (size_t axis = 0; axis < SWDFT_MAX_RANK; axis++)
        free(tapers->paths[axis]);
    *tapers = (cli_tapers){0};
}

static int parse_taper(char *text, cli_tapers *tapers, size_t axis, cli_error *error)
{
    int kind;
    char *name = strsep(&text, ":");
    if (cli_parse_choice(name, &FIELD(taper)->choices, &kind, error))
        return cli_fail(error, CLI_USAGE, "'%.100s' is not one of %s; commas go between axes", name,
                        cli_taper_forms().text);
    tapers->values.taper[axis] = (swdft_taper)kind;
    const sw_taper_row *taper = &sw_taper_rows[kind];
    const sw_field *field = parameter_of(kind);
    if (!field)
        return text ? cli_fail(error, CLI_USAGE, "%s takes no parameter; the tapers are %s", name,
                               cli_taper_forms().text)
                    : CLI_OK;
    sw_value value = {.real = 0};
    if (!text || !*text ||
        (field->type == SW_FIELD_REAL && cli_parse_real(text, &value.real, error)))
        return cli_fail(error, CLI_USAGE, "give %s, as in %s:%s", taper->meaning, taper->name,
                        taper->example);
    if (field->type == SW_FIELD_REAL)
        sw_field_set(field, &tapers->values, axis, value);
    else if (!(tapers->paths[axis] = strdup(text)))
        return cli_fail(error, CLI_FAILURE, "out of memory");
    return CLI_OK;
}

int cli_parse_tapers(char *text, cli_tapers *tapers, cli_error *error)
{
    cli_tapers_free(tapers);
    int code = CLI_OK;
    while (text && !code)
        if (!(code = cli_check_room(tapers->count, error)))
            code = parse_taper(strsep(&text, ","), tapers, tapers->count++, error);
    return code;
}
