/* An input array in one of the library's types, on the heap or mapped from its file. */
#ifndef SWDFT_CLI_ARRAY_H
#define SWDFT_CLI_ARRAY_H

#include "error.h"
#include "geo.h"
#include "options/desc.h"
#include "read/scalar.h"
#include "spacing.h"
#include "words.h"

#include <stdbool.h>

/* A whole file, or any block that an array owns. Zero is empty. */
typedef struct cli_bytes {
    unsigned char *data;
    size_t size;
    bool mapped;
} cli_bytes;

#define CLI_MAX_NODATA 8

/* What a file says about its stored values. A decoder only reports this; cli_read applies it, and
 * the user's --nodata. Zero leaves the values as they are. */
typedef struct cli_coding {
    size_t nodata_count;
    double nodata[CLI_MAX_NODATA]; /* stored values that become NaN */
    bool stand_in; /* the decoder stored this value for missing pixels; the file has another */
    bool has_range;
    double valid_min, valid_max; /* so do those outside this range; either may be infinite */
    bool scaled;
    double scale, offset; /* any other means stored * scale + offset */
} cli_coding;

/* How a sound's integers are stored. Zero is floats. */
typedef struct cli_pcm {
    unsigned bits;
    double silence;
} cli_pcm;

typedef struct cli_array {
    size_t rank;
    size_t shape[SWDFT_MAX_RANK];
    ptrdiff_t strides[SWDFT_MAX_RANK]; /* bytes; row-major or column-major, without gaps */
    swdft_type type;
    void *data;         /* inside storage; read-only when that is mapped */
    const char *format; /* of the file, for people: "PNG", "text" */
    bool sound;
    cli_pcm pcm;
    unsigned bits; /* of an image file's unsigned samples; otherwise 0 */
    /* An image whose channels were kept has more planes like the first, right after it. */
    size_t more_planes;
    bool alpha; /* the last plane is opacity */
    cli_bytes storage;

    /* Empty, or a letter per axis: c(hannel), t(ime), z, y, x, or ? for any other. */
    char axes[SWDFT_MAX_RANK + 1];
    cli_spacing spacing[SWDFT_MAX_RANK];
    cli_coding coding;
    /* Empty, or a byte for each sample of a row-major plane, which is not 0 if that is missing.
     * Like the coding, a decoder only reports it. */
    cli_bytes mask;
    size_t missing; /* samples that the coding made NaN; set by cli_read */
    cli_geo geo;
    /* For the user, if the file holds more than was read: "only the first of 3 images was read".
     * Write it with cli_array_warn, without the file's name. */
    cli_words warning;
} cli_array;

size_t cli_type_size(swdft_type type);
bool cli_type_is_complex(swdft_type type);
bool cli_type_is_single(swdft_type type);

void cli_bytes_free(cli_bytes *bytes);

/* For any one block that the program allocates: half of the physical memory, or of what the
 * control group allows. */
size_t cli_memory_limit(void);

/* Refuses a block beyond the limit. A double takes any product of sizes without overflow. */
int cli_check_memory(double bytes, cli_error *error);

/* Gives an array that has its rank, shape, planes and type row-major strides and zeroed storage.
 * Refuses an empty array, and one beyond the memory limit. */
int cli_array_allocate(cli_array *array, cli_error *error);

/* The same for an array that may exceed the memory: a large one is mapped from a nameless scratch
 * file, so fill it in order, a slab at a time. Check first that the file can hold that much. */
int cli_array_allocate_large(cli_array *array, cli_error *error);

/* Gives an array that has its rank and shape the type, strides and values of the scalars that
 * start `offset` bytes into the file. It points into the file if the library can read them as they
 * are; otherwise they are converted, as by cli_array_allocate_large. Refuses an empty or absurd
 * shape, and a file that is too short. */
int cli_array_map(cli_array *array, const cli_bytes *file, size_t offset, cli_scalar scalar,
                  bool column_major, cli_error *error);

/* Makes an array of one plane row-major and of this type, which is its own or a floating-point one.
 * That takes a copy, as by cli_array_allocate_large, unless it is so already. */
int cli_array_convert(cli_array *array, swdft_type type, cli_error *error);

/* Adds to the array's warning. */
__attribute__((format(printf, 2, 3))) void cli_array_warn(cli_array *array, const char *format,
                                                          ...);

/* Appends a named axis. */
void cli_array_add_axis(cli_array *array, char letter, size_t length, cli_spacing spacing);

void cli_array_set_strides(cli_array *array, bool column_major);
size_t cli_array_count(const cli_array *array); /* of one plane */
double cli_array_bytes(const cli_array *array); /* of all planes */
size_t cli_array_planes(const cli_array *array);
void *cli_array_plane(const cli_array *array, size_t plane);

/* The sample with this row-major index; the real part of a complex one. */
double cli_array_value(const cli_array *array, size_t index);

/* The same, or if the array is complex its imaginary part. */
double cli_array_part(const cli_array *array, size_t index, bool imaginary);

/* A zeroed array is allowed. */
void cli_array_free(cli_array *array);

#endif
