#include "load.h"

#include "formats/read/arrivals.h"
#include "formats/read/read.h"
#include "formats/words.h"
#include "inverse.h"
#include "lines.h"
#include "names.h"
#include "options/desc.h"
#include "second.h"
#include "units.h"
#include "weights.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Options count the window's axes, which are the last of the library's. */
static void skip_batch_axes(const cli_problem *problem, const sw_fields *fields, void *owner)
{
    const size_t batch = problem->batch_rank;
    for (const sw_field *field = fields->rows; field < fields->rows + fields->count; field++)
        for (size_t axis = SWDFT_MAX_RANK; field->per_axis && axis-- > 0;)
            sw_field_set(field, owner, axis,
                         axis < batch ? (sw_value){.real = 0}
                                      : sw_field_get(field, owner, axis - batch));
}

/* Loads the weights of a taper that has a file. */
static int load_taper(double **weights, const cli_tapers *tapers, size_t i,
                      const cli_options *options, cli_error *error)
{
    const char *path = tapers->paths[cli_pick(tapers->count, i)];
    int code =
        path ? cli_weights_load(weights, NULL, path, 1, &options->window.values[i], options, error)
             : CLI_OK;
    if (code != CLI_USAGE)
        return code;
    return cli_fail(error, code,
                    "%s; a taper's file has one real weight per sample along one axis, "
                    "and each axis may have its own, as in weights:down.txt,weights:across.txt",
                    error->message);
}

static int describe_axis(cli_problem *problem, const cli_options *options, size_t i,
                         cli_error *error)
{
    swdft_desc *desc = &problem->desc;
    size_t axis = problem->batch_rank + i;
    size_t list = cli_pick(options->frequencies.count, i);
    desc->window[axis] = options->window.values[i];
    desc->frequencies[axis] = options->frequencies.values[list];
    desc->frequency_count[axis] = options->frequencies.lengths[list];
    swdft_synthesis *synthesis = &problem->synthesis;
    size_t taper = cli_pick(options->taper.count, i), back = cli_pick(options->synthesis.count, i);
    desc->taper[axis] = options->taper.values.taper[taper];
    desc->sigma[axis] = options->taper.values.sigma[taper];
    desc->taper_parameter[axis] = options->taper.values.taper_parameter[taper];
    synthesis->taper[axis] = options->synthesis.values.taper[back];
    synthesis->sigma[axis] = options->synthesis.values.sigma[back];
    synthesis->taper_parameter[axis] = options->synthesis.values.taper_parameter[back];
    int code = load_taper(&problem->weights[axis], &options->taper, i, options, error);
    if (!code)
        code =
            load_taper(&problem->synthesis_weights[axis], &options->synthesis, i, options, error);
    desc->weights[axis] = problem->weights[axis];
    synthesis->weights[axis] = problem->synthesis_weights[axis];
    return code;
}

/* Runs before the description has features, when its plan tells the spectrum's shape. */
static int load_bin_weights(cli_problem *problem, const char *path, int *is_complex,
                            cli_error *error)
{
    swdft_plan *plan;
    swdft_layout layout = {.size = sizeof layout};
    swdft_desc spectra = problem->desc;
    spectra.scaling = SWDFT_SCALING_NONE;
    int code = cli_check(swdft_plan_create(&plan, &spectra), error);
    if (!code)
        code = cli_check(swdft_plan_layout(plan, &layout), error);
    swdft_plan_destroy(plan);
    return code ? code
                : cli_weights_load(&problem->bin_weights, is_complex, path, layout.rank,
                                   layout.bins, problem->options, error);
}

/* Each feature comes once per band and sector, sectors changing fastest. Power has neither. */
static int describe_features(cli_problem *problem, const cli_options *options, cli_error *error)
{
    int code = options->band_weights ? load_bin_weights(problem, options->band_weights, NULL, error)
                                     : CLI_OK;
    if (code)
        return code;
    size_t bands = options->bands.count ? options->bands.count : 1;
    size_t sectors = options->sectors.count ? options->sectors.count : 1;
    problem->features = calloc(options->feature_count * bands * sectors, sizeof(swdft_feature));
    if (!problem->features)
        return cli_fail(error, CLI_FAILURE, "out of memory");
    problem->desc.features = problem->features;
    for (size_t i = 0; i < options->feature_count; i++) {
        swdft_feature_kind kind = options->features[i];
        for (size_t j = 0; j < (SW_FEATURE_USES(kind, min_frequency) ? bands * sectors : 1); j++) {
            const double *band = options->bands.values[j / sectors];
            const double *sector = options->sectors.values[j % sectors];
            swdft_feature *feature = &problem->features[problem->desc.feature_count++];
            *feature = options->feature;
            skip_batch_axes(problem, &sw_feature_fields, feature);
            feature->size = sizeof *feature;
            feature->kind = kind;
            feature->min_frequency = band[0];
            feature->max_frequency = band[1];
            feature->sector_angle = sector[0];
            feature->sector_width = sector[1];
            feature->weights = problem->bin_weights;
            feature->edges = options->edges.values[0];
            feature->edge_count = options->edges.lengths[0];
        }
    }
    return cli_name_values(problem, error);
}

/* The file has the input's own order of axes. */
static int load_alphas(cli_problem *problem, const char *path, cli_error *error)
{
    const cli_array *input = &problem->input;
    int code = cli_weights_load(&problem->alphas, NULL, path, input->rank, input->shape,
                                problem->options, error);
    if (code == CLI_USAGE)
        return cli_fail(error, code, "%s; a map of alpha has the input's shape", error->message);
    if (code || !problem->order.moved)
        return code;
    double *own = problem->alphas;
    problem->alphas = calloc(cli_array_count(input), sizeof *own);
    if (problem->alphas)
        cli_order_move_samples(&problem->order, input->shape, sizeof *own, (const char *)own,
                               (char *)problem->alphas);
    free(own);
    return problem->alphas ? CLI_OK : cli_fail(error, CLI_FAILURE, "out of memory");
}

