#include "info.h"

#include "formats/read/read.h"
#include "formats/table.h"
#include "formats/words.h"
#include "lines.h"
#include "units.h"

#include <math.h>
#include <stdio.h>

static void print_values(const cli_array *array)
{
    double low = NAN, high = NAN, sum = 0;
    size_t count = cli_array_count(array), finite = 0;
    for (size_t i = 0; i < count; i++) {
        double value = cli_array_value(array, i);
        if (isfinite(value)) {
            low = fmin(low, value);
            high = fmax(high, value);
            sum += value;
            finite++;
        }
    }
    if (finite)
        printf("%s: %.10g to %.10g, mean %.10g\n",
               cli_type_is_complex(array->type) ? "real parts" : "values", low, high,
               sum / (double)finite);
    if (finite < count)
        printf("not finite: %zu\n", count - finite);
}

static void print_axes(const char *axes)
{
    for (const char *at = axes; *at; at++) {
        const char letter[] = {*at, '\0'};
        printf("%s%s%s", at == axes ? "axes: " : "",
               *at == 'c'   ? "channel"
               : *at == 't' ? "time"
               : *at == '?' ? "other"
                            : letter,
               at[1] ? ", " : "\n");
    }
}

static void print_coding(const cli_array *array)
{
    const cli_coding *coding = &array->coding;
    if (coding->scaled)
        printf("scaled: stored * %.10g + %.10g\n", coding->scale, coding->offset);
    for (size_t i = 0; !coding->stand_in && i < coding->nodata_count; i++)
        printf("%s%.10g%s", i ? "" : "nodata: ", coding->nodata[i],
               i + 1 < coding->nodata_count ? ", " : "\n");
    if (coding->has_range)
        printf("valid: %.10g to %.10g\n", coding->valid_min, coding->valid_max);
    if (coding->nodata_count || coding->has_range || array->missing)
        printf("missing: %zu\n", array->missing);
}

static void print_spacing(const cli_array *array)
{
    const char *fault = NULL;
    bool stated = false;
    for (size_t axis = 0; axis < array->rank; axis++) {
        stated |= array->spacing[axis].step > 0;
        fault = fault ? fault : array->spacing[axis].fault;
    }
    if (stated || fault)
        printf("spacing: %s%s%s\n", cli_spacing_words(array->spacing, array->rank).text,
               fault ? ", since " : "", fault ? fault : "");
    if (cli_spacing_doubt(array->spacing, array->rank))
        printf("note: %s\n", cli_spacing_doubt(array->spacing, array->rank));
}

static void print_geo(const cli_geo *geo)
{
    const double *t = geo->transform;
    if (geo->has_transform)
        printf("geotransform: %.15g, %.15g, %.15g, %.15g, %.15g, %.15g\n", t[0], t[1], t[2], t[3],
               t[4], t[5]);
}

int cli_info(const cli_options *options, cli_error *error)
{
    if (!options->input) {
        printf("version:    %s\nreads:     %s\nwrites:    %s\nlimit:      %s of decoded input\n",
               swdft_version(), cli_formats_read().text, cli_formats_written().text,
               cli_bytes_words((double)cli_memory_limit()).text);
        cli_print_lines(swdft_machine_describe());
        return CLI_OK;
    }
    cli_array array;
    int code = cli_read(&array, options->input, &options->read, error);
    if (code)
        return code;
    cli_print_warning(options->input, &array);
    printf("format: %s\nshape: %s\ntype: %s\n", array.format,
           cli_shape_words(array.rank, array.shape).text, sw_type_names[array.type]);
    fflush(stdout); /* a large mapped file takes a while to go through */
    print_values(&array);
    print_coding(&array);
    print_spacing(&array);
    print_axes(array.axes);
    print_geo(&array.geo);
    cli_array_free(&array);
    return CLI_OK;
}
