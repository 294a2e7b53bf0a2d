/* WAV and FLAC, through libsndfile. Several channels make a first axis. */
#include "formats.h"
#include "signatures.h"
#include "wav.h"

#include <math.h>
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK_FRAMES = 4096 };

typedef struct sound {
    const cli_bytes *file;
    cli_wav_patch patch;
    sf_count_t offset;
    SNDFILE *handle;
    SF_INFO info;
    double *block; /* BLOCK_FRAMES frames, with full scale at 1 */
} sound;

/* A stored sample is what libsndfile gives, times the scale, plus the offset. */
typedef struct sample_form {
    swdft_type type;
    double scale, offset;
} sample_form;

static sf_count_t on_length(void *user)
{
    return (sf_count_t)((sound *)user)->file->size;
}

static sf_count_t on_tell(void *user)
{
    return ((sound *)user)->offset;
}

static sf_count_t on_seek(sf_count_t offset, int whence, void *user)
{
    sf_count_t base = whence == SEEK_CUR ? on_tell(user) : whence == SEEK_END ? on_length(user) : 0;
    if (__builtin_add_overflow(base, offset, &offset) || offset < 0)
        return -1;
    return ((sound *)user)->offset = offset;
}

static sf_count_t on_read(void *to, sf_count_t count, void *user)
{
    sound *reader = user;
    sf_count_t left = on_length(user) - reader->offset;
    if (count > left)
        count = left;
    if (count <= 0)
        return 0;
    memcpy(to, reader->file->data + reader->offset, (size_t)count);
    for (size_t i = 0; i < reader->patch.size; i++) {
        sf_count_t at = (sf_count_t)(reader->patch.at + i) - reader->offset;
        if (at >= 0 && at < count)
            ((unsigned char *)to)[at] = reader->patch.bytes[i];
    }
    reader->offset += count;
    return count;
}

static sample_form form_of(int format)
{
    switch (format & SF_FORMAT_SUBMASK) {
    case SF_FORMAT_PCM_U8:
        return (sample_form){SWDFT_UINT8, 0x1p7, 0x1p7};
    case SF_FORMAT_PCM_S8:
        return (sample_form){SWDFT_INT8, 0x1p7, 0};
    case SF_FORMAT_PCM_24:
        return (sample_form){SWDFT_INT32, 0x1p23, 0};
    case SF_FORMAT_PCM_32:
        return (sample_form){SWDFT_INT32, 0x1p31, 0};
    case SF_FORMAT_PCM_16:
    case SF_FORMAT_ULAW:
    case SF_FORMAT_ALAW:
    case SF_FORMAT_IMA_ADPCM:
    case SF_FORMAT_MS_ADPCM:
    case SF_FORMAT_GSM610:
    case SF_FORMAT_G721_32:
        return (sample_form){SWDFT_INT16, 0x1p15, 0};
    case SF_FORMAT_DOUBLE:
        return (sample_form){SWDFT_FLOAT64, 1, 0};
    default:
        return (sample_form){SWDFT_FLOAT32, 1, 0};
    }
}

static void store(cli_array *array, size_t index, double value)
{
    if (array->type == SWDFT_UINT8)
        ((uint8_t *)array->data)[index] = (uint8_t)value;
    else if (array->type == SWDFT_INT8)
        ((int8_t *)array->data)[index] = (int8_t)value;
    else if (array->type == SWDFT_INT16)
        ((int16_t *)array->data)[index] = (int16_t)value;
    else if (array->type == SWDFT_INT32)
        ((int32_t *)array->data)[index] = (int32_t)value;
    else if (array->type == SWDFT_FLOAT32)
        ((float *)array->data)[index] = (float)value;
    else
        ((double *)array->data)[index] = value;
}

static int library_failure(SNDFILE *handle, cli_error *error)
{
    return cli_fail(error, CLI_FAILURE, "truncated, damaged or not supported: %s",
                    sf_strerror(handle));
}

