#include "shared_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../status.h"
#include "together.h"

/* MPI counts are ints. */
enum { WRITE_BYTES = 1 << 30 };

/* Open MPI builds the names of its lock files, which are the path and a suffix, in 256 bytes. */
enum { LONGEST_PATH = 200 };

/* Linux's own flag, which opens a folder without the right to list it. */
#ifndef O_PATH
#define O_PATH O_RDONLY
#endif

static int check_io(const shared_file *file, swdft_status status, cli_error *error)
{
    return status ? cli_fail(error, CLI_FAILURE, "%s: %s", file->name, swdft_mpi_last_error())
                  : CLI_OK;
}

/* ROMIO takes what precedes a colon for the name of a file system, and a long path overruns a
 * buffer of Open MPI's. This replaces such an absolute path by one through the open folder. */
static int make_path_plain(shared_file *file, char path[PATH_MAX], cli_error *error)
{
    if (strlen(path) <= LONGEST_PATH && !strchr(path, ':'))
        return CLI_OK;
    char *slash = strrchr(path, '/');
    *slash = '\0';
    file->folder = open(path, O_PATH | O_DIRECTORY | O_CLOEXEC);
    char plain[LONGEST_PATH];
    snprintf(plain, sizeof plain, "/proc/self/fd/%d/%s", file->folder, slash + 1);
    if (file->folder < 0 || access(plain, W_OK))
        return cli_fail(error, CLI_FAILURE,
                        "%s: MPI-IO needs a shorter path without a colon, and /proc gives none: %s",
                        file->name, strerror(errno));
    snprintf(path, PATH_MAX, "%s", plain);
    return CLI_OK;
}

/* Collective. */
static int finish(shared_file *file, int code, cli_error *error)
{
    if (file->folder >= 0)
        close(file->folder);
    return together(is_first_rank() ? cli_output_close(&file->output, code, error) : code, error);
}

int shared_file_open(shared_file *file, const char *path, size_t bytes, cli_error *error)
{
    file->name = path;
    file->folder = -1;
    int code = is_first_rank() ? cli_output_open(&file->output, path, bytes, error) : CLI_OK;
    code = together(code, error);
    if (code)
        return code;

    char temporary[PATH_MAX] = "";
    if (is_first_rank() && !file->output.temporary[0])
        code = cli_fail(error, CLI_USAGE, "%s: MPI-IO needs a regular file", path);
    else if (is_first_rank() && !realpath(file->output.temporary, temporary))
        code = cli_fail(error, CLI_FAILURE, "%s: %s", path, strerror(errno));
    MPI_Bcast(temporary, sizeof temporary, MPI_CHAR, 0, MPI_COMM_WORLD);
    /* MPI_File_open need not return if it fails on some ranks only. */
    if (temporary[0] && access(temporary, W_OK))
        code =
            cli_fail(error, CLI_FAILURE, "%s: %s; the output's folder must be shared by all ranks",
                     path, strerror(errno));
    if (!code)
        code = make_path_plain(file, temporary, error);
    code = together(code, error);
    if (!code) {
        const swdft_status status = SWDFT_MPI_CALL(MPI_File_open, MPI_COMM_WORLD, temporary,
                                                   MPI_MODE_WRONLY, MPI_INFO_NULL, &file->handle);
        code = together(check_io(file, status, error), error);
    }
    return code ? finish(file, code, error) : CLI_OK;
}

int shared_file_write(shared_file *file, size_t offset, const void *data, size_t bytes,
                      cli_error *error)
{
    for (size_t done = 0; done < bytes; done += WRITE_BYTES) {
        const int part = bytes - done < WRITE_BYTES ? (int)(bytes - done) : WRITE_BYTES;
        MPI_Status outcome = {0};
        const swdft_status status =
            SWDFT_MPI_CALL(MPI_File_write_at, file->handle, (MPI_Offset)(offset + done),
                           (const char *)data + done, part, MPI_BYTE, &outcome);
        if (status)
            return check_io(file, status, error);
        /* Open MPI tells of a full disk only by the count. */
        int written = 0;
        MPI_Get_count(&outcome, MPI_BYTE, &written);
        if (written != part)
            return cli_fail(error, CLI_FAILURE,
                            "%s: could not write %d bytes at offset %zu (a full disk or a quota?)",
                            file->name, part, offset + done);
    }
    return CLI_OK;
}

int shared_file_close(shared_file *file, int code, cli_error *error)
{
    code = together(code, error);
    if (!code)
        code = check_io(file, SWDFT_MPI_CALL(MPI_File_sync, file->handle), error);
    const swdft_status closed = SWDFT_MPI_CALL(MPI_File_close, &file->handle);
    if (!code)
        code = check_io(file, closed, error);
    return finish(file, together(code, error), error);
}
