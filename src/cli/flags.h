/* The table of commands and options, which both the parser and the help read. */
#ifndef SWDFT_CLI_FLAGS_H
#define SWDFT_CLI_FLAGS_H

#include "options.h"

/* Each kind names the type of the cli_options member that receives the value. */
typedef enum cli_flag_kind {
    CLI_FLAG_HEADING, /* no option: starts a group in the help */
    CLI_FLAG_SWITCH,  /* bool */
    CLI_FLAG_PATH,    /* const char * */
    CLI_FLAG_COUNT,   /* size_t */
    CLI_FLAG_BYTES,   /* size_t */
    CLI_FLAG_SIZES,   /* cli_sizes */
    CLI_FLAG_CHOICE,  /* int */
    CLI_FLAG_FIELD,   /* a struct of the library, whose table tells the rest */
    CLI_FLAG_CHANNEL, /* int */
    CLI_FLAG_PAIR,    /* cli_pairs */
    CLI_FLAG_ANGLES,  /* cli_pairs */
    CLI_FLAG_NODATA,  /* cli_read_options */
    CLI_FLAG_TYPE,    /* cli_scalar */
    CLI_FLAG_SPACING, /* cli_spacings */
    CLI_FLAG_RATE,    /* cli_spacings */
    CLI_FLAG_AXES,
    CLI_FLAG_TAPERS,
    CLI_FLAG_FREQUENCIES,
    CLI_FLAG_RULE,
    CLI_FLAG_FEATURES
} cli_flag_kind;

typedef struct cli_flag {
    const char *name;
    const char *value; /* its name in the help; null for a switch */
    const char *help;
    const sw_choices *choices; /* of a CHOICE */
    const sw_fields *fields;   /* of the library's struct that it sets a field of */
    size_t field;              /* offset in that struct */
    size_t member;             /* offset in cli_options */
    cli_flag_kind kind;
    unsigned commands; /* bit n: the command with value n takes it */
    char letter;
} cli_flag;

enum { CLI_MOST_FLAGS = 96 };

extern const cli_flag cli_flags[]; /* ends with a null name */

static inline const sw_field *cli_flag_field(const cli_flag *flag)
{
    return sw_field_at(flag->fields, flag->field);
}

/* The names that its value is made of; null or empty if it is not. */
static inline const sw_choices *cli_flag_choices(const cli_flag *flag)
{
    return flag->fields ? &cli_flag_field(flag)->choices : flag->choices;
}

/* Indexed by cli_command; ends with null. */
extern const char *const cli_command_names[];

#endif
