#include "output.h"

#include "formats/words.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

static _Atomic(const char *) unfinished; /* the file to remove if a signal ends the process */

static void on_signal(int number)
{
    const char *path = unfinished;
    if (path)
        unlink(path);
    signal(number, SIG_DFL);
    raise(number);
}

static void catch_signals(void)
{
    /* SIGBUS: a mapped input was cut short meanwhile. */
    static const int fatal[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU, SIGPIPE, SIGBUS};
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++) {
        struct sigaction action;
        /* Leaves alone what nohup ignores or a runtime handles. */
        if (sigaction(fatal[i], NULL, &action) == 0 && action.sa_handler == SIG_DFL)
            sigaction(fatal[i], &(struct sigaction){.sa_handler = on_signal}, NULL);
    }
    signal(SIGXFSZ, SIG_IGN); /* a file size limit then fails the write, as a full disk does */
}

int cli_output_failure(const cli_output *output, cli_error *error)
{
    return cli_fail(error, CLI_FAILURE, "cannot write %s: %s", output->name, strerror(errno));
}

static int open_directly(cli_output *output, bool standard_output, cli_error *error)
{
    if (standard_output && isatty(STDOUT_FILENO))
        return cli_fail(error, CLI_USAGE, "will not write binary data to a terminal");
    output->fd = standard_output ? dup(STDOUT_FILENO) : open(output->name, O_WRONLY | O_CLOEXEC);
    return output->fd < 0 ? cli_output_failure(output, error) : CLI_OK;
}

static mode_t default_mode(void)
{
    mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

static int create_temporary(cli_output *output, mode_t mode, cli_error *error)
{
    const char *slash = strrchr(output->target, '/');
    int folder_length = slash ? (int)(slash - output->target) + 1 : 0;
    errno = ENAMETOOLONG;
    if (snprintf(output->temporary, PATH_MAX, "%.*s.swdft-XXXXXX", folder_length, output->target) >=
        PATH_MAX)
        return cli_output_failure(output, error);
    catch_signals();
    unfinished = output->temporary; /* mkstemp fills in the name before the file exists */
    output->fd = mkstemp(output->temporary);
    if (output->fd < 0) {
        unfinished = NULL;
        return cli_output_failure(output, error);
    }
    (void)fchmod(output->fd, mode); /* some file systems have no modes */
    return CLI_OK;
}

static int check_space(const cli_output *output, size_t bytes, cli_error *error)
{
    struct statvfs disk;
    if (fstatvfs(output->fd, &disk) != 0 || !disk.f_blocks)
        return CLI_OK;
    double free_bytes = (double)(geteuid() ? disk.f_bavail : disk.f_bfree) * (double)disk.f_frsize;
    if ((double)bytes <= free_bytes)
        return CLI_OK;
    return cli_fail(
        error, CLI_FAILURE,
        "%s would take %s, but its disk has %s free; --hop, --onesided and 'swdft map' make "
        "spectra smaller",
        output->name, cli_bytes_words((double)bytes).text, cli_bytes_words(free_bytes).text);
}

int cli_output_open(cli_output *output, const char *path, size_t bytes, cli_error *error)
{
    bool standard_output = strcmp(path, "-") == 0;
    *output = (cli_output){.fd = -1, .name = standard_output ? "standard output" : path};
    struct stat existing;
    bool exists = stat(path, &existing) == 0;
    if (standard_output || (exists && !S_ISREG(existing.st_mode)))
        return open_directly(output, standard_output, error);
    if (exists ? access(path, W_OK) != 0 || !realpath(path, output->target)
               : errno != ENOENT || snprintf(output->target, PATH_MAX, "%s", path) >= PATH_MAX)
        return cli_output_failure(output, error);
    if (create_temporary(output, exists ? existing.st_mode & 0777 : default_mode(), error))
        return CLI_FAILURE;
    return check_space(output, bytes, error) ? cli_output_close(output, CLI_FAILURE, error)
                                             : CLI_OK;
}

int cli_output_write(cli_output *output, const void *data, size_t bytes, cli_error *error)
{
    /* In pieces, since a signal's handler waits for a write to a disk to end. */
    const size_t piece = (size_t)16 << 20;
    for (const char *at = data; bytes;) {
        ssize_t written = write(output->fd, at, bytes < piece ? bytes : piece);
        if (written < 0 && errno == EINTR)
            continue;
        if (written < 0)
            return cli_output_failure(output, error);
        at += written;
        bytes -= (size_t)written;
    }
    return CLI_OK;
}

int cli_output_publish(cli_output *output, cli_error *error)
{
    if (*output->temporary && rename(output->temporary, output->target) != 0)
        return cli_output_failure(output, error);
    unfinished = NULL;
    *output->temporary = '\0';
    return CLI_OK;
}

int cli_output_close(cli_output *output, int code, cli_error *error)
{
    /* Some file systems report a full disk only now. */
    if (!code && *output->target && fsync(output->fd) != 0 && errno != EINVAL)
        code = cli_output_failure(output, error);
    if (close(output->fd) != 0 && !code)
        code = cli_output_failure(output, error);
    if (!code)
        code = cli_output_publish(output, error);
    if (code && *output->temporary)
        unlink(output->temporary);
    unfinished = NULL;
    return code;
}
