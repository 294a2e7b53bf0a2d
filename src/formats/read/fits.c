/* FITS images, plain or tile-compressed, through cfitsio. It gets the file's bytes and never its
 * name, which it would parse for URLs, extensions and filters. */
#include "fits_spacing.h"
#include "formats.h"
#include "isolated.h"

#include <fitsio.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { CARD = 80, RECORD = 2880, MOST_FITS_AXES = 99 };

#define UNTILE "save it as a plain image, as with astropy's fits.writeto(NEW, fits.getdata(FILE))"

/* The header and data units that hold an image. Units count from 0, as in astropy and ds9. */
typedef struct image_list {
    size_t count;
    int chosen; /* -1 if none is the one asked for */
    cli_words names;
    bool damaged; /* something follows the last unit that can be read */
} image_list;

/* How samples are fetched. FITS has no int8 or wider unsigned integers, but shifts the others. */
typedef struct sample_form {
    int bitpix, datatype;
    swdft_type type;
    double shift;
} sample_form;

static const sample_form forms[] = {
    {BYTE_IMG, TSBYTE, SWDFT_INT8, -0x1p7},         {BYTE_IMG, TBYTE, SWDFT_UINT8, 0},
    {SHORT_IMG, TUSHORT, SWDFT_UINT16, 0x1p15},     {SHORT_IMG, TSHORT, SWDFT_INT16, 0},
    {LONG_IMG, TUINT, SWDFT_UINT32, 0x1p31},        {LONG_IMG, TINT, SWDFT_INT32, 0},
    {LONGLONG_IMG, TDOUBLE, SWDFT_FLOAT64, 0x1p63}, {LONGLONG_IMG, TDOUBLE, SWDFT_FLOAT64, 0},
    {FLOAT_IMG, TFLOAT, SWDFT_FLOAT32, 0},          {DOUBLE_IMG, TDOUBLE, SWDFT_FLOAT64, 0},
};

static int library_failure(int status, cli_error *error)
{
    char cause[FLEN_STATUS];
    fits_get_errstatus(status, cause);
    return cli_fail(error, CLI_FAILURE, "truncated, damaged or not supported: %s", cause);
}

/* The rank is 0 if the current unit holds no image, and may exceed what the shape has room for. */
static size_t read_shape(fitsfile *fits, size_t *shape, int *bitpix)
{
    int status = 0, type, rank;
    LONGLONG lengths[MOST_FITS_AXES];
    if (fits_get_hdu_type(fits, &type, &status) || type != IMAGE_HDU ||
        fits_get_img_paramll(fits, MOST_FITS_AXES, bitpix, &rank, lengths, &status) ||
        rank > MOST_FITS_AXES)
        return 0;
    for (int axis = 0; axis < rank; axis++) {
        if (lengths[rank - 1 - axis] < 1)
            return 0;
        if (axis < SWDFT_MAX_RANK)
            shape[axis] = (size_t)lengths[rank - 1 - axis];
    }
    return (size_t)rank;
}

static image_list list_images(fitsfile *fits, const char *wanted, size_t file_size)
{
    image_list list = {.chosen = -1};
    int status = 0, bitpix;
    LONGLONG start, data, end = 0;
    for (int unit = 0; !fits_movabs_hdu(fits, unit + 1, NULL, &status); unit++) {
        LONGLONG previous_end = end;
        if (fits_get_hduaddrll(fits, &start, &data, &end, &status) || end <= previous_end)
            break;
        size_t shape[SWDFT_MAX_RANK], rank = read_shape(fits, shape, &bitpix);
        if (!rank)
            continue;
        char number[16], name[FLEN_VALUE] = "";
        snprintf(number, sizeof number, "%d", unit);
        fits_read_key(fits, TSTRING, "EXTNAME", name, NULL, &(int){0});
        if (list.chosen < 0 &&
            (!wanted || strcmp(wanted, number) == 0 || (*name && strcasecmp(wanted, name) == 0)))
            list.chosen = unit;
        cli_words_add(&list.names, "%s%s%s%s (%s)", list.count++ ? ", " : "", number,
                      *name ? " " : "", name,
                      cli_shape_words(rank < SWDFT_MAX_RANK ? rank : SWDFT_MAX_RANK, shape).text);
    }
    list.damaged = end != (LONGLONG)file_size;
    return list;
}

static int check_length(fitsfile *fits, const cli_array *array, int bitpix, size_t file_size,
                        cli_error *error)
{
    int status = 0;
    LONGLONG start, data, end;
    if (fits_get_hduaddrll(fits, &start, &data, &end, &status))
        return library_failure(status, error);
    double bytes = abs(bitpix) / 8.0, present = (double)file_size - (double)data;
    for (size_t axis = 0; axis < array->rank; axis++)
        bytes *= (double)array->shape[axis];
    if (fits_is_compressed_image(fits, &status)) {
        double row_bytes = 0, rows = 0, heap_bytes = 0;
        cli_fits_number(fits, "NAXIS1", &row_bytes);
        cli_fits_number(fits, "NAXIS2", &rows);
        cli_fits_number(fits, "PCOUNT", &heap_bytes);
        bytes = row_bytes * rows + heap_bytes;
    }
    if (bytes <= present)
        return CLI_OK;
    return cli_fail(error, CLI_FAILURE,
                    "truncated: an array of %s needs %.0f bytes, but the file has %.0f",
                    cli_shape_words(array->rank, array->shape).text, bytes, fmax(present, 0));
}

