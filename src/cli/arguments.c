#include "arguments.h"

#include "flags.h"
#include "rules.h"
#include "tapers.h"
#include "values.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define COMMANDS                                                                                   \
    "transform, map, average, inverse, filter, csd, coherence, correlation, plan, info or sample"

/* For each row of cli_flags: 0 if it was not given, and else its number of axes, or 1. */
typedef struct given_flags {
    size_t counts[CLI_MOST_FLAGS];
} given_flags;

static bool was_given(const given_flags *given, const char *name)
{
    size_t i = 0;
    while (strcmp(cli_flags[i].name, name) != 0)
        i++;
    return given->counts[i];
}

static int parse_features(cli_options *options, const cli_flag *flag, char *text, cli_error *error)
{
    while (text) {
        int kind;
        if (options->feature_count == CLI_MAX_LIST)
            return cli_fail(error, CLI_USAGE, "more than %d features", CLI_MAX_LIST);
        if (cli_parse_choice(strsep(&text, ","), cli_flag_choices(flag), &kind, error))
            return CLI_USAGE;
        options->features[options->feature_count++] = (swdft_feature_kind)kind;
    }
    return CLI_OK;
}

static int parse_value(cli_options *options, const cli_flag *flag, char *text, size_t *count,
                       cli_error *error)
{
    void *member = (char *)options + flag->member;
    switch (flag->kind) {
    case CLI_FLAG_COUNT:
        return cli_parse_count(text, 0, member, error);
    case CLI_FLAG_BYTES:
        return cli_parse_bytes(text, member, error);
    case CLI_FLAG_SIZES:
        return cli_parse_sizes(text, member, error);
    case CLI_FLAG_CHOICE:
        return cli_parse_choice(text, flag->choices, member, error);
    case CLI_FLAG_FIELD:
        return cli_parse_field(text, cli_flag_field(flag), member, count, error);
    case CLI_FLAG_CHANNEL:
        return cli_parse_channel(text, member, error);
    case CLI_FLAG_NODATA:
        return cli_parse_nodata(text, member, error);
    case CLI_FLAG_TYPE:
        return cli_parse_type(text, member, error);
    case CLI_FLAG_PAIR:
    case CLI_FLAG_ANGLES:
        return cli_parse_pair(text, flag->kind == CLI_FLAG_ANGLES, member, error);
    case CLI_FLAG_SPACING:
    case CLI_FLAG_RATE:
        return cli_parse_spacing(text, flag->kind == CLI_FLAG_RATE, member, error);
    case CLI_FLAG_AXES:
        return cli_parse_axes(text, member, error);
    case CLI_FLAG_TAPERS:
        return cli_parse_tapers(text, member, error);
    case CLI_FLAG_FREQUENCIES:
        return cli_parse_frequencies(text, member, error);
    case CLI_FLAG_RULE:
        return cli_parse_rule(text, member, error);
    default:
        return parse_features(options, flag, text, error);
    }
}

static int set_flag(cli_options *options, const cli_flag *flag, const char *value, size_t *count,
                    cli_error *error)
{
    void *member = (char *)options + flag->member;
    *count = 1;
    if (!flag->value) {
        if (flag->kind == CLI_FLAG_FIELD)
            sw_field_set(cli_flag_field(flag), member, 0, (sw_value){.number = 1});
        else
            *(bool *)member = true;
        return value ? cli_fail(error, CLI_USAGE, "--%s takes no value", flag->name) : CLI_OK;
    }
    if (!value || !*value)
        return cli_fail(error, CLI_USAGE, "--%s needs a value (%s)", flag->name, flag->value);
    if (flag->kind == CLI_FLAG_PATH) {
        *(const char **)member = value;
        return CLI_OK;
    }
    char *text = strdup(value);
    if (!text)
        return cli_fail(error, CLI_FAILURE, "out of memory");
    int code = parse_value(options, flag, text, count, error);
    free(text);
    if (!code)
        return CLI_OK;
    bool meant_out = strcmp(flag->name, "output") == 0 && strchr(value, '.');
    return cli_fail(error, code, "--%s %.100s: %s%s", flag->name, value, error->message,
                    meant_out ? "; name the output file with -o" : "");
}

