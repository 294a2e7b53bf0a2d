/* The calling thread's latest error message. */
#ifndef SW_ERROR_H
#define SW_ERROR_H

#include <swdft.h>

__attribute__((format(printf, 1, 2))) void sw_set_error(const char *format, ...);

/* Records the message and yields the status. */
#define SW_FAIL(status, ...) (sw_set_error(__VA_ARGS__), (status))
#define SW_REFUSE(...) SW_FAIL(SWDFT_ERROR_ARGUMENT, __VA_ARGS__)
#define SW_NULL(name) SW_FAIL(SWDFT_ERROR_NULL, "%s is a null pointer", name)

/* For a request of `bytes`, which may have saturated. */
swdft_status sw_out_of_memory(size_t bytes, const char *purpose);

#endif
