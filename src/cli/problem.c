#include "problem.h"

#include "words.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* The shape without axes of length 1, so that a row, a column and a vector compare equal. */
static cli_words squeezed(size_t rank, const size_t *shape)
{
    size_t kept[SWDFT_MAX_RANK] = {1}, count = 0;
    for (size_t axis = 0; axis < rank; axis++)
        if (shape[axis] != 1)
            kept[count++] = shape[axis];
    return cli_shape_words(count ? count : 1, kept);
}

static int load_weights(double **weights, const char *path, size_t rank, const size_t *shape,
                        const cli_options *options, cli_error *error)
{
    cli_array array;
    cli_read_options read = {.channel = CLI_LUMINANCE, .decimal = options->read.decimal};
    int code = cli_read(&array, path, &read, error);
    if (code)
        return code;
    size_t count = cli_array_count(&array);
    cli_words given = squeezed(array.rank, array.shape), needed = squeezed(rank, shape);
    if (strcmp(given.text, needed.text) != 0)
        code = cli_fail(error, CLI_USAGE, "%s holds %s weights, but %s are needed", path,
                        given.text, needed.text);
    else if (cli_type_is_complex(array.type))
        code = cli_fail(error, CLI_USAGE, "%s holds complex numbers, but weights are real", path);
    else if (!(*weights = calloc(count, sizeof **weights)))
        code = cli_fail(error, CLI_FAILURE, "out of memory for the weights in %s", path);
    for (size_t i = 0; !code && i < count; i++)
        (*weights)[i] = cli_array_value(&array, i);
    cli_array_free(&array);
    return code;
}

/* Which of a per-axis option's values serves this axis of the window. An option that was not given
 * has zero there, which is the library's default. */
static size_t pick(size_t count, size_t window_axis)
{
    return count > 1 ? window_axis : 0;
}

static int describe_axis(cli_problem *problem, const cli_options *options, size_t i,
                         cli_error *error)
{
    swdft_desc *desc = &problem->desc;
    size_t axis = problem->batch_rank + i;
    size_t taper = pick(options->taper.count, i), list = pick(options->frequencies.count, i);
    desc->window[axis] = options->window.values[i];
    desc->hop[axis] = options->hop.values[pick(options->hop.count, i)];
    desc->nfft[axis] = options->nfft.values[pick(options->nfft.count, i)];
    desc->pad[axis] = (swdft_pad)options->pad.values[pick(options->pad.count, i)];
    desc->method[axis] = (swdft_method)options->method.values[pick(options->method.count, i)];
    desc->frequencies[axis] = options->frequencies.values[list];
    desc->frequency_count[axis] = options->frequencies.lengths[list];
    desc->taper[axis] = options->taper.kinds[taper];
    desc->sigma[axis] = options->taper.sigmas[taper];
    if (!options->taper.paths[taper])
        return CLI_OK;
    int code = load_weights(&problem->weights[axis], options->taper.paths[taper], 1,
                            &desc->window[axis], options, error);
    desc->weights[axis] = problem->weights[axis];
    return code;
}

int cli_plan(swdft_plan **plan, swdft_layout *layout, const swdft_desc *desc, cli_error *error)
{
    *layout = (swdft_layout){.size = sizeof *layout};
    int code = cli_check(swdft_plan_create(plan, desc), error);
    return code ? code : cli_check(swdft_plan_layout(*plan, layout), error);
}

/* Runs before the description has features, when its plan tells the spectrum's shape. */
static int load_band_weights(cli_problem *problem, const cli_options *options, cli_error *error)
{
    swdft_plan *plan;
    swdft_layout layout;
    int code = cli_plan(&plan, &layout, &problem->desc, error);
    swdft_plan_destroy(plan);
    return code ? code
                : load_weights(&problem->band_weights, options->band_weights, layout.rank,
                               layout.bins, options, error);
}

/* Each feature comes once per band and sector, sectors changing fastest. Power has neither. */
static int describe_features(cli_problem *problem, const cli_options *options, cli_error *error)
{
    int code = options->band_weights ? load_band_weights(problem, options, error) : CLI_OK;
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
        for (size_t j = 0; j < (kind == SWDFT_FEATURE_POWER ? 1 : bands * sectors); j++) {
            const double *band = options->bands.values[j / sectors];
            const double *sector = options->sectors.values[j % sectors];
            problem->features[problem->desc.feature_count++] = (swdft_feature){
                .size = sizeof(swdft_feature),
                .kind = kind,
                .refine = options->refine,
                .min_frequency = band[0],
                .max_frequency = band[1],
                .sector_angle = sector[0],
                .sector_width = sector[1],
                .weights = problem->band_weights,
            };
        }
    }
    return CLI_OK;
}

