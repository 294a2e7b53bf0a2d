/* An input with its description for the library, and the plan for them. */
#ifndef SWDFT_CLI_PROBLEM_H
#define SWDFT_CLI_PROBLEM_H

#include "axes.h"
#include "formats/array.h"
#include "options.h"

/* desc points into the problem and the options, so neither may move or go before planning. */
typedef struct cli_problem {
    const cli_options *options;
    cli_array input;
    cli_array second;  /* zero, or with the input's shape, type and strides */
    swdft_desc desc;   /* of the whole input, with strides; for an inverse, of the result */
    size_t batch_rank; /* leading axes that the window does not name */
    cli_order order;
    /* Of the library's axes. */
    ptrdiff_t strides[SWDFT_MAX_RANK];
    cli_spacing spacing[SWDFT_MAX_RANK];
    swdft_feature *features;
    cli_name *names; /* of a map's values */
    double *weights[SWDFT_MAX_RANK];
    double *bin_weights; /* of band-power, or a filter's gain */
    swdft_rule rule;
    double *alphas;
    double *sigmas; /* those that were estimated */
    swdft_synthesis synthesis;
    double *synthesis_weights[SWDFT_MAX_RANK];
} cli_problem;

/* Plans what the options ask for. An inverse's input is checked against the plan, and may be
 * replaced. Destroy *plan afterwards, also after a failure. */
int cli_problem_plan(swdft_plan **plan, cli_problem *problem, cli_error *error);

/* As the library takes it: null unless the options name one. */
const swdft_synthesis *cli_problem_synthesis(const cli_problem *problem);

/* The positions on the axes whose window is 1, each of which has its own sigma. */
size_t cli_problem_items(const cli_problem *problem);

/* Sets problem->sigmas for one plane of the input. */
int cli_problem_estimate_sigma(cli_problem *problem, size_t plane, cli_error *error);

/* A job with the problem's arrays other than the input, and nothing else. */
swdft_job cli_problem_job(const cli_problem *problem);

/* How many values the file has per position for this one of desc.features. */
size_t cli_feature_values(const cli_problem *problem, size_t feature);

#endif
