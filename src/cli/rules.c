#include "rules.h"

#include "options/rules.h"
#include "values.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

cli_words cli_rule_forms(void)
{
    cli_words words = {""};
    for (int kind = 0; kind < (int)SW_ROW_COUNT(sw_rule_rows); kind++) {
        if (!sw_rule_rows[kind].usage)
            continue;
        cli_words_add(&words, "%s%s", kind ? ", " : "", cli_spelling(sw_rule_rows[kind].name).text);
        for (size_t i = 0; i < sw_rule_fields.count; i++) {
            const sw_field *field = &sw_rule_fields.rows[i];
            if (sw_rule_has_parameter(kind, field))
                cli_words_add(
                    &words, field->optional ? "[:%s]" : ":%s",
                    cli_capitals(field->type == SW_FIELD_LIST ? "file" : field->name).text);
        }
    }
    return words;
}

void cli_rule_free(cli_rule *rule)
{
    free(rule->path);
    free(rule->sigmas);
    *rule = (cli_rule){0};
}

static int parse_kind(const char *text, swdft_rule_kind *kind, cli_error *error)
{
    cli_words names = {""};
    for (size_t i = 0; i < SW_ROW_COUNT(sw_rule_rows); i++) {
        if (!sw_rule_rows[i].usage)
            continue;
        *kind = (swdft_rule_kind)i;
        if (cli_is_name(text, sw_rule_rows[i].name))
            return CLI_OK;
        cli_words_add(&names, "%s%s", i ? ", " : "", cli_spelling(sw_rule_rows[i].name).text);
    }
    return cli_fail(error, CLI_USAGE, "'%s' is not one of %s; rules look like threshold:90", text,
                    names.text);
}

/* `text` is what follows the rule's name and colon, or null. A list is a file, whose path is the
 * rest of the text. An optional number may be left out, but cannot be given as 0. */
static bool parse_parameters(char *text, swdft_rule *rule, const char **path)
{
    for (size_t i = 0; i < sw_rule_fields.count; i++) {
        const sw_field *field = &sw_rule_fields.rows[i];
        if (!sw_rule_has_parameter(rule->kind, field) || (!text && field->optional))
            continue;
        if (!text || !*text)
            return false;
        if (field->type == SW_FIELD_LIST) {
            *path = text;
            return true;
        }
        sw_value value;
        if (cli_parse_real(strsep(&text, ":"), &value.real, &(cli_error){""}) ||
            (field->optional && value.real <= 0))
            return false;
        sw_field_set(field, rule, 0, value);
    }
    return !text;
}

/* What tells a file from a mistyped number. */
static bool has_ending(const char *text)
{
    const char *dot = strrchr(text, '.');
    return dot && isalpha((unsigned char)dot[1]) &&
           cli_parse_real(text, &(double){0}, &(cli_error){""});
}

/* There is room for them. */
static bool parse_sigmas(char *text, cli_rule *rule)
{
    while (text) {
        double *sigma = &rule->sigmas[rule->sigma_count++];
        if (cli_parse_real(strsep(&text, ","), sigma, &(cli_error){""}) || *sigma <= 0)
            return false;
    }
    return true;
}

int cli_parse_rule(char *text, cli_rule *rule, cli_error *error)
{
    /* These have flags of their own, which may have come first. */
    const swdft_rule kept = {
        .size = sizeof kept, .smooth = rule->values.smooth, .normalize = rule->values.normalize};
    cli_rule_free(rule);
    *rule = (cli_rule){.given = true, .values = kept};
    if (parse_kind(strsep(&text, ":"), &rule->values.kind, error))
        return CLI_USAGE;
    const swdft_rule_kind kind = rule->values.kind;
    const char *path = text && kind == SWDFT_RULE_GOLDSTEIN && has_ending(text) ? text : NULL;
    const bool list = text && kind == SWDFT_RULE_DENOISE && strchr(text, ',');
    if (list && !(rule->sigmas = calloc(strlen(text) + 1, sizeof *rule->sigmas)))
        return cli_fail(error, CLI_FAILURE, "out of memory");
    if (!path && !(list ? parse_sigmas(text, rule) : parse_parameters(text, &rule->values, &path)))
        return cli_fail(error, CLI_USAGE, "give %s", sw_rule_rows[kind].usage);
    rule->path = path ? strdup(path) : NULL;
    return rule->path || !path ? CLI_OK : cli_fail(error, CLI_FAILURE, "out of memory");
}
