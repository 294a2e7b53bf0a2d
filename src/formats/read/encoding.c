#include "encoding.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef struct encoding {
    size_t unit; /* bytes; 1 is UTF-8, with stray bytes taken as Latin-1 */
    bool big_endian;
} encoding;

/* A byte-order mark tells it, and so do the zero bytes around the ASCII in the first units. */
static encoding detect(const cli_bytes *file)
{
    const unsigned char *start = file->data;
    if (file->size >= 4 && !start[2] && !start[3])
        return (encoding){4, false};
    if (file->size >= 4 && !start[0] && !start[1])
        return (encoding){4, true};
    if (file->size >= 2 && (!start[1] || memcmp(start, "\xff\xfe", 2) == 0))
        return (encoding){2, false};
    if (file->size >= 2 && (!start[0] || memcmp(start, "\xfe\xff", 2) == 0))
        return (encoding){2, true};
    return (encoding){1, false};
}

/* Returns the bytes used. Surrogates and four-byte sequences stay in pieces, as none is numeric. */
static size_t next_character(encoding form, const unsigned char *at, size_t left,
                             uint32_t *character)
{
    *character = 0;
    for (size_t i = 0; i < form.unit; i++)
        *character = *character << 8 | at[form.big_endian ? i : form.unit - 1 - i];
    size_t length = (*at & 0xe0) == 0xc0 ? 2 : (*at & 0xf0) == 0xe0 ? 3 : 0;
    if (form.unit > 1 || !length || length > left)
        return form.unit;
    uint32_t decoded = *at & (length == 2 ? 0x1f : 0x0f);
    for (size_t i = 1; i < length; i++) {
        if ((at[i] & 0xc0) != 0x80)
            return 1;
        decoded = decoded << 6 | (at[i] & 0x3f);
    }
    if (decoded < 0x80)
        return 1;
    *character = decoded;
    return length;
}

/* 0 for a character to drop. */
static int to_ascii(uint32_t character)
{
    switch (character) {
    case 0xfeff: /* byte-order mark, also where files were joined */
    case 0x200b: /* zero-width space */
        return 0;
    case '\r':
    case '\f':
        return '\n';
    case 0x2212: /* minus sign */
    case 0x2013: /* en dash */
        return '-';
    case 0x201c:
    case 0x201d:
        return '"';
    case 0xa0:
    case 0x2009:
    case 0x202f:
        return CLI_NO_BREAK_SPACE;
    default:
        if (character > 0xff00 && character < 0xff5f) /* full-width ASCII */
            return (int)(character - 0xff00 + ' ');
        return character < 0x7f ? (int)character : '?';
    }
}

int cli_text_to_ascii(char **text, const cli_bytes *file, cli_error *error)
{
    encoding form = detect(file);
    size_t capacity = file->size / form.unit + 1;
    *text = NULL;
    if (cli_check_memory((double)capacity, error))
        return CLI_FAILURE;
    char *to = *text = malloc(capacity);
    if (!to)
        return cli_fail(error, CLI_FAILURE, "out of memory");
    size_t offset = 0, returns = 0;
    while (file->size - offset >= form.unit) {
        uint32_t character;
        offset += next_character(form, file->data + offset, file->size - offset, &character);
        if (character == 0x1a && offset == file->size) /* the end mark of DOS */
            break;
        if (character > 0x10ffff ||
            (character < ' ' && !(character && strchr("\t\n\r\f", (int)character))))
            return cli_fail(
                error, CLI_FAILURE,
                "not a supported format, and no text, since byte %zu is binary data: 'swdft info' "
                "lists the formats, and --shape with --type reads raw values",
                offset);
        int plain = to_ascii(character);
        /* CR LF is one line end, and so is the CR CR LF of a file converted twice. */
        if (character == '\n')
            to -= returns;
        returns = character == '\r' ? returns + 1 : 0;
        if (plain)
            *to++ = (char)plain;
    }
    *to = '\0';
    if (offset < file->size)
        return cli_fail(error, CLI_FAILURE, "truncated inside a UTF-%zu character", 8 * form.unit);
    return CLI_OK;
}
