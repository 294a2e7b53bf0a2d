/* A matrix as people and spreadsheets write it. What the file leaves open is refused, with the
 * option that settles it, since a wrong guess would give a plausible wrong result. */
#include "encoding.h"
#include "esri.h"
#include "formats.h"
#include "heading.h"

#include <stdlib.h>
#include <string.h>

enum { QUOTED_LENGTH = 40 };

/* The first number with one kind of decimal mark. */
typedef struct mark_use {
    cli_span cell;
    size_t line;  /* 0: none yet */
    bool certain; /* some number shows that the mark is a decimal one */
} mark_use;

typedef struct text_table {
    cli_text_style style;
    size_t rows, columns;     /* of the cells that are read */
    size_t cells, first_line; /* of the first row, with the cells that are not read */
    mark_use points, commas;
    double *values;
    size_t count, capacity;
    cli_span first_label; /* the first cell of the first row */
    bool told_summary, told_label;
    cli_words warning;
} text_table;

#define QUOTE(span)                                                                                \
    (int)((span).end - (span).start < QUOTED_LENGTH ? (span).end - (span).start : QUOTED_LENGTH),  \
        (span).start

/* The delimiter under which the first lines give the most rows of numbers; failing any, the most
 * numbers, so that the complaint names the right cell. Ties go to the earlier one. */
static void choose_delimiters(text_table *table, const char *text)
{
    static const char *const candidates[] = {";", "\t", "|", ",", CLI_BLANKS};
    size_t best_rows = 0, best_numbers = 0;
    table->style.delimiters = CLI_BLANKS;
    for (size_t i = 0; i < sizeof candidates / sizeof *candidates; i++) {
        size_t rows = 0, numbers = 0;
        bool splits = false;
        cli_text_line line = {.next = text};
        for (size_t n = 0; n < CLI_PROBE_LINES && cli_next_line(&line, table->style.options); n++) {
            cli_cell_counts counts = cli_count_cells(line.text, candidates[i], &table->style);
            rows += counts.numbers && counts.numbers + counts.empty == counts.read;
            numbers += counts.numbers;
            splits |= counts.numbers && memchr(line.text.start, *candidates[i],
                                               (size_t)(line.text.end - line.text.start));
        }
        if ((splits || *candidates[i] == ' ') &&
            (rows > best_rows || (!best_rows && !rows && numbers > best_numbers))) {
            table->style.delimiters = candidates[i];
            best_rows = rows;
            best_numbers = numbers;
        }
    }
}

/* Whether lines such as 12,5 are all there is: two columns of integers, or one with commas. */
static bool may_be_one_column(const text_table *table, cli_text_line line)
{
    bool comma = false;
    do {
        cli_span text = cli_trim(line.text, CLI_BLANKS);
        cli_number number;
        if (!cli_parse_number(text, 0, &number) || number.mark == '.')
            return false;
        comma |= number.mark == ',';
    } while (cli_next_line(&line, table->style.options));
    return comma;
}

static int append(text_table *table, double value, cli_error *error)
{
    if (table->count == table->capacity) {
        size_t capacity = table->capacity + table->capacity / 2 + 1024;
        if (cli_check_memory((double)capacity * sizeof(double), error))
            return CLI_FAILURE;
        double *grown = realloc(table->values, capacity * sizeof(double));
        if (!grown)
            return cli_fail(error, CLI_FAILURE, "out of memory");
        table->values = grown;
        table->capacity = capacity;
    }
    table->values[table->count++] = value;
    return CLI_OK;
}

static int refuse_cell(const text_table *table, size_t line, size_t column, cli_span cell,
                       cli_error *error)
{
    cli_number number;
    const char *advice = "";
    if (!table->style.decimal && cli_parse_number(cell, '.', &number))
        advice = "; if it groups thousands, use --decimal point or --decimal comma";
    else if (!table->style.decimal && cli_parse_number(cell, ',', &number))
        advice = "; if it groups thousands, use --decimal comma";
    else if (!table->rows)
        advice = "; leave out labels with --skip-rows or --skip-columns, or pick a column with "
                 "--channel";
    if (cell.start == cell.end)
        return cli_fail(error, CLI_FAILURE,
                        "line %zu, column %zu is empty (write nan for a missing value)%s", line,
                        column, advice);
    return cli_fail(error, CLI_FAILURE, "line %zu, column %zu: '%.*s' is not a number%s", line,
                    column, QUOTE(cell), advice);
}

/* A first column that is not read may show that a row is no sample. One that is labelled as a total
 * is left out, and a word among numbers or dates gets a warning. */
static bool is_sample(text_table *table, cli_text_line line)
{
    const cli_text_style *style = &table->style;
    cli_span label;
    if (cli_column_is_read(style->options, 0) ||
        !cli_next_cell(&line.text, style->delimiters, &label))
        return true;
    if (!table->rows)
        table->first_label = label;
    if (label.start == label.end || cli_key_of(label, style->decimal) != CLI_KEY_WORD)
        return true;
    bool summary = cli_is_summary(label) && !cli_is_summary(table->first_label);
    bool *told = summary ? &table->told_summary : &table->told_label;
    if (!*told && (summary || cli_key_of(table->first_label, style->decimal) != CLI_KEY_WORD)) {
        cli_words_add(&table->warning, "%sline %zu starts with '%.*s', %s",
                      *table->warning.text ? "; " : "", line.number, QUOTE(label),
                      summary ? "so it is left out, as are any more such rows"
                              : "unlike the rows above: remove it if it is no sample");
        *told = true;
    }
    return !summary;
}

