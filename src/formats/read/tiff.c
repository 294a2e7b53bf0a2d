/* A TIFF's planes become an array of channel, time, z, y and x, without the axes that it lacks. */
#include "formats.h"
#include "formats/tiff/calibration.h"
#include "formats/tiff/geotiff.h"
#include "formats/tiff/mask.h"
#include "formats/tiff/messages.h"
#include "formats/tiff/nodata.h"
#include "formats/tiff/plane.h"
#include "formats/tiff/scale.h"
#include "formats/tiff/source.h"
#include "formats/tiff/survey.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct tiff_reader {
    const cli_read_options *options;
    cli_tiff_source source;
    TIFF *tiff;
    cli_tiff_survey survey;
    cli_tiff_plane_reader planes;
    size_t first_channel, channels; /* the stack's that are read */
    size_t bands;                   /* that each of them adds to the channel axis */
    cli_coding nodata;              /* of the stored samples */
    bool nodata_unread, nodata_varies;
} tiff_reader;

static void warn(cli_array *array, const char *text)
{
    if (*text)
        cli_array_warn(array, "%s", text);
}

/* --channel counts through the samples of each of the stack's channels in turn, as OME does. */
static int choose_channels(tiff_reader *reader, cli_error *error)
{
    const cli_stack *stack = &reader->survey.stack;
    cli_pixels *pixels = &reader->planes.pixels;
    size_t samples = pixels->model == CLI_GREY ? 1 : reader->survey.page.samples;
    reader->channels = stack->shape[CLI_STACK_CHANNEL];
    reader->bands = 1;
    if (pixels->channel >= 0 && reader->channels > 1) {
        size_t channel = (size_t)pixels->channel;
        if (channel / samples >= reader->channels)
            return cli_fail(error, CLI_USAGE,
                            "there is no channel %zu: the stack has %zu, counted from 0", channel,
                            reader->channels * samples);
        reader->first_channel = channel / samples;
        reader->channels = 1;
        pixels->channel = samples > 1 ? (int)(channel % samples) : CLI_LUMINANCE;
    } else if (pixels->channel == CLI_LUMINANCE && pixels->model == CLI_BANDS && stack->named) {
        reader->bands = samples;
        pixels->channel = 0;
    }
    return CLI_OK;
}

static void shape_array(const tiff_reader *reader, cli_array *array)
{
    const cli_stack *stack = &reader->survey.stack;
    const cli_spacing none = {0};
    if (reader->channels > 1 || reader->bands > 1)
        cli_array_add_axis(array, 'c', cli_stack_times(reader->channels, reader->bands), none);
    if (stack->shape[CLI_STACK_TIME] > 1)
        cli_array_add_axis(array, 't', stack->shape[CLI_STACK_TIME], stack->frame);
    if (stack->shape[CLI_STACK_Z] > 1)
        cli_array_add_axis(array, 'z', stack->shape[CLI_STACK_Z], stack->slice);
    cli_array_add_axis(array, 'y', reader->survey.page.height, none);
    cli_array_add_axis(array, 'x', reader->survey.page.width, none);
    cli_tiff_read_spacing(array, reader->tiff, stack);
    if (!stack->named)
        array->axes[0] = '\0';
}

/* A page without the tag goes by those before it. */
static void note_nodata(tiff_reader *reader)
{
    const cli_read_options *options = reader->options;
    double *fill = &reader->planes.blocks.fill, value = 0;
    cli_tiff_nodata tag = cli_tiff_read_nodata(reader->tiff, &value);
    bool wanted = options->nodata_from == CLI_NODATA_FILE;
    reader->nodata_unread |= wanted && tag == CLI_TIFF_NO_NUMBER;
    if (tag == CLI_TIFF_NUMBER) {
        bool same = value == *fill || (isnan(value) && isnan(*fill));
        reader->nodata_varies |= reader->nodata.nodata_count && !same;
        if (wanted && !cli_tiff_code_nodata(&reader->nodata, &reader->survey.page, value))
            reader->nodata_unread = true;
        *fill = value;
    }
    if (options->nodata_from == CLI_NODATA_VALUE)
        *fill = options->nodata;
}

/* Nodata speaks of stored samples, which a palette or the luminance would hide from cli_read. */
static void report_nodata(tiff_reader *reader, cli_array *array)
{
    const cli_pixels *pixels = &reader->planes.pixels;
    bool palette = cli_tiff_has_palette(&reader->survey.page, pixels);
    bool luminance =
        pixels->model == CLI_RGB && pixels->channel == CLI_LUMINANCE && !pixels->keep_channels;
    array->coding.nodata_count = reader->nodata.nodata_count;
    memcpy(array->coding.nodata, reader->nodata.nodata, sizeof array->coding.nodata);
    if (reader->nodata.nodata_count && (palette || luminance)) {
        reader->planes.missing = reader->nodata;
        array->coding.nodata_count = 1;
        array->coding.stand_in = true;
        array->coding.nodata[0] = palette ? CLI_TIFF_MISSING_ENTRY : CLI_TIFF_MISSING_LUMINANCE;
    }
}

