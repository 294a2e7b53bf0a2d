#include "conventions.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct coding_reader {
    cli_attributes attributes;
    const char *fault; /* an attribute that is there but cannot be used */
    bool saw_float;
} coding_reader;

/* Some writers put numbers in a string, as "0 100" or "[0.5f, 2f]". */
static void parse_text(cli_attribute *attribute)
{
    static const char between[] = " ,[]f";
    const char *at = attribute->text.text + strspn(attribute->text.text, " [");
    attribute->is_float = strchr(at, '.');
    for (char *end; *at && attribute->count < CLI_MAX_NODATA; at = end + strspn(end, between)) {
        attribute->numbers[attribute->count++] = strtod(at, &end);
        if (end == at)
            break;
    }
    if (*at)
        attribute->count = 0;
}

/* Returns how many numbers were read. */
static size_t read_numbers(coding_reader *reader, const char *name, double *values, size_t least,
                           size_t most)
{
    cli_attribute attribute = reader->attributes.get(reader->attributes.owner, name);
    if (!attribute.present)
        return 0;
    if (!attribute.count)
        parse_text(&attribute);
    if (attribute.count < least || attribute.count > most) {
        reader->fault = name;
        return 0;
    }
    reader->saw_float |= attribute.is_float;
    memcpy(values, attribute.numbers, attribute.count * sizeof *values);
    return attribute.count;
}

/* netCDF's classic model has only signed integers, and marks those that stand for unsigned. */
static void make_unsigned(cli_array *array)
{
    cli_scalar scalar = cli_scalar_of(array->type);
    if (scalar.kind != 'i')
        return;
    scalar.kind = 'u';
    array->type = cli_scalar_type(scalar);
    cli_coding *coding = &array->coding;
    double wrap = ldexp(1, 8 * (int)scalar.size);
    for (size_t i = 0; i < coding->nodata_count; i++)
        coding->nodata[i] += coding->nodata[i] < 0 ? wrap : 0;
    coding->valid_min += coding->valid_min < 0 ? wrap : 0;
    coding->valid_max += coding->valid_max < 0 ? wrap : 0;
}

static void read_range(cli_array *array, cli_attributes attributes)
{
    coding_reader reader = {.attributes = attributes};
    cli_coding *coding = &array->coding;
    double range[2] = {-INFINITY, INFINITY};
    coding->has_range = read_numbers(&reader, "valid_range", range, 2, 2) ||
                        read_numbers(&reader, "valid_min", range, 1, 1) +
                            read_numbers(&reader, "valid_max", range + 1, 1, 1);
    if (reader.fault)
        cli_array_warn(array,
                       "its %s is no number, or has the wrong count of them, and is not applied",
                       reader.fault);
    /* Against the conventions, many files give the range of packed integers in unpacked units. */
    if (coding->scaled && cli_scalar_of(array->type).kind != 'f' && reader.saw_float)
        coding->has_range = false;
    coding->valid_min = range[0];
    coding->valid_max = range[1];
}

int cli_conventions_read(cli_array *array, cli_attributes attributes, const double *fill,
                         cli_error *error)
{
    coding_reader reader = {.attributes = attributes};
    cli_coding *coding = &array->coding;
    *coding = (cli_coding){.scale = 1, .nodata = {fill ? *fill : 0}};
    read_numbers(&reader, "scale_factor", &coding->scale, 1, 1);
    read_numbers(&reader, "add_offset", &coding->offset, 1, 1);
    coding->scaled = coding->scale != 1 || coding->offset != 0;
    if (!cli_type_is_complex(array->type)) {
        size_t count = read_numbers(&reader, "_FillValue", coding->nodata, 1, 1) || fill;
        coding->nodata_count =
            count + read_numbers(&reader, "missing_value", coding->nodata + count, 1,
                                 CLI_MAX_NODATA - count);
        read_range(array, attributes);
    }
    if (reader.fault)
        return cli_fail(error, CLI_FAILURE,
                        "the attribute %s is no number, or has the wrong count of them",
                        reader.fault);
    if (strcasecmp(attributes.get(attributes.owner, "_Unsigned").text.text, "true") == 0)
        make_unsigned(array);
    return CLI_OK;
}