/* Finds --name, --name=value, -x or -xvalue. Abbreviations are not taken, since a later option
 * could change what they mean. */
static const cli_flag *find_flag(const char *argument, const char **value)
{
    size_t length = strcspn(argument + 2, "=");
    for (const cli_flag *flag = cli_flags; flag->name; flag++) {
        if (flag->letter == argument[1]) {
            *value = argument[2] ? argument + 2 : NULL;
            return flag;
        }
        if (argument[1] == '-' && flag->kind != CLI_FLAG_HEADING && strlen(flag->name) == length &&
            strncmp(flag->name, argument + 2, length) == 0) {
            *value = argument[2 + length] ? argument + 3 + length : NULL;
            return flag;
        }
    }
    return NULL;
}

static bool takes_second(const cli_options *options)
{
    return cli_makes_cross(options) || options->command == CLI_COMMAND_CORRELATION ||
           options->command == CLI_COMMAND_MAP;
}

static bool needs_second(const cli_options *options)
{
    bool needs = cli_makes_cross(options);
    for (size_t i = 0; i < options->feature_count; i++)
        needs |= sw_feature_rows[options->features[i]].needs_second;
    return needs && takes_second(options);
}

static bool needs_edges(const cli_options *options)
{
    bool needs = options->edges.count && CLI_FEATURES_USE(options, edges);
    for (size_t i = 0; i < options->feature_count; i++)
        needs |= options->features[i] == SWDFT_FEATURE_RINGS;
    return needs;
}

static int refuse_operand(const char *argument, cli_error *error)
{
    return cli_fail(error, CLI_USAGE, "unexpected argument '%s'; name an output file with -o",
                    argument);
}

static int set_operand(cli_options *options, const char *argument, cli_error *error)
{
    if (options->command != CLI_COMMAND_NONE) {
        if (options->input ? options->second || !takes_second(options)
                           : options->command == CLI_COMMAND_SAMPLE)
            return refuse_operand(argument, error);
        *(options->input ? &options->second : &options->input) = argument;
        return CLI_OK;
    }
    for (int command = 0; cli_command_names[command]; command++) {
        if (strcmp(argument, cli_command_names[command]) == 0) {
            options->command = (cli_command)command;
            options->help |= command == CLI_COMMAND_NONE;
            return CLI_OK;
        }
    }
    return cli_fail(error, CLI_USAGE, "'%s' is not a command: use " COMMANDS, argument);
}

static int choose_format(cli_options *options, cli_error *error)
{
    const char *slash = strrchr(options->out, '/');
    const char *ending = strrchr(slash ? slash : options->out, '.');
    if (options->live && (!ending || strcasecmp(ending, ".raw") == 0))
        options->format = CLI_FORMAT_RAW;
    else if (!ending || strcasecmp(ending, ".npy") == 0)
        options->format = CLI_FORMAT_NPY;
    else if (options->live)
        return cli_fail(error, CLI_USAGE, "--live cannot write '%s': use .npy, .raw or -",
                        options->out);
    else if (strcasecmp(ending, ".tif") == 0 || strcasecmp(ending, ".tiff") == 0)
        options->format = CLI_FORMAT_TIFF;
    else if (strcasecmp(ending, ".png") == 0)
        options->format = CLI_FORMAT_PNG;
    else if (cli_makes_samples(options) && strcasecmp(ending, ".wav") == 0)
        options->format = CLI_FORMAT_WAV;
    else if (options->average && strcasecmp(ending, ".csv") == 0)
        options->format = CLI_FORMAT_CSV;
    else if (options->average &&
             (strcasecmp(ending, ".txt") == 0 || strcasecmp(ending, ".tsv") == 0))
        options->format = CLI_FORMAT_TEXT;
    else
        return cli_fail(error, CLI_USAGE, "cannot write '%s': use %s.npy, .tif or .png",
                        options->out,
                        options->average             ? ".csv, .tsv, .txt, "
                        : cli_makes_samples(options) ? ".wav, "
                                                     : "");
    return CLI_OK;
}

