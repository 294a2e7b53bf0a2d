/* Lets a run finish its work after Ctrl-C, SIGTERM or SIGHUP. */
#ifndef SWDFT_CLI_INTERRUPT_H
#define SWDFT_CLI_INTERRUPT_H

#include "formats/error.h"

#include <stdbool.h>

/* From now on such a signal only makes *fd readable. Another, over a second later, ends the process
 * at once. */
int cli_interrupt_defer(int *fd, cli_error *error);

bool cli_is_interrupted(void);

/* Ends the process by the signal that came, if one did, so that a shell stops its script too. */
void cli_interrupt_obey(void);

#endif
