#include "candidates.h"

#include <string.h>

void cli_candidates_add(cli_candidates *candidates, const char *name, const char *shape)
{
    size_t needed = strlen(candidates->names.text) + strlen(name) + strlen(shape);
    if (needed + sizeof ",  ()" <= sizeof candidates->names.text)
        cli_words_add(&candidates->names, "%s%s (%s)", candidates->listed++ ? ", " : "", name,
                      shape);
    candidates->count++;
}

int cli_candidates_refuse(const cli_candidates *candidates, const char *name, const char *lister,
                          cli_error *error)
{
    cli_words more = {""};
    if (candidates->listed < candidates->count)
        cli_words_add(&more, " and %zu more, which %s lists",
                      candidates->count - candidates->listed, lister);
    if (name)
        return cli_fail(error, CLI_USAGE, "there is no dataset '%s': it holds %s%s", name,
                        candidates->names.text, more.text);
    return cli_fail(error, CLI_USAGE, "choose one of its %zu datasets with --dataset: %s%s",
                    candidates->count, candidates->names.text, more.text);
}

int cli_check_rank(int rank, cli_error *error)
{
    return rank >= 1 && rank <= SWDFT_MAX_RANK
               ? CLI_OK
               : cli_fail(error, CLI_FAILURE, "the array has %d axes; 1 to %d are supported", rank,
                          SWDFT_MAX_RANK);
}

/* A few bytes can declare any shape. Deflate packs about 1000 bytes into one. */
int cli_check_written(const cli_array *array, double stored, cli_error *error)
{
    double bytes = cli_array_bytes(array);
    if (bytes <= 0x1p30 || bytes <= 1e4 * stored)
        return CLI_OK;
    return cli_fail(error, CLI_FAILURE, "an array of %s needs %s, but only %s of it were written",
                    cli_shape_words(array->rank, array->shape).text, cli_bytes_words(bytes).text,
                    cli_bytes_words(stored).text);
}
