#include "inverse.h"

#include "formats/words.h"
#include "options/padding.h"

#include <string.h>

int cli_inverse_signal(cli_array *signal, const cli_array *spectra, const cli_options *options,
                       cli_error *error)
{
    size_t axes = options->window.count;
    if (!cli_type_is_complex(spectra->type))
        return cli_fail(error, CLI_USAGE,
                        "the input is %s, but the inverse needs complex spectra, as transform "
                        "writes with --output complex",
                        sw_type_names[spectra->type]);
    if (spectra->rank < 2 * axes)
        return cli_fail(error, CLI_USAGE,
                        "the input (%s) has %zu axes, but spectra have positions and bins for each "
                        "axis of the window, so at least %zu",
                        cli_shape_words(spectra->rank, spectra->shape).text, spectra->rank,
                        2 * axes);
    *signal = (cli_array){.rank = spectra->rank - axes, .type = spectra->type};
    if (options->desc.onesided)
        signal->type = spectra->type == SWDFT_COMPLEX64 ? SWDFT_FLOAT32 : SWDFT_FLOAT64;
    size_t batch_rank = signal->rank - axes;
    memcpy(signal->shape, spectra->shape, batch_rank * sizeof *signal->shape);
    for (size_t i = 0; i < axes; i++)
        signal->shape[batch_rank + i] = options->shape.values[cli_pick(options->shape.count, i)];
    return CLI_OK;
}

/* The shapes along the axes from `first` on that have these positions. */
static cli_words fitting_shapes(const swdft_desc *desc, size_t first, const size_t *positions)
{
    size_t least[SWDFT_MAX_RANK] = {0}, most[SWDFT_MAX_RANK] = {0}, axes = desc->rank - first;
    cli_words words = {""};
    for (size_t i = 0; i < axes; i++) {
        size_t axis = first + i, hop = desc->hop[axis] ? desc->hop[axis] : 1;
        size_t shortest = sw_pad_shortest(desc->pad[axis], desc->window[axis]);
        if (__builtin_mul_overflow(positions[axis], hop, &most[i]) ||
            __builtin_add_overflow(most[i], shortest - 1, &most[i]))
            return words;
        least[i] = most[i] - (hop - 1);
        if (desc->cover_end && desc->pad[axis] != SWDFT_PAD_NONE) {
            most[i] = least[i];
            least[i] -= positions[axis] > 1 ? hop - 1 : 0;
        }
    }
    cli_words_add(&words, ", or --shape %s", cli_shape_words(axes, least).text);
    if (memcmp(least, most, axes * sizeof *least) != 0)
        cli_words_add(&words, " to %s", cli_shape_words(axes, most).text);
    return words;
}

static int check_shape(const cli_array *spectra, const swdft_desc *desc, const swdft_layout *layout,
                       cli_error *error)
{
    size_t axes = spectra->rank - desc->rank, first = desc->rank - axes;
    const size_t *positions = spectra->shape + first, *bins = positions + axes;
    if (memcmp(bins, layout->bins + first, axes * sizeof *bins) != 0) {
        bool halved = !desc->onesided && bins[axes - 1] == layout->bins[desc->rank - 1] / 2 + 1;
        return cli_fail(error, CLI_USAGE, "the input has %s bins, but these options give %s: %s",
                        cli_shape_words(axes, bins).text,
                        cli_shape_words(axes, layout->bins + first).text,
                        halved ? "add --onesided if the transform had it"
                               : "give the transform's -w, --nfft, --frequencies and --onesided");
    }
    if (memcmp(positions, layout->positions + first, axes * sizeof *positions) != 0)
        return cli_fail(error, CLI_USAGE,
                        "the input has %s positions, but --shape %s gives %s: give the transform's "
                        "%s--hop and --pad%s",
                        cli_shape_words(axes, positions).text,
                        cli_shape_words(axes, desc->shape + first).text,
                        cli_shape_words(axes, layout->positions + first).text,
                        desc->pad[desc->rank - 1] ? "--cover-end, " : "",
                        fitting_shapes(desc, first, spectra->shape).text);
    return CLI_OK;
}

int cli_inverse_fit(cli_array *spectra, const swdft_desc *desc, const swdft_layout *layout,
                    cli_error *error)
{
    bool single = layout->precision == SWDFT_PRECISION_SINGLE;
    swdft_type type = single ? SWDFT_COMPLEX64 : SWDFT_COMPLEX128;
    int code = check_shape(spectra, desc, layout, error);
    if (code || !cli_array_convert(spectra, type, error))
        return code;
    return cli_fail(error, CLI_FAILURE, "%s; %s in C order would need no copy", error->message,
                    sw_type_names[type]);
}