static int check_axis_count(const cli_options *options, const char *name, size_t count,
                            cli_error *error)
{
    return count > 1 && count != options->window.count
               ? cli_fail(error, CLI_USAGE, "--%s is given for %zu axes, but the window has %zu",
                          name, count, options->window.count)
               : CLI_OK;
}

static int check_axis_counts(const cli_options *options, const given_flags *given, cli_error *error)
{
    const struct {
        const char *name;
        size_t count;
    } lists[] = {
        {"spacing", options->spacing.count},
        {"rate", options->rate.count},
        {"taper", options->taper.count},
        {"frequencies", options->frequencies.count},
        {"synthesis", options->synthesis.count},
        {"shape", options->command == CLI_COMMAND_INVERSE ? options->shape.count : 0},
    };
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++)
        if (check_axis_count(options, lists[i].name, lists[i].count, error))
            return CLI_USAGE;
    for (size_t i = 0; cli_flags[i].name; i++)
        if (check_axis_count(options, cli_flags[i].name, given->counts[i], error))
            return CLI_USAGE;
    if (options->axes.count && options->axes.count != options->window.count)
        return cli_fail(error, CLI_USAGE,
                        "--axes names %zu, but the window has %zu: give one axis for each size",
                        options->axes.count, options->window.count);
    return CLI_OK;
}

/* An option that nothing would use is a mistake, which silence would hide. */
static const char *idle_option(const cli_options *options, const given_flags *given)
{
    if (!options->second && (was_given(given, "second-channel") || options->second_dataset))
        return "--second-channel and --second-dataset need a second input";
    if (was_given(given, "min-coverage") && !options->desc.missing)
        return "--min-coverage needs --missing zero or fill";
    if ((was_given(given, "smooth") || options->rule.values.normalize) &&
        options->rule.values.kind != SWDFT_RULE_GOLDSTEIN)
        return "--smooth and --normalize need --rule goldstein";
    if (options->feature.include_dc && !CLI_FEATURES_USE(options, include_dc))
        return "--include-dc needs a feature that leaves DC out, such as peak-frequency";
    if (was_given(given, "radius") && !CLI_FEATURES_USE(options, radius))
        return "--near and --radius need a feature that uses them, such as peak-frequency";
    if (options->feature.refine && !CLI_FEATURES_USE(options, refine))
        return "--refine needs a peak feature";
    if (options->band_weights && !CLI_FEATURES_USE(options, weights))
        return "--band-weights needs --feature band-power";
    if (options->edges.count && !CLI_FEATURES_USE(options, edges))
        return "--edges needs --feature rings or correlation";
    if (options->rate.count && (options->spacing.count || options->spacing.from_file))
        return "--rate and --spacing both set the distance between samples: give one or the other";
    if (options->average && (options->feature_count || options->rule.given))
        return "an average has no --feature or --rule";
    if (options->desc.scaling && options->rule.given)
        return "--scaling is for powers, but a filter gives samples";
    if ((options->bands.count || options->sectors.count) &&
        !CLI_FEATURES_USE(options, min_frequency))
        return "--band and --sector need a feature that uses them, such as band-power";
    if (options->synthesis.count && !cli_makes_samples(options))
        return "--synthesis needs --rule";
    if (options->feature_count && options->rule.given)
        return "--feature is for a map and --rule for a filter: give one or the other";
    if (options->range.count && options->rule.given)
        return "--range is for pictures, but a filter writes the image itself";
    if (options->range.count && options->format != CLI_FORMAT_PNG)
        return "--range needs a picture: -o FILE.png";
    if (options->pages && (!options->feature_count || options->format != CLI_FORMAT_TIFF))
        return "--pages needs a map that is written as TIFF: --feature NAME -o FILE.tif";
    return NULL;
}

