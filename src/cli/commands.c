#include "commands.h"

#include "compute.h"
#include "help.h"
#include "info.h"
#include "live.h"
#include "sample.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

int cli_run_command(const char *program, const cli_options *options, cli_error *error)
{
    int code = CLI_OK;
    if (options->help)
        cli_print_help(program, options->command);
    else if (options->version)
        printf("%s %s\n", program, swdft_version());
    else if (options->command == CLI_COMMAND_INFO)
        code = cli_info(options, error);
    else if (options->command == CLI_COMMAND_SAMPLE)
        code = cli_sample(options, error);
    else if (options->live)
        code = cli_filter_live(options, error);
    else
        code = cli_compute(options, error);
    if (!code && (fflush(stdout) != 0 || ferror(stdout)))
        return cli_fail(error, CLI_FAILURE, "cannot write standard output: %s", strerror(errno));
    return code;
}
