/* The signatures of all formats, and our own parsers of BMP, Netpbm, MRC, raw files and WAV. */
#include "decode.h"

#include "formats/read/wav.h"
#include "formats/table.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2)
        return 0;
    /* The last byte chooses the options too. */
    unsigned choice = data[size - 1];
    cli_read_options options = {.channel = (int)(choice % 7) + CLI_PALETTE_INDEX};
    options.keep_channels = options.channel == CLI_LUMINANCE && choice & 128;
    cli_bytes file = {(unsigned char *)data, size, false};
    cli_decoder *decode = cli_format_of(&file, &options)->decode;
    if (decode == cli_decode_bmp || decode == cli_decode_pnm || decode == cli_decode_mrc)
        fuzz_decode_packed(decode, data, size, &options, decode == cli_decode_bmp ? 1024 : 8);
    if (cli_is_wav(&file))
        cli_wav_check_length(&file, &(cli_wav_patch){0}, &(cli_words){""}, &(cli_error){""});

    options =
        (cli_read_options){.raw_rank = 2,
                           .raw_shape = {data[0], (size_t)data[1] << choice % 32},
                           .raw_scalar = {"uifc"[choice % 4], 1U << choice / 4 % 5, choice & 64}};
    if (cli_scalar_supported(options.raw_scalar))
        fuzz_decode(cli_decode_raw, data, size, &options);
    return 0;
}
