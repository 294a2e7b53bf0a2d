#include "units.h"

#include "lines.h"

#include <math.h>
#include <string.h>

/* The greatest magnitude among the frequencies of one option. */
typedef struct given_frequency {
    const char *option; /* null if none was given */
    double most;
} given_frequency;

static void note(given_frequency *given, const char *option, const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!given->option || fabs(values[i]) > given->most)
            *given = (given_frequency){option, fabs(values[i])};
}

static given_frequency highest_frequency(const cli_options *options)
{
    given_frequency given = {0};
    for (size_t i = 0; i < options->frequencies.count; i++)
        note(&given, "frequencies", options->frequencies.values[i],
             options->frequencies.lengths[i]);
    for (size_t i = 0; i < options->bands.count; i++)
        note(&given, "band", options->bands.values[i], 2);
    if (options->feature.radius > 0) {
        note(&given, "near", options->feature.near, options->window.count);
        note(&given, "radius", &options->feature.radius, 1);
    }
    note(&given, "edges", options->edges.values[0], options->edges.lengths[0]);
    return given;
}

/* A picture names its units, so a sound's can be in Hz unasked, unless a number on the command line
 * would change its meaning. */
static bool is_picture_in_hertz(const cli_problem *problem)
{
    const cli_options *options = problem->options;
    size_t last = problem->desc.rank - 1;
    return problem->input.sound && cli_makes_picture(options) && options->window.count == 1 &&
           problem->order.own[last] == last && !highest_frequency(options).option &&
           !(options->range.count && options->feature_count);
}

static int refuse_auto(const cli_problem *problem, size_t own, cli_error *error)
{
    const char *fault = problem->input.spacing[own].fault;
    bool others = false;
    for (size_t axis = 0; axis < problem->input.rank; axis++)
        others |= problem->input.spacing[axis].step > 0;
    return cli_fail(error, CLI_USAGE,
                    "--spacing auto: the input states no spacing along axis %zu%s%s; give it, as "
                    "in --spacing 30m or --rate 44100%s",
                    own, fault ? ", since " : "", fault ? fault : "",
                    others ? ", or lay the window along the axes that have one, which 'swdft "
                             "info' shows"
                           : "");
}

int cli_choose_spacing(cli_problem *problem, cli_error *error)
{
    const cli_options *options = problem->options;
    const cli_spacings *given = options->rate.count ? &options->rate : &options->spacing;
    bool from_file = given->from_file || (!given->count && is_picture_in_hertz(problem));
    for (size_t i = 0; i < options->window.count; i++) {
        size_t axis = problem->batch_rank + i, own = problem->order.own[axis];
        problem->spacing[axis] =
            from_file ? problem->input.spacing[own] : given->values[cli_pick(given->count, i)];
        problem->desc.spacing[axis] = problem->spacing[axis].step;
        if (from_file && problem->spacing[axis].step == 0)
            return refuse_auto(problem, own, error);
    }
    return CLI_OK;
}

static bool share_a_unit(const cli_spacing *spacing, size_t count)
{
    for (size_t i = 1; i < count; i++)
        if (strcmp(spacing[i].unit, spacing->unit) != 0)
            return false;
    return true;
}

/* Whether some feature needs the length or the direction of a frequency. */
static bool mixes_axes(const cli_options *options)
{
    for (size_t i = 0; i < options->feature_count; i++)
        if (sw_feature_rows[options->features[i]].mixes_axes)
            return true;
    return options->bands.count || options->sectors.count || options->edges.count ||
           options->feature.radius > 0;
}