static int read_image(fitsfile *fits, cli_array *array, size_t file_size, cli_error *error)
{
    int bitpix = 0, status = 0;
    size_t rank = read_shape(fits, array->shape, &bitpix);
    if (rank < 1 || rank > SWDFT_MAX_RANK)
        return cli_fail(error, CLI_FAILURE, "the array has %zu axes; 1 to %d are supported", rank,
                        SWDFT_MAX_RANK);
    array->rank = rank;
    if (check_length(fits, array, bitpix, file_size, error))
        return CLI_FAILURE;

    cli_fits_read_spacing(fits, array);
    double scale = 1, zero = 0, blank;
    cli_fits_number(fits, "BSCALE", &scale);
    cli_fits_number(fits, "BZERO", &zero);
    const sample_form *form = forms, *end = forms + sizeof forms / sizeof *forms;
    while (form < end &&
           (form->bitpix != bitpix || (form->shift != 0 && (scale != 1 || zero != form->shift))))
        form++;
    if (form == end)
        return cli_fail(error, CLI_FAILURE, "the header is damaged: BITPIX is %d", bitpix);
    array->coding = (cli_coding){
        .scaled = scale != 1 || zero != form->shift, .scale = scale, .offset = zero - form->shift};
    bool compressed = fits_is_compressed_image(fits, &status);
    /* cfitsio gives zeros for them, and no error. */
    if (compressed && bitpix == LONGLONG_IMG)
        return cli_fail(error, CLI_FAILURE,
                        "compressed tiles of 64-bit integers are not supported: " UNTILE);
    if (bitpix > 0 && (cli_fits_number(fits, "BLANK", &blank) ||
                       (compressed && cli_fits_number(fits, "ZBLANK", &blank))))
        array->coding.nodata[array->coding.nodata_count++] = blank + form->shift;

    array->type = form->type;
    if (cli_array_allocate_large(array, error))
        return CLI_FAILURE;
    /* Compression codes NaN as an integer. Elsewhere a null value would also replace infinities. */
    float single_nan = NAN;
    double double_nan = NAN;
    void *null = bitpix == FLOAT_IMG ? (void *)&single_nan : &double_nan;
    fits_set_bscale(fits, 1, form->shift, &status);
    fits_read_img(fits, form->datatype, 1, (LONGLONG)cli_array_count(array),
                  compressed && bitpix < 0 ? null : NULL, array->data, &(int){0}, &status);
    return status ? library_failure(status, error) : CLI_OK;
}

static int read_chosen(fitsfile *fits, cli_array *array, const char *wanted, size_t file_size,
                       size_t padded_size, cli_error *error)
{
    image_list list = list_images(fits, wanted, padded_size);
    if (!list.count)
        return cli_fail(error, CLI_FAILURE, "%s",
                        list.damaged ? "truncated or damaged before its first image"
                                     : "it holds no image, and FITS tables are not supported: "
                                       "save the column as .npy or CSV, as with astropy's "
                                       "np.save('column.npy', fits.getdata(FILE)[COLUMN])");
    if (list.chosen < 0)
        return cli_fail(error, CLI_USAGE, "there is no image '%s': --dataset takes one of %s",
                        wanted, list.names.text);
    int status = 0;
    if (fits_movabs_hdu(fits, list.chosen + 1, NULL, &status))
        return library_failure(status, error);
    if (!wanted && list.count > 1)
        cli_words_add(&array->warning,
                      "only the first of %zu images was read: --dataset takes one of %s",
                      list.count, list.names.text);
    else if (list.damaged)
        cli_words_add(&array->warning, "what follows the image is truncated or damaged");
    return read_image(fits, array, file_size, error);
}

static int decode(cli_array *array, const cli_bytes *file, const cli_read_options *options,
                  cli_error *error)
{
    /* cfitsio reads whole records, and some writers do not fill the last. */
    size_t size = (file->size + RECORD - 1) / RECORD * RECORD;
    void *bytes = file->data, *padded = NULL;
    if (size != file->size && size <= cli_memory_limit() && (padded = calloc(size, 1)))
        bytes = memcpy(padded, file->data, file->size);
    else
        size = file->size;
    size_t opened_size = size;
    fitsfile *fits = NULL;
    int status = 0;
    int code = fits_open_memfile(&fits, "input", READONLY, &bytes, &opened_size, 0, NULL, &status)
                   ? library_failure(status, error)
                   : read_chosen(fits, array, options->dataset, file->size, size, error);
    if (fits)
        fits_close_file(fits, &(int){0});
    free(padded);
    return code;
}

/* Whether some card starts with the key and has the value, which may be empty. */
static bool has_card(const cli_bytes *file, const char *key, const char *value)
{
    for (size_t at = 0; at + CARD <= file->size; at += CARD)
        if (memcmp(file->data + at, key, strlen(key)) == 0 &&
            (!*value || memmem(file->data + at, CARD, value, strlen(value))))
            return true;
    return false;
}

int cli_decode_fits(cli_array *array, const cli_bytes *file, const cli_read_options *options,
                    cli_error *error)
{
    if (!has_card(file, "ZIMAGE", ""))
        return decode(array, file, options, error);
    /* cfitsio 4.2 reads out of bounds when a compressed tile or its header is damaged. */
    int code = cli_decode_isolated(decode, array, file, options, error);
    if (code == CLI_FAILURE && has_card(file, "ZCMPTYPE", "'NOCOMPRESS"))
        return cli_fail(error, code,
                        "this libcfitsio cannot read its uncompressed tiles (NOCOMPRESS): " UNTILE);
    return code;
}