static bool overwrites_input(const cli_options *options)
{
    struct stat in, out;
    return options->input && options->out && stat(options->input, &in) == 0 &&
           stat(options->out, &out) == 0 && S_ISREG(in.st_mode) && in.st_dev == out.st_dev &&
           in.st_ino == out.st_ino;
}

int cli_problem_load(cli_problem *problem, const cli_options *options, cli_error *error)
{
    *problem = (cli_problem){0};
    cli_array *input = &problem->input;
    int code = CLI_OK;
    if (options->input) {
        code = cli_read(input, options->input, &options->read, error);
    } else {
        *input = (cli_array){.rank = options->shape.count, .type = (swdft_type)options->type};
        memcpy(input->shape, options->shape.values, sizeof input->shape);
    }
    if (code)
        return code;
    if (overwrites_input(options))
        return cli_fail(error, CLI_USAGE, "%s is the input: choose another output file",
                        options->out);
    if (options->window.count > input->rank)
        return cli_fail(error, CLI_USAGE, "the window has %zu axes, but the input (%s) has %zu",
                        options->window.count, cli_shape_words(input->rank, input->shape).text,
                        input->rank);

    problem->batch_rank = input->rank - options->window.count;
    problem->desc = (swdft_desc){
        .size = sizeof(swdft_desc),
        .rank = input->rank,
        .strides = input->data ? input->strides : NULL,
        .type = input->type,
        .precision = (swdft_precision)options->precision,
        .detrend = (swdft_detrend)options->detrend,
        .norm = (swdft_norm)options->norm,
        .output = (swdft_output)options->output,
        .schedule = (swdft_schedule)options->schedule,
        .onesided = options->onesided,
        .shift = options->shift,
        .threads = options->threads,
    };
    memcpy(problem->desc.shape, input->shape, sizeof input->shape);
    for (size_t axis = 0; axis < problem->batch_rank; axis++)
        problem->desc.window[axis] = 1;
    for (size_t i = 0; !code && i < options->window.count; i++)
        code = describe_axis(problem, options, i, error);
    return code || !options->feature_count ? code : describe_features(problem, options, error);
}

void cli_problem_free(cli_problem *problem)
{
    cli_array_free(&problem->input);
    for (size_t axis = 0; axis < SWDFT_MAX_RANK; axis++)
        free(problem->weights[axis]);
    free(problem->band_weights);
    free(problem->features);
    *problem = (cli_problem){0};
}

size_t cli_feature_values(const cli_problem *problem, size_t feature)
{
    bool per_axis = problem->features[feature].kind == SWDFT_FEATURE_PEAK_FREQUENCY;
    return per_axis ? problem->desc.rank - problem->batch_rank : 1;
}

cli_result cli_result_of(const cli_problem *problem, const swdft_layout *layout)
{
    cli_result result = {.rank = layout->rank, .position_rank = layout->rank, .type = layout->type};
    memcpy(result.shape, layout->positions, sizeof layout->positions);
    size_t features = problem->desc.feature_count;
    if (features) {
        for (size_t i = 0; i < features; i++)
            result.window_values += cli_feature_values(problem, i);
        if (features > 1 || problem->features[0].kind == SWDFT_FEATURE_PEAK_FREQUENCY)
            result.shape[result.rank++] = result.window_values;
    } else {
        result.window_values = layout->window_values;
        for (size_t axis = problem->batch_rank; axis < layout->rank; axis++)
            result.shape[result.rank++] = layout->bins[axis];
    }
    result.window_bytes = result.window_values * cli_type_size(result.type);
    result.bytes = layout->output_bytes / layout->window_bytes * result.window_bytes;
    return result;
}

void cli_result_pack(const cli_problem *problem, const cli_result *result, void *values,
                     size_t windows)
{
    if (!problem->batch_rank || !problem->desc.feature_count)
        return;
    size_t size = cli_type_size(result->type);
    char *to = values;
    const char *from = values;
    for (size_t window = 0; window < windows; window++) {
        for (size_t i = 0; i < problem->desc.feature_count; i++) {
            size_t bytes = cli_feature_values(problem, i) * size;
            if (problem->features[i].kind == SWDFT_FEATURE_PEAK_FREQUENCY)
                from += problem->batch_rank * size;
            memmove(to, from, bytes);
            to += bytes;
            from += bytes;
        }
    }
}
