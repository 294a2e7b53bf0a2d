#include "help.h"

#include "flags.h"
#include "rules.h"
#include "tapers.h"
#include "values.h"

#include <stdio.h>
#include <string.h>

enum { HELP_COLUMN = 28, LINE_WIDTH = 80 };

static const struct {
    const char *arguments, *summary, *example;
} commands[] = {
    [CLI_COMMAND_TRANSFORM] = {"INPUT -w SIZES -o FILE", "Write the spectrum of every window",
                               "in.png -w 32x32 --hop 8 --taper hann --output db -o out.npy"},
    [CLI_COMMAND_MAP] = {"INPUT -w SIZES --feature NAME -o FILE",
                         "Reduce each window's spectrum to a few numbers",
                         "in.png -w 32x32 --detrend mean --refine -f peak-frequency -o map.png"},
    [CLI_COMMAND_AVERAGE] = {"INPUT -w SIZES -o FILE",
                             "Average the power spectra of all windows, by Welch's method",
                             "in.png -w 64x64 --hop 32 --taper hann --detrend linear -o mean.png"},
    [CLI_COMMAND_INVERSE] = {"SPECTRA -w SIZES --shape SIZES -o FILE",
                             "Turn spectra back into samples, given the transform's options",
                             "spectra.npy -w 32x32 --hop 8 --shape 384x384 -o out.npy"},
    [CLI_COMMAND_FILTER] = {"INPUT -w SIZES --rule RULE -o FILE",
                            "Change each window's spectrum by a rule, and transform back",
                            "in.png -w 16x16 --taper hann --rule denoise -o out.png"},
    [CLI_COMMAND_CSD] = {"A B -w SIZES -o FILE", "Average the cross-spectra of two inputs",
                         "a.wav b.wav -w 256 --hop 128 --taper hann --onesided -o csd.csv"},
    [CLI_COMMAND_COHERENCE] = {"A B -w SIZES -o FILE",
                               "Tell how well two inputs agree at each frequency",
                               "a.wav b.wav -w 256 --hop 128 --taper hann -o coherence.png"},
    [CLI_COMMAND_CORRELATION] =
        {"A B -w SIZES -o FILE", "Map how well two inputs agree in each window",
         "a.tif b.tif -w 32x32 --taper hann --edges 0:0.1:0.5 -o rings.png"},
    [CLI_COMMAND_PLAN] = {"{INPUT | --shape SIZES} -w SIZES",
                          "Show a run's shape, size, memory and method without running it",
                          "--shape 4096x4096 --type uint8 -w 32x32"},
    [CLI_COMMAND_INFO] = {"[INPUT]", "Describe this build and machine, or how a file is read",
                          "table.csv"},
    [CLI_COMMAND_SAMPLE] = {"-o FILE", "Make a fringe image to try things on", "-o in.png"},
};

static void print_wrapped(const char *text, int column)
{
    while (*text) {
        int length = (int)strcspn(text, " ");
        if (column + 1 + length > LINE_WIDTH) {
            putchar('\n');
            column = 0;
        }
        column +=
            printf("%*s%.*s", column < HELP_COLUMN ? HELP_COLUMN - column : 1, "", length, text);
        text += length + (text[length] == ' ');
    }
    putchar('\n');
}

static void print_flag(const cli_flag *flag)
{
    int column = flag->letter ? printf("  -%c, ", flag->letter) : printf("      ");
    column += printf("--%s %s", flag->name, flag->value ? flag->value : "");
    cli_words text = {""};
    cli_words_add(&text, "%s", flag->help);
    const sw_choices *choices = cli_flag_choices(flag);
    if (flag->kind == CLI_FLAG_RULE)
        cli_words_add(&text, ": %s", cli_rule_forms().text);
    else if (choices && choices->count)
        cli_words_add(
            &text, ": %s",
            (flag->kind == CLI_FLAG_TAPERS ? cli_taper_forms() : cli_choice_words(choices)).text);
    print_wrapped(text.text, column);
}

static void print_commands(const char *program)
{
    printf("Usage: %s COMMAND [OPTION]...\n"
           "The discrete Fourier transform of every overlapping window of an array.\n\n"
           "Commands:\n",
           program);
    for (int command = CLI_COMMAND_TRANSFORM; cli_command_names[command]; command++)
        printf("  %-12s %s\n", cli_command_names[command], commands[command].summary);
    printf("\nInput is an array, an image, a sound or a table, in any format that\n"
           "'swdft info' lists; - is standard input.\n\n"
           "To start:\n  swdft sample %s\n  %s map %s\n\n"
           "'%s COMMAND --help' lists a command's options; 'man swdft' has the rest.\n",
           commands[CLI_COMMAND_SAMPLE].example, program, commands[CLI_COMMAND_MAP].example,
           program);
}

void cli_print_help(const char *program, cli_command command)
{
    if (command == CLI_COMMAND_NONE) {
        print_commands(program);
        return;
    }
    const char *name = cli_command_names[command], *heading = NULL;
    printf("Usage: %s %s %s [OPTION]...\n%s.\n", program, name, commands[command].arguments,
           commands[command].summary);
    if (command <= CLI_COMMAND_PLAN)
        puts("SIZES, LISTS, STEPS, pads, tapers and methods take one value per axis of the\n"
             "window, or one for all. A list of choices starts with its default.");
    for (const cli_flag *flag = cli_flags; flag->name; flag++) {
        if (flag->kind == CLI_FLAG_HEADING)
            heading = flag->name;
        if (!(flag->commands & 1U << command))
            continue;
        if (heading)
            printf("\n%s:\n", heading);
        heading = NULL;
        print_flag(flag);
    }
    printf("\nExample:\n  %s %s %s\n", program, name, commands[command].example);
}