static const char *unfit_for_live(const cli_options *options, const given_flags *given)
{
    const cli_rule *rule = &options->rule;
    if (!options->type.size)
        return "--live reads raw samples, and needs their --type, as in --type float32; if a slice "
               "is more than a sample, also its --shape";
    if (options->shape.count == SWDFT_MAX_RANK)
        return "with --live, --shape is that of one slice, which has at most 7 axes";
    if (was_given(given, "channel") || options->read.dataset || was_given(given, "skip-rows") ||
        was_given(given, "skip-columns"))
        return "--live reads raw samples, which have no --channel, --dataset, --skip-rows or "
               "--skip-columns";
    if (options->slab_bytes)
        return "--live writes each slice at once, so it has no --slab";
    if (options->desc.missing == SWDFT_MISSING_FILL)
        return "--missing fill needs samples that --live has yet to get: use --missing zero";
    if (cli_rule_lacks_sigma(rule))
        return "--live cannot estimate the noise of samples that are yet to come: give its "
               "deviation, as in --rule denoise:25";
    if (rule->path && rule->values.kind == SWDFT_RULE_GOLDSTEIN)
        return "a map of alpha has the input's length, which --live does not know: give a number, "
               "as in --rule goldstein:0.5";
    return NULL;
}

static const char *incomplete(const cli_options *options, const given_flags *given)
{
    cli_command command = options->command;
    if (command == CLI_COMMAND_NONE)
        return "a command is missing: " COMMANDS;
    if (options->input && command != CLI_COMMAND_INVERSE && !options->live &&
        !options->shape.count != !options->type.size)
        return command == CLI_COMMAND_PLAN ? "--shape and --type stand in for an input file: give "
                                             "one or the other, or all three for a raw file"
                                           : "a raw input needs both --shape and --type, as in "
                                             "--shape 512x512 --type uint16";
    if (command == CLI_COMMAND_INFO)
        return !options->input && (options->shape.count || options->type.size)
                   ? "the input file is missing"
                   : NULL;
    if (command != CLI_COMMAND_SAMPLE) {
        if (!options->input && (command != CLI_COMMAND_PLAN || !options->shape.count))
            return "the input file is missing";
        if (!options->window.count)
            return "the window size is missing, as in -w 32x32";
    }
    if (command == CLI_COMMAND_MAP && !options->feature_count)
        return "a feature is missing, as in --feature peak-frequency";
    if (!options->second && needs_second(options))
        return "the second input file is missing";
    if (options->input && options->second && strcmp(options->input, "-") == 0 &&
        strcmp(options->second, "-") == 0)
        return "only one of the two inputs can be standard input";
    if ((was_given(given, "near") || was_given(given, "radius")) && options->feature.radius == 0)
        return "a disc needs a radius above 0, as in --near 0.1x0.25 --radius 0.05";
    if (was_given(given, "smooth") && options->rule.values.smooth % 2 == 0)
        return "--smooth takes an odd number of bins, such as 3";
    if (needs_edges(options) && (options->edges.count != 1 || options->edges.lengths[0] < 2))
        return "rings need one list of two or more edges, as in --edges 0:0.1:0.5";
    if (options->average && was_given(given, "output") &&
        options->desc.output != SWDFT_OUTPUT_POWER && options->desc.output != SWDFT_OUTPUT_DB)
        return "an average is one of powers: its --output is power or db";
    if (command == CLI_COMMAND_FILTER && !options->rule.given)
        return "a rule is missing, as in --rule denoise or --rule threshold:90";
    if (command == CLI_COMMAND_INVERSE && !options->shape.count)
        return "the size of the signal along the window's axes is missing, as in --shape 512x512";
    if (command == CLI_COMMAND_INVERSE && options->format == CLI_FORMAT_PNG)
        return "spectra do not tell an image's depth, which a PNG needs: write .npy or .tif";
    if (command != CLI_COMMAND_PLAN && !options->out)
        return "the output file is missing, as in -o out.npy";
    const cli_pairs *range = &options->range;
    if (range->count > 1 || (range->count && range->values[0][0] >= range->values[0][1]))
        return "--range takes one LOW:HIGH, with LOW below HIGH";
    const char *unfit = options->live ? unfit_for_live(options, given) : NULL;
    return unfit ? unfit : idle_option(options, given);
}

