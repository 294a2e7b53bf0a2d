#include "second.h"

#include "formats/read/read.h"

#include <math.h>
#include <string.h>

static swdft_type common_type(swdft_type a, swdft_type b)
{
    if (a == b)
        return a;
    if (cli_type_is_single(a) && cli_type_is_single(b))
        return SWDFT_COMPLEX64;
    return cli_type_is_complex(a) || cli_type_is_complex(b) ? SWDFT_COMPLEX128 : SWDFT_FLOAT64;
}

/* The allowances are for headers that round their numbers differently. */
static bool grids_differ(const cli_array *a, const cli_array *b)
{
    bool differ = false;
    for (size_t axis = 0; axis < a->rank; axis++) {
        const cli_spacing *p = &a->spacing[axis], *q = &b->spacing[axis];
        differ |= p->step > 0 && q->step > 0 && strcmp(p->unit, q->unit) == 0 &&
                  fabs(p->step - q->step) > 1e-5 * p->step;
    }
    const double *s = a->geo.transform, *t = b->geo.transform;
    return differ || (a->geo.has_transform && b->geo.has_transform &&
                      hypot(s[0] - t[0], s[3] - t[3]) > hypot(s[1], s[4]) / 100);
}

int cli_second_load(cli_problem *problem, cli_error *error)
{
    const cli_options *options = problem->options;
    cli_array *first = &problem->input, *second = &problem->second;
    cli_read_options read = options->read;
    read.channel = options->second_channel;
    read.dataset = options->second_dataset;
    int code = cli_read(second, options->second, &read, error);
    if (code)
        return code;
    if (first->rank != second->rank ||
        memcmp(first->shape, second->shape, first->rank * sizeof *first->shape) != 0)
        return cli_fail(error, CLI_USAGE,
                        "the inputs must have one shape, but %s is %s and %s is %s", options->input,
                        cli_shape_words(first->rank, first->shape).text, options->second,
                        cli_shape_words(second->rank, second->shape).text);
    if (grids_differ(first, second))
        cli_array_warn(second, "its spacing or its place is not the first input's, but samples "
                               "are paired by their indices");
    if (first->type == second->type &&
        memcmp(first->strides, second->strides, first->rank * sizeof *first->strides) == 0)
        return CLI_OK;
    swdft_type type = common_type(first->type, second->type);
    return cli_array_convert(first, type, error) ? CLI_FAILURE
                                                 : cli_array_convert(second, type, error);
}
