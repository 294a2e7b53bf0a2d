#include "text_writer.h"

#include "formats/array.h"

#include <math.h>
#include <string.h>

typedef struct text_buffer {
    cli_output *output;
    cli_error *error;
    int code; /* after a failure nothing more is written */
    size_t used;
    char text[1 << 14];
} text_buffer;

static void flush(text_buffer *buffer)
{
    if (!buffer->code)
        buffer->code = cli_output_write(buffer->output, buffer->text, buffer->used, buffer->error);
    buffer->used = 0;
}

static void put(text_buffer *buffer, const cli_words *cell, char end)
{
    size_t length = strlen(cell->text);
    if (buffer->used + length >= sizeof buffer->text)
        flush(buffer);
    memcpy(buffer->text + buffer->used, cell->text, length);
    buffer->used += length;
    buffer->text[buffer->used++] = end;
}

static void put_number(text_buffer *buffer, double value, int digits, char end)
{
    cli_words cell = {""};
    /* A NaN's sign would be printed. */
    cli_words_add(&cell, "%.*g", digits, isnan(value) ? NAN : value);
    put(buffer, &cell, end);
}

int cli_text_write(cli_output *output, cli_format format, const cli_table *table,
                   const cli_result *result, const void *values, cli_error *error)
{
    text_buffer buffer = {.output = output, .error = error};
    const char between = format == CLI_FORMAT_CSV ? ',' : '\t';
    const size_t means = result->bytes / result->window_bytes;
    const size_t size = cli_type_size(result->type);
    const size_t parts = cli_type_is_complex(result->type) ? 2 : 1, columns = means * parts;
    const cli_scalar scalar = {'f', (unsigned)(size / parts), false};
    if (format == CLI_FORMAT_TEXT)
        put(&buffer, &(cli_words){"#"}, ' ');
    for (size_t axis = 0; axis < table->axes; axis++)
        put(&buffer, &table->headings[axis], between);
    for (size_t column = 0; column < columns; column++) {
        cli_words cell = {""};
        if (means > 1)
            cli_words_add(&cell, "channel %zu ", column / parts);
        if (parts == 2)
            cli_words_add(&cell, column % 2 ? "imaginary " : "real ");
        cli_words_add(&cell, "%s", table->headings[table->axes].text);
        put(&buffer, &cell, column + 1 < columns ? between : '\n');
    }
    for (size_t bin = 0; !buffer.code && bin < result->window_values; bin++) {
        for (size_t axis = 0, inner = result->window_values; axis < table->axes; axis++) {
            inner /= table->bins[axis];
            put_number(&buffer, table->frequencies[axis][bin / inner % table->bins[axis]], 15,
                       between);
        }
        for (size_t column = 0; column < columns; column++) {
            const unsigned char *value = (const unsigned char *)values +
                                         column / parts * result->window_bytes + bin * size +
                                         column % parts * scalar.size;
            /* Enough digits to read the same bits back. */
            put_number(&buffer, cli_scalar_value(scalar, value), scalar.size == 4 ? 9 : 17,
                       column + 1 < columns ? between : '\n');
        }
    }
    flush(&buffer);
    return buffer.code;
}
