#include "read.h"

#include "codecs.h"
#include "formats.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#if CLI_HAVE_PNG
#define PNG_DECODER cli_decode_png
#else
#define PNG_DECODER NULL
#endif
#if CLI_HAVE_TIFF
#define TIFF_DECODER cli_decode_tiff
#else
#define TIFF_DECODER NULL
#endif
#if CLI_HAVE_JPEG
#define JPEG_DECODER cli_decode_jpeg
#else
#define JPEG_DECODER NULL
#endif

typedef struct file_format {
    const char *magic;
    size_t magic_length;
    const char *name;
    cli_decoder *decode;
    const char *codec; /* the build option that brings the decoder */
} file_format;

#define MAGIC(text) text, sizeof(text) - 1

/* Those with neither decoder nor codec are here to be refused by name. */
static const file_format formats[] = {
    {MAGIC("\x93NUMPY"), "NumPy", cli_decode_npy, NULL},
    {MAGIC("\x89PNG"), "PNG", PNG_DECODER, "png"},
    {MAGIC("II*\0"), "TIFF", TIFF_DECODER, "tiff"},
    {MAGIC("MM\0*"), "TIFF", TIFF_DECODER, "tiff"},
    {MAGIC("II+\0"), "BigTIFF", TIFF_DECODER, "tiff"},
    {MAGIC("MM\0+"), "BigTIFF", TIFF_DECODER, "tiff"},
    {MAGIC("\xff\xd8\xff"), "JPEG", JPEG_DECODER, "jpeg"},
    {MAGIC("PK\3\4"), "ZIP (.npz, .xlsx)", NULL, NULL},
    {MAGIC("\x1f\x8b"), "gzip", NULL, NULL},
    {MAGIC("\x89HDF"), "HDF5", NULL, NULL},
    {MAGIC("MATLAB 5.0 MAT"), "MATLAB", NULL, NULL},
    {MAGIC("MATLAB 7.3 MAT"), "MATLAB", NULL, NULL},
    {MAGIC("SIMPLE  ="), "FITS", NULL, NULL},
    {MAGIC("RIFF"), "RIFF (WAV, WebP, AVI)", NULL, NULL},
    {MAGIC("GIF8"), "GIF", NULL, NULL},
    {MAGIC("%PDF-"), "PDF", NULL, NULL},
    {MAGIC(""), "text", cli_decode_text, NULL},
};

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

static int load(cli_bytes *file, int fd, cli_error *error)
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

static int decode(cli_array *array, const cli_bytes *file, const cli_read_options *options,
                  cli_error *error)
{
    if (!file->size)
        return cli_fail(error, CLI_FAILURE, "the file is empty");
    const file_format *format = formats;
    while (file->size < format->magic_length ||
           memcmp(file->data, format->magic, format->magic_length) != 0)
        format++;
    if (!format->decode && format->codec)
        return cli_no_codec(error, format->codec);
    if (!format->decode)
        return cli_fail(error, CLI_FAILURE,
                        "%s files are not supported: convert it to .npy, PNG, TIFF, JPEG or text",
                        format->name);
    if (format->decode != cli_decode_text && (options->skip_rows || options->skip_columns))
        return cli_fail(error, CLI_USAGE, "--skip-rows and --skip-columns are for text, not %s",
                        format->name);
    int code = format->decode(array, file, options, error);
    array->format = format->name;
    return code;
}

int cli_read(cli_array *array, const char *path, const cli_read_options *options, cli_error *error)
{
    *array = (cli_array){0};
    bool standard_input = strcmp(path, "-") == 0;
    int fd = standard_input ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    cli_bytes file = {0};
    int code = load(&file, fd, error);
    if (!standard_input && fd >= 0)
        close(fd);
    if (!code)
        code = decode(array, &file, options, error);
    if (array->storage.data)
        cli_bytes_free(&file);
    else
        array->storage = file;
    if (!code)
        return CLI_OK;
    cli_array_free(array);
    return cli_fail(error, code, "%s: %s", standard_input ? "standard input" : path,
                    error->message);
}
