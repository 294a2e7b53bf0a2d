#include "scratch.h"

#include "words.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/statvfs.h>
#include <unistd.h>

/* Both of these return 0 or an errno value. */
static int reserve(int fd, size_t bytes)
{
#if CLI_HAVE_FALLOCATE
    return posix_fallocate(fd, 0, (off_t)bytes);
#else
    static const char zeros[1 << 16];
    while (bytes) {
        ssize_t written = write(fd, zeros, bytes < sizeof zeros ? bytes : sizeof zeros);
        if (written >= 0)
            bytes -= (size_t)written;
        else if (errno != EINTR)
            return errno;
    }
    return 0;
#endif
}

static int map_new_file(void **data, const char *folder, size_t bytes)
{
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s/swdft-XXXXXX", folder) >= (int)sizeof path)
        return ENAMETOOLONG;
    int fd = mkstemp(path);
    if (fd < 0)
        return errno;
    unlink(path);
    /* Reserved now, since a store to a mapping of a full disk ends the process. */
    int cause = reserve(fd, bytes);
    if (!cause) {
        *data = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
        cause = *data == MAP_FAILED ? errno : 0;
    }
    close(fd);
    return cause;
}

int cli_scratch_map(void **data, double bytes, cli_error *error)
{
    const char *folder = getenv("TMPDIR");
    if (!folder || !*folder)
        folder = "/var/tmp"; /* /tmp is often memory */
    struct statvfs disk;
    int cause = statvfs(folder, &disk) == 0 ? 0 : errno;
    if (!cause) {
        double room = (double)disk.f_bavail * (double)disk.f_frsize / 2;
        if (bytes > room || bytes >= (double)PTRDIFF_MAX)
            return cli_fail(error, CLI_FAILURE,
                            "a scratch file in %s may take %s (TMPDIR chooses the folder)", folder,
                            cli_bytes_words(room).text);
        cause = map_new_file(data, folder, (size_t)bytes);
    }
    return cause ? cli_fail(error, CLI_FAILURE,
                            "no scratch file can be made in %s: %s (TMPDIR chooses the folder)",
                            folder, strerror(cause))
                 : CLI_OK;
}
