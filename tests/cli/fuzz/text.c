/* The first byte chooses the options, and the rest is the file. */
#include "decode.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2)
        return 0;
    cli_read_options options = {
        .decimal = data[0] % 3,
        .channel = data[0] / 3 % 3 - 1,
        .skip_rows = data[0] / 9 % 2,
        .skip_columns = data[0] / 18 % 2,
    };
    fuzz_decode(cli_decode_text, data + 1, size - 1, &options);
    return 0;
}