static void warn_of_longitude(const cli_spacing *spacing, size_t count)
{
    const double metres = 111195; /* in a degree of a great circle, on the mean Earth */
    cli_words ground = {""};
    double parallel = 0;
    for (size_t i = 0; i < count; i++) {
        bool degrees = strcmp(spacing[i].unit, "deg") == 0;
        double factor = !degrees ? 1 : metres * (spacing[i].parallel > 0 ? spacing[i].parallel : 1);
        parallel = fmax(parallel, spacing[i].parallel);
        cli_words_add(&ground, "%s%.6g%s", i ? "," : "", spacing[i].step * factor,
                      degrees ? "m" : spacing[i].unit);
    }
    if (parallel > 0 && parallel < 0.99)
        cli_warn("the spacing is in degrees, and one of longitude is here only %.2g of one of "
                 "latitude; for lengths and directions on the Earth, give --spacing %s",
                 parallel, ground.text);
}

const char *cli_spacing_doubt(const cli_spacing *spacing, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (spacing[i].doubt)
            return spacing[i].doubt;
    return NULL;
}

void cli_warn_of_units(const cli_problem *problem)
{
    const cli_options *options = problem->options;
    const cli_spacing *spacing = problem->spacing + problem->batch_rank;
    size_t count = options->window.count;
    given_frequency given = highest_frequency(options);
    /* The allowance is for the rounding of a range that ends at 1. */
    if (spacing->step == 0 && given.most > 1 + 1e-9)
        cli_warn("--%s has %g, but frequencies are in cycles per sample, where Nyquist is 0.5; for "
                 "Hz or another unit, give --rate or --spacing",
                 given.option, given.most);
    if (!share_a_unit(spacing, count) && mixes_axes(options))
        cli_warn("the spacing (%s) has different units, which a frequency's length and direction "
                 "mix as if they were one",
                 cli_spacing_words(spacing, count).text);
    warn_of_longitude(spacing, count);
    if (cli_spacing_doubt(spacing, count))
        cli_warn("%s", cli_spacing_doubt(spacing, count));
}

const char *cli_length_unit(const cli_problem *problem, size_t first, size_t count)
{
    const cli_spacing *spacing = problem->spacing + first;
    if (spacing->step == 0)
        return "sample";
    return *spacing->unit && share_a_unit(spacing, count) ? spacing->unit : "unit";
}

cli_words cli_frequency_unit(const cli_problem *problem, size_t first, size_t count)
{
    const char *unit = cli_length_unit(problem, first, count);
    if (strcmp(unit, "s") == 0)
        return (cli_words){"Hz"};
    cli_words words = {""};
    cli_words_add(&words, "cycles/%s", unit);
    return words;
}

cli_words cli_value_unit(const cli_problem *problem, swdft_output output)
{
    const cli_options *options = problem->options;
    if (options->command == CLI_COMMAND_COHERENCE)
        return (cli_words){"coherence"};
    cli_words words = {""};
    cli_words_add(&words, "%s",
                  options->command == CLI_COMMAND_CSD ? (cli_makes_picture(options) ? "dB" : "csd")
                  : output == SWDFT_OUTPUT_DB         ? "dB"
                  : output == SWDFT_OUTPUT_PHASE      ? "phase, radians"
                                                      : sw_output_names[output]);
    if (problem->desc.scaling != SWDFT_SCALING_DENSITY)
        return words;
    size_t first = problem->batch_rank, count = problem->desc.rank - first;
    bool shared = share_a_unit(problem->spacing + first, count);
    for (size_t axis = first; axis < first + (shared ? 1 : count); axis++) {
        cli_words unit = cli_frequency_unit(problem, axis, 1);
        cli_words_add(&words, strchr(unit.text, '/') ? "/(%s)" : "/%s", unit.text);
    }
    if (shared && count > 1)
        cli_words_add(&words, "^%zu", count);
    return words;
}

cli_words cli_spacing_words(const cli_spacing *spacing, size_t count)
{
    cli_words words = {""};
    for (size_t i = 0; i < count; i++) {
        cli_words_add(&words, "%s", i ? ", " : "");
        if (spacing[i].step > 0)
            cli_words_add(&words, "%.7g%s%s", spacing[i].step, *spacing[i].unit ? " " : "",
                          spacing[i].unit);
        else
            cli_words_add(&words, "none");
    }
    return words;
}