static int prepare(tiff_reader *reader, cli_array *array, cli_error *error)
{
    const cli_tiff_page *page = &reader->survey.page;
    cli_pixels *pixels = &reader->planes.pixels;
    reader->planes.blocks = (cli_tiff_blocks){.tiff = reader->tiff, .page = *page};
    int code = cli_tiff_describe_pixels(reader->tiff, page, pixels, error);
    if (code || (code = choose_channels(reader, error)) ||
        (code = cli_geotiff_read(&array->geo, reader->tiff, error)))
        return code;
    note_nodata(reader);
    if (reader->nodata.nodata_count && cli_tiff_has_palette(page, pixels))
        pixels->scalar = cli_scalar_of(SWDFT_UINT32);
    if (pixels->channel == CLI_LUMINANCE && cli_tiff_other_bands(reader->tiff, page, pixels))
        warn(array,
             "its bands beyond red, green and blue are not read: --channel 3 picks the next");
    shape_array(reader, array);
    return cli_pixels_allocate(pixels, array, error);
}

static int read_planes(tiff_reader *reader, cli_array *array, cli_error *error)
{
    const cli_tiff_survey *survey = &reader->survey;
    const cli_stack *stack = &survey->stack;
    size_t plane_values = (size_t)survey->page.width * survey->page.height;
    size_t per_channel = stack->shape[CLI_STACK_TIME] * stack->shape[CLI_STACK_Z];
    size_t begin = reader->first_channel * per_channel, left = reader->channels * per_channel;
    size_t end = begin + left;
    reader->planes.band_step = reader->bands > 1 ? per_channel * plane_values : 0;
    int code = cli_tiff_read_scale(array, &reader->planes, stack, reader->options->unscale, error);
    if (code)
        return code;
    for (size_t i = survey->sliced ? 0 : survey->first; left; i++) {
        if (!survey->sliced && i > survey->first && !TIFFReadDirectory(reader->tiff))
            return cli_tiff_damaged(error);
        if (stack->place[i] < begin || stack->place[i] >= end)
            continue;
        size_t place = stack->place[i] - begin;
        size_t to = place / per_channel * reader->bands * per_channel + place % per_channel;
        uint32_t z = survey->sliced && !survey->slice_bytes ? (uint32_t)i : 0;
        note_nodata(reader);
        report_nodata(reader, array);
        reader->source.shift = i * survey->slice_bytes;
        code = cli_tiff_read_plane(&reader->planes, z, array, to * plane_values, error);
        reader->source.shift = 0;
        if (code)
            return code;
        left--;
    }
    return CLI_OK;
}

static void tell_what_is_left(tiff_reader *reader, cli_array *array)
{
    warn(array, reader->survey.stack.note.text);
    if (reader->nodata_unread)
        warn(array, "its nodata tag cannot be read: give --nodata");
    if (reader->nodata_varies)
        warn(array, "its pages have different nodata values");
    if (reader->planes.blocks.fill_unfit)
        warn(array, "its absent strips or tiles are 0, since no sample can have the nodata value");
    if (cli_tiff_has_subimages(reader->tiff))
        warn(array, "the images in its SubIFDs are not read");
}

int cli_decode_tiff(cli_array *array, const cli_bytes *file, const cli_read_options *options,
                    cli_error *error)
{
    tiff_reader reader = {
        .options = options,
        .source = {.file = file},
        .planes.pixels = {.channel = options->channel, .keep_channels = options->keep_channels}};
    reader.tiff = cli_tiff_open_source(&reader.source);
    if (!reader.tiff)
        return cli_tiff_damaged(error);
    int code = cli_tiff_take_survey(&reader.survey, reader.tiff, file->size, error);
    if (!code)
        code = prepare(&reader, array, error);
    if (!code)
        code = read_planes(&reader, array, error);
    if (!code)
        tell_what_is_left(&reader, array);
    if (!code && options->nodata_from == CLI_NODATA_FILE)
        code = cli_tiff_read_masks(array, reader.tiff, &reader.survey, options, error);
    TIFFClose(reader.tiff);
    cli_tiff_plane_reader_free(&reader.planes);
    free(reader.survey.stack.place);
    return code;
}
