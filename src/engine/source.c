#include "engine/source.h"

#include <string.h>

ptrdiff_t sw_axis_sample(const sw_axis *axis, size_t padded)
{
    const ptrdiff_t length = (ptrdiff_t)axis->length;
    ptrdiff_t index = (ptrdiff_t)padded - (ptrdiff_t)axis->before;
    if (index >= 0 && index < length)
        return index;
    if (axis->pad == SWDFT_PAD_ZERO)
        return SW_ZERO_SAMPLE;
    if (axis->pad == SWDFT_PAD_EDGE || length == 1)
        return index < 0 ? 0 : length - 1;
    if (axis->pad == SWDFT_PAD_WRAP)
        return index < 0 ? length - 1 - (-index - 1) % length : index % length;
    size_t period = 2 * (axis->length - 1), phase = (size_t)(index < 0 ? -index : index) % period;
    return (ptrdiff_t)(phase < axis->length ? phase : period - phase);
}

static size_t unpack(const sw_axis *axis, size_t packed)
{
    if (axis->hop <= axis->window)
        return packed;
    return packed / axis->window * axis->hop + packed % axis->window;
}

/* Sample 0 of the row, or null if the row lies in zero padding. */
static const char *find_row(const sw_source *source, size_t along, const size_t *at)
{
    const char *row = source->data;
    for (size_t a = 0; a < source->rank; a++) {
        const sw_axis *axis = &source->axes[a];
        ptrdiff_t index = a == along ? 0 : sw_axis_sample(axis, unpack(axis, at[a]));
        if (index == SW_ZERO_SAMPLE)
            return NULL;
        row += index * axis->stride;
    }
    return row;
}

/* How many samples from `packed` on follow each other in the input; 0 in the padding. */
static size_t unbroken(const sw_axis *axis, size_t packed)
{
    size_t padded = unpack(axis, packed);
    if (padded < axis->before || padded - axis->before >= axis->length)
        return 0;
    size_t run = axis->length - (padded - axis->before);
    return axis->hop > axis->window ? sw_min(run, axis->window - packed % axis->window) : run;
}

static void load_row(const sw_source *source, const sw_pass *pass, const char *from, size_t first,
                     size_t count, char *row)
{
    const sw_axis *axis = &source->axes[pass->axis];
    const size_t bytes = sw_pass_sample_bytes(pass);
    for (size_t done = 0, run; done < count; done += run) {
        ptrdiff_t index = from ? sw_axis_sample(axis, unpack(axis, first + done)) : SW_ZERO_SAMPLE;
        run = from ? sw_min(sw_max(unbroken(axis, first + done), 1), count - done) : count;
        if (index == SW_ZERO_SAMPLE)
            memset(row + done * bytes, 0, run * bytes);
        else
            pass->kernels->load(row + done * bytes, from + index * axis->stride, axis->stride, run,
                                source->type, !pass->real, source->scale);
    }
}

void sw_source_load(const sw_source *source, const sw_pass *pass, const size_t *at, size_t count,
                    char *row)
{
    load_row(source, pass, find_row(source, pass->axis, at), at[pass->axis], count, row);
}

sw_trees sw_source_samples(const sw_source *source, const sw_pass *pass, const size_t *at,
                           size_t count, char *row)
{
    const sw_axis *axis = &source->axes[pass->axis];
    const size_t bytes = sw_pass_sample_bytes(pass), first = at[pass->axis];
    const char *from = find_row(source, pass->axis, at);
    const bool native = source->type <= SWDFT_FLOAT32 && sw_type_bytes(source->type) == bytes &&
                        sw_type_is_complex(source->type) != pass->real;
    if (from && native && source->scale == 1 && axis->stride == (ptrdiff_t)bytes &&
        unbroken(axis, first) >= count)
        return sw_trees_linear(from + (unpack(axis, first) - axis->before) * bytes, bytes, bytes);
    load_row(source, pass, from, first, count, row);
    return sw_trees_linear(row, bytes, bytes);
}
