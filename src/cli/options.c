#include "options.h"

#include <ctype.h>
#include <string.h>

bool cli_rule_lacks_sigma(const cli_rule *rule)
{
    return rule->values.kind == SWDFT_RULE_DENOISE && rule->values.sigma == 0 && !rule->sigmas;
}

bool cli_makes_samples(const cli_options *options)
{
    return options->command == CLI_COMMAND_INVERSE || options->rule.given;
}

bool cli_makes_cross(const cli_options *options)
{
    return options->command == CLI_COMMAND_CSD || options->command == CLI_COMMAND_COHERENCE;
}

bool cli_makes_picture(const cli_options *options)
{
    return options->format == CLI_FORMAT_PNG && !cli_makes_samples(options);
}

bool cli_features_use(const cli_options *options, size_t offset)
{
    for (size_t i = 0; i < options->feature_count; i++)
        if (sw_field_serves(sw_field_at(&sw_feature_fields, offset), options->features[i]))
            return true;
    return false;
}

cli_words cli_spelling(const char *name)
{
    cli_words words = {""};
    cli_words_add(&words, "%s", name);
    for (char *underscore = words.text; (underscore = strchr(underscore, '_'));)
        *underscore = '-';
    return words;
}

cli_words cli_capitals(const char *name)
{
    cli_words words = {""};
    for (; *name; name++)
        cli_words_add(&words, "%c", toupper((unsigned char)*name));
    return words;
}
