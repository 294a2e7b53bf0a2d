#include "platform/text.h"

#include <stdarg.h>
#include <stdio.h>

void sw_say(sw_text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length =
        vsnprintf(text->start + text->length, text->capacity - text->length, format, arguments);
    va_end(arguments);
    text->length = sw_min(text->length + (length > 0 ? (size_t)length : 0), text->capacity - 1);
}

void sw_say_shape(sw_text *text, const size_t *sizes, size_t rank)
{
    for (size_t a = 0; a < rank; a++)
        sw_say(text, a ? "x%zu" : "%zu", sizes[a]);
}

void sw_say_bytes(sw_text *text, size_t bytes)
{
    static const char *const units[] = {"bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
    size_t unit = 0;
    double amount = (double)bytes;
    for (; amount >= 1024; amount /= 1024) // NOLINT: a size_t has at most six such steps
        unit++;
    sw_say(text, "%.*f %s", unit > 0, amount, units[unit]);
}
