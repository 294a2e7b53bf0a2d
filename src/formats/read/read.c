#include "read.h"

#include "bytes.h"
#include "channel.h"
#include "coding.h"
#include "formats/codecs.h"
#include "formats/table.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

static int decode(cli_array *array, const cli_bytes *file, const cli_read_options *options,
                  cli_error *error)
{
    if (!file->size)
        return cli_fail(error, CLI_FAILURE, "the file is empty");
    const cli_file_format *format = cli_format_of(file, options);
    if (!format->decode && format->codec) {
        int code = cli_no_codec(error, format->codec);
        return format->remedy ? cli_fail(error, code, "%s, or %s", error->message, format->remedy)
                              : code;
    }
    if (!format->decode)
        return cli_fail(error, CLI_FAILURE, "%s files are not supported: %s", format->name,
                        format->remedy);
    if (options->dataset && !(format->takes & (CLI_TAKES_DATASET | CLI_TAKES_SLICE)))
        return cli_fail(error, CLI_USAGE, "--dataset is for files of several arrays, not %s",
                        format->name);
    if (options->channel != CLI_LUMINANCE && !(format->takes & CLI_TAKES_CHANNEL))
        return cli_fail(error, CLI_USAGE,
                        "--channel is for images, sound and text; a %s array has only axes",
                        format->name);
    if ((options->skip_rows || options->skip_columns) && !(format->takes & CLI_TAKES_SKIPS))
        return cli_fail(error, CLI_USAGE, "--skip-rows and --skip-columns are for text, not %s",
                        format->name);
    int code = format->decode(array, file, options, error);
    if (!array->format)
        array->format = format->name;
    if (!code)
        code = cli_channel_pick(array, options->channel, error);
    if (!code && options->dataset && format->takes & CLI_TAKES_SLICE)
        code = cli_slice_pick(array, options->dataset, format->takes & CLI_TAKES_CHANNEL ? 2 : 1,
                              error);
    array->coding = cli_coding_chosen(array->coding, options);
    return code ? code : cli_coding_apply(array, error);
}

int cli_read(cli_array *array, const char *path, const cli_read_options *options, cli_error *error)
{
    *array = (cli_array){0};
    bool standard_input = strcmp(path, "-") == 0;
    int fd = standard_input ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    cli_bytes file = {0};
    int code = cli_bytes_load(&file, fd, error);
    if (!standard_input && fd >= 0)
        close(fd);
    cli_read_options located = *options;
    located.path = file.mapped && !standard_input ? path : NULL;
    if (!code)
        code = decode(array, &file, &located, error);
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
