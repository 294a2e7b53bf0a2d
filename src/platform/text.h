/* Lines for people to read, in a buffer of fixed size. What does not fit is dropped. */
#ifndef SW_PLATFORM_TEXT_H
#define SW_PLATFORM_TEXT_H

#include "platform/sizes.h"

typedef struct sw_text {
    char *start;
    size_t length, capacity;
} sw_text;

__attribute__((format(printf, 2, 3))) void sw_say(sw_text *text, const char *format, ...);

/* As 32x32. */
void sw_say_shape(sw_text *text, const size_t *sizes, size_t rank);

/* In the largest unit that it fills. */
void sw_say_bytes(sw_text *text, size_t bytes);

#endif
