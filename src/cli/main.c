#include "arguments.h"
#include "commands.h"
#include "flags.h"

#include <stdio.h>

int main(int argc, char **argv)
{
    cli_options options;
    cli_error error;
    int code = cli_options_parse(&options, argc, argv, &error);
    bool parsed = code == CLI_OK;
    if (parsed)
        code = cli_run_command("swdft", &options, &error);
    if (code)
        fprintf(stderr, "swdft: %s\n", error.message);
    if (!parsed && options.command == CLI_COMMAND_NONE)
        fputs("Try 'swdft --help'.\n", stderr);
    else if (!parsed)
        fprintf(stderr, "Try 'swdft %s --help'.\n", cli_command_names[options.command]);
    cli_options_free(&options);
    return code;
}
