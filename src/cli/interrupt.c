#include "interrupt.h"

#include "formats/clock.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

/* A pipe, since any thread may get the signal, and it may come just before a wait begins. */
static int ends[2];
static atomic_int received;
static atomic_long received_ms;

static void end_by(int number)
{
    signal(number, SIG_DFL);
    raise(number);
}

/* timeout(1) sends its signal twice, which is not yet impatience. */
static void on_signal(int number)
{
    const int saved = errno;
    const long now = (long)(1e3 * cli_seconds());
    if (!received) {
        received_ms = now;
        received = number;
        if (write(ends[1], "", 1) != 1)
            end_by(number);
    } else if (now - received_ms > 1000) {
        end_by(number);
    }
    errno = saved;
}

int cli_interrupt_defer(int *fd, cli_error *error)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    if (pipe(ends) != 0)
        return cli_fail(error, CLI_FAILURE, "cannot watch for signals: %s", strerror(errno));
    *fd = ends[0];
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
        struct sigaction action;
        /* Leaves alone what nohup ignores. */
        if (sigaction(numbers[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN)
            sigaction(numbers[i],
                      &(struct sigaction){.sa_handler = on_signal, .sa_flags = SA_RESTART}, NULL);
    }
    return CLI_OK;
}

bool cli_is_interrupted(void)
{
    return received;
}

void cli_interrupt_obey(void)
{
    if (received)
        end_by(received);
}
