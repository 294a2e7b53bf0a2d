#include "description.h"

#include "ome.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static size_t planes_in(const size_t shape[CLI_STACK_AXES])
{
    return cli_stack_times(cli_stack_times(shape[0], shape[1]), shape[2]);
}

static void reorder(cli_stack *stack, const size_t shape[CLI_STACK_AXES],
                    const int order[CLI_STACK_AXES])
{
    for (size_t plane = 0; plane < stack->planes; plane++) {
        size_t at[CLI_STACK_AXES] = {0};
        if (stack->place[plane] == CLI_STACK_UNUSED)
            continue;
        cli_stack_locate(stack->place[plane], shape, order, at);
        stack->place[plane] = cli_stack_index(shape, at);
    }
    memcpy(stack->shape, shape, sizeof stack->shape);
    stack->named = true;
}

/* What follows the first `key`, or null. */
static const char *after(const char *text, const char *key)
{
    const char *found = strstr(text, key);
    return found ? found + strlen(key) : NULL;
}

static bool is_imagej(const char *description)
{
    return strncmp(description, "ImageJ=", 7) == 0 || strncmp(description, "SCIFIO=", 7) == 0;
}

static void read_imagej_function(cli_stack *stack, const char *description)
{
    enum { STRAIGHT_LINE = 0, NONE = 20 };
    size_t function = cli_stack_number(after(description, "\ncf="), NONE);
    const char *c0 = after(description, "\nc0="), *c1 = after(description, "\nc1=");
    if (function == NONE)
        return;
    stack->offset = c0 ? strtod(c0, NULL) : NAN;
    stack->scale = c1 ? strtod(c1, NULL) : NAN;
    bool line = function == STRAIGHT_LINE && isfinite(stack->offset + stack->scale);
    stack->function = line ? CLI_STACK_LINE : CLI_STACK_CURVE;
}

static void calibrate_imagej(cli_stack *stack, const char *description)
{
    const char *unit = after(description, "\nunit=");
    stack->frame =
        cli_stack_spacing(after(description, "\nfinterval="), after(description, "\ntunit="), "s");
    if (!unit || strncmp(unit, "pixel", strlen("pixel")) == 0)
        return;
    const char *spacing = after(description, "\nspacing="); /* ImageJ leaves out a 1 */
    stack->converts_centimetres = strncmp(unit, "um", 2) == 0;
    stack->slice = cli_stack_spacing(spacing ? spacing : "1", after(description, "\nzunit="), unit);
    stack->pixel[0] = cli_stack_spacing("1", after(description, "\nyunit="), unit);
    stack->pixel[1] = cli_spacing_of(1, unit);
    stack->pixel[0].step = stack->pixel[1].step = 0;
}

static void arrange_imagej(cli_stack *stack, const char *description)
{
    calibrate_imagej(stack, description);
    read_imagej_function(stack, description);
    size_t pages = stack->shape[CLI_STACK_Z];
    size_t shape[CLI_STACK_AXES] = {cli_stack_number(after(description, "\nchannels="), 1),
                                    cli_stack_number(after(description, "\nframes="), 1),
                                    cli_stack_number(after(description, "\nslices="), 1)};
    /* Some writers count a pixel's colours as channels. */
    if (planes_in(shape) != pages && shape[CLI_STACK_CHANNEL] == stack->samples)
        shape[CLI_STACK_CHANNEL] = 1;
    const char *letters = after(description, "\norder=");
    static const int usual[CLI_STACK_AXES] = {CLI_STACK_CHANNEL, CLI_STACK_Z, CLI_STACK_TIME};
    int given[CLI_STACK_AXES];
    const int *order = letters && cli_stack_order(letters, given) ? given : usual;
    if (planes_in(shape) == pages)
        reorder(stack, shape, order);
    else if (planes_in(shape) != 1)
        cli_words_add(
            &stack->note,
            "its ImageJ description (%zu channels, %zu frames, %zu slices) does not fit its "
            "%zu pages, which are read in the file's order",
            shape[0], shape[1], shape[2], pages);
}

/* The value of a key, given with its quotes, in the JSON that tifffile writes; or null. */
static const char *json_value(const char *description, const char *key)
{
    const char *value = *description == '{' ? after(description, key) : NULL;
    return value ? value + strspn(value, ": \t\r\n") : NULL;
}

enum { SHAPED_MAX_RANK = 32 };

/* Returns the rank, or 0 if the description has no shape. */
static size_t shaped_lengths(const char *description, size_t lengths[SHAPED_MAX_RANK])
{
    const char *text = json_value(description, "\"shape\"");
    size_t rank = 0;
    for (char mark = '['; text && *text == mark && rank < SHAPED_MAX_RANK; mark = ',') {
        lengths[rank++] = cli_stack_number(++text, 0);
        text += strspn(text, "0123456789 \t\r\n");
    }
    return text && *text == ']' ? rank : 0;
}

/* tifffile's arrays are a plain volume unless all the axes across pages are named as a stack's. */
static void arrange_shaped(cli_stack *stack, const char *description)
{
    size_t lengths[SHAPED_MAX_RANK], rank = shaped_lengths(description, lengths);
    const char *letters = json_value(description, "\"axes\"");
    bool named = letters && *letters++ == '"' && strcspn(letters, "\"") == rank;
    size_t shape[CLI_STACK_AXES] = {1, 1, 1}, planes = 1, axes = 0;
    int order[CLI_STACK_AXES] = {0};
    for (size_t i = 0; i < rank && planes < stack->shape[CLI_STACK_Z]; i++) {
        if (lengths[i] == 1)
            continue;
        planes = cli_stack_times(planes, lengths[i]);
        int axis = named ? cli_stack_axis(letters[i]) : -1;
        named = axis >= 0 && shape[axis] == 1;
        axes++;
        if (named) {
            shape[axis] = lengths[i];
            order[CLI_STACK_AXES - axes] = axis;
        }
    }
    if (!axes || planes != stack->shape[CLI_STACK_Z])
        return;
    if (named) {
        for (int axis = 0, next = 0; axis < CLI_STACK_AXES; axis++)
            if (shape[axis] == 1)
                order[next++] = axis;
        reorder(stack, shape, order);
    } else if (axes > 1) {
        cli_words_add(
            &stack->note,
            "its %zu pages were saved along %zu axes and are read along one: save it as an "
            "ImageJ or OME stack, or as .npy, to keep them apart",
            planes, axes);
    }
}

size_t cli_stack_promised(const char *description, size_t plane_values)
{
    if (is_imagej(description))
        return cli_stack_number(after(description, "\nimages="), 0);
    const char *truncated = json_value(description, "\"truncated\"");
    if (!truncated || strncmp(truncated, "true", 4) != 0 || !plane_values)
        return 0;
    size_t lengths[SHAPED_MAX_RANK], values = 1;
    for (size_t axis = shaped_lengths(description, lengths); axis-- > 0;)
        values = cli_stack_times(values, lengths[axis]);
    return values / plane_values;
}

int cli_stack_arrange(cli_stack *stack, const char *description, cli_error *error)
{
    if (is_imagej(description))
        arrange_imagej(stack, description);
    else if (*description == '{')
        arrange_shaped(stack, description);
    else
        return cli_ome_arrange(stack, description, error);
    return CLI_OK;
}