static void set_defaults(cli_options *options, const given_flags *given)
{
    if (options->input && options->type.size) {
        options->read.raw_rank = options->shape.count;
        memcpy(options->read.raw_shape, options->shape.values, sizeof options->read.raw_shape);
        options->read.raw_scalar = options->type;
    }
    if (!options->type.size)
        options->type = cli_scalar_of(SWDFT_FLOAT64);
    for (size_t i = 0; options->rule.given && !was_given(given, "pad") && i < SWDFT_MAX_RANK; i++)
        options->desc.pad[i] = SWDFT_PAD_REFLECT;
    const bool open = options->desc.output == SWDFT_OUTPUT_COMPLEX && !cli_makes_cross(options);
    if (open && !options->feature_count && cli_makes_picture(options))
        options->desc.output = SWDFT_OUTPUT_DB;
    else if (open && options->average)
        options->desc.output = SWDFT_OUTPUT_POWER;
    options->read.rows_settled = was_given(given, "skip-rows");
    options->read.spacing_wanted =
        options->spacing.from_file || options->command == CLI_COMMAND_INFO || options->second ||
        options->format == CLI_FORMAT_TIFF || options->format == CLI_FORMAT_WAV;
    options->read.keep_channels =
        options->rule.given && options->format == CLI_FORMAT_PNG && !was_given(given, "channel");
    if (was_given(given, "min-coverage") && options->desc.min_coverage == 0)
        options->desc.min_coverage = SWDFT_ANY_COVERAGE;
    if (!was_given(given, "second-channel"))
        options->second_channel = options->read.channel;
    if (!options->second_dataset)
        options->second_dataset = options->read.dataset;
}

int cli_options_parse(cli_options *options, int argc, char *const *argv, cli_error *error)
{
    *options = (cli_options){.read.channel = CLI_LUMINANCE};
    given_flags given = {{0}};
    bool only_operands = false;
    for (int i = 1; i < argc; i++) {
        const char *argument = argv[i], *value = NULL;
        int code = CLI_OK;
        if (only_operands || argument[0] != '-' || !argument[1]) {
            code = set_operand(options, argument, error);
        } else if (strcmp(argument, "--") == 0) {
            only_operands = true;
        } else {
            const cli_flag *flag = find_flag(argument, &value);
            if (!flag)
                return cli_fail(error, CLI_USAGE, "unknown option '%s'", argument);
            if (!(flag->commands & 1U << options->command))
                return options->command == CLI_COMMAND_NONE
                           ? cli_fail(error, CLI_USAGE, "a command must come before --%s",
                                      flag->name)
                           : cli_fail(error, CLI_USAGE, "--%s is not an option of %s", flag->name,
                                      cli_command_names[options->command]);
            if (!value && flag->value && i + 1 < argc)
                value = argv[++i];
            code = set_flag(options, flag, value, &given.counts[flag - cli_flags], error);
        }
        if (code)
            return code;
    }
    if (options->help || options->version)
        return CLI_OK;
    options->average |= options->command == CLI_COMMAND_AVERAGE || cli_makes_cross(options);
    if (options->command == CLI_COMMAND_CORRELATION)
        options->features[options->feature_count++] = SWDFT_FEATURE_CORRELATION;
    if (options->second && !needs_second(options))
        return refuse_operand(options->second, error);
    if (options->out && choose_format(options, error))
        return CLI_USAGE;
    const char *complaint = incomplete(options, &given);
    if (complaint)
        return cli_fail(error, CLI_USAGE, "%s", complaint);
    set_defaults(options, &given);
    return check_axis_counts(options, &given, error);
}

void cli_options_free(cli_options *options)
{
    cli_tapers_free(&options->taper);
    cli_tapers_free(&options->synthesis);
    cli_rule_free(&options->rule);
    cli_frequencies_free(&options->frequencies);
    cli_frequencies_free(&options->edges);
}
