#include "stack.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

size_t cli_stack_times(size_t a, size_t b)
{
    return b && a > SIZE_MAX / b ? SIZE_MAX : a * b;
}

size_t cli_stack_number(const char *text, size_t otherwise)
{
    if (!text)
        return otherwise;
    text += strspn(text, " \t\r\n");
    if (!isdigit((unsigned char)*text))
        return otherwise;
    size_t number = 0;
    for (; isdigit((unsigned char)*text); text++) {
        if (number > (SIZE_MAX - 9) / 10)
            return SIZE_MAX;
        number = 10 * number + (size_t)(*text - '0');
    }
    return number;
}

cli_spacing cli_stack_spacing(const char *number, const char *unit, const char *usual_unit)
{
    return cli_spacing_of(number ? strtod(number, NULL) : 0, unit ? unit : usual_unit);
}

int cli_stack_axis(char letter)
{
    for (int axis = 0; axis < CLI_STACK_AXES; axis++)
        if (CLI_STACK_LETTERS[axis] == toupper((unsigned char)letter))
            return axis;
    return -1;
}

bool cli_stack_order(const char *letters, int order[CLI_STACK_AXES])
{
    for (int i = 0; i < CLI_STACK_AXES; i++) {
        order[i] = cli_stack_axis(letters[i]);
        if (order[i] < 0)
            return false;
    }
    return order[0] != order[1] && order[0] != order[2] && order[1] != order[2];
}

void cli_stack_locate(size_t plane, const size_t shape[CLI_STACK_AXES],
                      const int order[CLI_STACK_AXES], size_t at[CLI_STACK_AXES])
{
    for (int i = 0; i < CLI_STACK_AXES; i++) {
        at[order[i]] = plane % shape[order[i]];
        plane /= shape[order[i]];
    }
}

size_t cli_stack_index(const size_t shape[CLI_STACK_AXES], const size_t at[CLI_STACK_AXES])
{
    return (at[0] * shape[1] + at[1]) * shape[2] + at[2];
}
