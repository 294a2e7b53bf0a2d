/* The value of --rule. */
#ifndef SWDFT_CLI_RULES_H
#define SWDFT_CLI_RULES_H

#include "options.h"

/* As the parsers of values.h: threshold:90. The library judges the ranges. */
int cli_parse_rule(char *text, cli_rule *rule, cli_error *error);
void cli_rule_free(cli_rule *rule);

/* "gain:FILE, threshold:THRESHOLD, ..." */
cli_words cli_rule_forms(void);

#endif
