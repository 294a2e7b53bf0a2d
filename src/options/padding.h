/* Where the windows of one axis lie, and what its padding holds. Window p covers `window` indices
 * from p * hop - sw_pad_before(); those outside 0 to length - 1 are padding. */
#ifndef SW_OPTIONS_PADDING_H
#define SW_OPTIONS_PADDING_H

#include <stdbool.h>
#include <swdft.h>

#define SW_NO_SAMPLE ((ptrdiff_t)-1) /* zero padding copies none */

static inline size_t sw_pad_before(swdft_pad pad, size_t window)
{
    return pad == SWDFT_PAD_NONE ? 0 : window / 2;
}

static inline size_t sw_pad_after(swdft_pad pad, size_t window)
{
    return pad == SWDFT_PAD_NONE ? 0 : (window - 1) / 2;
}

/* The length of the shortest axis that has a position. */
static inline size_t sw_pad_shortest(swdft_pad pad, size_t window)
{
    return window - sw_pad_before(pad, window) - sw_pad_after(pad, window);
}

/* The sample that window 0 is centred on. */
static inline size_t sw_pad_first_centre(swdft_pad pad, size_t window)
{
    return window / 2 - sw_pad_before(pad, window);
}

/* Of an axis that has at least one. With `cover_end`, which filters ask for, a padded axis gets one
 * more if its last window would be centred short of the last sample. */
static inline size_t sw_pad_positions(swdft_pad pad, size_t length, size_t window, size_t hop,
                                      bool cover_end)
{
    const size_t slack = length - sw_pad_shortest(pad, window);
    return slack / hop + 1 + (cover_end && pad != SWDFT_PAD_NONE && slack % hop);
}

/* The sample that an index holds, as in numpy.pad, or SW_NO_SAMPLE. The index counts from sample 0,
 * and may lie any distance outside the axis. */
static inline ptrdiff_t sw_pad_sample(swdft_pad pad, size_t length, ptrdiff_t index)
{
    const ptrdiff_t end = (ptrdiff_t)length;
    if (index >= 0 && index < end)
        return index;
    if (pad == SWDFT_PAD_ZERO)
        return SW_NO_SAMPLE;
    if (pad == SWDFT_PAD_EDGE || length == 1)
        return index < 0 ? 0 : end - 1;
    if (pad == SWDFT_PAD_WRAP)
        return index < 0 ? end - 1 - (-index - 1) % end : index % end;
    const size_t period = 2 * (length - 1), phase = (size_t)(index < 0 ? -index : index) % period;
    return (ptrdiff_t)(phase < length ? phase : period - phase);
}

#endif
