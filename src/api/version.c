#include <swdft.h>

const char *swdft_version(void)
{
    return SWDFT_VERSION;
}
