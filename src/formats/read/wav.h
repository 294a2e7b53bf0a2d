#ifndef SWDFT_CLI_WAV_H
#define SWDFT_CLI_WAV_H

#include "formats/array.h"

/* Bytes to read in place of the file's. Zero is none. */
typedef struct cli_wav_patch {
    size_t at, size;
    unsigned char bytes[8];
} cli_wav_patch;

/* Refuses a file, known to be WAV, that is shorter than its header says, and warns of one that is
 * longer. If the recorder never wrote the length, the patch has that of the rest of the file. */
int cli_wav_check_length(const cli_bytes *file, cli_wav_patch *patch, cli_words *warning,
                         cli_error *error);

#endif
