#include "bytes.h"

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

static int system_failure(cli_error *error)
{
    return cli_fail(error, CLI_FAILURE, "%s", strerror(errno));
}

static int read_to_end(cli_bytes *file, int fd, cli_error *error)
{
    for (size_t capacity = 0;;) {
        if (file->size == capacity) {
            capacity += capacity / 2 + 65536;
            if (cli_check_memory((double)capacity, error))
                return CLI_FAILURE;
            unsigned char *grown = realloc(file->data, capacity);
            if (!grown)
                return system_failure(error);
            file->data = grown;
        }
        ssize_t got = read(fd, file->data + file->size, capacity - file->size);
        if (got == 0)
            return CLI_OK;
        if (got > 0)
            file->size += (size_t)got;
        else if (errno != EINTR)
            return system_failure(error);
    }
}

int cli_bytes_load(cli_bytes *file, int fd, cli_error *error)
{
    struct stat status;
    if (fd < 0 || fstat(fd, &status) != 0)
        return system_failure(error);
    /* A device such as /dev/zero may never end. */
    if (S_ISCHR(status.st_mode) && !isatty(fd))
        return cli_fail(error, CLI_FAILURE, "is a device, not a file");
    if (S_ISREG(status.st_mode) && (uintmax_t)status.st_size <= PTRDIFF_MAX &&
        lseek(fd, 0, SEEK_CUR) == 0) {
        void *data = mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, fd, 0);
        if (data != MAP_FAILED) {
            *file = (cli_bytes){data, (size_t)status.st_size, true};
            return CLI_OK;
        }
    }
    return read_to_end(file, fd, error);
}
