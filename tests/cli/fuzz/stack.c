/* A TIFF's description. The first two bytes give the number of pages and of samples. */
#include "formats/tiff/description.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_PAGES = 32 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *description = size < 2 ? NULL : strndup((const char *)data + 2, size - 2);
    if (!description)
        return 0;
    size_t pages = data[0] % MOST_PAGES + 1U, place[MOST_PAGES];
    for (size_t i = 0; i < pages; i++)
        place[i] = i;
    cli_stack stack = {
        .planes = pages, .samples = data[1] % 4 + 1U, .place = place, .shape = {1, 1, pages}};
    cli_error error;
    cli_stack_promised(description, stack.samples);
    cli_stack_arrange(&stack, description, &error);
    free(description);

    /* Each plane of the array must come from exactly one page, and none be lost in silence. */
    size_t planes = stack.shape[0] * stack.shape[1] * stack.shape[2], placed = 0;
    bool taken[MOST_PAGES] = {false};
    for (size_t i = 0; i < pages; i++) {
        if (place[i] == CLI_STACK_UNUSED)
            continue;
        if (place[i] >= planes || planes > pages || taken[place[i]])
            abort();
        taken[place[i]] = true;
        placed++;
    }
    if (!placed || placed != planes || (placed < pages && !*stack.note.text))
        abort();
    return 0;
}
