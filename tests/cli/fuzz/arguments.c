/* The input is a command line with spaces between its arguments. It is parsed, never run. */
#include "arguments.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ARGUMENTS = 80 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *line = strndup((const char *)data, size), *argv[MOST_ARGUMENTS] = {NULL};
    int argc = 1;
    /* Each has its own block, so that reading past its end shows. */
    for (char *rest = line; rest && argc < MOST_ARGUMENTS; argc++)
        argv[argc] = strdup(strsep(&rest, " "));
    cli_options options;
    cli_error error = {""};
    if (cli_options_parse(&options, argc, argv, &error) != CLI_OK && !*error.message)
        abort();
    cli_options_free(&options);
    for (int i = 1; i < argc; i++)
        free(argv[i]);
    free(line);
    return 0;
}
