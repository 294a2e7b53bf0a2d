/* What libsndfile does not tell of a WAV file: it reads a truncated one as if it were whole. */
#include "wav.h"

#include "header.h"
#include "signatures.h"

#include <ctype.h>
#include <string.h>

enum { FIRST_CHUNK = 12, CHUNK_HEADER = 8 };

bool cli_is_wav(const cli_bytes *file)
{
    return file->size >= FIRST_CHUNK && memcmp(file->data + 8, "WAVE", 4) == 0 &&
           (memcmp(file->data, "RIFF", 4) == 0 || memcmp(file->data, "RIFX", 4) == 0 ||
            memcmp(file->data, "RF64", 4) == 0);
}

/* A writer that cannot seek leaves a length close to the greatest, signed or unsigned. */
static bool is_placeholder(uint64_t length)
{
    return length == UINT32_MAX || (length >= 0x7fff0000 && length <= 0x80000000);
}

/* Lengths that a recorder did not bring up to date leave samples where a chunk should start. */
static void check_rest(const unsigned char *rest, size_t size, cli_words *warning)
{
    if (size > CHUNK_HEADER && !(isprint(rest[1]) && isprint(rest[2]) && isprint(rest[3])) &&
        memcmp(rest, "ID3", 3) != 0)
        cli_words_add(warning, "%zu bytes beyond the sound's stated length were not read", size);
}

static bool starts_with_chunk(const unsigned char *rest, size_t size, bool big_endian)
{
    return size >= CHUNK_HEADER && isprint(rest[0]) && isprint(rest[1]) && isprint(rest[2]) &&
           isprint(rest[3]) && cli_unsigned_at(rest + 4, 4, big_endian) <= size - CHUNK_HEADER;
}

static int patch_length(cli_wav_patch *patch, uint64_t length, bool big_endian, cli_words *warning,
                        cli_error *error)
{
    if (patch->size == 4 && length > UINT32_MAX)
        return cli_fail(error, CLI_FAILURE,
                        "its header states no length, and a WAV ends at 4 GiB: convert it, as with "
                        "sox --ignore-length FILE out.flac");
    for (size_t i = 0; i < patch->size; i++)
        patch->bytes[big_endian ? patch->size - 1 - i : i] = (unsigned char)(length >> 8 * i);
    cli_words_add(warning, "its header states no length, so it is read to the end of the file");
    return CLI_OK;
}

int cli_wav_check_length(const cli_bytes *file, cli_wav_patch *patch, cli_words *warning,
                         cli_error *error)
{
    bool big_endian = file->data[3] == 'X';
    uint64_t long_length = 0;
    size_t long_length_at = 0;
    for (size_t at = FIRST_CHUNK; at < file->size;) {
        if (file->size - at < CHUNK_HEADER)
            return cli_fail(error, CLI_FAILURE, "truncated inside the header");
        const unsigned char *chunk = file->data + at;
        uint64_t length = cli_unsigned_at(chunk + 4, 4, big_endian);
        size_t left = file->size - at - CHUNK_HEADER;
        if (memcmp(chunk, "data", 4) == 0) {
            bool is_long = is_placeholder(length) && long_length_at;
            if (!(is_long ? long_length : length) && left &&
                !starts_with_chunk(chunk + CHUNK_HEADER, left, big_endian)) {
                *patch = (cli_wav_patch){.at = is_long ? long_length_at : at + 4,
                                         .size = is_long ? 8 : 4};
                return patch_length(patch, left, big_endian, warning, error);
            }
            if (is_long)
                length = long_length;
            else if (is_placeholder(length) && length > left)
                length = left;
            if (length > left)
                return cli_fail(error, CLI_FAILURE,
                                "truncated: the sound needs %ju bytes, but the file has %zu",
                                (uintmax_t)length, left);
            check_rest(chunk + CHUNK_HEADER + length, left - (size_t)length, warning);
            return CLI_OK;
        }
        if (length > left)
            break;
        if (memcmp(chunk, "ds64", 4) == 0 && length >= 16) {
            long_length_at = at + CHUNK_HEADER + 8;
            long_length = cli_unsigned_at(file->data + long_length_at, 8, false);
        }
        at += CHUNK_HEADER + (size_t)(length + length % 2);
    }
    return CLI_OK; /* libsndfile finds the samples among irregular chunks, or says why not */
}
