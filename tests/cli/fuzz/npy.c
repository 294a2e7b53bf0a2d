#include "decode.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_decode(cli_decode_npy, data, size, &(cli_read_options){.channel = CLI_LUMINANCE});
    return 0;
}
