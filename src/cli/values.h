/* Parsers for the values of options. Each may cut `text` into pieces, and a failure's message says
 * what was expected; the caller adds the option's name. */
#ifndef SWDFT_CLI_VALUES_H
#define SWDFT_CLI_VALUES_H

#include "options.h"

#define CLI_MAX_FREQUENCIES 1000000 /* per axis */

/* Refuses one more value after this many axes, if no array has so many. */
int cli_check_room(size_t axes, cli_error *error);

int cli_parse_count(char *text, size_t least, size_t *count, cli_error *error);
int cli_parse_bytes(char *text, size_t *bytes, cli_error *error);      /* 512M */
int cli_parse_sizes(char *text, cli_sizes *sizes, cli_error *error);   /* 32x32 */
int cli_parse_axes(char *text, cli_axes *axes, cli_error *error);      /* 0,-1 */
int cli_parse_real(const char *text, double *value, cli_error *error); /* 0.5 or 1/3 */
int cli_parse_channel(char *text, int *channel, cli_error *error);
int cli_parse_nodata(char *text, cli_read_options *read, cli_error *error);
int cli_parse_type(char *text, cli_scalar *scalar, cli_error *error); /* int16be */

/* 0,1/7x-0.2:0.01:0.2 */
int cli_parse_frequencies(char *text, cli_frequencies *frequencies, cli_error *error);

/* 2x0.5um or auto; or rates, which become steps in seconds. */
int cli_parse_spacing(char *text, bool rate, cli_spacings *spacings, cli_error *error);

/* Appends A:B. Angles may end in "deg". */
int cli_parse_pair(char *text, bool angles, cli_pairs *pairs, cli_error *error);

/* Case is ignored, and _ stands for -. */
bool cli_is_name(const char *text, const char *name);
int cli_parse_choice(const char *text, const sw_choices *choices, int *choice, cli_error *error);
cli_words cli_choice_words(const sw_choices *choices); /* "auto, single, double" */

/* Sets a field of one of the library's structs that is a choice, a count or a real. `count` gets
 * the number of axes that the text has values for. */
int cli_parse_field(char *text, const sw_field *field, void *owner, size_t *count,
                    cli_error *error);

void cli_frequencies_free(cli_frequencies *frequencies);

#endif
