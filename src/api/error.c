#include "api/error.h"

#include "platform/sizes.h"

#include <stdarg.h>
#include <stdio.h>

static _Thread_local char message[320];

const char *swdft_last_error(void)
{
    return message;
}

void sw_set_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
}

swdft_status sw_out_of_memory(size_t bytes, const char *purpose)
{
    if (!sw_fits(bytes))
        return SW_FAIL(SWDFT_ERROR_OVERFLOW, "the size of %s overflows the address space", purpose);
    return SW_FAIL(SWDFT_ERROR_MEMORY, "out of memory: cannot allocate %zu bytes for %s", bytes,
                   purpose);
}