static int read_row(text_table *table, cli_text_line line, cli_error *error)
{
    /* In a single column, skipping it would move every later sample. */
    if (table->cells == 1 && line.empty)
        return refuse_cell(table, line.empty, 1, (cli_span){line.next, line.next}, error);
    size_t cells = 0;
    for (cli_span cell; cli_next_cell(&line.text, table->style.delimiters, &cell);) {
        cli_number number;
        if (!cli_column_is_read(table->style.options, cells++))
            continue;
        if (!cli_parse_number(cell, table->style.decimal, &number))
            return refuse_cell(table, line.number, cells, cell, error);
        mark_use *use = number.mark == ',' ? &table->commas : &table->points;
        if (number.mark && !use->line)
            *use = (mark_use){cell, line.number, false};
        use->certain |= number.mark && !number.may_be_group;
        if (append(table, number.value, error))
            return CLI_FAILURE;
    }
    if (!table->rows++) {
        table->cells = cells;
        table->columns = table->count;
        table->first_line = line.number;
    }
    if (cells != table->cells)
        return cli_fail(error, CLI_FAILURE, "line %zu has %zu columns, but line %zu has %zu%s",
                        line.number, cells, table->first_line, table->cells,
                        table->rows == 2 ? "; leave out a heading with --skip-rows" : "");
    return CLI_OK;
}

static int check_marks(const text_table *table, cli_error *error)
{
    const mark_use *points = &table->points, *commas = &table->commas;
    if (table->style.decimal)
        return CLI_OK;
    if (points->line && commas->line)
        return cli_fail(error, CLI_FAILURE,
                        "line %zu has '%.*s' but line %zu has '%.*s': name the decimal mark with "
                        "--decimal point or --decimal comma",
                        points->line, QUOTE(points->cell), commas->line, QUOTE(commas->cell));
    /* Semicolons come from countries that group thousands with a point. */
    const mark_use *doubt = commas->line ? commas : *table->style.delimiters == ';' ? points : NULL;
    if (doubt && doubt->line && !doubt->certain)
        return cli_fail(error, CLI_FAILURE,
                        "line %zu: '%.*s' may have decimals or thousands: name the decimal mark "
                        "with --decimal point or --decimal comma",
                        doubt->line, QUOTE(doubt->cell));
    return CLI_OK;
}

/* 0,1,2 above rows with decimals is most likely the header that pandas gives unnamed columns. */
static bool starts_with_column_numbers(const text_table *table)
{
    size_t marked_line = table->points.line ? table->points.line : table->commas.line;
    if (table->style.options->rows_settled || table->columns < 2 ||
        marked_line <= table->first_line)
        return false;
    for (size_t column = 0; column < table->columns; column++)
        if (table->values[column] != (double)column)
            return false;
    return true;
}

static int read_table(text_table *table, const char *text, cli_error *error)
{
    choose_delimiters(table, text);
    cli_text_line line = {.next = text};
    size_t heading_cells = 0;
    if (cli_find_first_row(&table->style, &line, &heading_cells, &table->warning, error))
        return CLI_FAILURE;
    bool all_columns = table->style.options->channel < 0 && !table->style.options->skip_columns;
    if (*table->style.delimiters == ',' && all_columns && table->style.decimal != '.' &&
        may_be_one_column(table, line)) {
        if (table->style.decimal == ',')
            table->style.delimiters = CLI_BLANKS;
        else if (heading_cells != 2)
            return cli_fail(error, CLI_FAILURE,
                            "line %zu: '%.*s' may be one column with decimal commas or two "
                            "columns: say which with --decimal comma or --decimal point",
                            line.number, QUOTE(line.text));
    }
    do {
        if (is_sample(table, line) && read_row(table, line, error))
            return cli_advise_heading(&table->style, line, error);
    } while (cli_next_line(&line, table->style.options));
    if (starts_with_column_numbers(table))
        return cli_fail(error, CLI_FAILURE,
                        "line %zu may only number the columns: use --skip-rows %zu if so, or "
                        "--skip-rows %zu if it is data",
                        table->first_line, table->first_line, table->first_line - 1);
    return check_marks(table, error);
}

static int read_matrix(cli_array *array, const char *text, const cli_read_options *options,
                       cli_error *error)
{
    static const char marks[] = {[CLI_DECIMAL_POINT] = '.', [CLI_DECIMAL_COMMA] = ','};
    text_table table = {.style = {.options = options, .decimal = marks[options->decimal]}};
    int code = read_table(&table, text, error);
    *array = (cli_array){
        .rank = 1,
        .shape = {table.count},
        .type = SWDFT_FLOAT64,
        .data = table.values,
        .storage = {(unsigned char *)table.values, table.count * sizeof(double), false},
        .warning = table.warning,
    };
    if (table.rows > 1 && table.columns > 1) {
        array->rank = 2;
        array->shape[0] = table.rows;
        array->shape[1] = table.columns;
    }
    cli_array_set_strides(array, false);
    return code;
}

int cli_decode_text(cli_array *array, const cli_bytes *file, const cli_read_options *options,
                    cli_error *error)
{
    if (options->channel == CLI_PALETTE_INDEX)
        return cli_fail(error, CLI_USAGE, "--channel index needs a palette, and text has none");
    char *text;
    int code = cli_text_to_ascii(&text, file, error);
    bool grid = !code && cli_is_esri(text);
    /* A part of a grid is read as any table is, and has no place on the ground. */
    bool table = !grid || options->skip_rows || options->skip_columns || options->channel >= 0;
    if (!code && table)
        code = read_matrix(array, text, options, error);
    if (!code && grid)
        code = cli_esri_read(array, text, table, error);
    free(text);
    return code;
}
