#include "page.h"

cli_tiff_page cli_tiff_prepare_page(TIFF *tiff)
{
    cli_tiff_page page = {.photometric = PHOTOMETRIC_MINISBLACK};
    uint16_t compression = COMPRESSION_NONE, planar = PLANARCONFIG_CONTIG;
    TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &page.width);
    TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &page.height);
    TIFFGetField(tiff, TIFFTAG_PHOTOMETRIC, &page.photometric);
    TIFFGetField(tiff, TIFFTAG_COMPRESSION, &compression);
    TIFFGetField(tiff, TIFFTAG_PLANARCONFIG, &planar);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_BITSPERSAMPLE, &page.bits);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLESPERPIXEL, &page.samples);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLEFORMAT, &page.sample_format);
    if (page.photometric != PHOTOMETRIC_YCBCR)
        return page;
    if (page.samples == 1)
        page.photometric = PHOTOMETRIC_MINISBLACK;
    else if (compression == COMPRESSION_JPEG && planar == PLANARCONFIG_CONTIG &&
             TIFFSetField(tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB))
        page.photometric = PHOTOMETRIC_RGB;
    return page;
}

/* What the only sample beyond the grey or the colours means. */
static uint16_t extra_sample(TIFF *tiff)
{
    uint16_t count = 0, *extras = NULL;
    TIFFGetField(tiff, TIFFTAG_EXTRASAMPLES, &count, &extras);
    return count == 1 ? extras[0] : EXTRASAMPLE_UNSPECIFIED;
}

static cli_colour_model colour_model(TIFF *tiff, const cli_tiff_page *page,
                                     const cli_pixels *pixels)
{
    bool grey_with_alpha = page->samples == 2 && extra_sample(tiff) != EXTRASAMPLE_UNSPECIFIED;
    bool colours = page->photometric == PHOTOMETRIC_RGB || page->photometric == PHOTOMETRIC_YCBCR;
    if (page->photometric == PHOTOMETRIC_PALETTE && page->samples == 1)
        return pixels->channel == CLI_PALETTE_INDEX ? CLI_INDEX : CLI_RGB;
    if (colours && page->samples >= 3 && pixels->scalar.kind != 'c')
        return CLI_RGB;
    return page->samples == 1 || grey_with_alpha ? CLI_GREY : CLI_BANDS;
}

bool cli_tiff_has_palette(const cli_tiff_page *page, const cli_pixels *pixels)
{
    return pixels->model == CLI_RGB && page->samples == 1;
}

size_t cli_tiff_other_bands(TIFF *tiff, const cli_tiff_page *page, const cli_pixels *pixels)
{
    if (pixels->model != CLI_RGB || page->samples <= 3 ||
        extra_sample(tiff) != EXTRASAMPLE_UNSPECIFIED)
        return 0;
    return page->samples - 3U;
}

int cli_tiff_describe_pixels(TIFF *tiff, const cli_tiff_page *page, cli_pixels *pixels,
                             cli_error *error)
{
    static const char kinds[] = {
        [SAMPLEFORMAT_UINT] = 'u',       [SAMPLEFORMAT_INT] = 'i',
        [SAMPLEFORMAT_IEEEFP] = 'f',     [SAMPLEFORMAT_VOID] = 'u',
        [SAMPLEFORMAT_COMPLEXINT] = 'c', [SAMPLEFORMAT_COMPLEXIEEEFP] = 'c'};
    if (page->photometric == PHOTOMETRIC_LOGL || page->photometric == PHOTOMETRIC_LOGLUV)
        return cli_fail(error, CLI_FAILURE, "LogLuv is not supported: save it as RGB");
    cli_scalar *scalar = &pixels->scalar;
    if (page->sample_format < sizeof kinds)
        *scalar = (cli_scalar){kinds[page->sample_format], page->bits / 8U, false};
    /* Floats of twice the size hold the parts exactly. */
    if (page->sample_format == SAMPLEFORMAT_COMPLEXINT)
        scalar->size *= 2;
    if (page->photometric == PHOTOMETRIC_YCBCR &&
        (page->samples != 3 || scalar->kind != 'u' || (page->bits != 8 && page->bits != 16)))
        return cli_fail(error, CLI_FAILURE,
                        "YCbCr must have three unsigned samples of 8 or 16 bits: save it as RGB");
    pixels->model = colour_model(tiff, page, pixels);
    bool palette = cli_tiff_has_palette(page, pixels), unpack = palette || page->bits % 8;
    pixels->channels = palette ? 3 : page->samples;
    pixels->bits = palette ? 16 : page->bits;
    pixels->alpha = pixels->channels == (pixels->model == CLI_RGB ? 4U : 2U) &&
                    extra_sample(tiff) == EXTRASAMPLE_UNASSALPHA;
    bool supported =
        unpack ? scalar->kind == 'u' && page->bits <= 16
               : cli_scalar_supported(*scalar) && scalar->size <= (scalar->kind == 'c' ? 16U : 8U);
    if (!supported)
        return cli_fail(error, CLI_FAILURE,
                        "%u-bit samples of sample format %u are not supported: convert them, as "
                        "with gdal_translate -ot Float64",
                        page->bits, page->sample_format);
    if (unpack)
        *scalar = cli_scalar_of(SWDFT_UINT16);
    return CLI_OK;
}