static bool slides_in_time(const cli_problem *problem)
{
    size_t axis = 0;
    while (problem->order.own[axis] != 0)
        axis++;
    return problem->desc.window[axis] > 1;
}

static int describe_rule(cli_problem *problem, const cli_rule *rule, cli_error *error)
{
    problem->rule = rule->values;
    if (rule->sigmas && problem->options->live && !slides_in_time(problem))
        return cli_fail(error, CLI_USAGE,
                        "with --live, a list of sigmas needs a window along axis 0, which has no "
                        "end: see --axes, or give one sigma");
    if (rule->sigmas && rule->sigma_count != cli_problem_items(problem))
        return cli_fail(error, CLI_USAGE,
                        "the rule has %zu sigmas, but the input has %zu channels or other batch "
                        "items: give one sigma, or one for each",
                        rule->sigma_count, cli_problem_items(problem));
    if (!rule->path)
        return CLI_OK;
    if (rule->values.kind == SWDFT_RULE_GOLDSTEIN)
        return load_alphas(problem, rule->path, error);
    int code = load_bin_weights(problem, rule->path, &problem->rule.complex_gain, error);
    problem->rule.gain = problem->bin_weights;
    return code;
}

static bool overwrites(const char *input, const cli_options *options)
{
    struct stat in, out;
    return input && options->out && stat(input, &in) == 0 && stat(options->out, &out) == 0 &&
           S_ISREG(in.st_mode) && in.st_dev == out.st_dev && in.st_ino == out.st_ino;
}

/* Spectra already have the window's axes last. */
static void describe_shape(cli_problem *problem, const cli_array *signal)
{
    swdft_desc *desc = &problem->desc;
    desc->size = sizeof *desc;
    desc->rank = signal->rank;
    desc->type = signal->type;
    bool inverse = problem->options->command == CLI_COMMAND_INVERSE;
    for (size_t axis = 0; axis < desc->rank; axis++) {
        size_t own = inverse ? axis : problem->order.own[axis];
        desc->shape[axis] = signal->shape[own];
        desc->window[axis] = 1;
        problem->strides[axis] = signal->strides[own];
    }
    desc->strides = signal->data ? problem->strides : NULL;
}

int cli_problem_load(cli_problem *problem, const cli_options *options, cli_error *error)
{
    *problem = (cli_problem){.options = options, .synthesis.size = sizeof(swdft_synthesis)};
    cli_array *input = &problem->input;
    int code = CLI_OK;
    if (options->live) {
        /* Of its length, only a plan for the bins takes notice, and that needs one window. */
        *input = cli_arrivals_describe(&options->read, options->window.values[0]);
    } else if (options->input) {
        code = cli_read(input, options->input, &options->read, error);
    } else {
        *input = (cli_array){.rank = options->shape.count, .type = cli_scalar_type(options->type)};
        memcpy(input->shape, options->shape.values, sizeof input->shape);
    }
    if (code || (options->second && (code = cli_second_load(problem, error))))
        return code;
    if (overwrites(options->input, options) || overwrites(options->second, options))
        return cli_fail(error, CLI_USAGE, "%s is the input: choose another output file",
                        options->out);
    cli_array signal = *input;
    if (options->command == CLI_COMMAND_INVERSE &&
        cli_inverse_signal(&signal, input, options, error))
        return CLI_USAGE;
    if (options->window.count > signal.rank && options->live)
        return cli_fail(
            error, CLI_USAGE,
            "the window has %zu axes, but the input has %zu: with --live, --shape gives "
            "those of one slice, such as the length of a line",
            options->window.count, signal.rank);
    if (options->window.count > signal.rank)
        return cli_fail(error, CLI_USAGE, "the window has %zu axes, but the input (%s) has %zu",
                        options->window.count, cli_shape_words(signal.rank, signal.shape).text,
                        signal.rank);
    if (cli_order_of(&problem->order, signal.rank, &options->axes, error))
        return CLI_USAGE;

    problem->batch_rank = signal.rank - options->window.count;
    problem->desc = options->desc;
    skip_batch_axes(problem, &sw_desc_fields, &problem->desc);
    describe_shape(problem, &signal);
    code = cli_choose_spacing(problem, error);
    for (size_t i = 0; !code && i < options->window.count; i++)
        code = describe_axis(problem, options, i, error);
    if (!code && options->rule.given)
        return describe_rule(problem, &options->rule, error);
    return code || !options->feature_count ? code : describe_features(problem, options, error);
}

void cli_problem_free(cli_problem *problem)
{
    cli_array_free(&problem->input);
    cli_array_free(&problem->second);
    free(problem->alphas);
    free(problem->sigmas);
    for (size_t axis = 0; axis < SWDFT_MAX_RANK; axis++) {
        free(problem->weights[axis]);
        free(problem->synthesis_weights[axis]);
    }
    free(problem->bin_weights);
    free(problem->features);
    free(problem->names);
    *problem = (cli_problem){0};
}

void cli_problem_warn(const cli_problem *problem, bool loaded)
{
    cli_print_warning(problem->options->input, &problem->input);
    cli_print_warning(problem->options->second, &problem->second);
    if (loaded)
        cli_warn_of_units(problem);
}
