/* swdft-mpi: the swdft program, with the commands that slide a window shared out among the ranks.
 */
#include <mpi.h>
#include <stdio.h>

#include "arguments.h"
#include "commands.h"
#include "compute.h"
#include "together.h"

static const char program[] = "swdft-mpi";

static int run(const cli_options *options, cli_error *error)
{
    const bool computes =
        options->command == CLI_COMMAND_TRANSFORM || options->command == CLI_COMMAND_MAP ||
        options->command == CLI_COMMAND_AVERAGE || options->command == CLI_COMMAND_FILTER ||
        options->command == CLI_COMMAND_CORRELATION || cli_makes_cross(options);
    if (computes && !options->help && !options->version)
        return compute_together(options, error);
    return together(is_first_rank() ? cli_run_command(program, options, error) : CLI_OK, error);
}

int main(int argc, char **argv)
{
    int provided;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    cli_options options;
    cli_error error;
    const int parsed = together(cli_options_parse(&options, argc, argv, &error), &error);
    const int code = parsed ? parsed : run(&options, &error);
    if (code && is_first_rank()) {
        fprintf(stderr, "%s: %s\n", program, error.message);
        if (parsed)
            fprintf(stderr, "Try '%s --help'.\n", program);
    }
    cli_options_free(&options);
    MPI_Finalize();
    return code;
}
