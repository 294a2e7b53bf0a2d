/* What holes and ends have cost a run. */
#ifndef SWDFT_CLI_LOSSES_H
#define SWDFT_CLI_LOSSES_H

#include "problem.h"

/* A map shows its holes, so they are told only with the summary on a terminal. */
bool cli_losses_are_told(const cli_problem *problem);

void cli_losses_add(swdft_losses *total, const swdft_losses *part);

/* To standard error, with the option that helps; nothing if little was lost. */
void cli_losses_tell(const swdft_losses *losses, const cli_problem *problem);

#endif