static int open_sound(sound *reader, cli_error *error)
{
    SF_VIRTUAL_IO io = {
        .get_filelen = on_length, .seek = on_seek, .read = on_read, .tell = on_tell};
    reader->offset = 0;
    reader->info = (SF_INFO){0};
    reader->handle = sf_open_virtual(&io, SFM_READ, &reader->info, reader);
    return reader->handle ? CLI_OK : library_failure(NULL, error);
}

/* A FLAC stream need not state its length. Nor is a stated one believed that would need more than
 * the greatest block, 65535 frames, from every 8 bytes. */
static int count_frames(sound *reader, size_t *frames, cli_error *error)
{
    if (reader->info.frames != SF_COUNT_MAX) {
        *frames = (size_t)reader->info.frames;
        if ((double)reader->info.frames > 8192 * (double)reader->file->size)
            return cli_fail(error, CLI_FAILURE, "truncated: %zu bytes cannot hold %zu samples",
                            reader->file->size, *frames);
        return CLI_OK;
    }
    *frames = 0;
    for (sf_count_t got = 1; got > 0; *frames += (size_t)got) {
        got = sf_readf_double(reader->handle, reader->block, BLOCK_FRAMES);
        if (sf_error(reader->handle))
            return library_failure(reader->handle, error);
    }
    sf_close(reader->handle);
    return open_sound(reader, error);
}

static int read_sound(sound *reader, cli_array *array, int channel, cli_error *error)
{
    size_t channels = (size_t)reader->info.channels, frames;
    if (channel == CLI_PALETTE_INDEX)
        return cli_fail(error, CLI_USAGE, "--channel index needs a palette, and a sound has none");
    if (channel >= reader->info.channels)
        return cli_fail(error, CLI_USAGE,
                        "there is no channel %d: the sound has %zu, counted from 0", channel,
                        channels);
    reader->block = calloc(channels, BLOCK_FRAMES * sizeof *reader->block);
    if (!reader->block)
        return cli_fail(error, CLI_FAILURE, "out of memory");
    if (count_frames(reader, &frames, error))
        return CLI_FAILURE;

    size_t first = channel < 0 ? 0 : (size_t)channel, kept = channel < 0 ? channels : 1;
    sample_form form = form_of(reader->info.format);
    if (kept > 1)
        cli_array_add_axis(array, 'c', kept, (cli_spacing){0});
    cli_array_add_axis(array, 't', frames, cli_spacing_of(1.0 / reader->info.samplerate, "s"));
    array->sound = true;
    array->pcm = (cli_pcm){form.scale > 1 ? (unsigned)ilogb(form.scale) + 1 : 0, form.offset};
    array->type = form.type;
    if (cli_array_allocate_large(array, error))
        return CLI_FAILURE;
    for (size_t done = 0; done < frames; done += BLOCK_FRAMES) {
        size_t count = frames - done < BLOCK_FRAMES ? frames - done : BLOCK_FRAMES;
        sf_count_t got = sf_readf_double(reader->handle, reader->block, (sf_count_t)count);
        if (sf_error(reader->handle))
            return library_failure(reader->handle, error);
        if (got != (sf_count_t)count)
            return cli_fail(error, CLI_FAILURE, "truncated or damaged after %zu of %zu samples",
                            done + (size_t)got, frames);
        for (size_t c = 0; c < kept; c++)
            for (size_t i = 0; i < count; i++)
                store(array, c * frames + done + i,
                      reader->block[i * channels + first + c] * form.scale + form.offset);
    }
    return CLI_OK;
}

int cli_decode_sound(cli_array *array, const cli_bytes *file, const cli_read_options *options,
                     cli_error *error)
{
    sound reader = {.file = file};
    if ((cli_is_wav(file) && cli_wav_check_length(file, &reader.patch, &array->warning, error)) ||
        open_sound(&reader, error))
        return CLI_FAILURE;
    int code = read_sound(&reader, array, options->channel, error);
    if (reader.handle)
        sf_close(reader.handle);
    free(reader.block);
    return code;
}
