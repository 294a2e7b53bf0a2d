/* MRC2014, and the older MRC and CCP4 maps: a header of 256 words in either byte order, an extended
 * header, and then sections of rows. */
#include "formats.h"
#include "header.h"
#include "signatures.h"

#include <math.h>
#include <string.h>

/* Positions in the header, in words of four bytes. */
enum {
    COLUMNS = 0,
    ROWS = 1,
    SECTIONS = 2,
    MODE = 3,
    INTERVALS = 7, /* that the cell is cut into along x, then y and z */
    SECTIONS_IN_VOLUME = 9,
    CELL_LENGTHS = 10, /* in angstroms, along x, y and z */
    CELL_ANGLES = 13,
    COLUMN_AXIS = 16, /* then those of the rows and the sections: 1 is x, 2 is y, 3 is z */
    LEAST_VALUE = 19,
    GREATEST_VALUE = 20,
    SPACE_GROUP = 22,
    EXTENSION_BYTES = 23,
    VERSION = 27,
    IMOD_STAMP = 38,
    IMOD_FLAGS = 39,
    MAP_STAMP = 52,
    MACHINE_STAMP = 53,
    HEADER_WORDS = 256
};
enum { BYTES = 0, COMPLEX_INTEGERS = 3, NIBBLES = 101, GREATEST_MODE = 255 };

typedef struct mrc_header {
    const unsigned char *bytes;
    bool big_endian;
} mrc_header;

static int32_t word(mrc_header header, size_t index)
{
    return (int32_t)cli_unsigned_at(header.bytes + 4 * index, 4, header.big_endian);
}

static cli_scalar scalar_in(mrc_header header, char kind, unsigned size)
{
    return (cli_scalar){kind, size, header.big_endian != CLI_BIG_ENDIAN};
}

static double real_word(mrc_header header, size_t index)
{
    return cli_scalar_value(scalar_in(header, 'f', 4), header.bytes + 4 * index);
}

static bool has_axes(mrc_header header)
{
    unsigned seen = 0;
    for (size_t i = 0; i < 3; i++) {
        int32_t axis = word(header, COLUMN_AXIS + i);
        seen |= axis >= 1 && axis <= 3 ? 1U << axis : 1;
    }
    return seen == 14;
}

static bool has_mode(mrc_header header)
{
    return (uint32_t)word(header, MODE) <= GREATEST_MODE;
}

/* The machine stamp is often absent or wrong, so it decides only when nothing else does. */
static mrc_header header_of(const cli_bytes *file)
{
    mrc_header little = {file->data, false}, big = {file->data, true};
    if (has_mode(little) != has_mode(big))
        return has_mode(big) ? big : little;
    if (has_axes(little) != has_axes(big))
        return has_axes(big) ? big : little;
    return file->data[4 * MACHINE_STAMP] == 0x11 ? big : little;
}

bool cli_is_mrc(const cli_bytes *file)
{
    if (file->size < (size_t)4 * (MACHINE_STAMP + 1))
        return false;
    mrc_header header = header_of(file);
    return has_mode(header) &&
           (has_axes(header) || memcmp(file->data + 4 * MAP_STAMP, "MAP", 3) == 0);
}

static bool is_from_imod(mrc_header header)
{
    return word(header, IMOD_STAMP) == 1146047817;
}

/* IMOD marks bytes that hold two pixels each. Its count of columns is then one of bytes. */
static bool has_packed_bytes(mrc_header header)
{
    return word(header, MODE) == BYTES && is_from_imod(header) && word(header, IMOD_FLAGS) & 16;
}

/* MRC2014 made bytes signed. IMOD has a flag, and other old files tell only by their range. */
static bool has_signed_bytes(mrc_header header)
{
    if (is_from_imod(header))
        return word(header, IMOD_FLAGS) & 1;
    return word(header, VERSION) / 10 == 2014 ||
           !(real_word(header, LEAST_VALUE) >= 0 && real_word(header, GREATEST_VALUE) > INT8_MAX);
}

/* Of size 0 for an unknown mode. */
static cli_scalar scalar_of(mrc_header header)
{
    switch (word(header, MODE)) {
    case BYTES:
        return scalar_in(header, has_signed_bytes(header) ? 'i' : 'u', 1);
    case 1:
    case COMPLEX_INTEGERS:
        return scalar_in(header, 'i', 2);
    case 2:
        return scalar_in(header, 'f', 4);
    case 4:
        return scalar_in(header, 'c', 8);
    case 6:
        return scalar_in(header, 'u', 2);
    case 12:
        return scalar_in(header, 'f', 2);
    case NIBBLES:
        return scalar_in(header, 'u', 1);
    default:
        return (cli_scalar){0};
    }
}

