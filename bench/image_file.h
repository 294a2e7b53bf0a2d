/* A user's array, from any file that the swdft program reads. */
#ifndef BENCH_IMAGE_FILE_H
#define BENCH_IMAGE_FILE_H

#include "spec.h"

typedef struct image_file {
    size_t shape[MOST_RANK];
    double *values; /* row-major; free it */
} image_file;

/* Colours become luminance. Exits unless the array has this rank, and is real and finite. */
image_file image_file_read(const char *path, size_t rank);

#endif
