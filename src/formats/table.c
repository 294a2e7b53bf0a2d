#include "table.h"

#include <string.h>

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
#if CLI_HAVE_HDF5
#define MATLAB_DECODER cli_decode_matlab
#else
#define MATLAB_DECODER NULL
#endif
/* netCDF-4 is HDF5, and only what is inside tells them apart. */
#if CLI_HAVE_NETCDF
#define HDF5_DECODER cli_decode_netcdf4_or_hdf5
#elif CLI_HAVE_HDF5
#define HDF5_DECODER cli_decode_hdf5
#else
#define HDF5_DECODER NULL
#endif
#if CLI_HAVE_NETCDF
#define NETCDF_DECODER cli_decode_netcdf
#else
#define NETCDF_DECODER NULL
#endif
#if CLI_HAVE_SNDFILE
#define SOUND_DECODER cli_decode_sound
#else
#define SOUND_DECODER NULL
#endif
#if CLI_HAVE_CFITSIO
#define FITS_DECODER cli_decode_fits
#else
#define FITS_DECODER NULL
#endif

#define MAGIC(text) .magic = (text), .magic_length = sizeof(text) - 1
#define IMAGE(decoder, option) .decode = (decoder), .codec = (option), .takes = CLI_TAKES_CHANNEL
#define PAGES .decode = TIFF_DECODER, .codec = "tiff", .takes = CLI_TAKES_CHANNEL | CLI_TAKES_SLICE
#define SOUND .decode = SOUND_DECODER, .codec = "sndfile", .takes = CLI_TAKES_CHANNEL
#define ARRAYS(decoder, option) .decode = (decoder), .codec = (option), .takes = CLI_TAKES_DATASET
#define NCCOPY .remedy = CLI_HAVE_HDF5 ? "convert it with nccopy -k nc4" : NULL

/* No content tells it, so only the options choose it. */
static const cli_file_format raw = {"raw", "raw", .decode = cli_decode_raw};

/* The weaker a signature, the later it is tried. */
static const cli_file_format formats[] = {
    {"NumPy", "npy", MAGIC("\x93NUMPY"), .decode = cli_decode_npy, .takes = CLI_TAKES_SLICE},
    {"PNG", "png", MAGIC("\x89PNG"), IMAGE(PNG_DECODER, "png")},
    {"TIFF", "tiff", MAGIC("II*\0"), PAGES},
    {"TIFF", MAGIC("MM\0*"), PAGES},
    {"BigTIFF", MAGIC("II+\0"), PAGES},
    {"BigTIFF", MAGIC("MM\0+"), PAGES},
    {"JPEG", "jpeg", MAGIC("\xff\xd8\xff"), IMAGE(JPEG_DECODER, "jpeg")},
    {"WAV", "wav", MAGIC("R"), .test = cli_is_wav, SOUND},
    {"FLAC", "flac", MAGIC(""), .test = cli_is_flac, SOUND},
    {"FITS", "fits", MAGIC("SIMPLE  ="), ARRAYS(FITS_DECODER, "cfitsio")},
    {"ZIP (.npz, .xlsx)", MAGIC("PK\3\4"),
     .remedy = "unzip an .npz, which holds .npy files; save a spreadsheet as CSV"},
    {"gzip", MAGIC("\x1f\x8b"),
     .remedy = "unpack it with gunzip, or pipe it in: gunzip -c FILE | swdft info -"},
    {"netCDF-3", "netcdf", MAGIC("CDF\1"), ARRAYS(NETCDF_DECODER, "netcdf"), NCCOPY},
    {"netCDF-3", MAGIC("CDF\2"), ARRAYS(NETCDF_DECODER, "netcdf"), NCCOPY},
    {"netCDF-3", MAGIC("CDF\5"), ARRAYS(NETCDF_DECODER, "netcdf"), NCCOPY},
    {"HDF4", MAGIC("\x0e\x03\x13\x01"),
     .remedy = "convert it with h4toh5, or to TIFF with gdal_translate"},
    {"MATLAB 5 to 7", MAGIC("MATLAB 5.0 MAT"),
     .remedy = "save it in MATLAB with -v7.3, or as .npy after scipy.io.loadmat"},
    {"MATLAB 7.3", "mat", MAGIC("MATLAB 7.3 MAT"), ARRAYS(MATLAB_DECODER, "hdf5")},
    {"RIFF (WebP, AVI)", MAGIC("RIFF"),
     .remedy = "convert it to PNG or TIFF, as with ffmpeg -i FILE out%d.png"},
    {"GIF", MAGIC("GIF8"),
     .remedy = "convert it to PNG, as with ImageMagick's convert FILE out.png"},
    {"PDF", MAGIC("%PDF-"), .remedy = "take its images out, as with pdfimages -png FILE out"},
    {"HDF5", CLI_HAVE_HDF5 ? "hdf5" : NULL, MAGIC(""), .test = cli_is_hdf5,
     ARRAYS(HDF5_DECODER, "hdf5")},
    {"BMP", "bmp", MAGIC("BM"), .test = cli_is_bmp, IMAGE(cli_decode_bmp, NULL)},
    {"Netpbm", "pnm", MAGIC("P"), .test = cli_is_pnm, IMAGE(cli_decode_pnm, NULL)},
    {"MRC", "mrc", MAGIC(""), .test = cli_is_mrc, .decode = cli_decode_mrc},
    {"text", "text", MAGIC(""), .decode = cli_decode_text,
     .takes = CLI_TAKES_CHANNEL | CLI_TAKES_SKIPS},
};

static bool matches(const cli_file_format *format, const cli_bytes *file)
{
    return file->size >= format->magic_length &&
           memcmp(file->data, format->magic, format->magic_length) == 0 &&
           (!format->test || format->test(file));
}

const cli_file_format *cli_format_of(const cli_bytes *file, const cli_read_options *options)
{
    if (options->raw_rank)
        return &raw;
    const cli_file_format *format = formats;
    while (!matches(format, file))
        format++;
    return format;
}

cli_words cli_formats_read(void)
{
    cli_words words = {""};
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (formats[i].word && formats[i].decode)
            cli_words_add(&words, " %s", formats[i].word);
    cli_words_add(&words, " %s", raw.word);
    return words;
}

cli_words cli_formats_written(void)
{
    cli_words words = {" npy text"};
    cli_words_add(&words, "%s%s%s", CLI_HAVE_PNG ? " png" : "", CLI_HAVE_TIFF ? " tiff" : "",
                  CLI_HAVE_SNDFILE ? " wav" : "");
    return words;
}