/* `index` is COLUMNS, ROWS or SECTIONS. */
static void add_axis(cli_array *array, mrc_header header, size_t index, int32_t length)
{
    size_t axis = has_axes(header) ? (size_t)word(header, COLUMN_AXIS + index) - 1 : index;
    double step = real_word(header, CELL_LENGTHS + axis) / word(header, INTERVALS + axis);
    cli_array_add_axis(array, "xyz"[axis], (size_t)length, cli_spacing_of(step, "angstrom"));
}

/* Space group 0 marks images, and 401 to 630 a stack of volumes. */
static void set_shape(cli_array *array, mrc_header header)
{
    int32_t group = word(header, SPACE_GROUP), sections = word(header, SECTIONS);
    int32_t depth = word(header, SECTIONS_IN_VOLUME);
    if (group >= 401 && group <= 630 && depth > 0 && sections % depth == 0) {
        cli_array_add_axis(array, '?', (size_t)(sections / depth), (cli_spacing){0});
        sections = depth;
    }
    if (group != 0 || sections > 1)
        add_axis(array, header, SECTIONS, sections);
    add_axis(array, header, ROWS, word(header, ROWS));
    add_axis(array, header, COLUMNS, word(header, COLUMNS));
    if (has_packed_bytes(header))
        array->shape[array->rank - 1] *= 2;
    for (size_t i = 0; i < 3; i++) {
        double degrees = real_word(header, CELL_ANGLES + i); /* 0 if the writer left them out */
        if (degrees != 0)
            cli_spacing_check_angle(array->spacing, array->rank, cos(degrees * M_PI / 180));
    }
}

/* Each row starts a byte, and the low half of a byte comes first. */
static int unpack_nibbles(cli_array *array, const unsigned char *from, cli_error *error)
{
    array->type = SWDFT_UINT8;
    if (cli_array_allocate_large(array, error))
        return CLI_FAILURE;
    size_t width = array->shape[array->rank - 1];
    uint8_t *to = array->data;
    for (size_t rows = cli_array_count(array) / width; rows-- > 0; from += (width + 1) / 2)
        for (size_t x = 0; x < width; x++)
            *to++ = from[x / 2] >> x % 2 * 4 & 15;
    return CLI_OK;
}

static int widen_pairs(cli_array *array, cli_scalar part, const unsigned char *from,
                       cli_error *error)
{
    array->type = SWDFT_COMPLEX64;
    if (cli_array_allocate_large(array, error))
        return CLI_FAILURE;
    size_t parts = 2 * cli_array_count(array);
    for (size_t i = 0; i < parts; i++)
        ((float *)array->data)[i] = (float)cli_scalar_value(part, from + i * part.size);
    return CLI_OK;
}

int cli_decode_mrc(cli_array *array, const cli_bytes *file, const cli_read_options *options,
                   cli_error *error)
{
    (void)options;
    if (file->size < (size_t)4 * HEADER_WORDS)
        return cli_fail(error, CLI_FAILURE, "truncated inside the header");
    mrc_header header = header_of(file);
    int32_t mode = word(header, MODE);
    cli_scalar scalar = scalar_of(header);
    if (!scalar.size)
        return cli_fail(error, CLI_FAILURE,
                        "MRC mode %d is not supported, only 0 to 4, 6, 12 and 101: convert it, as "
                        "with IMOD's newstack -mode 2",
                        (int)mode);
    if (word(header, COLUMNS) < 1 || word(header, ROWS) < 1 || word(header, SECTIONS) < 1 ||
        word(header, EXTENSION_BYTES) < 0)
        return cli_fail(error, CLI_FAILURE, "the header is damaged: its sizes are impossible");
    set_shape(array, header);

    size_t offset = (size_t)4 * HEADER_WORDS + (size_t)word(header, EXTENSION_BYTES);
    size_t present = offset < file->size ? file->size - offset : 0;
    size_t width = (size_t)word(header, COLUMNS);
    size_t in_row = mode == NIBBLES            ? (width + 1) / 2
                    : mode == COMPLEX_INTEGERS ? 2 * width
                                               : width;
    double bytes = (double)in_row * scalar.size * word(header, ROWS) * word(header, SECTIONS);
    if (bytes > (double)present)
        return cli_fail(error, CLI_FAILURE,
                        "truncated: an array of %s needs %.0f bytes, but the file has %zu",
                        cli_shape_words(array->rank, array->shape).text, bytes, present);
    if (bytes < (double)present)
        cli_words_add(&array->warning, "%zu bytes after the last section were not read",
                      present - (size_t)bytes);
    if (mode == NIBBLES || has_packed_bytes(header))
        return unpack_nibbles(array, file->data + offset, error);
    if (mode == COMPLEX_INTEGERS)
        return widen_pairs(array, scalar, file->data + offset, error);
    return cli_array_map(array, file, offset, scalar, false, error);
}
